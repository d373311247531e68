import { join } from "node:path";
import { expect, test, vi } from "vitest";
import type { LinkView } from "../../core/view/why";
import { exampleCpu, ownCpu, WIDENED } from "./own-cpu-support";
import { start, type Launched } from "./support";

vi.setConfig({ testTimeout: 120_000 });

const linksOf = (client: Launched): LinkView[] => client.snapshot.why.links;
const chainOf = (client: Launched): string[] => linksOf(client).map(({ name, value }) => `${name} ${value}`);

/** The answer comes in a snapshot, with no stop. */
async function ask(client: Launched, command: string, args: object): Promise<void> {
  const from = client.messages.length;
  await client.request(command, args);
  await client.waitFor(({ body }) => body?.why, from);
}

async function placeOf(client: Launched): Promise<string> {
  const [{ name, line }] = (await client.request("stackTrace")).stackFrames;
  return `${name}:${line} in cycle ${client.snapshot.cycle}`;
}

test("from a wrong write, the marked operands lead to the faulty line", async () => {
  const { setup, lineOf } = exampleCpu();
  const client = await start({ ...setup, define: ["FAULT"], stopOnEntry: true });
  await client.move("mips-lab/why");
  expect(await placeOf(client)).toBe(`GRF (grf):${lineOf("<= WD")} in cycle 4`);
  expect(chainOf(client).slice(0, 6)).toEqual([
    "GRF.registers[9] ffff8765",
    "GRF.WD ffff8765",
    "result ffff8765",
    "operand ffff8765",
    "extended ffff8765",
    "ExtOp 1",
  ]);
  expect(linksOf(client)[0].expected).toBe("12348765");
  expect(linksOf(client)[4].operands).toContainEqual(expect.objectContaining({ name: "ExtOp", isLikeliest: true }));
  await client.move("mips-lab/whyGoTo", { link: 5 });
  expect(await placeOf(client)).toBe(`mips:${lineOf("beq | ori")} in cycle 4`);
});

test("another operand turns the chain, and a register leads to the cycle of its write", async () => {
  const { setup, lineOf } = exampleCpu();
  const client = await start({ ...setup, stopOnEntry: true });
  await client.move("mips-lab/goToCycle", { cycle: 8 });
  await ask(client, "mips-lab/why", {
    expression: "result",
    source: { path: join(client.folder, "cpu/cpu.v"), line: 45 },
  });
  const operand = linksOf(client)[0].operands.findIndex(({ name }) => name === "operand");
  await client.move("mips-lab/whyGoTo", { link: 0, operand });
  expect(chainOf(client).slice(0, 4)).toEqual([
    "result 12348755",
    "operand 00000010",
    "rt_value 00000010",
    "GRF.registers[17] 00000010",
  ]);
  await client.move("mips-lab/whyGoTo", { link: 3 });
  expect(await placeOf(client)).toBe(`GRF (grf):${lineOf("<= WD")} in cycle 2`);
  await expect(client.request("mips-lab/whyGoTo", { link: 99 })).rejects.toThrow("no such link");
  await expect(client.request("mips-lab/why", { expression: "1 + 2" })).rejects.toThrow("is no signal");
  await expect(client.request("mips-lab/why")).rejects.toThrow("no wrong write");
});

test("a word that was stored thousands of cycles ago is traced to its last store", async () => {
  const source =
    "# machine: buaa-single\nori $1, $0, 7\nsw $1, 8($0)\nsw $0, 8($0)\nsw $1, 8($0)\nloop: addu $2, $2, $1\nbeq $0, $0, loop";
  const client = await start({ ...exampleCpu().setup, source, stopOnEntry: true });
  await client.move("mips-lab/goToCycle", { cycle: 5000 });
  await ask(client, "evaluate", { expression: ":why mem32[8]", context: "repl" });
  expect(linksOf(client)[0]).toMatchObject({ name: "DM.words[2]", value: "00000007", cycle: 4 });
  expect(await client.evaluate("cycle")).toMatch(/5000/);
  expect(await client.evaluate("$2")).toMatch(/\(17486\)/);
});

test("an x is followed to where it began", async () => {
  const { setup, lineOf } = exampleCpu(["wire ALUSrc   = ori | lw | sw;", "reg ALUSrc;"]);
  const client = await start({ ...setup, stopOnEntry: true });
  await client.move("stepIn");
  await ask(client, "mips-lab/why", { expression: "$s0" });
  expect(linksOf(client).at(-1)).toMatchObject({
    name: "ALUSrc",
    note: expect.stringContaining("The x begins here"),
    lines: [{ role: "declaration", source: { line: lineOf("reg ALUSrc") } }],
  });
});

test("a wrong jump starts at the PC, and a missing write at its enable", async () => {
  const jumps = await start({ ...exampleCpu(["extended << 2", "extended << 3"]).setup, stopOnEntry: true });
  await jumps.move("mips-lab/why");
  expect(linksOf(jumps)[0]).toMatchObject({ name: "PC", expected: "00003014", cycle: 10 });

  const idle = await start({ ...exampleCpu(["| lui | lw", "| lw"]).setup, stopOnEntry: true });
  await idle.move("mips-lab/why");
  expect(linksOf(idle)[0]).toMatchObject({ note: "It is not written in this cycle.", cycle: 3 });
  expect(linksOf(idle)[1].lines[0].text).toBe("RegWrite = add | sub | ori | lw | jal");
});

test("the chain crosses the stages of a pipeline, and the buses of a Loongson CPU", async () => {
  const source = "# machine: buaa-pipeline\nlui $1, 0x8000\nsra $2, $1, 4\nend: beq $0, $0, end\nnop";
  const pipeline = await start({ source, cpu: ownCpu("p6"), define: ["LOGICAL_SRA"], stopOnEntry: true });
  await pipeline.move("mips-lab/why");
  expect([...new Set(linksOf(pipeline).map(({ cycle }) => cycle))].slice(0, 3)).toEqual([6, 5, 4]);

  const buses = await start({ ...WIDENED, define: ["NXOR", "FORGETS_REGISTER"], stopOnEntry: true });
  await buses.move("mips-lab/why");
  expect(
    linksOf(buses).findIndex(({ lines }) => lines.some(({ text }) => text === "ID_EXE_bus_r <= ID_EXE_bus")),
  ).toBeOneOf([5, 6, 7]);
});

test("a line of Verilog has its values, and a hover there has the names of its module", async () => {
  const { setup, lineOf } = exampleCpu();
  const client = await start({ ...setup, stopOnEntry: true });
  const [path, line] = [join(client.folder, "cpu/cpu.v"), lineOf("<= WD")];
  const { lines } = await client.request("mips-lab/lineValues", { path });
  expect(lines.find((one) => one.line === line).values.map(({ name, value }) => `${name} ${value}`)).toEqual([
    "WE 1",
    "A3 10",
    "WD 00000004",
  ]);
  const hover = async (at: number) =>
    (await client.request("evaluate", { expression: "WE", context: "hover", source: { path }, line: at })).result;
  expect([await hover(line), await hover(lineOf("words[A >> 2] <= WD"))]).toEqual(["1", "0"]);
});
