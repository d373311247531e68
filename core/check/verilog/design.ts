/** The ports and arrays of a design, read from what Icarus Verilog compiles it to, where every macro has its value. */

export interface Port {
  readonly name: string;
  readonly isInput: boolean;
  readonly width: number;
}

export interface MemoryArray {
  /** From the top module, which is left out: `grf.registers`. */
  readonly path: string;
  /** Its name, and those of its instance and module, for guessing what it is. */
  readonly names: string;
  readonly lowest: number;
  readonly length: number;
  readonly width: number;
  /** The index at which `$readmemh` or `$readmemb` starts to fill it, if one does. */
  readonly loadedAt?: number;
}

export interface Design {
  readonly ports: readonly Port[];
  readonly arrays: readonly MemoryArray[];
}

const SCOPE = /^(S_\w+) \.scope ([\w.]+), "((?:[^"\\]|\\.)*)" "((?:[^"\\]|\\.)*)".*?(?:, (S_\w+))?;/;
const PORT = /^\s+\.port_info \d+ \/(\w+) (\d+) "(.*)"/;
const ARRAY = /^(v\w+) \.array(?:\/[si])? "(.*)", (-?\d+) (-?\d+), (-?\d+) (-?\d+);/;
const READ_MEMORY = /"\$readmem[hb]", (?:"(?:[^"\\]|\\.)*"|[^,]*), (v\w+)(?:, \d+'s?b([01]+))?/;

function escaped(name: string): string {
  return /^[A-Za-z_][\w$]*(\[\d+\])?$/.test(name) ? name : `\\${name} `;
}

export function readDesign(compiled: string, top: string): Design {
  const scopes = new Map<string, { path: string[]; module: string }>();
  const arrays = new Map<string, MemoryArray>();
  const ports: Port[] = [];
  let scope: { path: string[]; module: string } | undefined;
  for (const line of compiled.split("\n")) {
    const [, label, kind, name, module, parentLabel] = SCOPE.exec(line) ?? [];
    if (label) {
      const parent = scopes.get(parentLabel);
      const isReachable = parent ? !kind.startsWith("auto") : name === top;
      scope = isReachable ? { path: parent ? [...parent.path, escaped(name)] : [], module } : undefined;
      if (scope) scopes.set(label, scope);
    }
    const port = scope?.path.length === 0 ? PORT.exec(line) : undefined;
    if (port) ports.push({ name: escaped(port[3]), isInput: port[1] === "INPUT", width: Number(port[2]) });
    const array = ARRAY.exec(line);
    if (array && scope) {
      const [first, last, msb, lsb] = array.slice(3).map(Number);
      arrays.set(array[1], {
        path: [...scope.path, escaped(array[2])].join("."),
        names: [array[2], ...(scope.path.length > 0 ? [scope.path.at(-1), scope.module] : [])].join(" "),
        lowest: Math.min(first, last),
        length: Math.abs(first - last) + 1,
        width: Math.abs(msb - lsb) + 1,
      });
    }
    const [, loaded, start] = READ_MEMORY.exec(line) ?? [];
    const filled = arrays.get(loaded);
    if (filled)
      arrays.set(loaded, {
        ...filled,
        loadedAt: Math.min(filled.loadedAt ?? Infinity, start ? parseInt(start, 2) : filled.lowest),
      });
  }
  return { ports, arrays: [...arrays.values()] };
}
