import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { afterAll, describe, expect, test } from "vitest";
import type { CheckEvent, CheckResult } from "../../core/check/results";
import { builtInMachine } from "../../core/machine-file/resolve";
import { checkCpu } from "../../host/check/check-cpu";

const CLI = path.resolve("dist/cli.js");
const EXAMPLE = path.resolve("examples/verilog");
const [P6, SYSU, LOONGSON] = ["p6", "sysu", "loongson"].map((name) => path.resolve("test/hardware/cpus", name));

const root = fs.mkdtempSync(path.join(os.tmpdir(), "mips-lab-"));
/** The check's own temporary files go here. */
const temporary = path.join(root, "临时 $files");
fs.mkdirSync(temporary);
afterAll(() => fs.rmSync(root, { recursive: true }));
const env = { ...process.env, LC_ALL: "C", TMPDIR: temporary, TEMP: temporary };

/** test:hardware runs this file again under Icarus Verilog. */
const SIMULATOR = process.env.TESTED_SIMULATOR ?? "builtin";
const isIcarus = SIMULATOR === "icarus";

function run(command: string, ...given: string[]): { status: number | null; stdout: string; stderr: string } {
  const args = [command, ...(command === "compare" ? [] : ["--simulator", SIMULATOR]), ...given];
  const result = spawnSync(process.execPath, [CLI, ...args], {
    cwd: root,
    env: isIcarus ? env : { ...env, PATH: "" },
    encoding: "utf8",
  });
  expect(fs.readdirSync(temporary)).toEqual([]);
  return result;
}

function check(folder: string, machine: string, ...flags: string[]): CheckResult {
  const { stdout, status } = run("check", folder, "--machine", machine, "--tests", "1", "--json", ...flags);
  const result = JSON.parse(stdout);
  expect([result.message, status]).toEqual([undefined, result.verdict === "same" ? 0 : 1]);
  return result;
}

let copies = 0;

/** A copy of a folder, under a name that a shell would misread, with each text of cpu.v replaced. */
function edited(from: string, ...edits: (readonly [string, string])[]): string {
  const folder = path.join(root, `我的 CPU's $(${++copies})`);
  fs.cpSync(from, folder, { recursive: true });
  const file = path.join(folder, "cpu.v");
  for (const [before, after] of edits) {
    const text = fs.readFileSync(file, "utf8");
    expect(text).toContain(before);
    fs.writeFileSync(
      file,
      text.replace(before, () => after),
    );
  }
  return folder;
}

const titlesOf = ({ faults }: CheckResult): string[] => faults.map(({ title }) => title);
const mnemonicsOf = (source = ""): string[] => [...source.matchAll(/^(?:\w+:)? +(\w+)/gm)].map(([, name]) => name);
const ORI_ONLY = ["--only", "instruction/ori"];

