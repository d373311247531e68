import { describe, expect, test } from "vitest";
import { hex } from "../../core/base/bits";
import { BUILT_INS } from "../../core/machine-file/built-ins";
import { disassemble } from "../../core/machine/disassemble";
import { instructionProfile } from "../../core/sim/models/profile";
import { eachCycle, run, signal, start } from "../support/run";

const INVENTED = {
  rotl: { syntax: "rd, rt, sa", opcode: "111011", does: "rd = (rt << sa) | (rt >> (32 - sa))" },
  lwadd: { syntax: "rt, imm(rs)", opcode: "011101", does: "rt = rt + mem32[rs + sext(imm)]" },
  swnot: { syntax: "rt, imm(rs)", opcode: "011110", does: "mem32[rs + sext(imm)] = ~rt" },
  boddal: {
    syntax: "rs, offset",
    opcode: "011111",
    does: "$31 = rs & 1 ? next : $31; pc = rs & 1 ? branch_target : next",
  },
};

const PROGRAM = `
        ori    $1, $0, 0x8001
        rotl   $2, $1, 17
        swnot  $2, 8($5)
        ori    $3, $0, 1
        lwadd  $3, 8($5)
        boddal $2, odd
        nop
        ori    $4, $0, 1
odd:    boddal $3, end
        nop
        ori    $6, $0, 1
end:    nop`;

function invented(machine: string) {
  const options = /^mips32|cup$/.test(machine) ? { textBase: 0, dataBase: 0 } : { textBase: 0, resetPc: 0 };
  const missing = machine === "loongson-single" ? { ori: {} } : {};
  return { extends: machine, instructions: { ...INVENTED, ...missing }, options };
}

describe("an invented ALU operation, load, store and conditional call", () => {
  test.each(Object.keys(BUILT_INS))("run on %s", (machine) => {
    const { cpu, writes } = run(PROGRAM, invented(machine));
    expect(cpu.ending?.stop).toBe("end");
    expect(writes).toEqual([
      "@00000000: $ 1 <= 00008001",
      "@00000004: $ 2 <= 00020001",
      "@00000008: *00000008 <= fffdfffe",
      "@0000000c: $ 3 <= 00000001",
      "@00000010: $ 3 <= fffdffff",
      `@00000014: $31 <= ${cpu.program.machine.delaySlot ? "0000001c" : "00000018"}`,
      `@00000020: $31 <= ${cpu.program.machine.delaySlot ? "00000028" : "00000024"}`,
    ]);
  });

  test.each(Object.keys(BUILT_INS))("link only when taken on %s", (machine) => {
    expect(run("boddal $0, e\nnop\nori $2,$0,1\ne: nop", invented(machine)).writes).toEqual([
      "@00000008: $ 2 <= 00000001",
    ]);
  });

  test("assemble and disassemble", () => {
    const { program } = start(PROGRAM, invented("buaa-single")).cpu;
    const words = [...program.text[0].words];
    expect(
      [1, 2, 4, 5].map(
        (index) => `${hex(words[index])} ${disassemble(program.machine, words[index], 4 * index).split(" ")[0]}`,
      ),
    ).toEqual(["ec011440 rotl", "78a20008 swnot", "74a30008 lwadd", "7c400002 boddal"]);
  });

  test.each([
    ["loongson-multi", ["6", "6", "7", "6"]],
    ["sysu-multi", ["4", "4", "5", "3"]],
  ])("take their class's cycles on %s", (machine, expected) => {
    const sources = ["rotl $1,$1,1", "swnot $1,0($0)", "lwadd $1,0($0)", "boddal $0,1"];
    const runs = sources.map((source) => run(source, invented(machine)).cpu);
    expect(runs.map((cpu) => `${cpu.cycle - 1}`)).toEqual(expected);
    expect(runs.map(({ program }) => instructionProfile(program.machine, program.text[0].words[0]).cycles[0])).toEqual(
      expected,
    );
  });

  test.each([
    ["lwadd $2,0($0)\nrotl $3,$2,1", 1],
    ["lw $2,0($0)\nlwadd $2,0($0)", 1],
    ["lwadd $2,0($0)\nswnot $2,4($0)", 0],
    ["lw $2,0($0)\nswnot $0,4($2)", 1],
    ["rotl $2,$0,1\nboddal $2,e\nnop\ne:", 1],
    ["lw $31,0($0)\nboddal $2,e\nnop\ne:", 0],
  ])("have the hazards of their expressions: %j", (source, stalls) => {
    expect(run(source, invented("buaa-pipeline")).cpu.stalls).toBe(stalls);
  });
});

