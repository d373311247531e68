import { readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { hex } from "../../core/base/bits";
import { withInterruptsAt } from "../../core/load/interrupt-at";
import { Timer } from "../../core/sim/models/buaa-p7/timer";
import { createCpu } from "../../core/sim/models/registry";
import { EXTERNAL_INTERRUPT } from "../../core/sim/system/device";
import { SILENT_HOST } from "../../core/sim/system/host";
import { assembleText } from "../support/assemble";
import { eachCycle, everything, run, signal, start } from "../support/run";

const END = "end: beq $0,$0,end; nop";
/** Leaves Cause in $26, EPC in $27, and hi and lo in $24 and $25. */
const STOP = "\n.ktext 0x4180\nmfc0 $26,$13; mfc0 $27,$14; mfhi $24; mflo $25; stop: beq $0,$0,stop; nop";
const ALLOW = "ori $1,$0,0x1c01; mtc0 $1,$12";

const lines = (source: string) => source.replaceAll(";", "\n");

function startWith(source: string, ...places: string[]) {
  return createCpu(withInterruptsAt(assembleText(lines(source), "buaa-p7"), places, "--interrupt-at"), SILENT_HOST);
}

function finish(source: string, ...places: string[]) {
  const cpu = startWith(source, ...places);
  cpu.run(10_000);
  return (...registers: number[]) => registers.map((register) => hex(cpu.registers[register])).join(" ");
}

describe("exceptions", () => {
  test.each([
    ["lui $1,0x7fff; add $0,$1,$1", "00000030 00003004", /add overflows/],
    ["lui $1,0x8000; addi $2,$1,-1", "00000030 00003004", /addi overflows/],
    ["lh $2,1($0)", "00000010 00003000", /not a multiple of 2/],
    ["sw $2,0x3000($0)", "00000014 00003000", /neither data nor a device/],
    ["lw $2,0x7f0c($0)", "00000010 00003000", /neither data nor a device/],
    ["lb $2,0x7f10($0)", "00000010 00003000", /only whole words/],
    ["sw $2,0x7f18($0)", "00000014 00003000", /COUNT/],
    ["lui $1,0x8000; sw $2,-4($1)", "00000014 00003004", /base and offset of sw overflow/],
    ["ori $2,$0,10; syscall", "00000020 00003004", /syscall asks/],
    ["movn $2,$1,$1", "00000028 00003000", /movn is not an instruction/],
    ["bne $0,$0,end; syscall", "80000020 00003000", /BD is 1 and EPC is its branch, 0x00003000/],
    ["ori $1,$0,0x3002; jr $1; nop", "00000010 00003002", /fetch from 0x00003002/],
    ["ori $1,$0,0x6ffc; jr $1; nop", "00000010 00007000", /outside the text/],
  ])("%s", (source, causeAndEpc, sentence) => {
    const program = `${source}; ori $9,$0,1; ${END}${STOP}`;
    const { register } = run(lines(program), "buaa-p7");
    expect([`${register("$26")} ${register("$27")}`, register("$9")]).toEqual([causeAndEpc, "00000000"]);
    expect(eachCycle(start(lines(program), "buaa-p7").cpu, (cpu) => cpu.describe().explain()).join()).toMatch(sentence);
  });

  test.each([
    ["nop; syscall", 0x3004, /no handler/],
    ["syscall\n.ktext 0x4180\nnop; lw $1,1($0)", 0x4184, /EXL is 1/],
    ["nop; jr $0; nop", 0x3004, /outside the text.*no handler/],
  ])("%s ends in a fault", (source, address, message) => {
    const ending = { stop: "fault", address, message: expect.stringMatching(message) as string };
    expect(run(lines(source), "buaa-p7").cpu.ending).toMatchObject(ending);
  });

  test("an instruction from a machine file raises address errors too", () => {
    const machine = { extends: "buaa-p7", instructions: { lwl: {}, teq: {} } };
    expect(run(lines(`lwl $1,0x7f01($0)${STOP}`), machine).register("$26")).toBe("00000010");
    expect(run(lines(`teq $0,$0${STOP}`), machine).register("$26")).toBe("00000034");
  });
});

test("CP0 keeps only its own bits, and mfc0 is as late as a load", () => {
  const writes = "addiu $1,$0,-3; mtc0 $1,$12; mtc0 $1,$13; mtc0 $1,$14; mtc0 $1,$8";
  const source = `${writes}; mfc0 $2,$12; mfc0 $3,$13; mfc0 $5,$8; mfc0 $4,$14; addu $6,$4,$0; ${END}`;
  expect(finish(source)(2, 3, 5, 6)).toBe("0000fc01 00000000 00000000 fffffffd");
  expect(run(lines(source), "buaa-p7").cpu.stalls).toBe(1);
});

test("mtc0 takes a loaded value with no stall, and stores to devices are not logged", () => {
  const { cpu, writes } = run(
    lines("ori $1,$0,7; sw $1,0x7f04($0); lw $2,0x7f04($0); mtc0 $2,$14; mfc0 $3,$14"),
    "buaa-p7",
  );
  expect([cpu.stalls, cpu.ending?.stop]).toEqual([0, "end"]);
  expect(writes).toEqual(["@00003000: $ 1 <= 00000007", "@00003008: $ 2 <= 00000007", "@00003010: $ 3 <= 00000007"]);
});

describe("the external interrupt", () => {
  test("an interrupted multiply stands if it is in MEM, and has not started if it was stalled", () => {
    expect(finish(`${ALLOW}; at: mult $1,$1; ${END}${STOP}`, "at")(25, 27)).toBe("03103801 00003008");
    const stalled = `${ALLOW}; sw $1,0($0); lw $2,0($0); at: mult $2,$2; ${END}${STOP}`;
    expect(finish(stalled, "at")(25, 27)).toBe("00000000 00003010");
  });

  test("the line falls within the cycle of the store", () => {
    const source = `at: nop; mfc0 $2,$13; sb $0,0x7f20($0); mfc0 $3,$13; ${END}`;
    expect(finish(source, "at")(2, 3)).toBe("00001000 00000000");
  });

  test("a jal whose slot is interrupted is one call", () => {
    const cpu = startWith(`${ALLOW}; jal end; at: nop; ${END}\n.ktext 0x4180\nsb $0,0x7f20($0); eret`, "at");
    cpu.run(1000);
    expect([cpu.ending?.stop, cpu.callDepth]).toEqual(["self-loop", 1]);
  });

  test("comes as an input event too", () => {
    const cpu = startWith(`${ALLOW}; ${"nop;".repeat(9)} ${END}${STOP}`);
    cpu.schedule({ cycle: 8, device: EXTERNAL_INTERRUPT, value: 1 });
    cpu.run(8);
    expect(["interrupt", "Req", "macroscopic_pc"].map((name) => signal(cpu, name))).toEqual(["1", "1", "00003010"]);
  });

  test.each([
    ["3010", /multiple of 4 from 0x00003000 to 0x00006ffc, with its 0x/],
    ["ende", /such as end, not ende/],
  ])("cannot be at %s", (place, message) => expect(() => startWith(END, place)).toThrow(message));
});

test("a timer that skips its edges equals one that makes every edge", () => {
  const stores = fc.array(fc.record({ wait: fc.nat(12), isCtrl: fc.boolean(), value: fc.nat(15) }), { maxLength: 12 });
  const property = fc.property(stores, (script) => {
    const clock = { cycle: 1 };
    const timer = new Timer("timer", 0x7f00, clock);
    let [ctrl, preset, count, request, state] = [0, 0, 0, false, "IDLE"];
    const edge = () => {
      if (state === "IDLE") [request, state] = ctrl & 1 ? [false, "LOAD"] : [request, state];
      else if (state === "LOAD") [count, state] = [preset, "CNT"];
      else if (state === "INT")
        [ctrl, request, state] = ctrl & 6 ? [ctrl, false, "IDLE"] : [ctrl & ~1, request, "IDLE"];
      else if (!(ctrl & 1)) state = "IDLE";
      else if (count > 1) count--;
      else [count, request, state] = [0, true, "INT"];
    };
    for (const { wait, isCtrl, value } of script) {
      for (let left = wait; left >= 0; left--) {
        if (left > 0) edge();
        else {
          [ctrl, preset] = isCtrl ? [value, preset] : [ctrl, value];
          timer.store(isCtrl ? 0x7f00 : 0x7f04, 4, value, clock.cycle);
        }
        if (timer.nextEvent <= ++clock.cycle) timer.act(clock.cycle);
        const registers = [0, 4, 8].map((offset) => timer.peek(0x7f00 + offset, 4));
        expect([...registers, timer.line]).toEqual([ctrl, preset, count, request && ctrl > 7]);
      }
    }
  });
  fc.assert(property, { seed: 7, numRuns: 300 });
});

test("running, stepping and a replay from a checkpoint all give the same cycles", () => {
  const source = readFileSync("examples/buaa-p7.asm", "utf8");
  const [stepped, replayed] = [startWith(source, "work"), startWith(source, "work")];
  const first = replayed.save();
  while (!stepped.ending) {
    stepped.run(stepped.cycle + 1);
    replayed.restore(first);
    replayed.run(stepped.cycle);
    expect(everything(replayed)).toEqual(everything(stepped));
  }
  expect([stepped.ending.stop, stepped.registers[3], stepped.registers[4]]).toEqual(["self-loop", 0, 2]);
});
