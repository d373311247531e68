/** The simulators, and which of them runs a CPU. No other file asks which simulator it is. */
import { InputError } from "../../base/diagnostics";
import { t } from "../../base/l10n";
import type { Platform } from "../../base/platform";
import { builtInMachine } from "../../machine-file/resolve";
import type { PreparedCpu, PrepareRequest } from "../engine";
import { CIRCUIT_MACHINE, isCircuit } from "../labs";
import type { Simulator } from "./bench/bench";
import { builtinSimulator } from "./builtin/simulator";
import { icarusSimulator } from "./icarus/simulator";
import { ONLY_LOGISIM, prepareCircuit } from "./logisim/engine";
import { prepareVerilog } from "./verilog-engine";

/** For Verilog, by the name that `--simulator` takes. The first is the default, and the others run what it refuses. */
export const SIMULATORS: ReadonlyMap<string, Simulator> = new Map([
  ["builtin", builtinSimulator],
  ["icarus", icarusSimulator],
]);

/** Each says nothing about the other kind of CPU. */
export const SIMULATOR_NAMES = [...SIMULATORS.keys(), ONLY_LOGISIM];

/** In the order in which to try them. */
export function simulatorsFor({ simulator, tools }: PrepareRequest): Simulator[] {
  const name = simulator ?? (tools?.iverilog ? "icarus" : undefined);
  if (name === undefined || name === ONLY_LOGISIM) return [...SIMULATORS.values()];
  const chosen = SIMULATORS.get(name);
  if (!chosen)
    throw new InputError(t("There is no simulator {0}. Choose one of {1}.", name, [...SIMULATORS.keys()].join(", ")));
  return [chosen];
}

/** Throws an InputError, with diagnostics where a file and line are to blame. */
export async function prepareCpu(request: PrepareRequest, platform: Platform): Promise<PreparedCpu> {
  return isCircuit(request.path)
    ? prepareCircuit({ ...request, machine: request.machine ?? builtInMachine(CIRCUIT_MACHINE) }, platform)
    : prepareVerilog(request, platform, simulatorsFor(request));
}
