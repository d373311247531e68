import { describe, expect, test } from "vitest";
import type { Cpu } from "../../core/sim/cpu";
import type { Dialog } from "../../core/sim/system/host";
import { KEYBOARD } from "../../core/sim/system/terminal";
import { eachCycle, run, signal, start, startUnobserved } from "../support/run";

const pipeline = (options: object) => ({ extends: "mips32", options });
const single = (options: object) => ({ extends: "mips32-single", options });

const MARKS = { idle: ".", active: "a", stalled: "S", flushed: "F" };

/** The stages from IF to WB, with the sentence where one holds or is flushed. */
function picture(cpu: Cpu): string {
  const stages = cpu
    .describe()
    .stages()
    .map(({ status }) => MARKS[status])
    .join("");
  return /[SF]/.test(stages) ? `${stages} ${cpu.describe().explain()}` : stages;
}

describe("caches", () => {
  test("a miss holds its stage and those before it, from the very first fetch", () => {
    const options = { instructionCache: { blockWords: 2, missPenalty: 1 }, dataCache: { missPenalty: 2 } };
    const { cpu } = start("lw $2,0($gp)\nnop\nnop", pipeline(options));
    expect(eachCycle(cpu, picture)).toEqual([
      "S.... The fetch of lw misses the instruction cache at 0x00400000, and waits for this cycle and 0 more.",
      "a....",
      "aa...",
      "Saa.. The fetch of nop misses the instruction cache at 0x00400008, and waits for this cycle and 0 more.",
      "S.SS. lw misses the data cache at 0x10008000, and waits for this cycle and 1 more.",
      "S.SS. lw misses the data cache at 0x10008000, and waits for this cycle and 0 more.",
      "a.aa.",
      ".a.aa",
      "..a.a",
      "...a.",
      "....a",
    ]);
    expect(cpu.describe().stallCounts().slice(-2)).toEqual([
      { cause: "instruction cache miss", cycles: 2 },
      { cause: "data cache miss", cycles: 2 },
    ]);
  });

  test("while the single-cycle CPU waits, it writes nothing and its PC stays", () => {
    const options = { instructionCache: { missPenalty: 1 }, dataCache: { blockWords: 1, missPenalty: 1 } };
    const { cpu } = start("lw $2,0($gp)\nsw $2,4($gp)", single(options));
    const wires = () => ["RegWrite", "MemWrite", "NPC"].map((name) => signal(cpu, name)).join(" ");
    expect(eachCycle(cpu, () => `${wires()} ${picture(cpu).slice(0, 14)}`)).toEqual([
      "0 0 00400000 S The fetch of",
      "0 0 00400000 S lw misses th",
      "1 0 00400004 a",
      "0 0 00400004 S sw misses th",
      "0 1 00400008 a",
    ]);
  });

  test.each([pipeline, single])("a breakpoint on a miss stops once", (machine) => {
    const { cpu } = startUnobserved(
      "lw $2,0($gp)\nlw $3,4($gp)\nsw $3,16($gp)",
      machine({ "dataCache.missPenalty": 10 }),
    );
    cpu.breakAt([cpu.program.entry + 8]);
    expect([cpu.run(Infinity), cpu.run(Infinity), cpu.stalls]).toEqual(["break", "ended", 20]);
  });

  test.each([
    ["back", "sw $0,0($gp)\nlw $2,0($gp)\nlw $2,128($gp)", [3, 2, 1]],
    ["through", "sw $0,0($gp)\nlw $2,0($gp)\nsw $0,0($gp)\nlw $2,128($gp)", [4, 3, 0]],
    ["back", "lwl $2,3($gp)\nswr $2,0($gp)\nldc1 $f0,0($gp)", [3, 1, 0]],
    ["back", "lui $8,0xffff\nlw $2,0($8)\nmove $a0,$gp\nli $v0,4\nsyscall\nlw $2,1($gp)", [0, 0, 0]],
  ])("accesses, misses and write-backs with write=%s of %j", (write, source, counts) => {
    for (const machine of [pipeline, single]) {
      const { accesses, misses, writeBacks } = run(source, machine({ dataCache: { write } })).cpu.added!.dataCache!
        .state;
      expect([accesses, misses, writeBacks]).toEqual(counts);
    }
  });

  test("the single-cycle CPU fetches nothing after its exit", () => {
    const { cpu } = run("li $v0,10\nsyscall\nnop", single({ "instructionCache.blockWords": 1 }));
    expect(cpu.added?.instructionCache?.state).toMatchObject({ accesses: 2, misses: 2 });
  });
});

