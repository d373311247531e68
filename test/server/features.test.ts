import { describe, expect, test } from "vitest";
import type { MarkupContent } from "vscode-languageserver";
import { codeActions } from "../../server/code-actions";
import { completion } from "../../server/completion";
import { diagnostics } from "../../server/diagnostics";
import { format } from "../../server/format";
import { hover } from "../../server/hover";
import { imageHints } from "../../server/image-hints";
import { inlayHints } from "../../server/inlay-hints";
import { definition, highlights, references, rename } from "../../server/navigation";
import { folding, outline } from "../../server/outline";
import { setMachine } from "../../server/requests";
import { LEGEND, semanticTokens } from "../../server/semantic-tokens";
import { readSettings } from "../../server/settings";
import { signatureHelp } from "../../server/signature-help";
import { analyseText, at, edited, WHOLE } from "./check";

const MULTI = "loongson-multi";
const DEFAULTS = readSettings({});
const MACRO = ".macro put(%n)\nagain: li $a0, %n\nj again\n.end_macro\n";
const noIncluders = () => [];

describe("hover", () => {
  const shown = (marked: string, machine?: string) =>
    (hover(...at(marked, machine))?.contents as MarkupContent | undefined)?.value.replaceAll("&nbsp;", " ");

  test.each([
    ["mfc0 $1, $1|3", /BD 31, IP 15:10/],
    ["mfc0 $1, $|8", /no such register/],
    ["sw $1, 0x7f|14($0)", /PRESET of timer 1/],
    ["mf|c0 $1, $12", /ready after MEM/],
    ["mo|vn $1, $2, $3", /raises RI/],
  ])("on buaa-p7: %s", (marked, expected) => expect(shown(marked, "buaa-p7")).toMatch(expected));

  test.each<[marked: string, parts: string[], machine?: string]>([
    [
      "ad|diu $1,$0,#-2",
      [
        "addiu rt, rs, imm",
        "0x2401fffe",
        "00100100 00000001 11111111 11111110",
        "rt 20:16",
        "`00001`",
        " -2 ",
        "6 cycles",
      ],
      MULTI,
    ],
    ["l: nop\nb|ne $1,$0,-1", ["Goes to `0x00000000` (`l`), line 1: `nop`"], MULTI],
    ["nop\nbne $1,$0,-|1", ["`-1`", "Goes to `0x00000000`"], MULTI],
    ["s|w $2,4($1)", ["4 cycles", "ALUSrcB `1`"], "sysu-multi"],
    [
      "l|i $t0,0x12345",
      ["Pseudo", "lui $at, 1            # 0x00400000: 3c010001", "ori $t0, $at, 0x2345  # 0x00400004: 34282345"],
    ],
    [`${MACRO}p|ut(3)`, [".macro put(%n)", "addiu $a0, $zero, 3", "08100000"]],
    ["move $s|p,$0", ["**$29** = **$sp**", "stack pointer"]],
    ["mfc0 $k0,$1|4", ["EPC"]],
    [".data\n# The table.\nx: .word 1,2\n.text\nla $2,|x", ["8 bytes at `0x10010000`", "The table."]],
    ["N = 6*7\nli $2,|N", ["`42`", "`0x2a`", "`0010 1010`"]],
    ["li $v0,4\nla $a0,0\nsys|call", ["Syscall 4: print string", "$a0: the address"]],
    ["li $v0,1|0\nsyscall", ["Syscall 10: exit"]],
    ["nop # was 2401|0001", ["addiu $1, $0, 1"], MULTI],
    [
      "memory_initialization_radix=16;\nmemory_initialization_vector=\n00000000,\n1000|ffff;",
      ["beq $0, $0, -1", "at `0x00000004`"],
      MULTI,
    ],
    [".ali|gn 2", ["multiple of 2"]],
  ])("%j", (marked, parts, machine) => {
    for (const part of parts) expect(shown(marked, machine)).toContain(part);
  });

  test("nothing is guessed", () => {
    expect(shown("li $v0,4\nl: sys|call")).not.toContain("print");
    expect(shown("# machine: nope\nn|op")).toBeUndefined();
  });

  test("the user's text stays text", () => {
    const value = shown('.data\n# ![x](http://a) <b>\nx|: .asciiz "```"');
    expect(value).toContain('````mips-lab\nx: .asciiz "```"\n````');
    expect(value).toContain("\\!\\[x\\](http\\://a) \\<b\\>");
  });
});

test("inlay hints stand in one column, between code and comment", () => {
  const text = `${MACRO}.data\nx: .word 1\n.text\nput(0x12345)\n\tnop # rest\nulw $2,x\nbad`;
  const hints = inlayHints(analyseText(text), WHOLE, "address-and-word");
  const edits = hints.map(({ position, label }) => ({
    range: { start: position, end: position },
    newText: `${label}|`,
  }));
  expect(edited(text, edits).split("\n").slice(5)).toEqual([
    "x: .word 1    10010000|",
    ".text",
    "put(0x12345)  00400000: 3c010001 34242345 08100000|",
    "\tnop       0040000c: 00000000 |# rest",
    "ulw $2,x      00400010: 3c011001 88220003 +2|",
    "bad           00400020|",
  ]);
  expect(inlayHints(analyseText(text), WHOLE, "off")).toEqual([]);
});

