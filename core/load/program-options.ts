/**
 * The options of one program. They come from three places, and for each key the first that names it wins: the command
 * line or launch configuration, the `# machine-options:` comment, the editor's setting.
 *
 * An option that the machine cannot have is an error, unless it was never meant for this machine. The setting covers a
 * whole workspace, and a comment was written for the machine that its own file names.
 */
import { brief, replacement } from "../assembler/report";
import { InputError, type Diagnostic, type Fix, type Span } from "../base/diagnostics";
import { t } from "../base/l10n";
import { editOption, findOptionsLines, MAX_PAIRS, type WrittenOption } from "../formats/options-line";
import { findOption, optionsUnder } from "../machine-file/option-table";
import { jsonOfText } from "../machine-file/option-values";
import { applyOptions, type Assignment, type Problem } from "../machine-file/options";
import { inDialect } from "../machine/dialects";
import { DEFAULT_MACHINE } from "../machine-file/built-ins";
import { builtInMachine } from "../machine-file/resolve";
import type { Machine } from "../machine/machine";

export interface GivenOptions {
  /** A JSON object like a machine file's `options`, not yet checked. */
  readonly values: unknown;
  /** Where the user wrote them, to begin a message. */
  readonly source: string;
}

export interface OptionSources {
  /** These win over the file's `# machine-options:` line. */
  readonly options?: GivenOptions;
  /** The setting `mipsLab.options`, not yet checked. */
  readonly defaultOptions?: unknown;
}

export interface Configured {
  /** Not fit to run if a diagnostic is an error. */
  readonly machine: Machine;
  /** The machine before these options. */
  readonly base: Machine;
  readonly diagnostics: Diagnostic[];
}

type Ranked = Assignment &
  ({ readonly from: "given" | "setting" } | { readonly from: "comment"; readonly written: WrittenOption });

const CODE = "machine-option";

function isObject(json: unknown): json is Record<string, unknown> {
  return typeof json === "object" && json !== null && !Array.isArray(json);
}

function flatten(json: unknown, from: "given" | "setting", prefix = ""): Ranked[] {
  return Object.entries(isObject(json) ? json : {}).flatMap(([key, value]) => {
    const name = prefix + key;
    return isObject(value) && optionsUnder(name).length > 0 ? flatten(value, from, `${name}.`) : { name, value, from };
  });
}

function shapeProblem(json: unknown): string | undefined {
  return isObject(json ?? {}) ? undefined : t("This must be an object, in braces.");
}

function refuse({ source }: GivenOptions, message: string | undefined): void {
  if (message) throw new InputError(`${source}: ${message}`);
}

/** For a command that has a machine but no program. Throws an InputError. */
export function withOptions(machine: Machine, options: GivenOptions): Machine {
  return configureMachine("", "", machine, { options }).machine;
}

/** For a machine that is not known yet. They are read as the default machine's, which takes the most. */
export function statedOptionsOf(options: GivenOptions): Machine["addedOptions"] {
  return withOptions(builtInMachine(DEFAULT_MACHINE), options).addedOptions;
}

/** Each list of assignments outranks those after it. */
function merge(...ranks: Ranked[][]): Ranked[] {
  return ranks.reduce((higher, lower) => [
    ...higher,
    ...lower.filter(({ name }) => !higher.some((other) => other.name === name)),
  ]);
}

function fixesFor(file: string, text: string, written: WrittenOption, { kind, guess }: Problem<Ranked>): Fix[] {
  const { name, nameSpan } = written;
  if (guess) return [replacement(nameSpan, guess)];
  const option = findOption(name);
  const choices = kind === "value" && option?.values.kind === "choice" ? option.values.choices : [];
  return [
    ...choices.map((choice) => ({
      title: t("Change to {0}", `${name}=${choice}`),
      edits: editOption(file, text, name, choice),
    })),
    // A key that is given twice would lose both of its values.
    ...(kind === "name" && option
      ? []
      : [{ title: t("Remove {0}", brief(name)), edits: editOption(file, text, name, undefined) }]),
  ];
}

