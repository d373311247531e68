/** The settings of a Xilinx memory, wherever the project keeps them. */
import { fileName, folderOf } from "../../base/paths";
import type { SourceFile } from "../../verilog/syntax/source";
import { toText, type Logic } from "../../verilog/values/logic";
import { bestBy, isBackup, isListed } from "./copies";
import type { Folder } from "./folder";

export interface MemorySettings {
  /** The file that they come from. */
  readonly path: string;
  /** By their names in Vivado, in lower case. */
  readonly values: ReadonlyMap<string, string>;
}

/** Vivado's XML and JSON, and ISE's `.xco`. */
const SETTING = /"PARAM_VALUE\.(\w+)">([^<]*)<|"(\w+)"\s*:\s*\[\s*\{\s*"value"\s*:\s*"([^"]*)"|^CSET (\w+)=(.*?)\s*$/gm;

/** From the parameters that a wrapper gives the vendor's model. */
const PARAMETERS: Readonly<Record<string, string>> = {
  C_WRITE_DEPTH_A: "write_depth_a",
  C_READ_DEPTH_A: "write_depth_a",
  C_WRITE_WIDTH_A: "write_width_a",
  C_READ_WIDTH_A: "write_width_a",
  C_WRITE_MODE_A: "operating_mode_a",
  C_WRITE_MODE_B: "operating_mode_b",
  C_USE_BYTE_WEA: "use_byte_write_enable",
  C_ENABLE_32BIT_ADDRESS: "enable_32bit_address",
  C_HAS_MEM_OUTPUT_REGS_A: "register_porta_output_of_memory_primitives",
  C_HAS_MEM_OUTPUT_REGS_B: "register_portb_output_of_memory_primitives",
  C_HAS_MUX_OUTPUT_REGS_A: "register_porta_output_of_memory_core",
  C_HAS_MUX_OUTPUT_REGS_B: "register_portb_output_of_memory_core",
  C_DEPTH: "depth",
  C_WIDTH: "data_width",
  C_REG_A_D_INPUTS: "input_options",
};

/** Vivado leaves a stale `ip/NAME` beside the live `ip/NAME_1`. */
export function findIpFile(folder: Folder, from: string, ...names: string[]): SourceFile | undefined {
  const generation = ({ path }: SourceFile): number => Number(/_(\d+)$/.exec(fileName(folderOf(path)))?.[1] ?? -1);
  const files = names.flatMap((name) => folder.filesNamed(name));
  return bestBy(
    files,
    ({ path }) => isListed(folder, path),
    ({ path }) => !isBackup(from, path),
    generation,
  ).at(0);
}

export function settingsInFile({ path, text }: SourceFile): MemorySettings {
  const pairs = Array.from(text.matchAll(SETTING), (found) => found.slice(1).filter((part) => part !== undefined));
  return { path, values: new Map(pairs.reverse().map(([name, value]) => [name.toLowerCase(), value])) };
}

export function settingsInWrapper(path: string, parameters: ReadonlyMap<string, Logic>): MemorySettings {
  const pairs = Object.entries(PARAMETERS).flatMap(([parameter, name]): [string, string][] => {
    const value = parameters.get(parameter);
    return value ? [[name, name.startsWith("operating") ? toText(value) : `${value.aval}`]] : [];
  });
  return { path, values: new Map(pairs) };
}