describe("the example CPU", () => {
  test("passes, and its folder is left as it was", () => {
    const folder = edited(EXAMPLE);
    const result = check(folder, "buaa-single");
    expect(result.tests.filter(({ outcome }) => outcome !== "passed")).toEqual([]);
    expect(Object.fromEntries(result.facts)).toMatchObject({
      Reset: "reset, active high",
      ROM: "IM.words, 4096 words",
      RAM: "DM.words, 3072 words",
      "Register file": "GRF.registers",
    });
    expect(result.stores).toBeGreaterThan(100);
    expect(fs.readdirSync(folder)).toEqual(fs.readdirSync(EXAMPLE));
  });

  test("with its fault gives one instruction, which compare and --program fail too", () => {
    const { faults } = check(EXAMPLE, "buaa-single", "--define", "FAULT", "--keep", "kept");
    expect(faults.map(({ source }) => mnemonicsOf(source))).toEqual([["ori", "beq"]]);
    const [{ programFile, logFile }] = faults;
    for (const observed of [logFile, "kept/fault-1.vcd"])
      expect(run("compare", programFile, observed)).toMatchObject({
        status: 1,
        stdout: expect.stringContaining("sign-extended"),
      });
    expect(run("check", EXAMPLE, "--program", programFile, "--define", "FAULT").status).toBe(1);
    expect(run("check", EXAMPLE, "--program", programFile).status).toBe(0);
  });

  // prettier-ignore
  test.each([
    ["a jal that does not link", "lui | lw | jal;", "lui | lw;", "instruction/jal"],
    ["a store that writes a register", "lui | lw | jal;", "lui | lw | jal | sw;", "instruction/sw"],
    ["a branch that cannot go back", "(extended << 2)", "({16'b0, imm} << 2)", "instruction/beq"],
    ["a branch offset of 8 bits", "(extended << 2)", "({{24{imm[7]}}, imm[7:0]} << 2)", "system/far"],
    ["a RAM that repeats every 4 KB", "words[A >> 2] <= WD", "words[A[11:2]] <= WD", "system/ram"],
    ["a ROM that repeats every 4 KB", "words[(A - 32'h3000) >> 2]", "words[A[11:2]]", "system/rom"],
    ["a $0 that can be written", "WE && A3 != 0", "WE", "hazard/zero"],
    ["a last register that is not reset", "i < 32;", "i < 31;", "system/reset"],
  ])("with %s", (_, before, after, id) => {
    expect(check(edited(EXAMPLE, [before, after]), "buaa-single", "--only", id).faults).toMatchObject([{ test: { id } }]);
  });

  test("with two faults has both reported", () => {
    const folder = edited(
      EXAMPLE,
      ["jal ? PC4 :", "jal ? PC4 + 4 :"],
      ["ExtOp    = lw | sw | beq;", "ExtOp = sw | beq;"],
    );
    expect(titlesOf(check(folder, "buaa-single"))).toEqual(["lw", "jal"]);
  });

  test("with a race has the cause shown, and its line named", () => {
    const folder = edited(
      EXAMPLE,
      ["PC <= reset", "PC = reset"],
      [
        "// Next instruction",
        `always @(posedge clk) #0 if (!reset && RegWrite) $display("@%h: $%d <= %h", PC, dest, written);`,
      ],
    );
    const result = check(folder, "buaa-single", ...ORI_ONLY);
    expect(titlesOf(result)).toEqual(["A race between clocked blocks"]);
    expect(result.suspects).toMatchObject([{ code: "blocking-assignment", span: { line: 65 } }]);
  });

  test("that prints a wrong log fails, though its registers are right", () => {
    const display = `always @(posedge clk) if (!reset && RegWrite) $display("@%h: $%d <= %h", PC4, dest, written);`;
    const { faults } = check(edited(EXAMPLE, ["// Next instruction", display]), "buaa-single", ...ORI_ONLY);
    expect(faults[0].comparison.difference?.hints[0]).toContain("$display");
  });

  test("that is cleared only by an initial block is not blamed for earlier programs", () => {
    const folder = edited(EXAMPLE, [
      "always @(posedge clk) PC <= reset ? 32'h3000 : NPC;",
      "initial PC = 32'h3000; always @(posedge clk) if (!reset) PC <= NPC;",
    ]);
    expect(check(folder, "buaa-single", "--only", "instruction/ori,instruction/lui,instruction/jal").verdict).toBe(
      "same",
    );
  });

  test("has an instruction from a machine file tested", () => {
    const nand = { syntax: "rd, rs, rt", opcode: "000000", funct: "101000", does: "rd = ~(rs & rt)" };
    fs.writeFileSync(
      path.join(root, "exam.machine.json"),
      JSON.stringify({ extends: "buaa-single", instructions: { nand } }),
    );
    const { faults } = check(EXAMPLE, "exam.machine.json", "--only", "instruction/nand", "--keep", "exam");
    expect(faults).toMatchObject([{ instruction: "nand" }]);
    expect(run("compare", faults[0].programFile, faults[0].logFile).status).toBe(1);
  });

  test("runs a program with data", () => {
    fs.writeFileSync(path.join(root, "data.asm"), ".data\n.word 5, 7\n.text\nlw $1, 4($0)\nsw $1, 0($0)\n");
    expect(check(EXAMPLE, "buaa-single", "--program", "data.asm")).toMatchObject({
      verdict: "same",
      registerWrites: 1,
      stores: 1,
    });
  });
});

