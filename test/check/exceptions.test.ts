import { expect, test } from "vitest";
import { judge } from "../../core/check/judge";
import { runOfSource } from "../../core/check/run";
import { builtInMachine } from "../../core/machine-file/resolve";
import { sourceOfScript, type Script } from "../../core/testgen/exceptions/script";
import { scriptTests } from "../../core/testgen/exceptions/suite";
import { generateProgram } from "../../core/testgen/generate";
import { instructionsNamed } from "../../core/testgen/target";
import { logOf } from "../compare/support";
import { assembleText } from "../support/assemble";

const machine = builtInMachine("buaa-p7");
const target = { machine, instructions: machine.isa.own.map(({ name }) => name), answerer: "handler" } as const;
const TESTS = scriptTests(target, 1, 2);

function runOf(script: Script) {
  const { source, interruptAt } = sourceOfScript(machine, script);
  return runOfSource(machine, "a.asm", source, interruptAt);
}

const scriptsOf = (name: string) => TESTS.find(({ id }) => id === `exception/${name}`)!.scripts(target);

/** ExcCode at each entry to the handler, with BD as "slot". */
function causesIn(log: string): string[] {
  return [...log.matchAll(/@00004180: \$26 <= (\w+)/g)].map(
    ([, cause]) => `${(parseInt(cause, 16) >> 2) & 31}${cause[0] === "8" ? " slot" : ""}`,
  );
}

test.each([1, 2, 3])("the program of seed %i has every ExcCode in and out of a slot, and ends", (seed) => {
  const source = generateProgram(machine, { seed });
  const places = [...source.matchAll(/--interrupt-at (\w+)/g)].map(([, address]) => Number(address));
  const run = runOfSource(machine, "a.asm", source, places);
  expect([run.stop, runOfSource(machine, "a.asm", source).stop]).toEqual(["self-loop", "self-loop"]);
  expect(new Set(causesIn(logOf(run.program)))).toEqual(
    new Set([0, 4, 5, 8, 10, 12].flatMap((code) => [`${code}`, `${code} slot`])),
  );
  expect(source).not.toMatch(/\b(addu|lbu|lhu|j|jalr|bltz|bgez) /);
});

test("without syscall it is a program for 2021, and without eret it has no handler", () => {
  const generate = (list: string) => generateProgram(machine, { instructions: instructionsNamed(machine, list) });
  const plain = "ori,lui,add,andi,lw,sw,sb,beq,bne,mfc0,mtc0";
  expect(generate(`${plain},eret`)).toContain(".ktext");
  expect(generate(`${plain},eret`)).not.toMatch(/syscall|0x7f20/);
  expect(generate(plain)).not.toContain(".ktext");
});

test.each(TESTS.map(({ id }) => id.split("/")[1]))("%s ends, and a CPU with other stalls passes it", (name) => {
  for (const script of scriptsOf(name)) {
    const run = runOf(script);
    const slow = assembleText(
      `# machine-options: forwarding=false\n${sourceOfScript(machine, script).source}`,
      "buaa-p7",
    );
    const printed = logOf({ ...slow, interruptAt: run.program.interruptAt }, 50_000);
    expect([run.stop, judge(run, { printed }, "a.log")]).toEqual(["self-loop", undefined]);
  }
});

test.each([
  ["overflow", 12],
  ["load", 4],
  ["store", 5],
  ["fetch", 4],
  ["reserved", 10],
  ["syscall", 8],
  ...["alu", "memory", "branch", "stall", "multiplier"].map((name) => [`interrupt-${name}`, 0] as const),
  ["timer-modes", 0],
  ["timer-sweep", 0],
])("each scene of %s enters the handler once, with ExcCode %i", (name, code) => {
  for (const script of scriptsOf(name)) {
    const codes = causesIn(logOf(runOf(script).program, 50_000)).map((cause) => parseInt(cause));
    expect(codes).toEqual(script.scenes.map(() => code));
  }
});

test("near misses never enter the handler, and an interrupt that waits for eret enters it again", () => {
  const entries = (name: string) => scriptsOf(name).map((one) => causesIn(logOf(runOf(one).program)).length);
  expect([entries("none"), entries("cp0")]).toEqual([[0], [0]]);
  // The line that rises at the handler's first word is answered there.
  expect(entries("interrupt-eret")).toEqual([2, 2, 2, 2, 2, 2, 1, 2, 2]);
});

test.each([
  ["BD is lost", "overflow", "$26 <= 80000030", "$26 <= 00000030", /^add /],
  ["AdES is AdEL", "store", "$26 <= 00000014", "$26 <= 00000010", /^sw /],
  [
    "an interrupted store is made",
    "interrupt-memory",
    "@00004180",
    "@00003010: *00000000 <= 00000123\n@00004180",
    /^sw /,
  ],
  ["a timer never interrupts", "timer-modes", /@00004180[^]*/, "", /^beq |^nop/],
])("a log in which %s is caught, and the instruction is named", (_, name, from, to, culprit) => {
  const run = runOf(scriptsOf(name)[0]);
  const printed = logOf(run.program, 50_000).replace(from, () => to);
  expect(judge(run, { printed }, "a.log")?.comparison.difference?.instruction?.text).toMatch(culprit);
});
