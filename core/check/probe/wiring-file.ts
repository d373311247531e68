/** A wiring as a file that a student can correct. Every name in it is looked up in the design, so none is taken on trust. */
import type { Node } from "jsonc-parser";
import { InputError } from "../../base/diagnostics";
import { sentences, t } from "../../base/l10n";
import { folderOf, joinPath } from "../../base/paths";
import type { Disk } from "../../base/platform";
import { spellJson } from "../../base/json";
import { nearest } from "../../base/suggest";
import { JsonDocument, type Properties, type Property } from "../../machine-file/json-document";
import { MAX_RESET_CYCLES, readSetting } from "../../machine-file/lab";
import type { Reset } from "../../machine/lab";
import type { PrepareRequest } from "../engine";
import type { CpuSources } from "../project/sources";
import type { Outline, Port } from "./outline";
import { WIRING_FILE, WIRING_FILE_VERSION, type ViewHint, type WiringHints } from "./wiring-hints";
import { ANSWER_TIMES, type Bus, type MemoryPorts, type Wiring, type WordView } from "./wiring";

export const WIRING_KEYS = ["$schema", "version", "top", "clock", "reset", "high", "registers", "rom", "ram", "ports"];
export const RESET_KEYS = ["port", "active", "cycles", "releasedAfter"];
export const BUS_KEYS = ["address", "readData", "writeData", "write", "byteEnables", "enable", "read", "answers"];
const MAX_INDEX = 2 ** 32;

export interface WiringFile {
  readonly path: string;
  readonly top?: string;
  /** Undefined if it names no clock. */
  hasInnerClock(sources: CpuSources): boolean | undefined;
  /** Throws an InputError, with the places in the file. */
  hintsFor(sources: CpuSources): WiringHints;
}

const itemsOf = (node: Node): Node[] => (node.type === "array" ? (node.children ?? []) : [node]);

class Reader {
  constructor(
    private readonly document: JsonDocument,
    private readonly outline: Outline,
  ) {}

  private name(node: Node, known: readonly string[]): string {
    const written = `${node.value}`;
    if (node.type === "string" && known.includes(written)) return written;
    const guess = nearest(written, known);
    const problem = t("{0} has nothing of this name that can be used here.", this.outline.top);
    const remedy = guess
      ? t("Did you mean {0}?", guess)
      : known.length > 0
        ? t("The choices are: {0}.", known.slice(0, 12).join(", "))
        : "";
    return this.document.error(node, sentences(problem, remedy)) ?? "";
  }

  private portNames(fits: (port: Port) => boolean): string[] {
    return this.outline.ports.filter(fits).map(({ name }) => name);
  }

  private choice<Choice extends string | boolean>(
    property: Property | undefined,
    choices: readonly Choice[],
  ): Choice | undefined {
    return readSetting(this.document, property, { kind: "choice", choices }) as Choice | undefined;
  }

  private count(property: Property | undefined, least: number, most: number): number | undefined {
    const value: unknown = property?.value.value;
    if (!property || (Number.isInteger(value) && Number(value) >= least && Number(value) <= most))
      return value as number | undefined;
    return this.document.error(property.value, t("This must be a whole number from {0} to {1}.", least, most));
  }

  private needs(node: Node, given: Properties, keys: readonly string[]): boolean {
    const missing = keys.filter((key) => !given.has(key));
    if (missing.length > 0 && node.type === "object")
      this.document.error(node, t("This also needs: {0}.", missing.join(", ")));
    return missing.length === 0;
  }

  private reset(node: Node | undefined): Pick<WiringHints, "resetPort" | "reset"> {
    if (!node) return {};
    if (node.type === "null") return { resetPort: null };
    const given = this.document.properties(node, RESET_KEYS);
    const inner = this.outline.inner?.resets.map(({ path }) => path) ?? [];
    const [port, level] = [given.get("port")?.value, this.choice(given.get("active"), ["high", "low"])];
    const reset: Partial<Reset> = {
      isActiveLow: level && level === "low",
      cycles: this.count(given.get("cycles"), 0, MAX_RESET_CYCLES),
      releasedAfter: this.choice(given.get("releasedAfter"), ["rise", "fall"]),
    };
    return {
      resetPort: port && this.name(port, [...this.portNames(({ isInput, width }) => isInput && width === 1), ...inner]),
      reset: withoutGaps(reset),
    };
  }

  private view(node: Node | undefined): ViewHint | undefined {
    const arraysOfWidth = (...widths: number[]): string[] =>
      this.outline.arrays.filter(({ width }) => widths.includes(width)).map(({ path }) => path);
    if (node?.type !== "object") return node && this.name(node, arraysOfWidth(8, 32));
    const given = this.document.properties(node, ["words", "stride", "lanes"]);
    const list = given.get("lanes")?.value;
    if (!this.needs(node, given, ["words", "lanes"]) || !list) return undefined;
    const parts = itemsOf(list);
    if (parts.length !== 1 && parts.length !== 4)
      return this.document.error(list, t("Give one lane of 32 bits, or four of 8 bits."));
    const lanes = parts.map((part) => {
      const lane = this.document.properties(part, ["array", "first"]);
      const array = this.needs(part, lane, ["array"]) ? lane.get("array")?.value : undefined;
      return {
        array: array ? this.name(array, arraysOfWidth(32 / parts.length)) : "",
        first: this.count(lane.get("first"), -1, MAX_INDEX) ?? 0,
      };
    });
    return {
      words: this.count(given.get("words"), 8, MAX_INDEX) ?? 0,
      stride: this.count(given.get("stride"), 1, 16) ?? 1,
      lanes,
    };
  }