describe("a pipeline whose memories are in the bench", () => {
  test("passes with the 50 instructions", () => {
    const result = check(P6, "buaa-pipeline");
    expect([result.verdict, result.instructions.length]).toEqual(["same", 50]);
    expect(result.tests.filter(({ outcome }) => outcome !== "passed")).toEqual([]);
  });

  test("with no j, which only some years ask for, fails and is told how to pass for the other years", () => {
    const folder = edited(P6, ["is_jump = op[5:1] == 1", "is_jump = op == 3"]);
    const only = ["--only", "instruction/j,instruction/jal"];
    const found = check(folder, "buaa-pipeline", ...only);
    expect(titlesOf(found)).toEqual(["j"]);
    const flag = /“P6, from 2022”, add (--instructions \S+)$/m.exec(found.notes.join("\n"))?.[1] ?? "";
    expect(check(folder, "buaa-pipeline", ...only, ...flag.split(" ")).verdict).toBe("same");
  });

  test("is held to its set though one fault stops all of the multiplier", () => {
    const folder = edited(P6, ["result = lo;", "result = 0;"]);
    expect(titlesOf(check(folder, "buaa-pipeline", "--only", "instruction/mflo"))).toEqual(["mflo"]);
  });

  test.each([
    ["LOGICAL_SRA", "instruction/sra", 2],
    ["UNSIGNED_MULT", "instruction/mult", 8],
    ["SH_WRITES_ONE_BYTE", "instruction/sh", 5],
    ["NARROW_COMPARATOR", "instruction/beq", 7],
    ["SHORT_ROM_INDEX", "system/rom", 8],
    ["NO_STALL_FOR_RT", "hazard/load-alu", 5],
    ["OLDER_WRITE_WINS", "hazard/newest", 4],
    ["NO_SECOND_STALL", "hazard/chain", 10],
    ["STALLS_CANCEL", "hazard/double", 12],
    ["NO_STALL_AFTER_SLOT", "hazard/across", 9],
    ["STORE_IS_FORWARDED", "hazard/unwritten", 7],
    ["JR_IGNORES_OPCODE", "hazard/lookalike", 6],
    ["NO_WAIT_FOR_START", "hazard/multiplier", 5],
  ])("with %s fails %s in at most %i instructions", (macro, id, most) => {
    const set = ["--instructions", "ori,lui,addu,sra,lw,sw,sh,beq,j,mult,mfhi,mflo"];
    const { faults } = check(P6, "buaa-pipeline", ...set, "--define", macro, "--only", id);
    expect(faults).toMatchObject([{ test: { id } }]);
    expect(mnemonicsOf(faults[0].source).length - 2).toBeLessThanOrEqual(most);
  });
});

test("a fetch address of 14 bits does not reach the whole ROM", () => {
  const folder = edited(P6, ["assign i_inst_addr = f_pc;", "assign i_inst_addr = f_pc[13:0];"]);
  const { tests } = check(folder, "buaa-pipeline", "--instructions", "ori,lui,beq,j", "--only", "system/rom");
  expect(tests).toMatchObject([{ outcome: "failed" }]);
});

describe("an instruction of the other year's set", () => {
  const SUB = "sub ? rs_value - operand";
  const checked = (...edit: [string, string]): CheckResult =>
    check(edited(EXAMPLE, edit), "buaa-single", "--only", "instruction/ori", "--only", "instruction/sub");

  test("is tested if the CPU decodes it", () => {
    expect(titlesOf(checked(SUB, "sub ? (funct[0] ? rs_value - operand : operand - rs_value)"))).toEqual(["sub"]);
  });

  test.each([
    ["does nothing", "funct == 6'h22", "funct == 6'h23"],
    ["is an alias of another", SUB, "sub && funct[0] ? rs_value - operand"],
  ])("is listed as absent if it %s", (_, before, after) => {
    const { verdict, notes } = checked(before, after);
    expect(verdict).toBe("same");
    expect(notes).toContain("Your CPU does not have these, which only some years ask for: sub.");
  });
});

