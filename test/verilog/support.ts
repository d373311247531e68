import type { Diagnostic } from "../../core/base/diagnostics";
import type { Design } from "../../core/verilog/elaborate/design";
import { elaborate } from "../../core/verilog/elaborate/elaborate";
import { Netlist } from "../../core/verilog/elaborate/netlist";
import type { CodeCache } from "../../core/verilog/simulate/compile/code-cache";
import { Simulation } from "../../core/verilog/simulate/simulation";
import { diagnosticOf } from "../../core/verilog/syntax/problems";
import { SourceSet } from "../../core/verilog/syntax/source-set";

/** The first module of the text is the top one. `others` are more files, by name. */
export function read(text: string, others: Record<string, string> = {}): { design?: Design; errors: Diagnostic[] } {
  const files = Object.entries({ "a.v": text, ...others }).map(([path, content]) => ({ path, text: content }));
  const unit = new SourceSet(files).parse(files[0]);
  const top = unit.modules.find(({ kind }) => kind === "module");
  const modules = new Map(unit.modules.map((module) => [module.name.text, module]));
  const design = top && elaborate(top, { modules, timescale: { unit: 0, precision: 0 } });
  const outside = unit.items.flatMap((item) => (item.kind === "opaque" ? item.problem : []));
  return { design, errors: [...unit.errors, ...(design?.errors ?? outside)] };
}

export const brief = ({ span, message }: Diagnostic): string => `${span.line}:${span.column}: ${message}`;

export function start(
  text: string,
  others: Record<string, string> = {},
  cache?: CodeCache,
): { simulation: Simulation; printed: string[] } {
  const { design, errors } = read(text, others);
  if (errors.length > 0) throw new Error(brief(errors[0]));
  const printed: string[] = [];
  const host = { print: (piece: string) => void printed.push(piece), readFile: (name: string) => others[name] };
  return { simulation: new Simulation(new Netlist(design!), host, cache), printed };
}

/** What it prints, and then the error that stops it, if one does. */
export function simulate(text: string, others: Record<string, string> = {}, cache?: CodeCache): string {
  const { errors } = read(text, others);
  if (errors.length > 0) return brief(errors[0]);
  const { simulation, printed } = start(text, others, cache);
  try {
    simulation.advance(0);
    while (simulation.nextTime < Infinity) simulation.advance(simulation.nextTime - simulation.time);
  } catch (error) {
    printed.push(brief(diagnosticOf(error)));
  }
  return printed.join("").trimEnd();
}

export const inModule = (body: string): string =>
  /\bendmodule\b/.test(body) ? body : `module m; ${body}\nendmodule\n`;
