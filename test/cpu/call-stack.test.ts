import { describe, expect, test } from "vitest";
import { run, start, startUnobserved } from "../support/run";

const TEXT = 0x00400000;
const lines = (source: string) => source.replaceAll("; ", "\n");

describe.each(["mips32", "mips32-single", "mips32-multi"])("on %s", (base) => {
  /** `line:depth` of each instruction as it is about to commit. Lines count from 0. */
  function depths(source: string, delaySlot: boolean) {
    const { cpu } = start(lines(source), { extends: base, options: { delaySlot } });
    const seen = [];
    for (; !cpu.ending; cpu.run(cpu.cycle + 1)) {
      const arrival = cpu.arrival();
      if (arrival) seen.push(`${(arrival.pc - TEXT) / 4}:${cpu.callDepth}`);
    }
    return seen.join(" ");
  }

  test.each([
    ["a call and its return", "jal f; j e; f: jr $ra; e: nop", "0:0 2:1 1:0 3:0"],
    ["a return through another register", "jal f; j e; f: move $8,$ra; jr $8; e: nop", "0:0 2:1 3:1 1:0 4:0"],
    ["a jump through a register", "jal f; nop; f: addiu $8,$ra,12; jr $8; nop", "0:0 2:1 3:1 4:1"],
    ["a plain jump to behind the call", "jal f; j e; f: j 0x400004; e: nop", "0:0 2:1 1:1 3:1"],
    ["a return to elsewhere", "jal f; nop; f: addiu $ra,$ra,12; jr $ra; nop", "0:0 2:1 3:1 4:0"],
    ["a return with no call", "lui $ra,0x40; ori $ra,$ra,12; jr $ra; nop", "0:0 1:0 2:0 3:0"],
    ["a link to $0", "lui $8,0x40; ori $8,$8,12; jalr $0,$8; nop", "0:0 1:0 2:0 3:0"],
    ["a branch that links only if taken", "bltzal $0,e; bgezal $0,e; e: nop", "0:0 1:0 2:1"],
  ])("the depth follows %s", (_, source, expected) => expect(depths(source, false)).toBe(expected));

  test("a delay slot belongs to the function that it is written in", () => {
    expect(depths("jal f; nop; j e; nop; f: jr $ra; nop; e: nop", true)).toBe("0:0 1:0 4:1 5:1 2:0 3:0 6:0");
  });

  test("calls are listed newest first, without those that have returned", () => {
    const { cpu } = run(lines("jal f; nop; f: jal leaf; jal g; leaf: jr $ra; g: nop"), base);
    const calls = [
      { site: TEXT + 12, target: TEXT + 20 },
      { site: TEXT, target: TEXT + 8 },
    ];
    expect([cpu.calls(10), cpu.calls(1)]).toEqual([calls, calls.slice(0, 1)]);
  });

  test("a deep recursion keeps its newest 2048 calls, through a checkpoint too", () => {
    const source = `
        li    $8, 3000
        jal   down
        j     end
down:   addiu $sp, $sp, -4
        sw    $ra, 0($sp)
        addiu $8, $8, -1
        beq   $8, $0, bottom
        jal   down
up:     lw    $ra, 0($sp)
        addiu $sp, $sp, 4
        jr    $ra
bottom: j     up
end:    jal   last
last:   nop`;
    const { cpu } = startUnobserved(source, base);
    const [down, bottom, end] = ["down", "bottom", "end"].map((name) => cpu.program.labels.get(name)!.address);
    const stack = () => [
      cpu.callDepth,
      cpu.calls(Infinity).length,
      [...new Set(cpu.calls(Infinity).map(({ site }) => site))],
    ];
    cpu.breakAt([bottom, end]);
    cpu.run(Infinity);
    const deepest = cpu.save();
    expect(stack()).toEqual([3000, 2048, [down + 16]]);
    cpu.run(Infinity);
    expect(stack()).toEqual([0, 0, []]);
    cpu.run(Infinity);
    expect(stack()).toEqual([1, 1, [end]]);
    cpu.restore(deepest);
    expect(stack()).toEqual([3000, 2048, [down + 16]]);
  });
});