describe("a pass", () => {
  const STALL = "wire stall = rs_waits || rt_waits || uses_hilo && (busy != 0 || e_multiplies);";
  const FLAGS = ["--instructions", "addu,ori,lui,lw,sw,beq,jal,jr", "--only", "hazard/alu-alu,hazard/load-branch"];

  test("says next what it did not test", () => {
    const folder = edited(EXAMPLE, ["funct == 6'h22", "funct == 6'h23"]);
    const { stdout } = run("check", folder, "--machine", "buaa-single", "--tests", "0", "--only", "instruction/lui");
    const [, notChosen, notRun, absent] = stdout.slice(stdout.indexOf("No difference")).split("\n");
    expect(notChosen).toMatch(/^Tests not chosen to run: \d+\.$/);
    expect(notRun).toMatch(/^Not tested: .*\bjal\b/);
    expect(absent).toBe("Not tested, as your CPU does not seem to have them: sub.");
  });

  test("gives the cycles of a pipeline that stalls as the model does, and no warning", () => {
    const { cycles } = check(P6, "buaa-pipeline", ...FLAGS);
    expect(cycles).toEqual({ cpu: cycles?.model, model: expect.toSatisfy((count) => count > 100) });
  });

  test("warns of a pipeline that stalls after every write", () => {
    const folder = edited(P6, [STALL, STALL.replace("=", "= e_dest != 0 ||")]);
    const { stdout, status } = run("check", folder, "--machine", "buaa-pipeline", ...FLAGS);
    expect(stdout).toMatch(/No difference.*\nWarning: your pipeline stalls far more.* hazard\/alu-alu /);
    expect(status).toBe(0);
  });
});

describe("a delay slot", () => {
  const NEXT = "always @(posedge clk) PC <= reset ? 32'h3000 : NPC;";
  const ONLY = ["--only", "instruction/beq"];

  test("is noted where the CPU has one", () => {
    const delayed = `reg [31:0] later;
      always @(posedge clk) {PC, later} <= reset ? {32'h3000, 32'h3004} : {later, NPC == PC4 ? later + 32'd4 : NPC};`;
    expect(check(edited(EXAMPLE, [NEXT, delayed]), "buaa-single", ...ONLY).notes.join()).toContain("has a delay slot");
  });

  test("is not suggested for a wrong target", () => {
    const result = check(edited(EXAMPLE, ["target = PC4 +", "target = PC +"]), "buaa-single", ...ONLY);
    expect(result.verdict).toBe("different");
    expect(JSON.stringify({ ...result, conventions: undefined })).not.toMatch(/delaySlot|buaa-pipeline/);
  });
});

test.each([0x1000, 0x10010000])("the data may start at %i", (base) => {
  const folder = edited(EXAMPLE, [".A(result)", `.A(result - ${base})`]);
  expect(check(folder, "buaa-single", "--option", `dataBase=${base}`).verdict).toBe("same");
});

test("a nop that stores is found without a random test", () => {
  const folder = edited(EXAMPLE, ["MemWrite = sw;", "MemWrite = sw || Instr == 0;"]);
  expect(check(folder, "buaa-single", "--only", "system/nop").verdict).toBe("different");
});

test("a jr that stores $0 is found without a random test", () => {
  const folder = edited(
    EXAMPLE,
    ["MemWrite = sw;", "MemWrite = sw || jr;"],
    ["words[A >> 2] <= WD", "words[A[11:2]] <= WD"],
  );
  const { faults } = check(folder, "buaa-single", "--only", "system/no-store", "--reveal", "programs");
  expect(faults).toMatchObject([{ test: { id: "system/no-store" } }]);
});

test("an input is not clocked only for its name", () => {
  const folder = edited(
    EXAMPLE,
    ["module mips (", "module mips (input wire clk_hold,"],
    ["32'h3000 : NPC;", "32'h3000 : clk_hold ? PC : NPC;"],
  );
  expect(check(folder, "buaa-single", ...ORI_ONLY).facts).toContainEqual(["Clock input", "clk"]);
});

