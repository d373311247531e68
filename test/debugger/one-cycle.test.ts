/** Every answer that names the cycle of a write must name the one in which the waveform shows it. */
import { expect, test } from "vitest";
import { hex } from "../../core/base/bits";
import { datapathSvg } from "../../core/figures/datapath/standalone";
import { resultsOf } from "../../core/formats/results";
import { builtInMachine } from "../../core/machine-file/resolve";
import { createCpu } from "../../core/sim/models/registry";
import { SILENT_HOST } from "../../core/sim/system/host";
import { assembleText } from "../support/assemble";
import { compareText, logOf } from "../compare/support";
import { MACHINES, start, type Launched } from "./support";

/** By machine: the signals that are true in just the cycle of the write to $2, and in that of the store. */
const PORTS: [RegExp, string, string][] = [
  [/^(mips32|buaa-pipeline|buaa-p7)$/, "MEM_WB.rf_wen && MEM_WB.rf_wdest == 2", "dm_wen"],
  [/^loongson-single/, "rf_wen && rf_waddr == 2", "dm_wen != 0"],
  [/^loongson/, "rf_wen && rf_wdest == 2", "dm_wen != 0"],
  [/^sysu/, "RegWre && WriteReg == 2", "mWR"],
  [/^mips32-multi/, "RegWrite && WriteReg == 2", "MemWrite"],
  [/^buaa-logisim/, "RFWr && GRF.A3 == 2", "DMWr"],
  [/./, "RegWrite && GRF.A3 == 2", "MemWrite"],
];

/** The nops leave the sentence nothing else to tell of. */
function programFor(machine: string) {
  const set = builtInMachine(machine).isa.find("ori") ? "ori" : "addiu";
  const base = machine.startsWith("mips32") ? "lui $5, 0x1001" : `${set} $5, $0, 0`;
  const lines = [base, `writer: ${set} $2, $0, 0x5a`, "store: sw $2, 8($5)", ""];
  return `${machine === "loongson-pipeline" ? ".text 0x34" : ".text"}\n${lines.join("\nnop\nnop\nnop\nnop\n")}`;
}

const cycleIn = (text: string) => Number(/[Cc]ycle (\d+)/.exec(text)?.[1]);

async function cyclesWhere(client: Launched, signal: string) {
  const { traces, unknown } = await client.request("mips-lab/waveform", { first: 1, last: 200, signals: [signal] });
  expect(unknown).toEqual([]);
  return traces[0].spans.filter(({ value }) => Number(value) === 1).map(({ first, last }) => [first, last]);
}

test.each(MACHINES)("on %s", async (machine) => {
  const source = programFor(machine);
  const [, registerPort, storePort] = PORTS.find(([pattern]) => pattern.test(machine))!;
  const client = await start({ source, machine, stopOnEntry: true, stopAtEnd: true });
  const program = assembleText(source, machine);
  const writes = [
    { label: "writer", expression: "$2", port: registerPort, says: /writes 0x0000005a to (\$2|\$v0)/ },
    {
      label: "store",
      expression: machine.startsWith("mips32") ? "mem32[0x10010008]" : "mem32[8]",
      port: storePort,
      says: /sw .*0x0000005a/,
    },
  ];
  for (const { label, expression, port, says } of writes) {
    await client.move("mips-lab/goToCycle", { cycle: 1 });
    await client.request("setFunctionBreakpoints", { breakpoints: [{ name: `watch ${expression}` }] });
    const watchpoint = cycleIn((await client.move("continue")).body.text);
    const [notice] = client.snapshot.notices;
    const { lastWrite } = await client.request("mips-lab/registers");
    await client.move("mips-lab/goToCycle", { cycle: 999 });
    const [[cycle, last], ...others] = await cyclesWhere(client, port);
    expect([last, others]).toEqual([cycle, []]);

    const writer = cycleIn((await client.move("mips-lab/lastWriter", { expression })).body.text);
    const { snapshot } = client;
    const caption = cycleIn(datapathSvg(snapshot).replace(/<[^>]*>/g, " "));
    const answers = { watchpoint, notice: notice.cycle, writer, shown: snapshot.cycle, caption };
    expect(answers).toEqual({ watchpoint: cycle, notice: cycle, writer: cycle, shown: cycle, caption: cycle });
    expect(snapshot.sentence).toMatch(says);
    const { address } = program.labels.get(label)!;
    const wrongLog = logOf(program).replace(new RegExp(`(@${hex(address)}.*)5a`), "$15b");
    expect(compareText(program, wrongLog).difference?.cycle).toBe(cycle);
    if (expression !== "$2") continue;
    const [, cycles] = resultsOf(createCpu(program, SILENT_HOST))(address);
    expect([lastWrite.cycle, Number(cycles.split("–").at(-1))]).toEqual([cycle, cycle]);
  }

  await client.move("mips-lab/goToCycle", { cycle: 999 });
  const { counts } = client.snapshot;
  expect(datapathSvg(client.snapshot)).toContain(`${machine}, after cycle ${counts.cycles}:`);
  for (const figure of ["timing", "waveform"])
    expect((await client.request("mips-lab/figure", { figure, first: 1, last: 999 })).last).toBe(counts.cycles);
});
