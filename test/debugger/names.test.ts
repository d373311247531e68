import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { WatchScope } from "../../core/debug/scope";
import { Timeline } from "../../core/debug/timeline";
import { createCpu } from "../../core/sim/models/registry";
import { SILENT_HOST } from "../../core/sim/system/host";
import { buildSnapshot } from "../../core/view/build-snapshot";
import { inspect } from "../../core/view/inspect";
import type { Folder, Item } from "../../core/view/items";
import { scopesOf } from "../../core/view/scopes";
import type { ValueView } from "../../core/view/snapshot";
import { assembleText } from "../support/assemble";
import { check, MACHINES } from "./support";

function inCycle(cycle: number, source: string, machine: string) {
  const program = assembleText(source, machine);
  const timeline = new Timeline((host) => createCpu(program, host), SILENT_HOST);
  timeline.advance(cycle);
  const scope = new WatchScope(timeline.cpu);
  const watch = (name: string) => inspect(timeline.cpu, scope, name, "hex").value;
  return { timeline, cpu: timeline.cpu, scope, watch };
}

const numberOf = ({ value, radix }: ValueView) => parseInt(value, { bin: 2, dec: 10, hex: 16 }[radix]);
const rowsIn = (folder: Folder): Item[] =>
  folder
    .items("hex", 0, 40)
    .flatMap((item) => [item, ...(item.folder && !item.folder.key.startsWith("range") ? rowsIn(item.folder) : [])]);

test.each(MACHINES)("on %s, every name that is shown works in a watch and in a condition", (machine) => {
  const { timeline, cpu, scope, watch } = inCycle(9, readFileSync(`examples/${machine}.asm`, "utf8"), machine);
  const { latches, groups } = buildSnapshot(timeline, "stopped");
  const wanted = new Map<string, number>();
  const add = (name: string, signal: ValueView) => {
    if (!signal.fields) wanted.set(name, numberOf(signal));
    else expect(watch(name)).toContain(`0x${signal.value}`);
    for (const field of signal.fields ?? []) {
      wanted.set(`${name}.${field.name}`, numberOf(field));
      wanted.set(`${name}[${field.msb}:${field.lsb}]`, numberOf(field));
    }
  };
  for (const { name, signal } of latches)
    for (const spelling of [name, signal.name, signal.name.replace(/_r$/, "")]) add(spelling, signal);
  for (const signal of groups.flatMap(({ signals }) => signals)) add(signal.name, signal);
  for (const wire of cpu.describe().signals) {
    if ("fields" in wire) continue;
    wanted.set(wire.name, wire.read());
    wire.bitNames?.forEach((bit, at) => wanted.set(bit, (wire.read() >> (wire.width - 1 - at)) & 1));
  }
  for (const name of wanted.keys()) expect(watch(name), name).not.toBe("");
  expect(new Map([...wanted.keys()].map((name) => [name, scope.compile(name)()]))).toEqual(wanted);

  const rows = scopesOf(cpu).flatMap(({ folder }) => rowsIn(folder));
  for (const { name, expression, value, folder } of rows.filter((row) => row.expression && !row.folder)) {
    const shown = /0x\w+/.exec(value)?.[0] ?? "";
    expect(folder ?? watch(expression!), name).toContain(shown);
    if (name.includes("($sp)")) expect(watch(name)).toContain(shown);
  }
  for (const name of [...Object.keys(cpu.describe().otherNames ?? {}), "PC", "rs", "imm"])
    expect(scope.compile(name)(), name).toBeGreaterThanOrEqual(0);
});