test("programs end with a jump that every year's CPU has", () => {
  const { instructions } = check(P6, "buaa-pipeline", "--instructions", "lw", "--only", "instruction/lw");
  expect(instructions.toSorted()).toEqual(["beq", "lw", "ori", "sw"]);
});

describe("a SYSU CPU below a board's wrapper", () => {
  test("passes, though no name says what its parts are", () => {
    const { verdict, facts } = check(SYSU, "sysu-single");
    expect([verdict, facts.slice(1, 6).map(([, value]) => value)]).toEqual([
      "same",
      ["shizhong", "fuwei, active low", "a1, 32 words", "a2, 16 words", "a3"],
    ]);
  });

  test.each([
    ["UNSIGNED_SLTI", "slti"],
    ["RUNS_PAST_HALT", "halt"],
  ])("with %s", (macro, name) => {
    expect(titlesOf(check(SYSU, "sysu-single", "--define", macro, "--only", `instruction/${name}`))).toEqual([name]);
  });

  test("that hangs on add, and so on nop, has no other instruction blamed", () => {
    const folder = edited(SYSU, ["`ADD: a3[ir[15:11]] <= a + b;", "`ADD: pc <= pc;"]);
    expect(check(folder, "sysu-single").faults.map(({ title }) => title)).toEqual(["add"]);
  });

  test("is told when it has the other encodings", () => {
    expect(run("check", SYSU, "--machine", "sysu-single-mips")).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("Check it as sysu-single."),
    });
  });
});

describe("a Loongson CPU", () => {
  const set = ["--instructions", "addiu,lui,lw,sw,j"];

  test("passes on stand-ins for its memories", () => {
    expect(check(LOONGSON, "loongson-multi", ...set).verdict).toBe("same");
  });

  test("that stores again after a store is not said to jump back", () => {
    const folder = edited(
      LOONGSON,
      [
        "  data_ram ram",
        "  reg stored = 0;\n  always @(posedge clk) if (step == 3) stored <= op == 6'h2b;\n  data_ram ram",
      ],
      ["step == 2 && op == 6'h2b", "step == 2 && (op == 6'h2b || stored && op == 6'h02)"],
    );
    const [fault] = check(folder, "loongson-multi", "--instructions", "addiu,lui,lw,sw,j").faults;
    expect(fault.comparison.difference?.summary).toContain("should store nothing");
  });

  test("fails an instruction of its set that it lacks", () => {
    expect(titlesOf(check(LOONGSON, "loongson-multi", "--only", "instruction/nor"))).not.toEqual([]);
  });

  test("leaves out the vendor's own model of a memory, even if the .xci file is missing", () => {
    const folder = edited(LOONGSON);
    fs.mkdirSync(path.join(folder, "ip/data_ram/sim"), { recursive: true });
    for (const name of ["data_ram_stub.v", "sim/data_ram.v"])
      fs.writeFileSync(path.join(folder, "ip/data_ram", name), "module data_ram; initial $finish; endmodule");
    expect(check(folder, "loongson-multi", ...set, "--only", "instruction/lw").verdict).toBe("same");
  });

  test("follows an .xci file, and is told of its output register", () => {
    const folder = edited(LOONGSON);
    const settings = { Use_Byte_Write_Enable: true, Register_PortA_Output_of_Memory_Primitives: true };
    const lines = Object.entries(settings).map(
      ([name, value]) => `<v spirit:referenceId="PARAM_VALUE.${name}">${value}</v>`,
    );
    fs.writeFileSync(path.join(folder, "data_ram.xci"), lines.join("\n"));
    expect(titlesOf(check(folder, "loongson-multi", ...set))).toEqual(["The output register of data_ram"]);
  });
});

