/** Which machine a memory image is for. Its words do not say, and on another machine they have other addresses and targets. */
import type { SourceText } from "../assembler/assemble";
import { InputError, type Diagnostic } from "../base/diagnostics";
import type { Files } from "../base/files";
import { t } from "../base/l10n";
import { fileName } from "../base/paths";
import { BUILT_INS } from "../machine-file/built-ins";
import { addedOptionsText } from "../machine-file/options";
import { builtInMachine } from "../machine-file/resolve";
import { targetOf } from "../machine/disassemble";
import type { Machine } from "../machine/machine";
import type { Program } from "../machine/program";
import { imageFormatOf } from "./image-syntax";
import { findMachineLine } from "./machine-line";

const SOURCE_ENDINGS = [".asm", ".s", ".S", ".mips"];
/** What Export Machine Code adds to a program's name, to tell its images apart. */
const EXPORT_SUFFIX = /(?:-data)?(?:-bytes|-logisim|-intel)?$/;
const SAMPLED_WORDS = 1024;

/** The options to write beside a program's words. Those are all there already, so none is to come from a handler file. */
export function imageOptionsText(machine: Machine): string {
  const kept = Object.entries(machine.addedOptions).filter(([name]) => name !== "handlerFile");
  return addedOptionsText({ ...machine, addedOptions: Object.fromEntries(kept) });
}

/** Comments that keep the machine with a .coe wherever it is copied. The path of a machine file would not hold there. */
export function coeHeader(machine: Machine): string {
  if (!Object.hasOwn(BUILT_INS, machine.name)) return "";
  const options = imageOptionsText(machine);
  return `; machine: ${machine.name}\n${options ? `; machine-options: ${options}\n` : ""}`;
}

/** The program of the same name beside an image, if there is one and it names a machine. */
export function findSourceOf(image: string, files: Files): SourceText | undefined {
  const stem = fileName(image).replace(/\.[^.]*$/, "");
  const stems = new Set([stem, stem.replace(EXPORT_SUFFIX, "")]);
  for (const name of [...stems].flatMap((each) => SOURCE_ENDINGS.map((ending) => each + ending))) {
    try {
      const file = files.resolve(image, name);
      const text = files.read(file);
      if (findMachineLine(file, text) && !imageFormatOf(file, text)) return { file, text };
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
    }
  }
  return undefined;
}

interface Fit {
  /** The index of the first word that is no instruction, or that goes outside the image; or -1. */
  readonly misfit: number;
  readonly hasTargets: boolean;
}

/** How well the words do as a machine's instruction memory, from its first address. */
function fitOn(machine: Machine, words: Uint32Array): Fit {
  const { base, size } = machine.memory.text;
  const sample = Array.from(words.subarray(0, SAMPLED_WORDS));
  const targets = sample.map((word, index) => targetOf(machine, word, base + 4 * index));
  const isOutside = (target = base): boolean => target < base || target > base + 4 * words.length;
  const misfit = sample.findIndex(
    (word, index) => word !== 0 && (4 * index >= size || !machine.isa.decodeExactly(word) || isOutside(targets[index])),
  );
  return { misfit, hasTargets: targets.some((target) => target !== undefined) };
}

/** For an image that has only the default machine: warns if its words suit other built-ins, and not that one. */
export function checkImageMachine({ machine, text }: Program): Diagnostic[] {
  if (text.length !== 1 || text[0].address !== machine.memory.text.base) return [];
  const [{ words, origins }] = text;
  const { misfit } = fitOn(machine, words);
  if (misfit < 0) return [];
  const machines = Object.keys(BUILT_INS).filter((name) => {
    const fit = fitOn(builtInMachine(name), words);
    // Data can be read as instructions too, but seldom as a branch that stays inside.
    return fit.misfit < 0 && fit.hasTargets;
  });
  if (machines.length === 0) return [];
  const message = t(
    "This image names no machine, so it is read as {0}, which this word does not suit. Choose its machine. All its words suit: {1}.",
    fileName(machine.name),
    machines.join(", "),
  );
  return [{ severity: "warning", code: "image-machine", message, span: origins[misfit].span, machines }];
}