test("an image's lines end in their instructions", () => {
  const text = "memory_initialization_radix=16;\nmemory_initialization_vector=\n24010001,\n00011100, 00411821;";
  const hints = imageHints(analyseText(text, MULTI).program, text, WHOLE, "address-and-word");
  expect(hints.map(({ position, label }) => `${position.line}:${position.character} ${label}`)).toEqual([
    "2:9 0000: addiu $1, $0, 1",
    "3:19 0004: sll $2, $1, 4; addu $3, $2, $1",
  ]);
  expect(imageHints(analyseText(text, MULTI).program, text, WHOLE, "off")).toEqual([]);
});

describe("completion", () => {
  const items = (marked: string, machine?: string, trigger?: string) =>
    completion(...at(marked, machine), { snippets: true, trigger });

  test.each<[marked: string, offered: string[], absent: string[], machine?: string]>([
    ["a|", ["addiu", "li", "blt", ".data"], ["addi", "rem", "$t0"], MULTI],
    ["x: |", ["addu", "move"], ["sll", "blt"], "buaa-logisim"],
    [`${MACRO}p|`, ["put"], ["again"]],
    ["l: addu $1, $|", ["$t0", "$8"], ["l", "addu"]],
    ["add.s $f0, |", ["$f2"], ["$t0"]],
    [".data\nx: .word 0\n.text\nl: beq $1,$2,|", ["l"], ["x", "$t0"]],
    [".data\nx: .word 0\n.text\nlw $2, 4(|)", ["$sp"], ["x"]],
    [".macro m(%a)\nl: j |\n.end_macro", ["%a", "l"], []],
    ["li $v0, |", ["4", "10"], ["$t0"]],
    ["# machine: |", ["sysu-multi"], ["nop"]],
    ["nop # a|", [], ["add"]],
  ])("%j", (marked, offered, absent, machine) => {
    const labels = items(marked, machine).map(({ label }) => label);
    expect([...offered, ...absent].filter((label) => labels.includes(label))).toEqual(offered);
  });

  test("an instruction brings its operands, unless it has them", () => {
    const inserted = (marked: string) => items(marked).find(({ label }) => label === "lw")?.textEdit?.newText;
    expect([inserted("l|"), inserted("l| $2,0($3)")]).toEqual(["lw ${1:rt}, ${2:imm}(${3:rs})", "lw"]);
  });

  test("a space opens only the list of syscalls", () => {
    expect([items("addu $1, |", "mips32", " ").length, items("li $v0, |", "mips32", " ")[0].label]).toEqual([0, "1"]);
  });
});

test.each([
  ["addu $1, |", "addu rd, [rs], rt"],
  ["add $1 $2 5|", "add rd, rs, [imm]"],
  ["lw $1, 4($|", "lw rt, [imm(rs)]"],
  [".macro m(%a,%b)\n.end_macro\nm(1, |)", "m(%a, [%b])"],
])("signature help for %j", (marked, expected) => {
  const { signatures, activeSignature, activeParameter } = signatureHelp(...at(marked))!;
  const { label, parameters } = signatures[activeSignature!];
  const [start, end] = parameters![activeParameter!].label as [number, number];
  expect(`${label.slice(0, start)}[${label.slice(start, end)}]${label.slice(end)}`).toBe(expected);
});

describe("names", () => {
  test.each([
    ["lo|op: j loop # loop", "to: j to # loop"],
    ["b: b |b", "to: b to"],
    [".eqv N 1\nli $2,N|+N", ".eqv to 1\nli $2,to+to"],
    [".data\nx: .word 1\n|x", ".data\nto: .word 1\nto"],
    [".macro m\nl: j l\n.end_macro\nl: j |l", ".macro m\nl: j l\n.end_macro\nto: j to"],
    [".macro m\nl|: j l\n.end_macro\nl: j l", ".macro m\nto: j to\n.end_macro\nl: j l"],
    [".macro m(%a)\nj g\n.end_macro\ng|: m(g)", ".macro m(%a)\nj to\n.end_macro\nto: m(to)"],
    [
      ".macro m\n.end_macro\n.macro m(%a)\n.end_macro\nm|\nm(1)",
      ".macro to\n.end_macro\n.macro m(%a)\n.end_macro\nto\nm(1)",
    ],
  ])("renaming in %j", (marked, expected) => {
    const [analysis, position] = at(marked);
    expect(edited(analysis.text, rename(analysis, position, "to", noIncluders).changes!["a.asm"])).toBe(expected);
  });

  test.each([
    ["a|: nop\nto: nop", "to", "taken"],
    [".macro m\nto: j g\n.end_macro\ng|:", "to", "taken"],
    [".macro m|\n.end_macro", "add", "taken"],
    ["a|: nop", "$t0", "cannot be a name"],
    ["n|op", "to", "Only a label"],
  ])("%j is not renamed to %s", (marked, name, reason) =>
    expect(() => rename(...at(marked), name, noIncluders)).toThrow(reason),
  );

  test("definitions and references cross includes", () => {
    const place = at('.include "lib.asm"\np|ut(1)\nput(2)', "mips32", { "lib.asm": MACRO });
    expect(definition(...place)).toMatchObject({ uri: "lib.asm", range: { start: { line: 0, character: 7 } } });
    expect(references(...place, false, noIncluders).map(({ uri, range }) => `${uri}:${range.start.line}`)).toEqual([
      "a.asm:1",
      "a.asm:2",
    ]);
    expect(definition(...at('.include "l|ib.asm"', "mips32", { "lib.asm": "" }))?.uri).toBe("lib.asm");
  });

  test("a register is highlighted under both spellings", () =>
    expect(highlights(...at("addu $t|0,$8,$9"))).toHaveLength(2));
});

