/** Which name a student would write for another: one of the same shape, and nearly the same spelling. */
import type { Random } from "../../core/testgen/random";
import { quote, type Token } from "../../core/verilog/syntax/source";
import type { SourceSet } from "../../core/verilog/syntax/source-set";
import type { ModuleSyntax } from "../../core/verilog/syntax/tree";

const LIKELIEST = 3;

/** The letters that two names share at their starts and ends, less those that they do not. */
function likeness(a: string, b: string): number {
  const shorter = Math.min(a.length, b.length);
  let [start, end] = [0, 0];
  while (start < shorter && a[start] === b[start]) start++;
  while (start + end < shorter && a.at(-1 - end) === b.at(-1 - end)) end++;
  return 3 * (start + end) - a.length - b.length;
}

export class Names {
  /** A signal's ranges as text, or "parameter". */
  private readonly shapes = new Map<string, string>();

  constructor(
    module: ModuleSyntax,
    private readonly sourceSet: SourceSet,
    private readonly random: Random,
  ) {
    for (const item of module.items) {
      if (item.kind !== "signals" && item.kind !== "parameters") continue;
      const type = item.type.kind === "named" && item.type.name.name === "integer" ? "integer" : "";
      for (const { name, dimensions } of item.names) {
        const ranges = [...item.type.dimensions, ...dimensions].map(quote).join("").replaceAll(" ", "");
        this.shapes.set(name.text, item.kind === "signals" ? type + ranges : "parameter");
      }
    }
  }

  areAlike(a: string, b: string): boolean {
    return this.shapes.has(a) && this.shapes.get(a) === this.shapes.get(b);
  }

  otherThan(name: string): string | undefined {
    const others = [...this.shapes.keys()].filter((other) => other !== name && this.areAlike(name, other));
    const likeliest = others.sort((a, b) => likeness(name, b) - likeness(name, a)).slice(0, LIKELIEST);
    return likeliest.length > 0 ? this.random.pick(likeliest) : undefined;
  }

  /** For a token that a macro without arguments has brought: a macro that is defined next to that one. */
  otherMacro({ call, file }: Token): string | undefined {
    if (!call || call.first !== call.last) return undefined;
    const defined = this.sourceSet
      .tokensOf(file)
      .flatMap(({ text }, at, tokens) => (text === "`define" ? `\`${tokens[at + 1].text}` : []));
    const at = defined.indexOf(call.first.text);
    const beside = at < 0 ? [] : [at - 1, at + 1].flatMap((index) => defined[index] ?? []);
    return beside.length > 0 ? this.random.pick(beside) : undefined;
  }
}
