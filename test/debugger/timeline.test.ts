import { describe, expect, test } from "vitest";
import { Checkpoints, type Bookmark } from "../../core/debug/checkpoints";
import { RunControl } from "../../core/debug/run-control";
import { HISTORY_LIMITS, Timeline } from "../../core/debug/timeline";
import type { Cpu } from "../../core/sim/cpu";
import { createCpu } from "../../core/sim/models/registry";
import { SILENT_HOST, type Host } from "../../core/sim/system/host";
import { assembleText } from "../support/assemble";

/** Only the first checkpoint and the two newest stay, so going back has to replay. */
const FEW_CHECKPOINTS = { ...HISTORY_LIMITS, interval: 4, checkpoints: { count: 3, bytes: Infinity } };

/** On the single-cycle CPU, $8 is the number of cycles that have ended, and what edits have added. */
const COUNT = "addiu $8,$8,1\n".repeat(60);

function open(source: string, world: Partial<Host> = {}, machine = "mips32-single", limits = FEW_CHECKPOINTS) {
  const program = assembleText(source, machine);
  const timeline = new Timeline((host) => createCpu(program, host), { ...SILENT_HOST, ...world }, limits);
  const goTo = (time: number) => {
    timeline.jump(time);
    while (timeline.now < time && !timeline.cpu.ending) timeline.advance(time);
    return timeline.cpu.registers[8];
  };
  return { timeline, goTo };
}

const add = (amount: number) => (cpu: Cpu) => void (cpu.registers[8] += amount);

describe("an edit", () => {
  test("is made again, once and at its own time, by every replay", () => {
    const { timeline, goTo } = open(COUNT);
    goTo(10);
    timeline.edit(add(100));
    timeline.edit(add(200));
    goTo(15);
    timeline.edit(add(1000));
    const times = [50, 9, 10, 11, 14, 15, 1, 50, 16, 10, 2, 15];
    expect(times.map(goTo)).toEqual(times.map((time) => time - 1 + (time >= 10 ? 300 : 0) + (time >= 15 ? 1000 : 0)));
  });

  test("drops the later edits and checkpoints, and replaces the checkpoint of its own time", () => {
    const { timeline, goTo } = open(COUNT, {}, "mips32-single", { ...HISTORY_LIMITS, interval: 4 });
    goTo(14);
    timeline.edit(add(1000));
    goTo(30);
    goTo(8);
    expect(timeline.isLive).toBe(false);
    timeline.edit(add(100));
    expect([timeline.isLive, timeline.frontier, timeline.checkpoints.usage.count]).toEqual([true, 8, 3]);
    expect([30, 8, 7, 15, 29].map(goTo)).toEqual([129, 107, 6, 114, 128]);
  });

  test("at a fault takes the fault back", () => {
    const { timeline, goTo } = open("nop\nlw $9,0($8)\naddiu $8,$9,7");
    goTo(10);
    expect([timeline.hasFaulted, timeline.cpu.cycle, timeline.now]).toEqual([true, 2, 3]);
    timeline.edit(add(0x10010000));
    expect([timeline.hasFaulted, timeline.now]).toEqual([false, 2]);
    expect([goTo(10), timeline.cpu.ending?.stop]).toEqual([7, "end"]);
  });

  test("keeps the lines that the dropped future had read, for the new one", () => {
    const lines = ["1", "2", "3"];
    const read = "li $v0,5\nsyscall\nsll $8,$8,4\nor $8,$8,$v0\n";
    const { timeline, goTo } = open(read.repeat(3), { readLine: () => lines.shift() });
    expect(goTo(13)).toBe(0x123);
    goTo(5);
    timeline.edit(add(8));
    expect([13, 1, 13].map(goTo)).toEqual([0x923, 0, 0x923]);
  });
});

