import { describe, expect, test } from "vitest";
import { builtInMachine } from "../../core/machine-file/resolve";
import { check, MACHINES, start, variablesAt } from "./support";

const has = (machine: string, name: string) => builtInMachine(machine).isa.find(name) !== undefined;

/** Uses only what every machine has. The first line leads up to the Loongson pipeline's reset address. */
function programFor(machine: string) {
  const set = has(machine, "ori") ? "ori" : "addiu";
  const base = machine.startsWith("mips32") ? "lui $5, 0x1001" : `${set} $5, $0, 0`;
  const add = machine.startsWith("sysu") ? "add" : "addu";
  return `${machine === "loongson-pipeline" ? ".text 0x34" : ".text"}
main:   ${base}
        ${set} $1, $0, 1
        ${set} $3, $0, 3
loop:   ${add} $2, $2, $1
        sw $2, 8($5)
        beq $2, $3, done
        nop
        beq $0, $0, loop
        nop
done:   lw $4, 8($5)
        ${set} $6, $4, 16`;
}

describe.each(MACHINES)("%s", (machine) => {
  const source = programFor(machine);
  // Loongson's pipeline stops in WB, when a store has left MEM. SYSU's multi-cycle CPU shows a write in the cycle that makes it.
  const stored = machine === "loongson-pipeline" ? 1 : 0;
  const early = machine.startsWith("sysu-multi") ? 1 : 0;
  // The five-stage CPU writes a register in the first half of WB, when the next line is the oldest that has not committed.
  const inWb = /^(mips32|buaa-pipeline|buaa-p7)$/.test(machine) ? 1 : 0;
  const afterStore = /^(loongson|sysu)-(multi|pipeline)/.test(machine) ? 6 : 7;

  test("stops before an instruction has any effect, once for each execution, in both directions", () =>
    check(
      { source, machine },
      `
      break 6             => 6
      start               => breakpoint 6
      ? $2, mem32[$5 + 8] => 1, ${stored}
      continue            => breakpoint 6
      ? $2, mem32[$5 + 8] => 2, ${1 + stored}
      continue            => breakpoint 6
      ? $2, mem32[$5 + 8] => 3, ${2 + stored}
      reverse             => breakpoint 6
      ? $2, mem32[$5 + 8] => 2, ${1 + stored}
      reverse             => breakpoint 6
      reverse             => entry 2
      ? cycle, $1, $2     => 1, 0, 0
      break 12            => 12
      continue            => breakpoint 12
      ? $4, $6            => 3, 0
      continue            => exit 0`,
    ));

  test("steps by lines, and back by the same lines", () =>
    check(
      { source, machine, stopOnEntry: true },
      `
      start       => entry 2
      ? cycle     => 1
      over        => step 3
      ? $1        => 0
      over        => step 4
      ? $1, $3    => 1, 0
      over        => step 5
      over        => step 6
      ? $2        => 1
      back        => step 5
      ? $2, $3    => 0, 3
      back        => step 4
      back        => step 3
      back        => step 2
      ? cycle     => 1
      back        => entry 2
      clock
      clock
      clock
      ? cycle     => 4
      back
      ? cycle     => 3`,
    ));

  test.runIf(has(machine, "jal"))("keeps a call stack, and steps over and out of a call", () => {
    const text = source.split("\n")[0];
    const body =
      "main: jal outer\nnop\nstop: j stop\nnop\nouter: ori $9, $31, 0\njal inner\nnop\nori $31, $9, 0\njr $31\nnop";
    const afterCall = builtInMachine(machine).delaySlot ? 2 : 1;
    return check(
      { source: `${text}\n${body}\ninner: ori $8, $0, 8\njr $31\nnop`, machine, stopAtEnd: true },
      `
      function inner => 12
      start          => function breakpoint 12
      stack          => inner 12, outer 7, main 2
      out            => step ${7 + afterCall}
      stack          => outer ${7 + afterCall}, main 2
      function
      reverse        => entry 2
      ${"over\n".repeat(afterCall)}
      stack          => main ${2 + afterCall}
      ? $8           => 8
      continue       => end 4`,
    );
  });

  test("watches registers and memory, and finds the last writer", () =>
    check(
      { source, machine, stopOnEntry: true, stopAtEnd: true, writeLog: false },
      `
      start
      over
      watch mem32[$5 + 8] if $2 == 2 => set
      continue                       => data breakpoint ${afterStore}
      ? mem32[$5 + 8]                => 2
      watch $4                       => set
      continue                       => data breakpoint ${12 - early}
      continue                       => end 12
      ? $6                           => 19
      type :writer $2                => goto ${5 + inWb}
      ? $2                           => ${2 + early + inWb}
      type :writer $2                => goto ${5 + inWb}
      ? $2                           => ${1 + early + inWb}
      watch                          => none
      continue                       => end 12
      clock                          => exit 0`,
    ));

  test("an edit changes what follows, and is there again in a replay", () =>
    check(
      { source, machine, stopAtEnd: true },
      `
      break 5   => 5
      start     => breakpoint 5
      > $2 = 10 => 0x0000000a (10)
      > $3 = 12
      break
      continue  => end 12
      ? $4      => 12
      reverse   => entry 2
      ? $2      => 0
      continue  => end 12
      ? $4      => 12`,
    ));

  test("sends one snapshot for each stop, which agrees with Variables and expressions", async () => {
    const client = await start({ source, machine, stopOnEntry: true });
    for (let cycle = 2; cycle <= 12; cycle++) {
      const before = client.snapshot;
      await client.move("mips-lab/clock");
      const { snapshot } = client;
      expect(snapshot).toMatchObject({
        cycle,
        status: "stopped",
        machine: { name: machine },
        timing: { lastCycle: cycle },
      });
      const shown = (of) => [...of.latches.map(({ signal }) => signal), ...of.groups.flatMap(({ signals }) => signals)];
      shown(snapshot).forEach((signal, index) => {
        const old = shown(before)[index].value;
        expect(signal.before, signal.name).toBe(old === signal.value ? undefined : old);
      });
    }
    expect(client.bodies("mips-lab/snapshot")).toHaveLength(12);
    for (const [name, value] of Object.entries(client.snapshot.values)) {
      const isForDrawings = /_(uses|leaving)\b/.test(name);
      if (name !== "pc" && !isForDrawings)
        expect(Number((await client.evaluate(name)).split(" ")[0]), name).toBe(value);
    }
    for (const { name, signal } of client.snapshot.latches.filter((latch) => latch.signal.fields)) {
      expect((await variablesAt(client, "Buses")).values[name]).toBe(`0x${signal.value}`);
      expect(Object.keys((await variablesAt(client, "Buses", name)).values)).toEqual(
        signal.fields.map((field) => field.name),
      );
    }
  });
});
