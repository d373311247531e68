import { writeFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { LineMap } from "../../core/debug/line-map";
import { check, connect, folderWith, launch, outputOf, start, variablesAt, type Launched } from "./support";

const SOURCE = "li $t0,1\nli $t1,2\nli $t2,3\nli $t3,4\n";
const top = async (client: Launched) => (await client.request("stackTrace")).stackFrames[0];

test.each([
  ["a b c", "x a b c", "2 3 4"],
  ["a b c", "a x c", "1 - 3"],
  ["a n b n", "b n", "- - 1 2"],
  ["a n n b", "x n n y", "- - - -"],
  ["a b c", "c a b", "2 3 1"],
])("the lines %j in %j are at %j", (before, after, places) => {
  const map = new LineMap(before.replaceAll(" ", "\n"), after.replaceAll(" ", "\r\n"));
  expect(
    before
      .split(" ")
      .map((_, index) => map.toNew(index + 1) ?? "-")
      .join(" "),
  ).toBe(places);
});

test("after a save, lines are followed to their new places, and a changed one is shown as it was", async () => {
  const client = await check({ source: SOURCE, stopOnEntry: true }, "break 3\nstart => entry 1");
  writeFileSync(client.program, `# one\n# two\n${SOURCE.replace("$t3,4", "$t3,9")}`);
  const set = async (...lines: number[]) =>
    (await client.request("setBreakpoints", { source: { path: client.program }, lines })).breakpoints;
  expect(await set(3, 5, 6)).toMatchObject([
    { line: 3, instructionReference: "0x00400000" },
    { line: 5, instructionReference: "0x00400008" },
    { verified: false, message: expect.stringContaining("Restart") },
  ]);
  await set(5);
  await client.move("continue");
  expect(await top(client)).toMatchObject({ line: 5, source: { path: client.program } });
  expect(client.snapshot.stages.map(({ instruction }) => instruction?.source?.line).filter(Boolean)).toEqual([5, 4]);
  expect(outputOf(client, "console").match(/main.asm has changed/g)).toHaveLength(1);
  await client.move("next");
  const { source, line } = await top(client);
  expect([line, (await client.request("source", { source })).content]).toEqual([4, SOURCE]);
  await client.move("restart");
  expect(client.snapshot.files).toEqual([{ path: client.program, hasChanged: false }]);
});

test("an unsaved edit counts too, until it is undone", async () => {
  const client = await start({ source: SOURCE, stopOnEntry: true });
  await top(client);
  const report = (text: string) =>
    client.request("mips-lab/documentChanged", { path: client.program, text, refresh: true });
  await report(`\n${SOURCE}`);
  expect([(await top(client)).line, client.snapshot.files[0].hasChanged]).toEqual([2, true]);
  expect(client.bodies("invalidated")).toEqual([{ areas: ["stacks"] }]);
  await report(SOURCE);
  expect([(await top(client)).line, client.snapshot.files[0].hasChanged]).toEqual([1, false]);
});

test("an image's listing has a new reference after a restart", async () => {
  const client = await start({ name: "rom.hex", source: "24010001", stopOnEntry: true });
  const before = (await top(client)).source;
  writeFileSync(client.program, "24070077");
  await client.move("restart");
  const { source } = await top(client);
  expect(source.sourceReference).not.toBe(before.sourceReference);
  expect((await client.request("source", { source })).content).toContain("24070077");
});

test("a client that spells paths as URIs is answered so, and Helix gets no event of ours", async () => {
  const client = await launch({ source: SOURCE, abilities: { pathFormat: "uri", clientID: "hx" } });
  const path = pathToFileURL(client.program).href;
  await client.request("setBreakpoints", { source: { path }, lines: [2] });
  await client.move("configurationDone");
  expect(await top(client)).toMatchObject({ line: 2, source: { path } });
  expect(client.messages.filter(({ event }) => event.includes("/"))).toEqual([]);
});

test("a client that cannot ask for pages gets a long array in parts", async () => {
  const client = await start({ source: ".data\nbig: .space 80004\n.text\nnop", stopOnEntry: true });
  expect((await variablesAt(client, "Data", "big", "[20000..20000]")).values).toEqual({ "[20000]": "0x00000000" });
});

test("two streams in turn lose no text and send few events", async () => {
  const write = (descriptor: number) => `li $a0,${descriptor}\nla $a1,s\nli $a2,1\nli $v0,15\nsyscall`;
  const source = `.data\ns: .ascii "x"\n.text\nli $s0,3000\nl: ${write(1)}\n${write(2)}\naddiu $s0,$s0,-1\nbnez $s0,l`;
  const client = await start({ source });
  expect(outputOf(client, "stdout") + outputOf(client, "stderr")).toHaveLength(6000);
  expect(client.bodies("output").length).toBeLessThan(2000);
});

test("Stop does not wait for a comparison", async () => {
  const log = "@00003000: $ 1 <= 00000001\n".repeat(200_000);
  const folder = folderWith({ "a.asm": "# machine: buaa-single\nl: ori $1,$0,1\nbeq $0,$0,l", "a.log": log });
  const client = connect();
  await client.request("initialize", { adapterID: "mips-lab" });
  const launching = client.request("launch", { program: `${folder}/a.asm`, compareWith: "a.log" }).catch(String);
  await client.request("terminate");
  expect(await launching).toContain("cancelled");
});
