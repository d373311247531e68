import { expect, test } from "vitest";
import { check, start, variablesAt } from "./support";

const DATA = `        .data
one:    .word -2
many:   .word 1, 2, 3, 4, 5, 6, 7, 8, 9
text:   .asciiz "héllo\\n"
half:   .half 0x1234
ratio:  .float 0.1
big:    .double 2.5
constructor: .space 4000
        .text
main:   li $t0, -2
        l.s $f1, ratio
        l.d $f2, big
        addiu $sp, $sp, -8
        sw $t0, 4($sp)
        nop`;

const atEnd = (attributes = {}) => start({ source: DATA, stopAtEnd: true, ...attributes });

test("Variables has registers, the FPU, data labels, the stack and memory", async () => {
  const client = await atEnd();
  const valuesAt = async (...path: string[]) => (await variablesAt(client, ...path)).values;
  expect(await valuesAt("Registers")).toMatchObject({ $t0: "0xfffffffe", $sp: "0x7fffeff4", hi: "0x00000000" });
  expect((await valuesAt("FPU")).$f1).toBe("0.1 (0x3dcccccd)");
  expect((await valuesAt("FPU", "As doubles")).$f2).toBe("2.5");
  expect(await valuesAt("Data")).toEqual({
    one: "0xfffffffe",
    many: "[0x1, 0x2, 0x3, 0x4, 0x5, 0x6, 0x7, 0x8, …]",
    text: '"héllo\\n"',
    half: "0x1234",
    ratio: "0.1 (0x3dcccccd)",
    big: "2.5",
    constructor: "[0x0, 0x0, 0x0, 0x0, 0x0, 0x0, 0x0, 0x0, …]",
  });
  expect(await valuesAt("Stack")).toEqual({ "0($sp)": "0x00000000", "4($sp)": "0xfffffffe", "8($sp)": "0x00000000" });
  const words = await valuesAt(
    "Memory",
    ".data",
    "0x10010000-0x1001ffff",
    "0x10010000-0x10010fff",
    "0x10010000-0x100100ff",
  );
  expect(words["0x10010008"]).toBe("0x00000002");
});

test("a register's row still means the register when a label has its name", async () => {
  const client = await start({ source: ".data\nhi: .word 7\n.text\nli $t0, 5\nmthi $t0", stopAtEnd: true });
  const { evaluateName } = (await variablesAt(client, "Registers")).rows.find(({ name }) => name === "hi");
  expect([await client.evaluate(evaluateName), await client.evaluate("hi")]).toEqual([
    "0x00000005 (5)",
    "0x10010000 → 0x00000007",
  ]);
});

test("a long array comes in pages", async () => {
  const client = await atEnd();
  const { variablesReference, indexedVariables } = (await variablesAt(client, "Data")).rows.at(-1);
  const page = await client.request("variables", { variablesReference, filter: "indexed", start: 998, count: 100 });
  expect([indexedVariables, page.variables.map(({ name }) => name)]).toEqual([1000, ["[998]", "[999]"]]);
});

test.each([
  ["signed", "-2", "-2 (0xfffffffe)"],
  ["unsigned", "4294967294", "4294967294 (0xfffffffe)"],
  ["binary", "0b1111_1111_1111_1111_1111_1111_1111_1110", "0b1111_1111_1111_1111_1111_1111_1111_1110 (0xfffffffe)"],
])("values show as %s", async (radix, variable, watch) => {
  const client = await atEnd();
  await client.request("mips-lab/setRadix", { radix });
  expect([(await variablesAt(client, "Registers")).values.$t0, await client.evaluate("$8")]).toEqual([variable, watch]);
  expect(client.bodies("invalidated")).toEqual([{ areas: ["variables"] }]);
});

test("expressions", () =>
  check(
    { source: DATA, stopAtEnd: true },
    `
    start
    show mem32[many + 4] * 3   => 0x00000006 (6)
    show mem8[text]            => 0x68 (104)
    show one                   => 0x10010000 → 0xfffffffe
    show main                  => 0x00400000
    show signed($t0) < 0       => 0x00000001 (1)
    show $f2                   => 0.0 (0x00000000; as a double, 2.5)
    show 1 / 0                 => error: This divides by zero.
    show toString              => error: There is nothing called toString.
    show $t0 = 1               => error: Write == to compare two values.
    > $t0 == '='               => 0x00000000 (0)
    > mem8[text] = 'H'         => 0x48 (72)
    > $t1 = many               => 0x10010004 (many)
    > $t1 = 0x10 (many)        => 0x00000010 (16)
    > one = 7                  => 0x10010000 → 0x00000007
    > $f1 = -1.5               => -1.5 (0xbfc00000)
    > mem8[text] = 256         => error: 256 does not fit in 8 bits.
    > $zero = 1                => error: $0 is always 0, and cannot be changed.
    > cycle = 1                => error: Only a register, a word, a halfword or a byte can be changed.`,
  ));