describe("branches", () => {
  const LOOP = "li $8,4\nnop\nloop: addiu $8,$8,-1\nbgtz $8,loop\nnop\nnop\nnop";

  test.each([
    [{}, [4, 3]],
    [{ branchStage: "EXE" }, [0, 6]],
    [{ branchStage: "MEM" }, [0, 9]],
    [{ branchStage: "MEM", delaySlot: true }, [0, 6]],
    [{ "predictor.history": 1 }, [4, 2]],
    [{ branchStage: "EXE", "predictor.history": 2 }, [0, 6]],
    [{ branchStage: "MEM", "predictor.initial": "taken" }, [0, 3]],
  ])("a loop's stalls and flushes with %j", (options, counts) => {
    const { cpu } = run(LOOP, pipeline(options));
    expect([cpu.stalls, cpu.flushes]).toEqual(counts);
    expect(cpu.cycle - 1).toBe(cpu.instructions + 4 + cpu.stalls + cpu.flushes);
  });

  test.each([
    ["j on\nnop\nnop\nnop\non: nop", [0, 1]],
    ["la $8,on\njr $8\nnop\nnop\nnop\non: nop", [0, 3]],
    ["lw $8,0($gp)\nbeq $8,$0,on\nj on\nnop\non: nop", [1, 3]],
    ["beq $0,$0,on\nmult $8,$8\nmflo $9\nnop\non: mflo $9", [0, 3]],
    ["nop\nend: beq $0,$0,end", [0, 0]],
    ["end: beq $0,$0,end\nj end", [0, 0]],
    ["li $8,3\nloop: addiu $8,$8,-1\nbnez $8,loop\nend: j end", [0, 6]],
  ])("resolved in MEM, the stalls and flushes of %j", (source, counts) => {
    const { cpu } = run(source, pipeline({ branchStage: "MEM" }));
    expect([cpu.stalls, cpu.flushes]).toEqual(counts);
    expect(cpu.cycle - 1).toBe(cpu.instructions + 4 + cpu.stalls + cpu.flushes);
  });

  test("the stages and the sentence follow the choice", () => {
    const { cpu } = start("beq $0,$0,on\nnop\nnop\non: nop", pipeline({ branchStage: "EXE" }));
    expect(eachCycle(cpu, picture)[2]).toBe("FFa.. beq in EXE goes to 0x0040000c. Fetches flushed: 2.");
  });

  test.each(["ID", "EXE", "MEM"])("an edit at a branch resolved in %s changes its course", (branchStage) => {
    const { cpu } = start("beq $8,$0,on\nli $9,1\non: nop", pipeline({ branchStage, "predictor.history": 1 }));
    cpu.breakAt([cpu.program.entry]);
    cpu.run(100);
    cpu.registers[8] = 1;
    cpu.edited(8);
    cpu.run(100);
    expect([cpu.registers[9], cpu.instructions]).toEqual([1, 3]);
  });
});

