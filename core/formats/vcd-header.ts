import { t } from "../base/l10n";
import { excerpt, OBSERVED_LIMITS } from "./observed";

export interface VcdVariable {
  readonly scope: VcdScope;
  readonly name: string;
  readonly width: number;
  /** One identifier code; or one for each bit, most significant first, where the simulator dumps a vector that way. */
  readonly codes: readonly string[];
}

export interface VcdScope {
  /** Empty for the root, which is around the file's top scopes. */
  readonly name: string;
  readonly parent?: VcdScope;
  readonly scopes: Map<string, VcdScope>;
  readonly variables: Map<string, VcdVariable>;
  /** It has a variable more, whose declaration could not be read. */
  hasUnreadable?: boolean;
}

/** As Verilog writes it: `tb.cpu.clk`. */
export function pathOf(item: VcdScope | VcdVariable): string {
  const outer = "scope" in item ? item.scope : item.parent;
  return outer?.parent ? `${pathOf(outer)}.${item.name}` : item.name;
}

const UNREADABLE_NOTED = 3;

/** Builds the hierarchy from a VCD's declarations. */
export class VcdHeader {
  readonly root: VcdScope = { name: "", scopes: new Map(), variables: new Map() };
  readonly codes = new Set<string>();
  /** Such as `10ps`; empty where the file does not say. */
  timescale = "";
  /** The program that wrote the file. */
  version = "";
  /** A note on each of the first few variables that were left out. Most variables are never needed. */
  readonly unreadable: string[] = [];
  private scope = this.root;
  private depth = 0;
  private count = 0;
  private readonly splitVectors = new Map<VcdVariable, Map<number, string>>();

  constructor(private readonly fail: (message: string) => Error) {}

  /** `words` are those between the keyword and its `$end`. */
  declare(keyword: string, words: readonly string[], line: number): void {
    if (keyword === "$timescale") this.timescale = words.join("");
    else if (keyword === "$version") this.version = words.join(" ");
    else if (keyword === "$scope") this.enter(words.at(-1) ?? "");
    else if (keyword === "$var") this.addVariable(words, line);
    else if (keyword === "$enddefinitions") this.joinBits();
    else if (keyword === "$upscope" && this.scope.parent) {
      this.scope = this.scope.parent;
      this.depth--;
    }
  }

  private countOne(): void {
    if (++this.count <= OBSERVED_LIMITS.declarations) return;
    throw this.fail(
      t("The waveform is over the limit of {0} signals and scopes. Dump only the CPU.", OBSERVED_LIMITS.declarations),
    );
  }

  /** A scope is declared again for each `$dumpvars` call that reaches it. */
  private enter(name: string): void {
    if (++this.depth > OBSERVED_LIMITS.scopeDepth)
      throw this.fail(t("The scopes are nested beyond the limit of {0}.", OBSERVED_LIMITS.scopeDepth));
    const parent = this.scope;
    if (!parent.scopes.has(name)) this.countOne();
    this.scope = parent.scopes.get(name) ?? { name, parent, scopes: new Map(), variables: new Map() };
    parent.scopes.set(name, this.scope);
  }

  private skipVariable(words: readonly string[], line: number): void {
    this.scope.hasUnreadable = true;
    // Any of the words may be the code that its changes come under.
    for (const word of words) this.codes.add(word);
    if (this.unreadable.length >= UNREADABLE_NOTED) return;
    const facts = [excerpt(["$var", ...words].join(" ")), line, "$var wire 32 ! pc [31:0] $end"];
    this.unreadable.push(
      t(
        'The declaration "{0}" on line {1} cannot be read, so that signal was NOT compared. It should be like "{2}".',
        ...facts,
      ),
    );
  }

  private addVariable(words: readonly string[], line: number): void {
    const [, size, code, ...reference] = words;
    this.countOne();
    if (reference.length === 0 || !/^\d{1,9}$/.test(size)) return this.skipVariable(words, line);
    this.codes.add(code);
    const { scope } = this;
    const width = Number(size);
    const written = reference.join("").replace(/^\\/, "");
    const bit = width === 1 ? /\[(\d+)\]$/.exec(written) : null;
    const name = bit ? written.slice(0, bit.index) : written.replace(/\[-?\d+:-?\d+\]$/, "");
    const variable = scope.variables.get(name) ?? { scope, name, width, codes: bit ? [] : [code] };
    scope.variables.set(name, variable);
    if (!bit || variable.codes.length > 0) return;
    this.splitVectors.set(
      variable,
      (this.splitVectors.get(variable) ?? new Map<number, string>()).set(Number(bit[1]), code),
    );
  }

  private joinBits(): void {
    for (const [variable, bits] of this.splitVectors) {
      // The bits come in the order of the vector's declaration, so [0:31] and [31:0] both have their top bit first.
      const [first, second] = bits.keys();
      const direction = first < second ? 1 : -1;
      const codes = [...bits].sort(([a], [b]) => direction * (a - b)).map(([, code]) => code);
      variable.scope.variables.set(variable.name, { ...variable, width: codes.length, codes });
    }
  }
}
