/** `let`, loops, `GPR[…]` and `nullify`, on the models. */
import { describe, expect, test } from "vitest";
import { BUILT_INS } from "../../core/machine-file/built-ins";
import { checkMachineFile } from "../../core/machine-file/resolve";
import { instructionProfile } from "../../core/sim/models/profile";
import { loadText, memoryFiles } from "../support/assemble";
import { eachCycle, everything, run, signal, start } from "../support/run";

const LOAD = "let word = mem32[rs + sext(imm)]";
const LWD = { syntax: "rt, imm(rs)", opcode: "011101", does: `${LOAD}; GPR[word[0] ? rt_number : word[5:1]] = word` };
const MOVI = { syntax: "rs, rt", opcode: "011110", does: "GPR[rs[4:0]] = GPR[rt[4:0]] + 1" };
const BN = { syntax: "rs, offset", opcode: "011111", does: "pc = rs[0] ? branch_target : next; nullify = rs[1]" };

function machineWith(name: string, instructions: object, options: object = {}) {
  const places = /^mips32|cup$/.test(name)
    ? { textBase: 0, dataBase: 0 }
    : name === "loongson-pipeline"
      ? { resetPc: 0 }
      : {};
  const missing = name === "loongson-single" ? { ori: {} } : {};
  return { extends: name, instructions: { ...instructions, ...missing }, options: { ...places, ...options } };
}

function calculate(does: string, rs: number, rt = 0): string {
  const machine = machineWith("mips32", { calc: { syntax: "rd, rs, rt", opcode: "011101", does } });
  return run(`li $1, ${rs}\nli $2, ${rt}\ncalc $3, $1, $2`, machine).register("$3");
}

const LONGEST_RUN = "rd = max(i from 0 to 31, clz(~(rs << i)))";

test.each([
  [LONGEST_RUN, 0x0f07f0e1, 0, "00000007"],
  [LONGEST_RUN, -1, 0, "00000020"],
  [LONGEST_RUN, 0, 0, "00000000"],
  ["rd = sum(i from 0 to 31, rs[i] << (31 - i))", 0x12345678, 0, "1e6a2c48"],
  ["rd = fold(i from 0 to 31, r = 0, r << 1 | rs[i])", 0x12345678, 0, "1e6a2c48"],
  ["rd = fold(i from 31 to 0, r = 0, r << 1 | rs[i])", 0x12345678, 0, "12345678"],
  ["rd = fold(i from 31 to 0, r = 0, r << 1 | (r[0] ^ rs[i]))", 0x1234 ^ (0x1234 >> 1), 0, "00001234"],
  ["rd = min(i from 0 to 31, rs[i] ? i : 32)", 0x500, 0, "00000008"],
  ["rd = max(i from 0 to 3, signed(sext((rs >> 8 * i)[7:0])))", 0x80f0ff81 | 0, 0, "ffffffff"],
  ["rd = min(i from 0 to 3, signed(sext((rs >> 8 * i)[7:0])))", 0x7f017f05, 0, "00000001"],
  ["rd = sum(i from 0 to 31, rs[i] & rs[i + 1]) + rs[rt]", 0x80000003 | 0, 32, "00000001"],
  ["rd = max(rs, rt) - max(signed(rs), rt)", -1, 2, "fffffffd"],
  ["let a = signed(rs); let b = a >> 4; rd = b < rt ? b : 0", -32, 1, "fffffffe"],
  ["let low = rs[7:0]; rd = sext(low)", 0x180, 0, "ffffff80"],
  ["GPR[rs[1:0] == 2 ? rd_number : 0] = rt", 2, 9, "00000009"],
  ["rd = GPR[rs]", 2, 77, "0000004d"],
  ["GPR[rd_number] = GPR[1] + GPR[rs + 32]", 2, 5, "00000007"],
])("%s of %i and %i is %s", (does, rs, rt, result) => expect(calculate(does, rs, rt)).toBe(result));

test("a let changes nothing of an instruction's controls", () => {
  const profile = (does: string) => {
    const file = machineWith("buaa-single", { plus: { syntax: "rd, rs, rt", opcode: "011101", does } });
    const { program } = start("plus $1, $2, $3", file).cpu;
    return instructionProfile(program.machine, program.text[0].words[0]);
  };
  expect(profile("let both = rs + rt; rd = both")).toEqual(profile("rd = rs + rt"));
});