describe("bad input", () => {
  const adding = (line: string): string => edited(EXAMPLE, ["// Next instruction", line]);
  const loop = "reg flip = 0; always @(flip or PC) if (PC == 32'h3008) flip <= !flip;";

  test.each([
    ["a syntax error", () => adding("wire wire;"), /cpu\.v:60:8: error: wire is a keyword/],
    ["a missing module", () => adding("absent unit (.a(PC));"), /cpu\.v:60:3: error: No file has a module absent/],
    ["a missing include", () => adding('`include "absent.v"'), /cpu\.v:60:12: error: There is no file absent\.v/],
    [
      "a loop that never waits",
      () => adding("reg flip = 0; always @(PC) while (PC == 32'h3008) flip = !flip;"),
      /cpu\.v:60:30: error: This runs on without waiting/,
    ],
    [
      "the same in a long program",
      () => adding("reg flip = 0; always @(PC) while (PC == 32'h3100) flip = !flip;"),
      isIcarus ? /limit of 10 seconds without a clock edge/ : /This runs on without waiting/,
    ],
    [
      "a $finish in the middle",
      () => adding("initial #1000 $finish;"),
      /cpu\.v:60:17: error: The simulation ended too soon/,
    ],
    ["a flood", () => adding(`initial #500 forever $display("%1000d", PC);`), /limit of \d+ MB of output/],
    ["an early end", () => adding("initial $finish;"), /ended too soon/],
    [
      "a PC that is never reset",
      () => edited(EXAMPLE, ["reset ? 32'h3000 : NPC", "NPC"]),
      /does not run a short program/,
    ],
    ["registers that are never written", () => edited(EXAMPLE, ["WE && A3 != 0", "0"]), /fetches the instructions/],
    [
      "a misspelt wire",
      () => edited(EXAMPLE, ["`default_nettype none", ""], [".WE(RegWrite)", ".WE(RegWrit)"]),
      /does not run a short program\. .*RegWrit is read/,
    ],
    ["no Verilog", () => temporary, /no Verilog module/],
    ["no folder", () => "absent", /Cannot read absent/],
  ])("%s", (_, folder, message) => {
    expect(run("check", folder(), "--machine", "buaa-single")).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(message),
    });
  });

  test.runIf(isIcarus)("no Icarus Verilog", () => {
    const { status, stderr } = run(
      "check",
      EXAMPLE,
      "--machine",
      "buaa-single",
      "--iverilog",
      path.join(root, "absent"),
    );
    expect([status, stderr]).toEqual([2, expect.stringMatching(/Windows.*brew install.*apt install/)]);
  });

  test("one folder of a class does not stop the others", () => {
    // Windows leaves wildcards to the program.
    const folders = [path.join(EXAMPLE, "..", "veri*"), "absent", edited(EXAMPLE, ["`ifdef FAULT", "`ifndef FAULT"])];
    const { status, stdout } = run("check", ...folders, "--machine", "buaa-single", ...ORI_ONLY);
    expect([status, ...stdout.trim().split("\n")]).toEqual([
      2,
      ...[/No difference/, /^absent: error/, /1 fault: ori/].map((line) => expect.stringMatching(line)),
    ]);
  });

  test.runIf(isIcarus && process.platform === "linux")(
    "an interrupted check leaves no process and no file",
    async () => {
      const simulators = (): string[] =>
        fs.readdirSync("/proc").filter((pid) => {
          try {
            return (
              fs.readlinkSync(`/proc/${pid}/cwd`).startsWith(temporary) &&
              fs.readFileSync(`/proc/${pid}/comm`, "utf8") === "vvp\n"
            );
          } catch {
            return false;
          }
        });
      const child = spawn(
        process.execPath,
        [CLI, "check", adding(loop), "--machine", "buaa-single", "--simulator", SIMULATOR],
        { env },
      );
      await expect.poll(simulators, { timeout: 30_000 }).not.toEqual([]);
      child.kill("SIGTERM");
      expect([(await once(child, "exit"))[0], simulators(), fs.readdirSync(temporary)]).toEqual([2, [], []]);
    },
  );
});

