import { describe, expect, test } from "vitest";
import { hex } from "../../core/base/bits";
import { MIPS32 } from "../../core/isa/tables";
import { BUILT_INS, builtInsByCourse } from "../../core/machine-file/built-ins";
import { checkMachineFile, resolveMachine } from "../../core/machine-file/resolve";
import { memoryFiles } from "../support/assemble";
import { run, start } from "../support/run";

const LABS = ["loongson-single", "loongson-multi", "loongson-pipeline", "sysu-single-mips", "sysu-multi-mips"];
const lines = (source: string) => source.replaceAll("; ", "\n");
const adding = (machine: string, names: string, options = {}) => ({
  extends: machine,
  instructions: Object.fromEntries(names.split(" ").map((name) => [name, {}])),
  options,
});
const errors = (file: object) =>
  checkMachineFile("a.json", memoryFiles({ "a.json": JSON.stringify(file) })).map(({ message }) => message);

describe.each(LABS)("{} on %s", (machine) => {
  const first = machine === "loongson-pipeline" ? ".text 0x34\n" : "";

  test("adds all of MIPS32 but what needs the FPU or CP0", () => {
    const refused = Object.keys(MIPS32).flatMap((name) => errors(adding(machine, name)));
    const others = refused.filter((message) => !message.includes("has no floating-point unit"));
    expect(refused).toContain(
      `${machine} has no floating-point unit, so it cannot run add.s. Remove this entry, or extend mips32.`,
    );
    expect(others.map((message) => /has no CP0.* run (\w+)/.exec(message)?.[1] ?? message)).toEqual(
      first ? [] : ["syscall", "mfc0", "mtc0", "eret"],
    );
  });

  test.each([0, 1, 2, 3])("lwl, lwr, swl and swr at byte %i do as on mips32", (at) => {
    const source = lines(`.data; .word 0x11223344, 0x55667788; .text; ${first}addiu $1,$0,-1; addiu $2,$0,-1
      lwl $1,${at}($0); lwr $2,${at}($0); swl $2,${4 + at}($0); swr $1,${at}($0); addu $3,$1,$2`);
    const written = (file: object) => run(source, file).writes.map((line) => line.slice(11));
    const endianness = machine.startsWith("sysu") ? "big" : "little";
    const standard = { extends: "mips32-single", options: { textBase: 0, dataBase: 0, endianness } };
    expect(written(adding(machine, "lwl lwr swl swr addu"))).toEqual(written(standard));
  });

  test.each(["break", "teq $1,$1", "tgei $1,1"])("%s with no handler is a fault, and a trace goes on", (trap) => {
    const source = lines(`${first}addiu $1,$0,1; tne $1,$1; ${trap}; addiu $2,$0,2`);
    const file = adding(machine, "break teq tne tgei");
    const { cpu, register } = run(source, file);
    expect([cpu.ending?.stop, cpu.ending?.address, register("$2")]).toEqual([
      "fault",
      cpu.program.entry + 8,
      "00000000",
    ]);
    const traced = start(source, file).cpu;
    traced.freeRunning = true;
    traced.run(60);
    expect(traced.cycle).toBe(60);
  });
});

test.each([
  ["break", "00000024"],
  ["teq $0,$0", "00000034"],
])("%s on Loongson's pipeline goes to the handler, as syscall does", (trap, cause) => {
  const handler = "mfc0 $4,$13; mfc0 $5,$14; addiu $6,$5,4; mtc0 $6,$14; eret";
  const source = lines(`${handler}; .text 0x34; ${trap}; addiu $2,$2,1; nop`);
  const { cpu, register } = run(source, adding("loongson-pipeline", "break teq"));
  expect([cpu.ending?.stop, ...["$4", "$5", "$2"].map(register)]).toEqual(["end", cause, "00000034", "00000001"]);
});

test("{} for a name that MIPS32 lacks says what to write", () => {
  expect(errors(adding("loongson-multi", "brek"))).toEqual([
    "brek is not a MIPS32 instruction, so it also needs: syntax, opcode, does. Did you mean break?",
  ]);
});

describe("or on sysu-multi-mips gives way to a stored file", () => {
  const nand = { syntax: "rd, rs, rt", opcode: "000000", funct: "100101", does: "rd = ~(rs & rt)" };
  const ownOr = { syntax: "rd, rs, rt", opcode: "010000", does: "rd = rs | rt" };

  /** The word of each of these names, after files that extend one another. */
  function words(...chain: object[]) {
    const files = chain.map((instructions, at) => [
      `${at}.json`,
      JSON.stringify({ extends: at === 0 ? "sysu-multi-mips" : `${at - 1}.json`, instructions }),
    ]);
    const { isa } = resolveMachine(`${chain.length - 1}.json`, ".", memoryFiles(Object.fromEntries(files)));
    return ["or", "and", "nand"].map((name) => (isa.find(name) ? hex(isa.find(name)!.match) : "-")).join(" ");
  }

  test.each([
    ["that says nothing of it", [{}], "00000025 00000024 -"],
    ["that adds it with {}", [{ or: {} }], "00000025 00000024 -"],
    ["with its own or", [{ or: ownOr }], "40000000 00000024 -"],
    ["with its own or, and another use for the encoding", [{ or: ownOr, nand }], "40000000 00000024 00000025"],
    ["with another use for the encoding", [{ nand }], "- 00000024 00000025"],
    ["that moves an instruction there", [{ and: { funct: "100101" } }], "- 00000025 -"],
    ["further down a chain", [{}, { nand }], "- 00000024 00000025"],
    ["but can be moved", [{ or: { funct: "111111" } }], "0000003f 00000024 -"],
  ])("%s", (_, chain, expected) => expect(words(...chain)).toBe(expected));

  test("but not once a file has named it", () => {
    expect(() => words({ or: {} }, { nand })).toThrow("has errors");
  });
});

test("machines are listed by course, in the order of the labs", () => {
  const names = builtInsByCourse().map((course) => course.names.join(" "));
  expect(names).toEqual([
    "loongson-single loongson-multi loongson-multi-ext loongson-pipeline loongson-cup",
    "sysu-single sysu-single-mips sysu-multi sysu-multi-mips",
    "buaa-logisim buaa-single buaa-pipeline buaa-p7",
    "mips32-single mips32-multi mips32",
  ]);
  expect(names.join(" ").split(" ").sort()).toEqual(Object.keys(BUILT_INS).sort());
});
