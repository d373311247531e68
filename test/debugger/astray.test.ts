/** Programs that lose their way, and users who move the PC. */
import { expect, test } from "vitest";
import { check, MACHINES, start, variablesAt } from "./support";

test.each(["mips32", "mips32-single", "mips32-multi"])("on %s, a return to 0 with a call open is a fault", (machine) =>
  check(
    { machine, source: "main: jal f\njr $ra\nf: sw $ra,0($sp)\nlw $ra,-4($sp)\njr $ra" },
    `start  => exception 5
     stack  => f 5, main 1
     stderr => The program jumped to 0x00000000, where it has no instruction. The address comes from $ra, but f should return to 0x00400004. Is $ra saved and reloaded at the same place?⏎`,
  ),
);

test.each(["loongson-single", "loongson-multi", "loongson-pipeline"])(
  "on %s, the debugger stops once at a jump out of the program, and still has a frame after it",
  async (machine) => {
    const source = `.text ${machine.endsWith("pipeline") ? 0x34 : 0}\naddiu $1,$1,1\nj 0x70\nnop`;
    const client = await check({ machine, source }, "start => pause 3\nfunction 0x999\n? $1 => 1");
    const top = async () => (await client.request("stackTrace")).stackFrames[0];
    const pc = async () => (await client.evaluate("pc")).split(" ")[0];
    expect((await top()).instructionPointerReference).toBe(await pc());
    for (let step = 0; step < 3; step++) await client.move("stepIn", { granularity: "instruction" });
    expect(await top()).toMatchObject({ name: `${await pc()}, outside the program`, line: 3 });
    await client.request("setBreakpoints", {
      source: { path: client.program },
      breakpoints: [{ line: 2, condition: "$1 == 3" }],
    });
    expect((await client.move("continue")).body.reason).toBe("breakpoint");
    expect([Number(await pc()) >= 0x80, (await top()).instructionPointerReference]).toEqual([true, await pc()]);
  },
);

test.each(MACHINES)("on %s, pc can be set, even at the end, and history keeps the change", async (machine) => {
  const add = (register: number) => `${machine.startsWith("buaa") ? "ori" : "addiu"} $${register},$0,${register}`;
  const source = `${machine === "loongson-pipeline" ? ".text 0x34" : ""}\nfirst: ${add(2)}\n${add(3)}\nlast: ${add(4)}`;
  await check(
    { machine, source, stopAtEnd: true },
    `break 3
     start          => breakpoint 3
     type pc = last => goto 4
     continue       => end 4
     ? $2, $3, $4   => 2, 0, 4
     type :cycle 1  => goto 2
     break
     continue       => end 4
     ? $2, $3, $4   => 2, 0, 4
     type pc = first + 4 => goto 3
     continue       => end 4
     ? $3           => 3
     > pc = 2       => error: The program has no instruction at 0x00000002.`,
  );
});

test("pc is set from Variables, and by Jump to Cursor", async () => {
  const client = await start({ source: "li $t0,1\nli $t1,2\nli $t2,3", stopOnEntry: true });
  const { variablesReference } = await variablesAt(client, "Registers");
  await client.move("setVariable", { variablesReference, name: "pc", value: "0x400004" });
  expect(await client.evaluate("pc")).toBe("0x00400004");
  const { targets } = await client.request("gotoTargets", { source: { path: client.program }, line: 3 });
  await client.move("goto", { targetId: targets[0].id });
  expect(await client.evaluate("pc")).toBe("0x00400008");
});