describe.skipIf(isIcarus)("the built-in simulator shows", () => {
  const hintsOf = ({ faults }: CheckResult): readonly string[] => faults[0].comparison.difference?.hints ?? [];

  test.each([
    ["swings", "rs_value == rt_value;", "NPC !== target;", /never settles: (taken → NPC|NPC → taken)/],
    [
      "stays at x",
      "PC4 + (extended << 2)",
      "beq ? NPC + (extended << 2) : 32'bx",
      /keeps itself at x: (target → NPC|NPC → target)/,
    ],
  ])("a loop that %s, with the program that closes it", (_, before, after, words) => {
    const folder = edited(EXAMPLE, [before, after]);
    const result = check(folder, "buaa-single", "--only", "instruction/beq,instruction/jal");
    expect([titlesOf(result), mnemonicsOf(result.faults[0].source)]).toEqual([
      ["A combinational loop"],
      expect.arrayContaining(["beq"]),
    ]);
    expect([hintsOf(result)[0], result.suspects[0].code]).toEqual([expect.stringMatching(words), "combinational-loop"]);
  });

  test("a race that Icarus Verilog does not suffer, with a waveform of the order that fails", () => {
    const result = check(edited(EXAMPLE, ["PC <= reset", "PC = reset"]), "buaa-single", ...ORI_ONLY, "--keep", "race");
    expect([titlesOf(result), hintsOf(result)[0]]).toEqual([
      ["A race between clocked blocks"],
      expect.stringMatching(/by luck.*cpu\.v:65\./),
    ]);
    expect(run("compare", result.faults[0].programFile, "race/fault-1.log").status).toBe(1);
  });

  test("where an x began, several cycles before its write", () => {
    const folder = edited(P6, [
      "wire [31:0] extended = {{16{e_ir[15]}}, e_ir[15:0]};",
      "reg fill; wire [31:0] extended = {{16{fill}}, e_ir[15:0]};",
    ]);
    const result = check(
      folder,
      "buaa-pipeline",
      "--instructions",
      "ori,lui,addiu,lw,sw,beq",
      "--only",
      "instruction/addiu",
    );
    const line = fs.readFileSync(path.join(folder, "cpu.v"), "utf8").split("reg fill")[0].split("\n").length;
    expect(hintsOf(result)[0]).toContain(`cpu.v:${line}: An x begins here: fill is read before`);
  });

  test("no reset is asked of a RAM where a store leaves bytes out", () => {
    const folder = edited(SYSU, ["`SW: {a2[address], ", "`SW: {"]);
    const result = check(folder, "sysu-single", "--only", "instruction/sw");
    expect(result.faults[0].log).toMatch(/<= xx[\da-f]{6}/);
    expect(hintsOf(result).join()).not.toContain("An x begins");
  });

  test("no x is blamed on a port of the ROM that the CPU does not use", () => {
    const folder = edited(
      LOONGSON,
      ["pc + 4;", "op == 6'h2b ? pc : pc + 4;"],
      [".douta(fetched)", ".douta(fetched), .addrb(shown)"],
      ["wire [5:0] op", "wire [7:0] shown; wire [5:0] op"],
    );
    const result = check(folder, "loongson-multi", "--instructions", "addiu,lui,lw,sw,j", "--only", "instruction/sw");
    expect(result.faults[0].comparison.difference?.summary).toContain("keeps its old value");
    expect(hintsOf(result).join()).not.toContain("An x begins");
  });

  test("why a CPU does not start, with the warnings about its lines", () => {
    // With a second bug, no one change makes it run.
    const folder = edited(
      EXAMPLE,
      ["`default_nettype none", ""],
      ["im IM (.A(PC),", "assign address = PC; im IM (.A(address),"],
      ["32'h3000 : NPC", "32'h5432 : NPC"],
    );
    const { status, stderr } = run("check", folder, "--machine", "buaa-single");
    expect([status, stderr]).toEqual([
      2,
      expect.stringMatching(/cpu\.v:\d+:\d+: warning: address is never declared[^]*does not run a short program/),
    ]);
  });

  test("what it does not run, by name", () => {
    expect(
      run("check", edited(EXAMPLE, ["// Next instruction", "initial fork join"]), "--machine", "buaa-single"),
    ).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(
        /cpu\.v:60:11: error: The built-in simulator does not support fork\. .*install Icarus/,
      ),
    });
  });

  test("no file that the CPU writes", () => {
    const target = path.join(root, "written.txt").replaceAll("\\", "/");
    const writes = `integer f; initial begin f = $fopen("${target}", "w"); $fdisplay(f, 1); $writememh("${target}", GRF.registers); $dumpfile("${target}"); $dumpvars; end`;
    expect([
      check(edited(EXAMPLE, ["// Next instruction", writes]), "buaa-single", ...ORI_ONLY).verdict,
      fs.existsSync(target),
    ]).toEqual(["same", false]);
  });
});