describe("on the Loongson buses", () => {
  const alu = (funct: string, does: string, more = {}) => ({
    syntax: "rd, rs, rt",
    opcode: "000000",
    funct,
    does,
    ...more,
  });
  const instructions = {
    nand: alu("111000", "rd = ~(rs & rt)"),
    add: alu("100000", "rd = rs + rt", { alu: "add" }),
    lh: {},
    max: alu("111001", "rd = rs > rt ? rs : rt"),
  };

  test.each([
    ["loongson-multi", 152],
    ["loongson-pipeline", 169],
  ])("each added operation has its own bit on %s, in the order declared", (machine, width) => {
    const { cpu } = start("nand $1,$0,$0\nmax $2,$0,$0\nadd $3,$0,$0\nlh $4,0($0)", {
      extends: machine,
      instructions,
      options: { resetPc: 0 },
    });
    expect(cpu.describe().latches[1].signal.width).toBe(width);
    expect([...new Set(eachCycle(cpu, () => signal(cpu, "ID_EXE.alu_control")))].slice(1, 4)).toEqual([
      "01000000000000",
      "10000000000000",
      "00100000000000",
    ]);
  });

  test("sh writes two lanes", () => {
    const { cpu, writes } = start("addiu $1,$0,-2\nsh $1,6($0)", {
      extends: "loongson-multi",
      instructions: { sh: {} },
    });
    expect(eachCycle(cpu, () => `${signal(cpu, "dm_wen")} ${signal(cpu, "dm_wdata")}`)[10]).toBe("c fffe0000");
    expect(writes[1]).toBe("@00000004: *00000004 <= fffe0000");
  });

  test("an added divide writes HI and LO, and a later one reads them", () => {
    const source = ".text 0x34\naddiu $1,$0,17\naddiu $2,$0,5\ndivu $1,$2\nmaddu $1,$2\nmfhi $3\nmflo $4";
    const { register } = run(source, { extends: "loongson-pipeline", instructions: { divu: {}, maddu: {} } });
    expect(["$3", "$4"].map(register)).toEqual(["00000002", "00000058"]);
  });
});

test("an added SYSU instruction gets the controls of what it does, unless the file gives others", () => {
  const instructions = {
    or: { syntax: "rd, rs, rt", opcode: "010100", does: "rd = rt | rs" },
    sltiu: { syntax: "rt, rs, imm", opcode: "010101", does: "rt = rs < imm ? 1 : 0" },
    nor: { syntax: "rd, rs, rt", opcode: "010110", does: "rd = ~(rs | rt)", controls: { ALUOp: "1000" } },
  };
  const { cpu, register } = start("or $1,$0,$0\nsltiu $2,$0,1\nnor $3,$2,$0", { extends: "sysu-multi", instructions });
  const rows = eachCycle(cpu, () =>
    ["ALUOp", "ALUSrcB", "ExtSel", "RegDst"].map((name) => signal(cpu, name)).join(" "),
  );
  expect([...new Set(rows), register("$3")]).toEqual(["0011 0 0 10", "0101 1 0 01", "1000 0 0 10", "fffffffe"]);
});

test.each([
  ["pc = pc + 4 + (sext(imm) << 2); $ra = pc + 4", "@00003000: $31 <= 00003004"],
  ["pc = rs == 0 ? pc + 4 + sext(offset << 2) : pc + 4; $31 = pc + 4", "@00003000: $31 <= 00003004"],
  ["mem32[$sp] = next; $sp = $sp + 4; pc = offset", "@00003000: *00000000 <= 00003004"],
  ["pc = mem32[0] + branch_target; $31 = 1", "@00003000: $31 <= 00000001"],
])("%s skips a line", (does, first) => {
  for (const machine of ["buaa-single", "buaa-pipeline"]) {
    const file = {
      extends: machine,
      options: { delaySlot: false },
      instructions: { go: { syntax: "rs, offset", opcode: "111111", does } },
    };
    const { writes } = run("go $0,e\nori $1,$0,1\ne: ori $2,$0,1", file);
    expect([writes[0], writes.at(-1), writes.join()]).toEqual([
      first,
      "@00003008: $ 2 <= 00000001",
      expect.not.stringContaining("$ 1"),
    ]);
  }
});

test("on BUAA an added instruction may take the encoding of a borrowed one", () => {
  const file = {
    extends: "buaa-single",
    instructions: { seven: { syntax: "rt, imm(rs)", opcode: "100010", does: "rt = 7" } },
  };
  expect(run("seven $1,0($0)", file).register("$1")).toBe("00000007");
});

