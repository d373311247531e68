import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { expect, test } from "vitest";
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
