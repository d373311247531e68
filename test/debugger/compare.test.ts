import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { expect, test } from "vitest";
import { portWaveform } from "../support/port-waveform.mjs";
import { check, folderWith, launch, outputOf, start } from "./support";

const source = "# machine: buaa-single\nori $1, $0, 1\nori $2, $0, 2\naddu $3, $1, $2\nsw $3, 0($0)";
const LOG =
  "@00003000: $ 1 <= 00000001\n@00003004: $ 2 <= 00000002\n@00003008: $ 3 <= 00000003\n@0000300c: *00000000 <= 00000003\n";

const withLog = (log: string) => ({ source, files: { "cpu.log": log }, compareWith: "cpu.log" });

test("a comparison starts at the first difference, past breakpoints, and can step back", async () => {
  const client = await check(
    withLog(LOG.replace("$ 3 <= 00000003", "$ 3 <= 00000004")),
    `
    break 2
    start   => goto 4
    ? cycle => 3
    back    => step 3
    reverse => breakpoint 2`,
  );
  expect(client.snapshot.difference).toMatchObject({ cycle: 3, instruction: { pc: 0x3008 } });
  expect(client.snapshot.difference.rows).toContainEqual(
    expect.objectContaining({ expected: "00000003", observed: "00000004" }),
  );
  expect(outputOf(client, "console")).toContain("00000004");
});

test("the hints of a check take the place of the log's own", async () => {
  const client = await start({ ...withLog(LOG.replace("$ 3 <= 00000003", "$ 3 <= 00000001")), hints: ["A race."] });
  expect(client.snapshot.difference.hints).toEqual([expect.stringContaining("should get"), "A race."]);
});

test("the verdict card names the program without its folder", async () => {
  const stale = await start(withLog(LOG.replace("$ 3 <= 00000003", "$ 3 <= 00000001")));
  expect(stale.snapshot.difference.hints).toContainEqual(expect.stringContaining("(ori $2, $0, 2; main.asm:3)"));

  const faulting = "# machine: mips32-single\nori $1, $0, 1\nlw $2, 0($1)";
  const log = "@00400000: $ 1 <= 00000001\n@00400004: $ 2 <= 00000002\n";
  const { snapshot } = await start({ ...withLog(log), source: faulting, stopAtEnd: true });
  expect(snapshot.verdict.reasons).toContainEqual(expect.stringContaining("The model stops at main.asm:3: "));
});

test("without a difference, it says so and runs as usual", async () => {
  const client = await check(withLog(LOG), "start => exit 0");
  expect(outputOf(client, "console")).toContain("No difference");
  expect(client.snapshot.difference).toBeUndefined();
});

test("a file with nothing to compare fails the launch", async () => {
  await expect(launch(withLog("hello"))).rejects.toThrow("cpu.log");
});

test("a difference after the program's ending is reached by clocking on", async () => {
  const text = "# machine: loongson-multi\naddiu $1, $0, 1\nstop: j stop";
  const folder = folderWith({ "main.asm": text });
  const trace = ["dist/cli.js", "trace", join(folder, "main.asm"), "--format", "vcd", "--cycles", "30"];
  const vcd = execFileSync(process.execPath, trace, { encoding: "utf8" });
  const code = /\$var \w+ 32 (\S+) IF_pc/.exec(vcd)![1];
  const files = { "cpu.vcd": vcd.replace("#165\n", (time) => `${time}b1000 ${code}\n`) };

  const client = await start({ source: text, files, compareWith: "cpu.vcd", stopAtEnd: true });
  const { cycle, difference, status } = client.snapshot;
  expect(cycle).toBeGreaterThan(12);
  expect([difference.cycle, status]).toEqual([cycle, "stopped"]);
  await client.move("stepBack");
  expect(client.snapshot.cycle).toBe(cycle - 1);
  expect((await client.move("continue")).body.reason).toBe("end");
});

const STORES = { "grf.clk": 1, "grf.WE": 1, "grf.A3": 5, "grf.WD": 32, go: 1, where: 32, what: 32 };
const WAVEFORM = portWaveform(STORES, [
  ...[1, 2, 3].map((number) => ({ "grf.WE": 1, "grf.A3": number, "grf.WD": number })),
  { go: 1, what: 9 },
]);
const withWaveform = { source, files: { "cpu.vcd": WAVEFORM }, compareWith: "cpu.vcd", stopAtEnd: true };

test("the options of compare are launch attributes", async () => {
  const signals = { "DM.WE": "go", "DM.A": "where", "DM.WD": "what" };
  const { snapshot } = await start({ ...withWaveform, signals, scope: "cpu", clock: "clk", writesOnly: true });
  expect(snapshot).toMatchObject({ verdict: { outcome: "different" }, difference: { cycle: 4 } });
  await expect(launch({ ...withWaveform, clock: "absent" })).rejects.toThrow("nothing called absent");
  await expect(launch({ ...withWaveform, ignore: "PC" })).rejects.toThrow('"ignore" must be like');
});

test("remembered wires that are gone give a note, and a comparison that is no pass does not run to the end", async () => {
  const { snapshot } = await start({ ...withWaveform, rememberedSignals: { "DM.WD": "gone" } });
  expect(snapshot).toMatchObject({ status: "stopped", verdict: { outcome: "incomplete" } });
  expect(snapshot.verdict.notes[0]).toContain("nothing called gone");
});