test.runIf(isIcarus)("what the built-in simulator does not run goes to Icarus Verilog, with a note", async () => {
  const folder = edited(EXAMPLE, ["// Next instruction", "initial fork join"]);
  const { verdict, notes } = await checkCpu({
    path: folder,
    machine: builtInMachine("buaa-single"),
    only: ["instruction/ori"],
  });
  expect([verdict, notes[0]]).toEqual([
    "same",
    expect.stringMatching(/cpu\.v:60: .* support fork\. So your CPU was run in Icarus Verilog\./),
  ]);
});

test("a CPU's own program file is not run, and its other files are read", () => {
  const table = 'reg [31:0] steps[0:1]; initial $readmemh("D:/lab/Steps.txt", steps);';
  const folder = edited(EXAMPLE, ["// Next instruction", table], ["PC + 4", "PC + steps[1]"]);
  fs.writeFileSync(path.join(folder, "steps.txt"), "0 4");
  fs.writeFileSync(path.join(folder, "code.txt"), "3401ffff\n".repeat(4096));
  expect(check(folder, "buaa-single", "--only", "instruction/ori,system/rom").verdict).toBe("same");
});

test("a memory of any size is checked", () => {
  const folder = edited(EXAMPLE, ["words[0:3071]", `words[0:${2 ** (isIcarus ? 18 : 30) - 1}]`]);
  expect(check(folder, "buaa-single", "--only", "instruction/sw,system/ram").verdict).toBe("same");
});

test("trace --cpu prints the CPU's own signals, as a table and as a waveform", () => {
  fs.writeFileSync(path.join(root, "two.asm"), "# machine: buaa-single\nori $1, $0, 5\nori $2, $1, 0x8000\nnop\n");
  const trace = (...flags: string[]): string =>
    run("trace", "two.asm", "--cpu", EXAMPLE, "--define", "FAULT", ...flags).stdout;
  const [names, ...rows] = trace()
    .trimEnd()
    .split("\n")
    .map((line) => line.split("\t"));
  expect(rows.map((row) => ["cycle", "PC", "GRF.WD"].map((name) => row[names.indexOf(name)]))).toEqual([
    ["1", "00003000", "00000005"],
    ["2", "00003004", "ffff8005"],
    ["3", "00003008", "00000000"],
  ]);
  trace("--format", "vcd", "--cycles", "4", "-o", "two.vcd");
  const port = ["WE", "A3", "WD"].flatMap((name) => ["--signal", `GRF.${name}=mips_lab_bench.cpu.GRF.${name}`]);
  expect(run("compare", "two.asm", "two.vcd", ...port)).toMatchObject({
    status: 1,
    stdout: expect.stringContaining("ffff8005"),
  });
});

describe("checkCpu", () => {
  const request = { path: EXAMPLE, machine: builtInMachine("buaa-single"), simulator: SIMULATOR };

  test("tells of each test and fault as it goes", async () => {
    const events: CheckEvent[] = [];
    await checkCpu({
      ...request,
      defines: ["FAULT"],
      only: ["instruction/ori"],
      onEvent: (event) => events.push(event),
    });
    expect(events).toMatchObject([
      {
        kind: "found",
        findings: { tests: expect.arrayContaining([expect.objectContaining({ id: "hazard/load-branch" })]) },
      },
      { kind: "started", test: { id: "instruction/ori" } },
      { kind: "searching" },
      { kind: "fault", fault: { number: 1 } },
      { kind: "finished", result: { id: "instruction/ori", outcome: "failed", fault: 1 } },
    ]);
  });

  test("can be cancelled", async () => {
    const stopper = new AbortController();
    const onEvent = ({ kind }: CheckEvent): void => void (kind === "finished" && stopper.abort("cancelled"));
    await expect(checkCpu({ ...request, signal: stopper.signal, onEvent })).rejects.toBe("cancelled");
  });
});
