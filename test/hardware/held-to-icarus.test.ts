/** The built-in simulator beside both versions of Icarus Verilog. */
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { afterAll, describe, expect, test } from "vitest";
import { runOfSource } from "../../core/check/run";
import { traceCpu } from "../../core/check/trace";
import { builtInMachine } from "../../core/machine-file/resolve";
import type { Program } from "../../core/machine/program";
import { nodePlatform } from "../../host/node/platform";
import { ICARUS_13 } from "../../scripts/icarus.mjs";
import { findOnPath } from "../../scripts/processes.mjs";
import { randomCircuit, randomExpressions } from "../verilog/random-verilog";
import { LENIENT, SYSTEM_VERILOG, VERILOG } from "../verilog/samples";
import { inModule, simulate } from "../verilog/support";

const RUNS = Number(process.env.FUZZ_RUNS ?? 60);
const root = fs.mkdtempSync(path.join(os.tmpdir(), "mips-lab-"));
afterAll(() => fs.rmSync(root, { recursive: true }));

const CPUS = [
  ["examples/verilog", "buaa-single"],
  ["test/hardware/cpus/p6", "buaa-pipeline"],
  ["test/hardware/cpus/p6-modules", "buaa-pipeline"],
  ["test/hardware/cpus/p7", "buaa-p7"],
  ["test/hardware/cpus/sysu", "sysu-single"],
  ["test/hardware/cpus/loongson", "loongson-multi"],
].flatMap(([folder, machine]) => {
  const texts = fs
    .readdirSync(folder)
    .flatMap((name) => (name.endsWith(".v") ? fs.readFileSync(path.join(folder, name), "utf8") : []));
  const macros = new Set(Array.from(texts.join().matchAll(/^`ifn?def (\w+)/gm), ([, name]) => name));
  return [[], ...Array.from(macros, (name) => [name])].map((defines) => [folder, defines, machine] as const);
});

const programs = new Map<string, Program>();

/** A random one. The Loongson CPU has only five instructions. */
function programFor(machine: string): Program {
  const flags =
    machine === "loongson-multi"
      ? ["--instructions", "addiu,lui,lw,sw,j"]
      : machine === "sysu-single"
        ? ["--length", "24"]
        : [];
  if (!programs.has(machine)) {
    const source = execFileSync(process.execPath, ["dist/cli.js", "generate", "--machine", machine, ...flags], {
      encoding: "utf8",
    });
    programs.set(machine, runOfSource(builtInMachine(machine), "test.asm", source).program);
  }
  return programs.get(machine)!;
}

async function traceOf(
  folder: string,
  defines: readonly string[],
  machine: string,
  iverilog?: string,
): Promise<string[]> {
  const program = programFor(machine);
  let text = "";
  const request = {
    path: folder,
    machine: program.machine,
    program,
    defines,
    format: "tsv",
    cycles: 400,
    tools: { iverilog },
  } as const;
  await traceCpu(
    { ...request, simulator: iverilog ? "icarus" : "builtin", write: (piece) => void (text += piece) },
    nodePlatform,
  );
  return text.split("\n");
}

describe.each([
  ["the system's Icarus", findOnPath("iverilog") as string],
  ["Icarus 13", ICARUS_13],
])("%s", (_, iverilog) => {
  function printedBy(verilog: string, language = "-g2005"): string {
    fs.writeFileSync(path.join(root, "a.v"), verilog);
    execFileSync(iverilog, [language, "-gstrict-expr-width", "-o", "a.vvp", "a.v"], { cwd: root, stdio: "pipe" });
    return execFileSync(path.join(path.dirname(iverilog), "vvp"), ["-n", "a.vvp"], {
      cwd: root,
      encoding: "utf8",
    }).trimEnd();
  }

  test("prints what the samples say", () => {
    const printed = [
      ...VERILOG.map(([name, text]) => [name, printedBy(inModule(text))]),
      ...SYSTEM_VERILOG.map(([name, text]) => [name, printedBy(inModule(text), "-g2012")]),
    ];
    expect(printed).toEqual([...VERILOG, ...SYSTEM_VERILOG].map(([name, , wanted]) => [name, wanted]));
  });

  test.each(LENIENT)("is given a spelling that it takes for %s", async (_, verilog) => {
    const folder = fs.mkdtempSync(path.join(root, "cpu-"));
    const example = fs.readFileSync("examples/verilog/cpu.v", "utf8");
    fs.writeFileSync(
      path.join(folder, "cpu.v"),
      `${example.replace("// Next instruction", "m sample ();")}\n\`default_nettype wire\n${inModule(verilog)}`,
    );
    const own = await traceOf(folder, [], "buaa-single");
    expect(own).toHaveLength(402);
    expect(await traceOf(folder, [], "buaa-single", iverilog)).toEqual(own);
  });

  test.each(CPUS)("has every signal of %s %j as we do, in every cycle", async (folder, defines, machine) => {
    const own = await traceOf(folder, defines, machine);
    expect(own).toHaveLength(402);
    expect(await traceOf(folder, defines, machine, iverilog)).toEqual(own);
  });

  test("gives the same for random expressions", () => {
    for (let seed = 0; seed < RUNS; seed++) {
      const text = randomExpressions(seed, 50);
      const [own, theirs] = [simulate(text), printedBy(text)].map((printed) => printed.split("\n"));
      own.forEach((line, at) => expect(theirs[at], `seed ${seed}: ${text.split("\n")[9 + at]}`).toBe(line));
    }
  });

  test("gives the same for random circuits", () => {
    for (let seed = 0; seed < RUNS; seed++)
      expect(printedBy(randomCircuit(seed)), `seed ${seed}`).toBe(simulate(randomCircuit(seed)));
  });
});