describe("a register that a value chooses", () => {
  const PROGRAM = `
    ori $1, $0, 12
    ori $2, $0, 7
    ori $3, $0, 100
    sw $1, 0($0)
    sw $2, 4($0)
    sw $0, 8($0)
    lwd $3, 0($0)
    sw $3, 12($0)
    ori $7, $6, 96
    lwd $3, 4($0)
    ori $8, $3, 0
    lwd $3, 8($0)
    lw $9, 12($0)
    ori $4, $0, 9
    movi $1, $4
    ori $10, $12, 0
    nop`;

  test.each(Object.keys(BUILT_INS))("is read and written on %s", (name) => {
    const file = machineWith(name, { lwd: LWD, movi: MOVI });
    const { register } = run(PROGRAM, file);
    expect(["$0", "$3", "$6", "$7", "$8", "$9", "$10"].map((one) => parseInt(register(one), 16))).toEqual([
      0, 7, 12, 108, 7, 100, 101,
    ]);
    expect(eachCycle(start(PROGRAM, file).cpu, (cpu) => JSON.stringify(everything(cpu))).join()).not.toMatch(
      /undefined|\$128|NaN/,
    );
  });

  test.each(["buaa-pipeline", "buaa-single", "buaa-logisim", "sysu-multi"])("is no input of RegDst on %s", (name) => {
    const { machine, text } = start("lwd $3, 0($0)", machineWith(name, { lwd: LWD })).cpu.program;
    const { controls } = instructionProfile(machine, text[0].words[0]);
    expect(controls.find((control) => ["RegDst", "A3Sel"].includes(control.name))?.value).toBe("--");
  });

  test("stalls those that read any register which it may be, and no others", () => {
    const does = `${LOAD}; GPR[word[0] ? rt_number : 31] = word`;
    const file = machineWith("buaa-pipeline", { lwd: { ...LWD, does } });
    const stalls = (reader: string) => run(`lwd $3, 0($0)\nor $1, ${reader}, $0`, file).cpu.stalls;
    expect(["$3", "$31", "$4"].map(stalls)).toEqual([1, 1, 0]);
    const { cpu } = start("lwd $3, 0($0)\nor $1, $3, $0", file);
    cpu.run(3);
    expect(cpu.describe().explain()).toBe(
      "ID stalls: the lwd in EXE has not chosen its register yet, and may write $3.",
    );
    cpu.run(5);
    expect(signal(cpu, "MEM_WB.rf_wdest")).toBe("1f");
  });

  test("is the only one whose read is reported, and its word is read once", () => {
    const { cpu } = start("ori $2, $0, 9\nmovi $0, $2\nlwd $3, 4($0)", machineWith("mips32", { lwd: LWD, movi: MOVI }));
    const reads: number[] = [];
    const hear = (_: unknown, place: number) => void reads.push(place);
    cpu.observe({ registerRead: hear, memoryRead: hear }, { registerReads: [8, 9, 10], memory: { low: 0, high: 99 } });
    cpu.run(100);
    expect(reads).toEqual([9, 4]);
  });
});

const WITH_SLOT: [string, object][] = [
  ["buaa-pipeline", {}],
  ["buaa-pipeline", { forwarding: false }],
  ["buaa-single", { delaySlot: true }],
  ["buaa-p7", {}],
  ["loongson-pipeline", {}],
  ["mips32", { delaySlot: true, branchStage: "EXE" }],
  ["mips32", { delaySlot: true, branchStage: "MEM" }],
  ["mips32", { delaySlot: true, predictor: { initial: "taken" }, instructionCache: { missPenalty: 3 } }],
];

describe.each(WITH_SLOT)("nullify on %s with %j", (name, options) => {
  const file = machineWith(name, { bn: BN }, options);
  const program = (value: number) => `ori $1, $0, ${value}\nbn $1, to\nori $2, $0, 1\nori $3, $0, 1\nto: ori $4, $0, 1`;
  const written = (register: (name: string) => string) => ["$2", "$3", "$4"].map((one) => +register(one)).join("");
  const WRITTEN = ["111", "101", "011", "001"];

  test.each([0, 1, 2, 3])("skips the slot only when it is true: %i", (value) => {
    const { register, cpu } = run(program(value), file);
    expect([written(register), cpu.ending?.stop]).toEqual([WRITTEN[value], "end"]);
    expect(cpu.instructions).toBe(2 + WRITTEN[value].replaceAll("0", "").length);
  });

  test("lets a program end at a branch with no slot", () => {
    expect(run("top: ori $1, $0, 2\nbn $1, top", file).cpu.ending?.stop).toBe("end");
  });

  test.skipIf(name === "loongson-pipeline")("follows a register that is edited at a breakpoint", () => {
    for (const before of [0, 1, 2, 3])
      for (const after of [0, 1, 2, 3]) {
        const { cpu, register } = start(program(before), file);
        cpu.breakAt([cpu.program.entry + 4]);
        cpu.run(100);
        cpu.registers[1] = after;
        cpu.edited(1);
        cpu.breakAt([]);
        cpu.run(100);
        expect([before, after, written(register)]).toEqual([before, after, WRITTEN[after]]);
      }
  });
});