describe.each([
  ["mips32", "nop\nlw $9,0($8)", 5],
  ["mips32-single", "nop\nlw $9,0($8)", 2],
  ["mips32-single", "nop\njr $8\nnop", 2],
  ["sysu-multi", "nop\nlw $9,256($8)", 7],
  ["sysu-multi", "ori $8,$0,64\njr $8", 6],
])("on %s, at the fault of %j", (machine, source, lastCycle) => {
  const atFault = () => {
    const { timeline, goTo } = open(source, {}, machine);
    goTo(20);
    expect(timeline.hasFaulted).toBe(true);
    return timeline;
  };

  test(`a clock back goes to cycle ${lastCycle}`, () => {
    const timeline = atFault();
    const move = new RunControl(timeline, () => undefined).backward({ time: timeline.now - 1 });
    expect([move.next().value, timeline.hasFaulted, timeline.now]).toEqual([{ reason: "step" }, false, lastCycle]);
  });

  test(`an edit is made in cycle ${lastCycle}`, () => {
    const timeline = atFault();
    timeline.edit(add(4));
    expect([timeline.hasFaulted, timeline.frontier]).toEqual([false, lastCycle]);
  });
});

test("history that starts afresh keeps the effect of an edit, and goes back no further than its start", () => {
  const limits = { ...FEW_CHECKPOINTS, recording: 5000 };
  const source = `nop\nli $v0,12\nsyscall\n${COUNT}`;
  const { timeline, goTo } = open(source, { readLine: () => "x".repeat(5000) }, "mips32-single", limits);
  goTo(2);
  timeline.edit(add(100));
  expect([goTo(20), timeline.start, goTo(1), timeline.now]).toEqual([116, 4, 100, 4]);
});

test("a long way back leaves a checkpoint just before its goal", () => {
  const { timeline, goTo } = open("top: addiu $8,$8,1\nj top", {}, "mips32-single", HISTORY_LIMITS);
  goTo(8001);
  expect([goTo(6001), timeline.checkpoints.atOrBefore(6001).time]).toEqual([3000, 6001 - 1024]);
});

describe("checkpoints", () => {
  const bookmark = (time: number, ...pages: Int32Array[]) => ({ time, checkpoint: { pages } }) as unknown as Bookmark;
  const keptOf = (checkpoints: Checkpoints, times: number[]) => times.filter((time) => checkpoints.has(time));

  test("are found by time, in whatever order they came", () => {
    const checkpoints = new Checkpoints({ count: 10, bytes: 0 });
    for (const time of [5, 30, 10, 20]) checkpoints.add(bookmark(time));
    expect([1, 9, 10, 29, 99].map((time) => checkpoints.atOrBefore(time).time)).toEqual([5, 5, 10, 20, 30]);
    checkpoints.dropFrom(20);
    expect(keptOf(checkpoints, [5, 10, 20, 30])).toEqual([5, 10]);
  });

  test("count a shared page once, for as long as one of them holds it", () => {
    const checkpoints = new Checkpoints({ count: 10, bytes: Infinity });
    const [shared, own] = [new Int32Array(100), new Int32Array(1)];
    checkpoints.add(bookmark(1, shared));
    checkpoints.add(bookmark(2, shared, own));
    const bytesBefore = (time: number) => (checkpoints.dropFrom(time), checkpoints.usage.bytes);
    expect([3, 2, 1].map(bytesBefore)).toEqual([404, 400, 0]);
  });

  test.each([
    { count: 12, bytes: Infinity },
    { count: Infinity, bytes: 48 },
  ])("within %o keep the first, and lie closer together near the newest", (budget) => {
    const checkpoints = new Checkpoints(budget);
    const times = Array.from({ length: 200 }, (_, index) => index + 1);
    for (const time of times) checkpoints.add(bookmark(time, new Int32Array(1)));
    const kept = keptOf(checkpoints, times);
    expect([kept.length, kept[0], kept.at(-1)]).toEqual([12, 1, 200]);
    // From any time, the replay is not much longer than the way back to it.
    expect(times.filter((time) => time - checkpoints.atOrBefore(time).time > 2 * (200 - time))).toEqual([]);
  });
});
