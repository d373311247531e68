/** Changing a run by hand: values, and lines of input. */
import { expect, test } from "vitest";
import { check, start } from "./support";

const notices = (client) => client.snapshot.notices.map(({ text }) => text).join(" ");

test("Who wrote it? finds edits by hand among the program's writes, in order", () =>
  check(
    {
      source: "ori $8, $0, 1\nnop\nnop\nori $8, $0, 4\nnop",
      machine: "mips32-single",
      stopOnEntry: true,
      stopAtEnd: true,
    },
    `
    start
    clock
    > $8 = 2
    > $8 = 3
    > mem8[0x10010001] = 7
    continue                       => end 5
    console
    type :writer mem32[0x10010000] => goto 2
    console                        => Cycle 2: you changed mem8[0x10010001]: 0x00000000 → 0x00000007.⏎
    continue
    type :writer $8                => goto 4
    console
    type :writer $8                => goto 2
    console                        => Cycle 2: you changed $8: 0x00000002 → 0x00000003.⏎
    type :writer $8                => goto 2
    console                        => Cycle 2: you changed $8: 0x00000001 → 0x00000002.⏎
    type :writer $8                => goto 1
    type :writer $9
    console                        => Cycle 1: "ori $8, $0, 1" at 0x00400000 wrote $8: 0x00000000 → 0x00000001.⏎Nothing wrote $9 before cycle 1.⏎`,
  ));

test("the registers mark an edit as the last write, until an instruction makes another", async () => {
  const client = await check(
    { source: "ori $8, $0, 1\nnop\nori $9, $0, 4\nnop", machine: "mips32-single", stopOnEntry: true },
    "start\nclock\n> $10 = 2\nclock",
  );
  const last = async () => {
    const { lastWrite, lastEdit, general } = await client.request("mips-lab/registers");
    return [lastWrite?.cycle, lastEdit?.cycle, general.findIndex(({ isLastWritten }) => isLastWritten)];
  };
  expect(await last()).toEqual([undefined, 2, 10]);
  await client.move("stepIn");
  expect(await last()).toEqual([3, undefined, 9]);
});

test("on the Loongson pipeline, the line at a breakpoint and the next use an edited register or word", () =>
  check(
    {
      source: ".text 0x34\naddiu $1, $0, 1\nnop\nnop\naddu $2, $1, $1\naddu $3, $1, $0\nlw $4, 8($0)",
      machine: "loongson-pipeline",
      stopAtEnd: true,
    },
    `
    break 5; 7
    start         => breakpoint 5
    > $1 = 10
    continue      => breakpoint 7
    > mem32[8] = 6
    continue
    ? $2, $3, $4  => 20, 10, 6`,
  ));

test("there, a store at a breakpoint has already written, and the panel says so", async () => {
  const client = await check(
    { source: ".text 0x34\nsw $1, 8($0)\nnop", machine: "loongson-pipeline" },
    "break 2\nstart\n> $1 = 10\n? mem32[8] => 0",
  );
  expect(notices(client)).toContain('"sw $1, 8($0)" has already read $1, and keeps the old value.');
  await client.move("stepIn");
  expect(notices(client)).toBe("");
});

test.each(
  ["loongson-multi", "sysu-multi"].flatMap((machine) => [
    [machine, "addiu $2, $1, 0", "$1", "$2"],
    [machine, "sw $1, 8($0)", "$1", "mem32[8]"],
    [machine, "lw $2, 8($0)", "mem32[8]", "$2"],
  ]),
)("on %s, an edit in any cycle of %s is either used, or said to be too late", async (machine, line, edited, result) => {
  const client = await start({ source: line, machine, stopOnEntry: true, stopAtEnd: true });
  await client.move("continue");
  const { cycles } = client.snapshot.counts;
  const outcomes: string[] = [];
  for (let cycle = 1; cycle <= cycles; cycle++) {
    await client.move("restart");
    await client.move("mips-lab/goToCycle", { cycle });
    await client.evaluate(`${edited} = 9`, "repl");
    // The snapshot follows the response.
    await client.request("threads");
    const said = notices(client).includes("keeps the old value") ? "said" : "";
    await client.move("continue");
    outcomes.push(said + ((await client.evaluate(result)).startsWith("0x00000009") ? "used" : ""));
  }
  expect(outcomes.join(" ")).toMatch(/^(used )+(said ?)+$/);
});

const SUM = "li $v0, 5\nsyscall\nmove $s0, $v0\nli $v0, 5\nsyscall\naddu $a0, $s0, $v0\nli $v0, 1\nsyscall";

test(":retype takes back the last line, while the next is awaited or after the fault that it caused", () =>
  check(
    { source: SUM, stopAtEnd: true },
    `
    start        => waits
    > :retype    => error: The program has read no line that you typed, so there is none to take back.
    type 11      => waits
    type :retype => waits
    type 1       => waits
    type 2x      => exception 5
    type :retype => waits
    type :eof    => exception 5
    type :retype => waits
    type 2       => end 8
    stdout       => 3`,
  ));

test("a fault says how to retype only if a typed line has caused it", () =>
  check(
    { source: "li $v0, 5\nsyscall\nlw $t0, 1($sp)" },
    `
    start        => waits
    console
    type 2x      => exception 2
    console      => [To type it again, enter :retype here, or click it in the CPU panel.]⏎
    type :retype => waits
    console
    type 2       => exception 3
    console      => nothing`,
  ));

test("a line that is given after going back replaces the old ones from there on", () =>
  check(
    { source: SUM, stopAtEnd: true },
    `
    start
    type 11
    type 2     => end 8
    reverse
    > :input 1
    continue   => waits
    type 5     => end 8
    stdout     => 136`,
  ));

test("any typed line can be chosen, and a dialog is shown again", async () => {
  const source = '.data\nm: .asciiz "n"\n.text\nla $a0, m\nli $v0, 51\nsyscall\nmove $s0, $a0\nli $v0, 5\nsyscall';
  const client = await start({ source, showsDialogs: true, stopAtEnd: true });
  await client.move("mips-lab/answer", { id: 1, text: "41" });
  await client.move("evaluate", { expression: "7", context: "repl" });
  const { typedLines } = client.snapshot;
  expect(typedLines.map(({ text }) => text)).toEqual(["41", "7"]);
  await client.move("mips-lab/retype", { cycle: typedLines[0].cycle });
  await client.move("mips-lab/answer", { id: 2, text: "42" });
  expect(client.snapshot).toMatchObject({ status: "input", typedLines: [{ text: "42" }] });
  expect(await client.evaluate("$s0")).toMatch(/^0x0000002a/);
});

test("the input of a launch configuration is not offered for retyping", async () => {
  const client = await start({ source: SUM, input: "1\n2", stopAtEnd: true });
  expect(client.snapshot.typedLines).toEqual([]);
  await expect(client.request("mips-lab/retype", {})).rejects.toThrow("no line that you typed");
});
