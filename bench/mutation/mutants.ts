/**
 * Single edits of Verilog, of the kinds of slip that students make. Each is within one line. An edit may be harmless, or
 * may not compile: only running it tells.
 */
import type { CpuSources } from "../../core/check/project/sources";
import { Random } from "../../core/testgen/random";
import { lineAt, type TextEdit } from "../../core/verilog/syntax/source";
import { slipsIn, type SlipKind } from "./slips";

export interface Mutant {
  readonly kind: SlipKind;
  /** As diagnostics have it. For a constant in a macro, the place is that of the `define. */
  readonly file: string;
  readonly line: number;
  readonly before: string;
  readonly after: string;
  /** For `variantOf` or `applyEdits`. */
  readonly edit: TextEdit;
}

export function describeMutant({ kind, file, line, before, after }: Mutant): string {
  return `${file}:${line}: ${kind}: ${before} → ${after || "(nothing)"}`;
}

/** One edit of each kind at each place that allows it, in an order that depends only on the text and the seed. */
export function mutantsOf({ hierarchy, standIns, project }: CpuSources, seed: number): Mutant[] {
  const random = new Random(seed);
  const modules = new Set(Array.from(hierarchy.members.values(), ({ module }) => module));
  const own = [...modules].filter((module) => !standIns.some(({ name }) => name === module.name.text));
  const byPlace = new Map<string, Mutant>();
  for (const { kind, edit } of own.flatMap((module) => slipsIn(module, project.sourceSet, random))) {
    const { file, offset, end, text: after } = edit;
    const [line, before] = [lineAt(file, offset), file.text.slice(offset, end)];
    const isUsable = end > offset && lineAt(file, end) === line && !/[\r\n]/.test(after) && before !== after;
    if (isUsable && project.folder.sources.includes(file))
      byPlace.set(`${file.path} ${offset} ${end} ${kind}`, { kind, file: file.path, line, before, after, edit });
  }
  return random.shuffled([...byPlace.values()]);
}