test("bus fields are expressions, and a whole bus opens into them", async () => {
  const client = await start({ source: "sll $2, $1, 4\nnop", machine: "loongson-multi", stopOnEntry: true });
  await client.move("mips-lab/goToCycle", { cycle: 4 });
  expect(await client.evaluate("ID_EXE.operand1 + 1")).toBe("0x00000005 (5)");
  expect(await client.evaluate("ID_EXE.alu_control")).toBe("8 (0b0000_0000_1000, sll)");
  expect(await client.evaluate("ID_EXE")).toMatch(/^0x[\da-f]{38}$/);
  await expect(client.evaluate("ID_EXE + 1")).rejects.toThrow("Use a field, such as ID_EXE.alu_control.");
  expect((await variablesAt(client, "Buses", "ID_EXE")).rows[1]).toMatchObject({
    type: "[137:106]",
    evaluateName: "ID_EXE.operand1",
  });
  const { targets } = await client.request("completions", { text: "1 + ID_EXE.op", column: 14 });
  expect(targets.map(({ label, length }) => `${label} ${length}`)).toEqual(["ID_EXE.operand1 9", "ID_EXE.operand2 9"]);
});

test("values are edited in Variables", async () => {
  const client = await atEnd();
  const set = async (path: string[], name: string, value: string) => {
    const { variablesReference } = await variablesAt(client, ...path);
    return (await client.request("setVariable", { variablesReference, name, value })).value;
  };
  expect(await set(["Registers"], "$t1", "many + 4")).toBe("0x10010008");
  expect(await set(["Data", "many"], "[8]", "-1")).toBe("0xffffffff");
  expect(await set(["Data"], "big", "1e3")).toBe("1000.0");
  expect(await set(["Data"], "ratio", "0.5 (0x3dcccccd)")).toBe("0.5 (0x3f000000)");
  expect(await set(["FPU", "As doubles"], "$f4", "0.25")).toBe("0.25");
  expect(await client.evaluate("mem32[many + 32]")).toBe("0xffffffff (-1)");
  expect(client.bodies("invalidated")).toHaveLength(5);
});

test("a small memory is read in part, and an edit is announced to each reader", async () => {
  const client = await start({
    source: ".data\n.word 0x01020304\n.text\nhalt",
    machine: "sysu-multi",
    stopOnEntry: true,
  });
  const read = (args: object) => client.request("readMemory", { memoryReference: "0x00000000", ...args });
  const page = await read({ count: 4096 });
  expect(page).toMatchObject({ address: "0x00000000", unreadableBytes: 4096 - 256 });
  expect([...Buffer.from(page.data, "base64").subarray(0, 5)]).toEqual([1, 2, 3, 4, 0]);
  expect(await read({ offset: -4, count: 8 })).toMatchObject({ data: "", unreadableBytes: 4 });
  expect(await read({ memoryReference: "0x00000004", offset: -2, count: 2 })).toEqual({
    address: "0x00000002",
    data: "AwQ=",
  });

  const write = { memoryReference: "0x000000fe", data: "qrvM" };
  await expect(client.request("writeMemory", write)).rejects.toThrow("no data memory at 0x00000100");
  expect(await client.request("writeMemory", { ...write, allowPartial: true })).toEqual({ bytesWritten: 2 });
  expect(await client.evaluate("mem16[254]")).toBe("0xaabb (43707)");
  expect(client.bodies("memory")).toEqual([
    { memoryReference: "0x00000000", offset: 254, count: 2 },
    { memoryReference: "0x00000004", offset: 250, count: 2 },
  ]);
});

test("a disassembly round address 0 has every row asked for, in order", async () => {
  const client = await start({ source: "top: addiu $1, $0, 5\nj top", machine: "sysu-multi", stopOnEntry: true });
  const args = { memoryReference: "0x00000008", offset: -8, instructionOffset: -50, instructionCount: 100 };
  const { instructions } = await client.request("disassemble", args);
  expect(instructions).toHaveLength(100);
  expect(instructions.slice(49, 53)).toMatchObject([
    { address: "-4", presentationHint: "invalid" },
    { address: "0x00000000", instruction: "addiu $1, $0, 5", instructionBytes: "08010005", symbol: "top", line: 1 },
    { address: "0x00000004", instruction: "j top", line: 2 },
    { address: "0x00000008", presentationHint: "invalid" },
  ]);
});