  private bus(node: Node | undefined): Bus | undefined {
    const given = this.document.properties(node, BUS_KEYS);
    if (!node || !this.needs(node, given, ["address", "readData"])) return undefined;
    const port = (key: string, isInput: boolean, ...widths: number[]): string | undefined => {
      const value = given.get(key)?.value;
      const fits = (one: Port): boolean =>
        one.isInput === isInput && (widths.length === 0 || widths.includes(one.width));
      return value && this.name(value, this.portNames(fits));
    };
    return {
      address: port("address", false) ?? "",
      readData: port("readData", true, 32) ?? "",
      writeData: port("writeData", false, 32),
      write: port("write", false, 1, 4),
      byteEnables: port("byteEnables", false, 4),
      enable: port("enable", false, 1),
      read: port("read", false, 1),
      answers: this.choice(given.get("answers"), ANSWER_TIMES) ?? "at once",
    };
  }

  private ports(node: Node | undefined): MemoryPorts | undefined {
    const given = this.document.properties(node, ["fetch", "data", "swapsBytes"]);
    const [fetch, data] = ["fetch", "data"].map((key) => this.bus(given.get(key)?.value));
    return node && { fetch, data, swapsBytes: this.choice(given.get("swapsBytes"), [true, false]) };
  }

  hints(top: Properties): WiringHints {
    const at = (key: string): Node | undefined => top.get(key)?.value;
    const names = (node: Node | undefined, known: string[]): string[] | undefined =>
      node && itemsOf(node).map((item) => this.name(item, known));
    const { inner } = this.outline;
    return withoutGaps({
      clocks: names(
        at("clock"),
        inner ? [inner.clock.path] : this.portNames(({ isInput, width }) => isInput && width === 1),
      ),
      ...this.reset(at("reset")),
      high: names(
        at("high"),
        this.portNames(({ isInput }) => isInput),
      ),
      registers: this.view(at("registers")),
      rom: this.view(at("rom")),
      ram: this.view(at("ram")),
      ports: this.ports(at("ports")),
    });
  }
}

function withoutGaps<Fields extends object>(fields: Fields): Fields {
  return Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== undefined)) as Fields;
}

export function readWiringFile(path: string, text: string): WiringFile {
  const read = <Result>(work: (document: JsonDocument, top: Properties) => Result): Result => {
    const document = new JsonDocument(path, text);
    const result = work(document, document.properties(document.root, WIRING_KEYS));
    if (document.diagnostics.length === 0) return result;
    const diagnostics = document.diagnostics.map((one) => ({ ...one, code: "wiring-file" }));
    throw new InputError(t("The wiring file {0} has errors.", path), diagnostics);
  };
  const [top, clock] = read((document, given) => {
    const version = given.get("version")?.value;
    if (version && version.type !== "number")
      document.error(version, t("This must be a whole number from {0} to {1}.", 1, WIRING_FILE_VERSION));
    else if (version && version.value !== WIRING_FILE_VERSION)
      document.error(
        version,
        t("This MIPS Lab reads wiring files of version {0}. Update it to read a later one.", WIRING_FILE_VERSION),
      );
    return [document.string(given.get("top")), given.get("clock")?.value] as const;
  });
  return {
    path,
    top,
    hasInnerClock: ({ outline }) =>
      clock && itemsOf(clock).some(({ value }) => !outline.ports.some(({ name }) => name === value)),
    hintsFor: ({ outline }) => read((document, given) => new Reader(document, outline).hints(given)),
  };
}

export function findWiringFile(disk: Disk, { wiring, path }: PrepareRequest): WiringFile | undefined {
  const usual = joinPath(disk.kindOf(path) === "file" ? folderOf(path) : path, WIRING_FILE);
  const file = wiring ?? (disk.kindOf(usual) === "file" ? usual : undefined);
  return file === undefined ? undefined : readWiringFile(file, disk.readText(file));
}

export function spellWiring(
  top: string,
  { clocks, resetPort, reset, high, registers, rom, ram, ports }: Wiring,
): string {
  const viewOf = (view: WordView | undefined): WordView | undefined =>
    view && !view.isInBench ? { words: view.words, stride: view.stride, lanes: view.lanes } : undefined;
  const { isActiveLow, cycles, releasedAfter } = reset;
  const file = {
    version: WIRING_FILE_VERSION,
    top,
    clock: clocks.length === 1 ? clocks[0] : clocks,
    reset:
      resetPort === undefined ? null : { port: resetPort, active: isActiveLow ? "low" : "high", cycles, releasedAfter },
    high,
    registers: viewOf(registers),
    rom: viewOf(rom),
    ram: viewOf(ram),
    ports,
  };
  return spellJson(withoutGaps(file));
}
