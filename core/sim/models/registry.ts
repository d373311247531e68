import type { ModelName } from "../../machine/machine";
import type { Program } from "../../machine/program";
import type { Cpu } from "../cpu";
import { FiveStageCpu } from "./five-stage/cpu";
import type { Host } from "../system/host";
import { LoongsonMultiCpu } from "./loongson/multi";
import { LoongsonPipelineCpu } from "./loongson/pipeline";
import { SingleCycleCpu } from "./single-cycle/cpu";
import { SysuCpu } from "./sysu/cpu";

const MODELS: Record<ModelName, new (program: Program, host: Host) => Cpu> = {
  "loongson-multi": LoongsonMultiCpu,
  "loongson-pipeline": LoongsonPipelineCpu,
  "sysu-multi": SysuCpu,
  "buaa-logisim": SingleCycleCpu,
  "buaa-single": SingleCycleCpu,
  "single-cycle": SingleCycleCpu,
  "five-stage": FiveStageCpu,
};

/** The program's machine, just out of reset. */
export function createCpu(program: Program, host: Host): Cpu {
  return new MODELS[program.machine.model](program, host);
}