test.each(["pc = pc + 4 + (rs != rt ? sext(offset) << 2 : 0)", "pc = pc + 4 + (rs != rt) * (sext(offset) << 2)"])(
  "%s is a branch",
  (does) => {
    const file = (machine: string) => ({
      extends: machine,
      instructions: { x: { syntax: "rs, rt, offset", opcode: "111110", does } },
    });
    const source = "x $0,$0,e\naddiu $8,$8,1\nx $8,$0,e\nnop\nori $9,$0,1\ne: nop";
    const outcome = (machine: string) => {
      const { cpu, register } = run(source, file(machine));
      return [register("$8"), register("$9"), cpu.cycle - 1];
    };
    expect(["buaa-pipeline", "mips32", "sysu-multi"].map(outcome)).toEqual(
      [10, 10, 14].map((cycles) => ["00000001", "00000000", cycles]),
    );
  },
);

test.each([
  [
    "buaa-single",
    "bgezal",
    { syntax: "rs, offset", opcode: "000001", does: "pc = branch_target" },
    "$1,-1",
    "0431ffff",
  ],
  [
    "loongson-multi",
    "bgezal",
    { syntax: "rs, offset", opcode: "000001", does: "pc = branch_target" },
    "$1,-1",
    "0431ffff",
  ],
  ["loongson-multi", "nor", { syntax: "rt, imm", opcode: "111111", does: "rt = ~imm" }, "$1,2", "fc010002"],
])("on %s a whole entry for %s gets the right fixed bits", (machine, name, entry, operands, word) => {
  const { program } = start(`${name} ${operands}`, { extends: machine, instructions: { [name]: entry } }).cpu;
  expect(hex(program.text[0].words[0])).toBe(word);
});

test("an expansion does not use an instruction whose meaning has changed", () => {
  const changed = (instructions: object) => ({ extends: "sysu-multi", instructions });
  expect(() => run("li $2,-1", changed({ addiu: { does: "rt = rs + imm" } }))).toThrow(/expands to the standard addiu/);
  const addi = { syntax: "rt, rs, imm", opcode: "000011", does: "rt = sext(imm) + rs" };
  expect(run("li $2,-1", changed({ addiu: { does: "rt = rs + imm" }, addi })).register("$2")).toBe("ffffffff");
});

test("nop still does nothing once the zero word's instruction has moved", () => {
  const { cpu } = run("nop\nhalt", { extends: "sysu-multi", instructions: { add: { opcode: "100000" } } });
  expect([cpu.ending?.stop, cpu.cycle - 1]).toEqual(["halt", 6]);
});

test.each([
  ["ulw $2,x+1", "02030405"],
  ["la $3,x\nulw $2,0($3)", "01020304"],
  ["ulh $2,x+1", "00000203"],
  ["li $8,0x0a0b0c0d\nusw $8,x+1\nlw $2,x", "010a0b0c"],
  ["li $8,0x0a0b\nush $8,x+1\nlw $2,x", "010a0b04"],
  ["l.d $f0,d\nmfc1 $2,$f1", "3ff80000"],
  ["l.d $f0,d\ns.d $f0,x\nlw $2,x", "3ff80000"],
])("big-endian: %j", (source, expected) => {
  const data = ".data\nx: .byte 1,2,3,4,5,6,7,8\nd: .double 1.5\n.text\n";
  expect(run(data + source, { extends: "mips32", options: { endianness: "big" } }).register("$2")).toBe(expected);
});

describe.each(Object.keys(BUILT_INS))("offset means the same as imm on %s", (machine) => {
  test.each([
    ["lwo $2, 8($0)", "rt, offset(rs)", "rt = mem32[rs + sext(offset)]", "$ 2 <= 00000033"],
    ["lwo $1, -4($3)", "rt, offset(rs)", "mem32[rs + sext(offset)] = rt", "*0000000c <= 00000033"],
    ["lwo $2, $3, -1", "rt, rs, imm", "rt = rs + sext(offset)", "$ 2 <= 0000000f"],
    ["lwo $2, $3, 0x8001", "rt, rs, imm", "rt = rs | offset", "$ 2 <= 00008011"],
  ])("%s, as %s: %s", (line, syntax, does, write) => {
    const source = `ori $1, $0, 0x33\nsw $1, 8($0)\nori $2, $0, 4\nori $3, $0, 16\n${line}`;
    const base = invented(machine);
    const file = {
      ...base,
      instructions: { ...base.instructions, lwadd: undefined, lwo: { syntax, opcode: "011101", does } },
    };
    expect(run(source, file).writes.at(-1)).toBe(`@00000010: ${write}`);
  });
});