test.each([
  ["PC", "0x00000004"],
  ["ID_EXE_bus.operand1", "0x00000004 (ID_EXE_bus_r.operand1)"],
  ["ID_EXE_bus_r[137:106]", "0x00000004 (4)"],
  ["ID_EXE_bus_r[107:105] + 1", "0x00000001 (1)"],
  ["alu_operand2", "0x00000007 (7)"],
  ["operand2", "0x00000007 (ID_EXE.operand2)"],
  ["EXE_valid", "1"],
  ["display_state", "3 (EXE)"],
  ["jbr_taken", "0"],
  ["rd", "0x02"],
  ["Mem[0x4]", "0x00000003 (3)"],
  ["-3($1)", "0x00000003 (3)"],
  ["Reg[1]", "0x00000007 (7)"],
  ["v[2]", "0x00000008 (8)"],
  ["v[v[1] - 1] + v[0][0]", "0x00000009 (9)"],
  ["v[3]", "0x0000ff01 (65281), outside v[0] to v[2]"],
  ["b[1]", "0xff (255)"],
  ["f[1]", "2.5 (0x40200000)"],
  ["d[0]", "0.5"],
  ["d[0] + 1", /shown alone/],
  ["v[7:0]", /Expected/],
  ["main[0]", /label in the code/],
  ["rf_wdest + store_data", /Several buses have store_data/],
  ["ID_EXE_bus_r[150]", /0 to 149/],
  ["ID_EXE_bus_r[40:0]", /41 bits/],
])("the watch %s", (name, expected) => {
  const data = ".data\nv: .word 5,3,8\nb: .byte 1,255\nf: .float 1.5,2.5\nd: .double 0.5";
  const { watch } = inCycle(10, `${data}\n.text\nmain: addiu $1,$0,7\nsll $2,$1,4`, "loongson-multi");
  if (typeof expected === "string") expect(watch(name)).toBe(expected);
  else expect(() => watch(name)).toThrow(expected);
});

test("a breakpoint or a watchpoint never takes a condition for an address", () =>
  check(
    { source: "# machine: loongson-multi\nnop\nnop\nl: nop" },
    `function pc == 0x4; l; l == 8; $ra  => 3; 4; ${Array(2).fill("A function breakpoint takes a label or an address, such as 0x14. For a condition, edit a breakpoint on a line.").join("; ")}
     watch $1 == 5                       => Only registers and memory can be watched.
     watch IF_over                       => Only registers and memory can be watched.
     start                               => function breakpoint 3`,
  ));

test.each(["mips32", "mips32-single", "loongson-pipeline"])(
  "on %s, a read watchpoint hears of both hi and lo",
  async (base) => {
    const pick = { syntax: "rd, rs", opcode: "011111", does: "rd = rs ? hi : lo" };
    const files = { "m.machine.json": JSON.stringify({ extends: base, instructions: { pick } }) };
    const source = `# machine: m.machine.json\n${base.startsWith("l") ? ".text 0x34" : ""}\npick $2,$0\nnop`;
    for (const register of ["hi", "lo"])
      await check({ source, files }, `watch read ${register}\nstart => data breakpoint 4`);
  },
);

test.each(MACHINES)("on %s, the counts agree with the timing diagram", (machine) => {
  const start = machine === "loongson-pipeline" ? ".text 0x34\n" : "";
  for (const ending of ["", "\nnop\ne: beq $0,$0,e\nnop"]) {
    const source = `${start}addu $3,$0,$0\nbeq $0,$0,m\nnop\nl: beq $0,$0,x\nnop\nm: beq $0,$0,l\nnop\nx:${ending}`;
    const { timeline } = inCycle(99, machine.startsWith("sysu") ? source.replace("addu", "add") : source, machine);
    const { counts, timing } = buildSnapshot(timeline, "ended");
    const crossed = timing.rows.flatMap(({ cells }) => cells).filter(({ status }) => status === "flushed");
    expect([crossed.length, timing.lastCycle]).toEqual([counts.flushes, counts.cycles]);
  }
});

test.each([
  "li $2,3\nl: addiu $2,$2,-1\nbnez $2,l",
  "li $v0,11\nsyscall\nnop",
  "li $v0,11\nsyscall\nli $v0,10\nsyscall\nnop\nnop",
])("every flushed fetch of %j has its crossed cell", (source) => {
  const { counts, timing } = buildSnapshot(inCycle(99, source, "mips32").timeline, "ended");
  expect(timing.rows.filter(({ cells }) => cells.at(-1)?.status === "flushed")).toHaveLength(counts.flushes);
});

test("CPI counts no cycle of an instruction that is under way", () => {
  const { timeline } = inCycle(16, "nop\nnop\nnop", "loongson-multi");
  expect(buildSnapshot(timeline, "stopped").counts).toMatchObject({
    cycles: 15,
    instructions: 2,
    cyclesPerInstruction: 6,
  });
});