describe.each([pipeline, single])("the console", (machine) => {
  const withConsole = machine({ console: true });

  test("the display is busy for four instructions, and loses what is sent to it then", () => {
    const loads = [2, 3, 4, 5].map((register) => `lw $${register},8($8)`).join("\n");
    const source = `lui $8,0xffff\nli $9,65\nsw $9,12($8)\nsw $8,12($8)\n${loads}`;
    const { cpu, output } = run(source, machine({ console: true, "instructionCache.missPenalty": 9 }));
    expect([output(), ...cpu.registers.slice(2, 6)]).toEqual(["A", 0, 0, 0, 1]);
  });

  test("a key stays after it has been read, and only the ready bit goes", () => {
    const { cpu } = start(
      "lui $8,0xffff\nwait: lw $2,0($8)\nbeqz $2,wait\nlbu $3,4($8)\nlw $4,0($8)\nlw $5,4($8)",
      withConsole,
    );
    cpu.schedule({ cycle: 50, device: KEYBOARD, value: 97 });
    cpu.run(1000);
    expect([...cpu.registers.slice(2, 6)]).toEqual([1, 97, 0, 97]);
  });

  test("the screen clears, and its cursor moves", () => {
    const send = (word: number) => `li $9,${word}\nsw $9,12($8)\nnop\nnop\nnop\nnop`;
    const words = [120, 12, 97, 10, 98, (3 << 20) | (0 << 8) | 7, 99];
    const { cpu } = run(`lui $8,0xffff\n${words.map(send).join("\n")}`, withConsole);
    expect(cpu.added?.terminal?.screen.lines).toEqual(["a  c", "b"]);
  });

  const WAIT = "lui $8,0xffff\nli $9,2\nsw $9,0($8)\nidle: j idle\n";

  test("a program that only waits for keys runs until the input ends", () => {
    const keys = [104, 105];
    const handler = ".ktext 0x80000180\nmfc0 $20,$13\nlw $26,4($8)\nsw $26,12($8)\neret";
    const { cpu, output, register } = run(WAIT + handler, withConsole, [], { readKey: () => keys.shift() });
    expect([output(), register("$20"), cpu.ending?.stop]).toEqual(["hi", "00000100", "self-loop"]);
  });

  test("the display interrupts when it is ready again", () => {
    const source =
      "lui $8,0xffff\nli $9,2\nsw $9,8($8)\nsw $9,12($8)\nidle: j idle\n.ktext 0x80000180\nmfc0 $20,$13\neret";
    const { cpu, register } = run(source, withConsole);
    expect([register("$20"), cpu.ending?.stop]).toEqual(["00000200", "self-loop"]);
  });

  test("an interrupt with no handler is a fault that says so", () => {
    const { cpu } = run(WAIT, withConsole, [], { readKey: () => 65 });
    expect(cpu.ending?.message).toMatch(/no handler. Put one at .ktext 0x80000180/);
  });
});

describe("dialogs and sounds", () => {
  const call = (number: number, setUp = "") =>
    `.data\nm: .asciiz "Say "\nb: .asciiz "......."\n.text\nla $a0,m\n${setUp}\nli $v0,${number}\nsyscall`;

  test.each([
    [50, ["Yes"], 0],
    [50, ["n"], 1],
    [50, [], 2],
  ])("syscall %i with %j", (number, input, answer) => {
    expect(run(call(number), "mips32", input).cpu.registers[4]).toBe(answer);
  });

  test.each([
    [["-12"], [-12, 0]],
    [[" 12"], [0, -1]],
    [["2147483648"], [0, -1]],
    [[], [0, -2]],
    [[""], [0, -3]],
  ])("syscall 51 with %j", (input, results) => {
    expect([...run(call(51), "mips32", input).cpu.registers.slice(4, 6)]).toEqual(results);
  });

  test("syscalls 52 and 53 read numbers", () => {
    expect(run(call(52), "mips32", ["1.5"]).register("$f0")).toBe("3fc00000");
    expect(run(call(53), "mips32", ["1.5"]).register("$f1")).toBe("3ff80000");
  });

  test.each([
    [["ab"], "ab\n\0.", 0],
    [["abc"], "abc\0.", 0],
    [["abcd"], "abc\0.", -4],
    [[""], ".....", -3],
    [[], ".....", -2],
  ])("syscall 54 with %j", (input, buffer, status) => {
    const { cpu } = run(call(54, "la $a1,b\nli $a2,4"), "mips32", input);
    const bytes = [0, 1, 2, 3, 4].map((index) => cpu.memory.peek(0x10010005 + index, 1) ?? 0);
    expect([String.fromCharCode(...bytes), cpu.registers[5]]).toEqual([buffer, status]);
  });

  test.each([
    [55, "li $a1,2", "warning", "Say "],
    [55, "li $a1,9", "information", "Say "],
    [56, "li $a1,-7", "information", "Say -7"],
    [57, "lui $8,0x3fc0\nmtc1 $8,$f12", "information", "Say 1.5"],
    [58, "lui $8,0x3ff8\nmtc1 $8,$f13", "information", "Say 1.5"],
    [59, "la $a1,b", "information", "Say ......."],
  ])("syscall %i after %j", (number, setUp, kind, message) => {
    const shown: Dialog[] = [];
    run(call(number, setUp), "mips32", [], { tell: (dialog) => void shown.push(dialog) });
    expect(shown).toEqual([{ kind, message }]);
  });

  test("only syscall 33 waits for its note", () => {
    const waits: number[] = [];
    const source = "li $a1,70\nli $v0,31\nsyscall\nli $v0,33\nsyscall\nli $a1,-1\nsyscall";
    run(source, "mips32", [], { sleep: (milliseconds) => void waits.push(milliseconds) });
    expect(waits).toEqual([70, 1000]);
  });
});