test("outline and folding", () => {
  const analysis = analyseText(`# one\n# two\n${MACRO}.data\nx: .word 1\n.text\nmain: nop\nnop\n\n# next\nend: nop`);
  expect(outline(analysis).map(({ name, detail }) => `${name} ${detail}`)).toEqual([
    "put %n",
    "x 0x10010000",
    "main 0x00400000",
    "end 0x00400008",
  ]);
  expect(
    folding(analysis)
      .map(({ startLine, endLine }) => `${startLine}-${endLine}`)
      .sort(),
  ).toEqual(["0-1", "2-5", "6-7", "8-13", "9-10"]);
});

test("colours tell real instructions from pseudo-instructions on this machine", () => {
  const types = (text: string, machine?: string) =>
    semanticTokens(analyseText(text, machine)).data.flatMap((value, index) =>
      index % 5 === 3 ? LEGEND.tokenTypes[value] : [],
    );
  expect(types("lw $1,4($2)\nlw $1,0x12340")).toEqual(["instruction", "pseudoInstruction"]);
  expect([types("sgt $1,$2,$3", MULTI), types("sgt $1,$2,$3", "loongson-multi-ext")]).toEqual([
    ["pseudoInstruction"],
    ["instruction"],
  ]);
  expect(types("l: ori $1,$0,#1 #2 is next")).toEqual(["function", "instruction", "number", "comment"]);
});

test("the formatter aligns columns", () => {
  const text =
    ' .data\n消息 : .asciiz "a,  b" #text\nn:.word 1 -2,\n 3\n\n.text\n  # start\nmain:sw $5 ,#20($0)#keep\n\tj   main ; again\naddu $1,#2';
  expect(edited(text, format(analyseText(text))).split("\n")).toEqual([
    ".data",
    '消息:   .asciiz "a,  b"     #text',
    "n:      .word   1 -2,",
    "        3",
    "",
    ".text",
    "        # start",
    "main:   sw      $5, #20($0)     #keep",
    "        j       main            ; again",
    "        addu    $1,#2",
  ]);
});

test("an error in a macro also shows at the call, and only warnings can be ignored", () => {
  const analysis = analyseText(".macro m(%n)\nsll $1,$1,%n\n.end_macro\nm(40)\nlw $1,1($0)");
  const lines = (section: object) =>
    diagnostics(analysis, readSettings({ diagnostics: section })).map(({ range }) => range.start.line);
  expect([lines({}), lines({ ignore: ["unaligned-address", "out-of-range"] }), lines({ enable: false })]).toEqual([
    [1, 3, 4],
    [1, 3],
    [],
  ]);
});

test("full-width punctuation is mended on a line or in the whole file", () => {
  const [analysis, position] = at("move $1，$2|\nmove $3，$4");
  const actions = codeActions(analysis, { start: position, end: position }, DEFAULTS);
  expect(actions.map(({ edit }) => edited(analysis.text, edit!.changes!["a.asm"]))).toEqual([
    "move $1,$2\nmove $3，$4",
    "move $1,$2\nmove $3,$4",
  ]);
});

test.each([
  ["# machine: nope # old\nnop", "# machine: sysu-multi # old\nnop"],
  ["00000000", "// machine: sysu-multi\n00000000"],
  ["v2.0 raw\n0", "v2.0 raw\n# machine: sysu-multi\n0"],
])("choosing the machine of %j", (text, expected) =>
  expect(edited(text, setMachine(analyseText(text), "sysu-multi"))).toBe(expected),
);

test("formatting leaves alone what only another dialect can read", () => {
  const kept = ["/* a", "  b */ nop", "#define N 4"];
  const text = ["# machine-options: dialect=gnu", ...kept, ".macro m a b", ".endm", "li $2 N ;nop", "li $2,4"].join(
    "\n",
  );
  const formatted = edited(text, format(analyseText(text))).split("\n");
  expect(formatted.slice(1, 4)).toEqual(kept);
  expect(formatted.slice(4).map((line) => line.trim().replace(/ +/g, " "))).toEqual([
    ".macro m a b",
    ".endm",
    "li $2 N ;nop",
    "li $2, 4",
  ]);
});
