import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, symlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { afterAll, describe, expect, test } from "vitest";
import { NOT_YET } from "../../core/sim/system/host";
import { SYSCALLS } from "../../core/sim/system/syscalls/catalogue";
import { formatAsJava } from "../../core/sim/system/syscalls/java-format";
import { ProgramFiles } from "../../host/node/program-files";
import { run, start } from "../support/run";

/** `!N` is syscall N. */
const program = (text: string) =>
  `.data\nb: .space 16\n.text\n${text.replace(/!(\d+)/g, "li $v0,$1; syscall").replaceAll("; ", "\n")}`;
const SPACE = "li $a0,32; !11";

test.each([
  ["!5; move $a0,$v0; !1; !34; !36", [" -42 "], "-420xffffffd64294967254"],
  ["la $a0,b; li $a1,16; !8; !4", ["中文"], "中文\n"],
  ["la $a0,b; li $a1,4; !8; !4; !8; !4", ["too long", "ab"], "tooab\n"],
  ["!12; move $a0,$v0; !1; !12; move $a0,$v0; !1", ["qr", ""], "11310"],
  ["!6; mov.s $f12,$f0; !2; !7; mov.d $f12,$f0; !3", ["0.1", "1e21"], "0.11.0E21"],
  ["li $a0,5; !9; li $a0,4; !9; move $a0,$v0; !34", [], "0x10040008"],
  ["li $a0,0; la $a1,b; li $a2,2; !14; li $a0,0; !14; move $a2,$v0; li $a0,1; !15", ["abc"], "c\n"],
  // Java's new Random(42), asked in the same order.
  [
    `li $a0,0; li $a1,42; !40; !41; !1; ${SPACE}; li $a0,0; li $a1,100; !42; !1; ${SPACE}; li $a0,0; li $a1,64; !42; !1`,
    [],
    "-1170105035 63 43",
  ],
  [
    `li $a0,0; li $a1,42; !40; !41; li $a0,0; !41; li $a0,0; !41; li $a0,0; !43; mov.s $f12,$f0; !2; !44; mov.d $f12,$f0; !3`,
    [],
    "0.04793930.30871945533265976",
  ],
  ["li $a0,0; li $a1,-7; !40; li $a1,1000; !42; !1", [], "662"],
])("%s", (text, input, expected) => expect(run(program(text), "mips32", input).output()).toBe(expected));

test.each([
  ["!5", ["1 2"], /"1 2" is not a 32-bit integer/],
  ["!5", ["2147483648"], /not a 32-bit integer/],
  ["!6", ["x"], /"x" is not a number/],
  ["!8", [], /input has run out/],
  ["li $a0,0x400000; !9", [], /sbrk cannot give 4194304 bytes/],
  ["!42", [], /must be above 0/],
])("%s faults on %j", (text, input, expected) =>
  expect(run(program(text), "mips32", input).cpu.ending?.message).toMatch(expected),
);

test("time and sleep go through the host", () => {
  const slept: number[] = [];
  const { register } = run(program("li $a0,25; !32; !30"), "mips32", [], {
    now: () => 2 ** 32 + 5,
    sleep: (time) => void slept.push(time),
  });
  expect([slept, register("$a0"), register("$a1")]).toEqual([[25], "00000005", "00000001"]);
});

test("every service in the catalogue exists", () => {
  const missing = SYSCALLS.filter(({ number }) =>
    /There is no syscall/.test(run(program(`!${number}`)).cpu.ending?.message ?? ""),
  );
  expect(missing).toEqual([]);
});

test.each(["mips32", "mips32-single", "mips32-multi"])("%s waits for input without losing a cycle", (machine) => {
  const answers = [NOT_YET, NOT_YET, "7"] as const;
  let asked = 0;
  const { cpu, register } = start(program("!5; addu $t0,$v0,$v0"), machine, [], { readLine: () => answers[asked++] });
  expect([cpu.run(99), cpu.run(99), cpu.run(99), register("$t0")]).toEqual(["input", "input", "ended", "0000000e"]);
  expect(cpu.cycle).toBe(run(program("!5; addu $t0,$v0,$v0"), machine, ["7"]).cpu.cycle);
});

// As Java 17 prints them.
test.each([
  [2 ** 31, false, "2.14748365E9"],
  [Math.fround(0.1), false, "0.1"],
  [Math.fround(1e-3), false, "0.001"],
  [Math.fround(9.999e-4), false, "9.999E-4"],
  [2 ** -149, false, "1.4E-45"],
  [1e7, true, "1.0E7"],
  [9999999, true, "9999999.0"],
  [2e23, true, "1.9999999999999998E23"],
  [Number.MIN_VALUE, true, "4.9E-324"],
  [-0, true, "-0.0"],
])("%d prints as in Java", (value, isDouble, expected) => expect(formatAsJava(value, isDouble)).toBe(expected));

describe("files", () => {
  const parent = mkdtempSync(path.join(tmpdir(), "mips-lab-"));
  const folder = path.join(parent, "程序");
  mkdirSync(folder);
  symlinkSync(parent, path.join(folder, "link"), "junction");
  afterAll(() => rmSync(parent, { recursive: true }));

  function withFile(name: string, text: string) {
    const files = new ProgramFiles(folder);
    const source = `.data\nname: .asciiz ${JSON.stringify(name)}\nword: .ascii "abc"\n${program(text)}`;
    const result = run(source, "mips32", [], {
      open: (file, mode) => files.open(file, mode),
      read: (descriptor, length) => files.read(descriptor, length),
      write: (descriptor, bytes) => files.write(descriptor, bytes),
      close: (descriptor) => files.close(descriptor),
    });
    files.closeAll();
    return result;
  }
  const open = (flags: number) => `la $a0,name; li $a1,${flags}; !13; move $a0,$v0`;
  const write = "la $a1,word; li $a2,3; !15; !16";

  test("are written, appended to and read", () => {
    const { output } = withFile(
      "数据.txt",
      `${open(1)}; ${write}; ${open(9)}; ${write}; ${open(0)}; la $a1,b; li $a2,15; !14; la $a0,b; !4`,
    );
    expect([output(), readFileSync(path.join(folder, "数据.txt"), "utf8")]).toEqual(["abcabc", "abcabc"]);
  });

  test.each(["absent.txt", ".", "no/such/folder"])("give -1 for %s", (name) =>
    expect(withFile(name, `${open(0)}; !1`).output()).toBe("-1"),
  );

  test.each(["../out.txt", "..\\out.txt", "link/out.txt", path.join(parent, "out.txt")])(
    "stay inside the folder: %#",
    (name) => {
      expect(withFile(name, open(1)).cpu.ending?.message).toMatch(/outside its own folder/);
      expect(readdirSync(parent)).toEqual(["程序"]);
    },
  );
});