test("a nullified slot takes as long as one that runs, and is shown as flushed", () => {
  const file = machineWith("buaa-pipeline", { bn: BN });
  const program = (value: number) => `ori $1, $0, ${value}\nnop\nnop\nbn $1, to\nori $2, $0, 1\nto: nop`;
  const { cpu } = start(program(2), file);
  cpu.run(5);
  expect([cpu.describe().stages()[0].status, cpu.describe().explain()]).toEqual([
    "flushed",
    "bn in ID nullifies its delay slot, and the program goes on at 0x00003014.",
  ]);
  cpu.run(100);
  expect([cpu.cycle, cpu.flushes]).toEqual([run(program(0), file).cpu.cycle, 1]);
});

const DOUBLING = Array.from({ length: 40 }, (_, index) => `let a${index + 1} = a${index} + a${index}`).join("; ");

test.each([
  ["let rs = 1", "rs", /already has a meaning/],
  ["let a = 1; let a = 2", "a", /already has a meaning/],
  ["let a = rt; a = 2", "a", /cannot be changed/],
  ["let a = b; rt = 1", "b", /nothing called b/],
  ["let a <= 1", "<=", /Write = to assign/],
  ["let = 1", "=", /Expected a name/],
  ["rt = nullify", "nullify", /nothing called nullify/],
  ["rt = sum(i from 0 to 99, i)", "99", /from 0 to 32/],
  ["rt = sum(i from 0 to rs, i)", "rs", /from 0 to 32/],
  ["rt = sum(i from 0 to 3, i) + i", "i", /nothing called i/],
  ["rt = sum(i from 0 to 3, mem8[rs + i])", "i", /cannot go over addresses/],
  ["rt = sum(i from 0 to 3, rs[i + 7:i])", ":", /range of bits/],
  ["rt = mem[rs]", "rs", /write mem32\[address\]/],
  [`let a0 = rs; ${DOUBLING}; rt = a40`, "a14", /limit of 50000 steps/],
  ["GPR[rt] = GPR[rs] + 1", "rt", /rt is the register's value/],
  ["GPR[rs[0] ? 31 : rt] = 1", "rt", /GPR\[rt_number\]/],
  ["GPR[rs[4:0]] = 1; rt = 2", "rt", /one general register/],
  ["nullify = 1", "nullify", /Assign pc too/],
  ["pc = offset; nullify = mem8[rs]", "nullify", /cannot come from memory/],
])("%s is refused at %s", (does, place, message) => {
  const text = JSON.stringify(machineWith("buaa-pipeline", { odd: { syntax: "rs, rt, imm", opcode: "011101", does } }));
  const [{ span, message: said }] = checkMachineFile("m.json", memoryFiles({ "m.json": text }));
  expect([text.slice(span.column - 1, span.endColumn - 1), said]).toEqual([place, expect.stringMatching(message)]);
});

test("nullify is refused where there is no delay slot", () => {
  const files = (name: string) => ({ "m.json": JSON.stringify(machineWith(name, { bn: BN })) });
  expect(checkMachineFile("m.json", memoryFiles(files("sysu-multi")))[0].message).toMatch(/no delay slot to nullify/);
  expect(() => loadText("# machine-options: delaySlot=false\nnop", "m.json", files("buaa-pipeline"))).toThrow(
    /bn has nullify, which needs a CPU with a delay slot/,
  );
});

test("a file that extends one with nullify cannot take the delay slot away", () => {
  const files = memoryFiles({
    "base.json": JSON.stringify(machineWith("buaa-pipeline", { bn: BN })),
    "m.json": JSON.stringify({ extends: "base.json", options: { delaySlot: false } }),
  });
  expect(checkMachineFile("m.json", files)[0].message).toMatch(/bn has nullify/);
});