function placeOf({ text, span, nameSpan, valueSpan }: WrittenOption, { kind }: Problem<Ranked>): Span {
  const place = kind === "name" ? nameSpan : kind === "value" && text ? valueSpan : span;
  return place.column < place.endColumn ? place : span;
}

/** A text with many errors would otherwise be read again for each. */
const MOST_PROBLEMS = 20;

/**
 * `base` with the program's options. `chosenBy` says where the machine came from; `override` is a machine given in place
 * of another that the file names. Only `sources.options`, which has no place in the file, throws an InputError.
 */
export function configureMachine(
  file: string,
  text: string,
  base: Machine,
  { options, defaultOptions }: OptionSources,
  chosenBy: "default" | "name" | "override" = "name",
): Configured {
  const diagnostics: Diagnostic[] = [];
  const report = (severity: Diagnostic["severity"], span: Span, message: string, fixes?: Fix[]): void =>
    void diagnostics.push({ severity, code: CODE, message, span, fixes });
  const reportSetting = (severity: Diagnostic["severity"], message: string): void =>
    report(severity, { file, line: 1, column: 1, endColumn: 1 }, t("In the setting mipsLab.options: {0}", message));

  if (options) refuse(options, shapeProblem(options.values));
  const badSetting = shapeProblem(defaultOptions);
  if (badSetting) reportSetting("error", badSetting);

  const commented = findOptionsLines(file, text)
    .flatMap((line) => (line.isLate ? [] : line.options))
    .slice(0, MAX_PAIRS + 1)
    .map((written) => {
      const value = jsonOfText(findOption(written.name)?.values, written.text ?? "");
      return { name: brief(written.name), value, from: "comment" as const, written };
    });
  const tooMany = commented.at(MAX_PAIRS);
  if (tooMany) {
    report("error", tooMany.written.span, t("There are more options than the limit of {0}.", MAX_PAIRS));
    return { machine: base, base, diagnostics };
  }
  // A machine file that was asked for by name outranks the setting, and so do its options.
  const defaults = flatten(defaultOptions, "setting").filter(
    ({ name }) => chosenBy === "default" || !Object.hasOwn(base.fileOptions, name),
  );

  const mayYield = ({ given: { from }, kind }: Problem<Ranked>): boolean =>
    (kind === "hardware" || kind === "conflict") &&
    (from === "setting" || (from === "comment" && chosenBy === "override"));
  let assignments = merge(flatten(options?.values, "given"), commented, defaults);
  let applied = applyOptions(base, assignments);
  for (let unfit; (unfit = applied.problems.find(mayYield));) {
    const { given, kind } = unfit;
    const message = t("{0} is not used. {1}", given.name, unfit.message);
    if (given.from === "comment") report("warning", given.written.span, message);
    else if (kind === "conflict") reportSetting("warning", message);
    assignments = assignments.filter((other) => other !== given);
    applied = applyOptions(base, assignments);
  }

  for (const problem of applied.problems.slice(0, MOST_PROBLEMS)) {
    const { given, kind, message } = problem;
    if (given.from === "comment") {
      const { written } = given;
      const isBare = written.text === undefined && (kind === "value" || !/^[\w.]+$/.test(given.name));
      const shown = isBare ? t("Write each option as KEY=VALUE, such as {0}.", "forwarding=false") : message;
      report("error", placeOf(written, problem), shown, fixesFor(file, text, written, problem));
    } else if (given.from === "setting") reportSetting("error", message);
    else if (options) refuse(options, message);
  }
  const addedOptions = { ...base.addedOptions, ...applied.values };
  // Much is worked out once for each machine object, so one without options stays the same object.
  const machine = applied.machine === base ? base : { ...applied.machine, addedOptions };
  return { machine: inDialect(machine), base, diagnostics };
}
