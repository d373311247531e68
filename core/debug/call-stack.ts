import { hex32 } from "../base/bits";
import { t } from "../base/l10n";
import { fetchedAddress } from "../machine/machine";
import { codeLabels } from "../machine/names";
import type { Cpu } from "../sim/cpu";
import type { Line, SourceMap } from "./source-map";

export interface Frame {
  readonly name: string;
  readonly address: number;
  /** Absent only if the program is empty. */
  readonly line?: Line;
}

/** The most calls shown, from the innermost. */
const DEEPEST_STACK = 1000;

/** Innermost first. A macro call is a frame too; the top frame shows `level` of them. `over`: the run has ended. */
export function callStack(cpu: Cpu, map: SourceMap, level: number, over: boolean): Frame[] {
  const { program, ending } = cpu;
  const labels = codeLabels(program);
  const calls = cpu.calls(DEEPEST_STACK + 1);
  const top = over && ending ? ending.address : cpu.current().pc;
  const addresses = [top, ...calls.slice(0, DEEPEST_STACK).map(({ site }) => site)];
  return addresses.flatMap((address, index) => {
    const entry = calls.at(index)?.target;
    const routine = labels.get(entry ?? program.entry) ?? (entry === undefined ? t("(program)") : hex32(entry));
    const own = map.linesAt(fetchedAddress(program.machine, address));
    // Just past the program, the last line is the nearest thing to show.
    const last = map.linesAt(address - 4);
    const lines = own.length === 0 ? last.slice(0, 1) : own.slice(0, index === 0 ? level + 1 : undefined);
    if (lines.length === 0) {
      // An editor shows no variables for a frame without a line, so it gets that of the jump that led here.
      const near = [cpu.lastJump, program.text[0]?.address].map((at) => fetchedAddress(program.machine, at));
      const [line] = near.flatMap((at) => map.linesAt(at));
      return [{ name: t("{0}, outside the program", hex32(address)), address, line }];
    }
    return lines
      .map((line, depth) => ({ name: depth === 0 ? routine : t("macro in {0}", routine), address, line }))
      .reverse();
  });
}
