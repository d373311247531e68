import type { Machine } from "../../machine/machine";
import type { Program } from "../../machine/program";
import type { Cpu } from "../cpu";
import type { Host } from "../system/host";
import { BUAA_P7 } from "./buaa-p7/model";
import type { CpuModel } from "./cpu-model";
import { FIVE_STAGE } from "./five-stage/model";
import { LOONGSON_SINGLE_CYCLE } from "./loongson-single/model";
import { LOONGSON_MULTI_CYCLE, LOONGSON_PIPELINED } from "./loongson/model";
import { TEXTBOOK_MULTI } from "./multi-cycle/model";
import { BUAA_LOGISIM, BUAA_SINGLE, TEXTBOOK_SINGLE } from "./single-cycle/model";
import { SYSU_SINGLE_CYCLE } from "./sysu-single/model";
import { SYSU_MULTI_CYCLE } from "./sysu/model";

/** Every CPU. Lists of machines follow this order, and the keys are part of the debug adapter's snapshot. */
export const MODELS = {
  "loongson-single": LOONGSON_SINGLE_CYCLE,
  "loongson-multi": LOONGSON_MULTI_CYCLE,
  "loongson-pipeline": LOONGSON_PIPELINED,
  "sysu-single": SYSU_SINGLE_CYCLE,
  "sysu-multi": SYSU_MULTI_CYCLE,
  "buaa-logisim": BUAA_LOGISIM,
  "buaa-single": BUAA_SINGLE,
  "five-stage": FIVE_STAGE,
  "buaa-p7": BUAA_P7,
  "single-cycle": TEXTBOOK_SINGLE,
  "multi-cycle": TEXTBOOK_MULTI,
} satisfies Record<string, CpuModel>;

export type ModelName = keyof typeof MODELS;

/** Every machine descends from a built-in, which got its `model` from the keys above. */
export function modelNameOf({ model }: Machine): ModelName {
  return model as ModelName;
}

export function modelOf(machine: Machine): CpuModel {
  return MODELS[modelNameOf(machine)];
}

/** The program's machine, just out of reset. */
export function createCpu(program: Program, host: Host): Cpu {
  return modelOf(program.machine).create(program, host);
}
