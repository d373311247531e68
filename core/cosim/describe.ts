/** How a student's CPU describes itself to the panel, to Variables and to the figures. */
import { msg, t } from "../base/l10n";
import { fileName } from "../base/paths";
import type { Description, Latch, StageState, Wire } from "../sim/inspect/description";
import type { Signal } from "../verilog/elaborate/design";
import { pathOf } from "../verilog/elaborate/paths";
import { instructionText } from "../view/instruction";
import type { BusLayout } from "./bus-layout";
import { Buses } from "./buses";
import { Hierarchy } from "./hierarchy";
import type { OwnCpu } from "./own-cpu";
import { registersByStage, registersOf } from "./stage-registers";
import { Stages } from "./stages";
import { writePortOf } from "./write-ports";

export interface OwnDescription extends Description {
  readonly hierarchy: Hierarchy;
  readonly buses?: Buses;
}

/** The panel is no place for all the registers of a board's display, say. Variables has every one. */
const MOST_REGISTERS = 24;
const MOST_WAVES = 14;

function explain({ program, map }: OwnCpu, stages: readonly StageState[]): string {
  if (!map.stages[0].pc) return t("No signal of your CPU counts through the program as a PC does.");
  const notable = ["flushed", "stalled", "active"].map((wanted) => stages.findLast(({ status }) => status === wanted));
  const { stage, status, fetched } = notable.find(Boolean) ?? {};
  if (!stage || !fetched) return t("Your CPU holds no instruction.");
  const text = instructionText(program, fetched.word, fetched.pc);
  if (status === "flushed") return t("Your CPU drops {0} from {1}.", text, stage);
  if (status === "stalled") return t("Your CPU keeps {0} in {1}.", text, stage);
  return stages.length === 1 ? t("Your CPU runs {0}.", text) : t("Your CPU has {0} in {1}.", text, stage);
}

export function describeOwnCpu(cpu: OwnCpu, layouts: readonly BusLayout[]): OwnDescription {
  const { rig, map } = cpu;
  const hierarchy = new Hierarchy(rig);
  const buses = layouts.length > 0 ? new Buses(cpu, hierarchy, layouts) : undefined;
  const stages = new Stages(cpu, buses);
  const wiresOf = (signals: readonly Signal[]): Wire[] => {
    const isOneUnit = signals.every(({ place }) => place === signals[0].place);
    return signals.slice(0, MOST_REGISTERS).map((signal) => {
      const net = hierarchy.netOf(signal);
      return { ...net, name: isOneUnit ? signal.name : net.name, path: net.name };
    });
  };
  const stageLatches = (): Latch[] =>
    registersByStage(rig, map).flatMap((registers, stage) => {
      if (stage === 0 || registers.length === 0) return [];
      const name = `${map.stages[stage - 1].name}_${map.stages[stage].name}`;
      const fields = wiresOf(registers).map((wire) => ({ ...wire, msb: wire.width - 1, lsb: 0 }));
      const fetched: Latch["fetched"] = () => cpu.occupancy.stages.at(stage)?.fetched;
      return {
        name,
        signal: { name, width: 0, fields, digits: () => "" },
        fetched,
        isLive: () => fetched() !== undefined,
      };
    });

  const latches = buses?.latches ?? (map.stages.length > 1 ? stageLatches() : []);
  const [registerPort, memoryPort] = [rig.registers, rig.ram].map((memory) => writePortOf(rig, memory));
  const taps = map.stages
    .flatMap(({ pc, word }) => (pc ?? word)?.signal ?? [])
    .filter((one) => rig.signals.includes(one));
  const state = latches.length > 0 ? [] : registersOf(rig);
  const groups = [
    { name: msg("Latches"), signals: wiresOf(state), leads: true },
    { name: msg("Register file's write port"), signals: wiresOf(registerPort) },
    { name: msg("RAM's write port"), signals: wiresOf(memoryPort) },
  ];
  const waves = [
    ...taps.slice(0, buses ? 1 : undefined),
    ...layouts.map(({ register }) => register),
    ...registerPort,
    ...memoryPort,
  ];
  const { net, array, unit, root } = hierarchy;
  const title = `${rig.sources.outline.top} (${fileName(rig.sources.project.folder.path)})`;
  return {
    hierarchy,
    buses,
    design: {
      title,
      root,
      net,
      array,
      unit,
      waveform: [...new Set([...waves, ...state].map(pathOf))].slice(0, MOST_WAVES),
    },
    takesTurns: map.stages.length === 1,
    signals: latches.length > 0 ? [] : wiresOf([...new Set([...taps, ...state, ...registerPort, ...memoryPort])]),
    drawingSignals: [],
    latches,
    groups: groups.filter(({ signals }) => signals.length > 0),
    specialRegisters: [],
    stages: () => stages.now(),
    forwards: () => [],
    explain: () => explain(cpu, stages.now()),
    stallCounts: () => [],
  };
}
