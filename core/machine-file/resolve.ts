import { InputError, type Diagnostic } from "../base/diagnostics";
import type { Files } from "../base/files";
import { t } from "../base/l10n";
import type { Machine } from "../machine/machine";
import { BUILT_INS, nearestBuiltIn } from "./built-ins";
import { applyBuses } from "./buses";
import { delaySlotProblem } from "./does-checks";
import { applyInstructions } from "./instructions";
import { JsonDocument, type Property } from "./json-document";
import { keepOnly } from "./only";
import { readLab } from "./lab";
import { applyFileOptions } from "./options";

export const MACHINE_FILE_VERSION = 1;
export const MACHINE_FILE_KEYS = [
  "$schema",
  "version",
  "name",
  "description",
  "extends",
  "only",
  "instructions",
  "buses",
  "options",
  "lab",
];
export const MAX_EXTENDS_DEPTH = 32;

const builtIns = new Map<string, Machine>();

function createBuiltIn(name: string): Machine {
  const { description, model, lab, ...builtIn } = BUILT_INS[name];
  const identity = { name, builtIn: name, description, model, lab, fileOptions: {}, addedOptions: {} };
  if ("file" in builtIn) {
    const variant = readMachine(name, JSON.stringify(builtIn.file), builtInMachine);
    const { traits, lateAdditions } = builtIn;
    return { ...variant, ...identity, traits: { ...variant.traits, ...traits }, lateAdditions };
  }
  return { ...identity, delaySlot: false, forwarding: false, bigEndian: false, branchBase: 4, ...builtIn.hardware() };
}

export function builtInMachine(written: string): Machine {
  const name = written.toLowerCase();
  if (!Object.hasOwn(BUILT_INS, name)) {
    const names = Object.keys(BUILT_INS);
    const guess = nearestBuiltIn(name);
    throw new InputError(
      guess
        ? t("There is no machine called {0}. Did you mean {1}?", written, guess)
        : t("There is no machine called {0}. Name a .machine.json file, or one of: {1}.", written, names.join(", ")),
    );
  }
  const machine = builtIns.get(name) ?? createBuiltIn(name);
  builtIns.set(name, machine);
  return machine;
}

function baseOf(document: JsonDocument, property: Property, find: (name: string) => Machine): Machine | undefined {
  const name = document.string(property);
  try {
    return name === undefined ? undefined : find(name);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const [first] = error.diagnostics;
    // The last of a chain of errors is its cause.
    const related = first && [{ span: first.span, message: first.message }, ...(first.related ?? [])];
    return document.error(property.value, related?.at(-1)?.message ?? error.message, related);
  }
}

function buildMachine(document: JsonDocument, find: (name: string) => Machine): Machine | undefined {
  const { root, file } = document;
  const top = document.properties(root, MACHINE_FILE_KEYS);
  if (root?.type !== "object") return undefined;
  const [version, parent] = [top.get("version")?.value, top.get("extends")];
  if (version && version.value !== MACHINE_FILE_VERSION) {
    return document.error(
      version,
      t("This MIPS Lab reads machine files of version {0}. Update it to read a later one.", MACHINE_FILE_VERSION),
    );
  }
  if (!parent) return document.error(root, t('Say which machine this one changes, as in "extends": "loongson-multi".'));
  const base = baseOf(document, parent, find);
  if (!base) return undefined;
  const description = document.remark(top.get("description")) ?? document.remark(top.get("name")) ?? base.description;
  const configured = applyFileOptions(document, top.get("options")?.value, base);
  const builtIn = ancestorOf(base);
  const kept = keepOnly(document, top.get("only")?.value, configured);
  const extended = applyInstructions(document, top.get("instructions")?.value, kept, builtIn);
  const lab = readLab(document, top.get("lab")?.value, extended, builtIn);
  // An instruction that this file only inherits has not been checked against its options.
  const lostSlot = base.delaySlot && !extended.delaySlot ? delaySlotProblem(extended) : undefined;
  if (lostSlot) document.error(top.get("options")?.key ?? root, lostSlot);
  return { ...applyBuses(document, top.get("buses"), extended), name: file, description, lab };
}

/** From a text that extends a built-in. */
export const machineOfText = (file: string, text: string): Machine => readMachine(file, text, builtInMachine);

function readMachine(file: string, text: string, find: (name: string) => Machine): Machine {
  const document = new JsonDocument(file, text);
  const machine = buildMachine(document, find);
  if (machine && document.diagnostics.length === 0) return machine;
  throw new InputError(t("The machine file {0} has errors.", file), document.diagnostics);
}

/** `chain` holds the files that extend this one, outermost first. */
function readMachineFile(path: string, files: Files, chain: readonly string[]): Machine {
  const start = chain.findIndex((other) => files.key(other) === files.key(path));
  if (start >= 0) {
    throw new InputError(
      t(
        "extends forms a loop: {0}. One of these must extend a built-in machine.",
        [...chain.slice(start), path].join(" → "),
      ),
    );
  }
  if (chain.length >= MAX_EXTENDS_DEPTH)
    throw new InputError(t("Machine files extend one another past the limit of {0}.", MAX_EXTENDS_DEPTH));
  return readMachine(path, files.read(path), (name) => findMachine(name, path, files, [...chain, path]));
}

function findMachine(name: string, from: string, files: Files, chain: readonly string[]): Machine {
  return /[./\\]/.test(name) ? readMachineFile(files.resolve(from, name), files, chain) : builtInMachine(name);
}

/** A built-in, or a machine file relative to the file `from`. Throws an InputError, with diagnostics for a bad file. */
export function resolveMachine(name: string, from: string, files: Files): Machine {
  return findMachine(name, from, files, []);
}

/** The errors in a machine file, all at places within it. */
export function checkMachineFile(path: string, files: Files): Diagnostic[] {
  try {
    readMachineFile(path, files, []);
    return [];
  } catch (error) {
    if (error instanceof InputError) return [...error.diagnostics];
    throw error;
  }
}

/** The built-in that a machine descends from, through any machine files and options. */
export function ancestorOf({ builtIn }: Machine): Machine {
  return builtInMachine(builtIn);
}
