/**
 * A program with a handler, as data. It is a row of scenes. A scene sets all that it needs, and ends with every line low
 * and both timers stopped, so any of them can be taken out. The handler is made to fit the scenes that are left: it logs
 * Cause, EPC and SR, returns to the victim of an interrupt, and after an exception goes to the address in $28.
 */
import { hex32 } from "../../base/bits";
import { t } from "../../base/l10n";
import type { Answerer } from "../../machine/lab";
import type { Machine } from "../../machine/machine";
import { HANDLER } from "../../sim/models/buaa-p7/exceptions";
import { machineComments } from "../listing";

/** One word. */
export interface Statement {
  /** `name:` as an operand is a label of its scene, and `&name` is that label's address as a number. */
  readonly text: string;
  readonly label?: string;
  /** Without it the scene would be undefined, or would not end. */
  readonly isNeeded?: boolean;
  /** It is never run. */
  readonly isSkipped?: boolean;
  /** The bench raises the external interrupt here. */
  readonly isInterrupted?: boolean;
}

export interface Scene {
  readonly statements: readonly Statement[];
  /** What the handler must do for it besides. */
  readonly inHandler?: readonly string[];
  /** The label in the handler at which the bench raises the interrupt. Such a scene is the only one of its program. */
  readonly interruptsHandlerAt?: string;
  /** The handler's statements before its `eret`, which put $28 into EPC. All scenes of a program have the same. */
  readonly beforeReturn?: string;
}

export interface Script {
  readonly scenes: readonly Scene[];
  readonly answerer?: Answerer;
}

export interface ScriptSource {
  readonly source: string;
  readonly interruptAt: readonly number[];
}

const ORIGIN = 0x3000;
export const WORDS_BEFORE_HANDLER = (HANDLER - ORIGIN) / 4;
const TRANSFER = /^[bj]/;

/** Reads statements between semicolons. In front of one, `!` marks it as needed, `-` as skipped and `*` as interrupted. */
export function statementsOf(written: string): Statement[] {
  const parts = written.split(";").flatMap((part) => {
    const [, marks, label, text] = /^([!*-]*)(?:(\w+): )?(.*)$/s.exec(part.trim()) as (string | undefined)[];
    return text ? { marks: marks ?? "", label, text } : [];
  });
  return parts.map(({ marks, label, text }, index) => ({
    text,
    label,
    // Taking out a delay slot would put the next statement there, which may be a jump.
    isNeeded: marks.includes("!") || !!label || [text, parts[index - 1]?.text ?? ""].some((one) => TRANSFER.test(one)),
    isSkipped: marks.includes("-"),
    isInterrupted: marks.includes("*"),
  }));
}

export function sceneOf(written: string, inHandler = ""): Scene {
  return { statements: statementsOf(written), inHandler: statementsOf(inHandler).map(({ text }) => text) };
}

export function usesGenerator({ statements, interruptsHandlerAt }: Scene): boolean {
  return interruptsHandlerAt !== undefined || statements.some(({ isInterrupted }) => isInterrupted);
}

function handlerOf({ scenes, answerer }: Script): Statement[] {
  const answer = scenes.some(usesGenerator) ? "sb $0, 0x7f20($0)" : "";
  // A CPU that answers by itself has done so sooner than the model, so Cause is read once both lines are low.
  const opening =
    answer && answerer === "cpu"
      ? `entry: mfc0 $27, $14; ${answer}; nop; mfc0 $26, $13; mfc0 $25, $12`
      : `entry: mfc0 $26, $13; mfc0 $27, $14; mfc0 $25, $12; ${answer}`;
  const extras = [...new Set(scenes.flatMap(({ inHandler = [] }) => inHandler))].join(";");
  return statementsOf(
    `${opening}; ${extras}; andi $26, $26, 0x7c; choose: bne $26, $0, skip:; nop; back: eret; ori $24, $0, 1;
    skip: ${scenes.at(0)?.beforeReturn ?? "mtc0 $28, $14"}; leave: eret; sw $28, 0x100($0)`,
  ).map((statement) => ({
    ...statement,
    isInterrupted: scenes.some(({ interruptsHandlerAt: label }) => label !== undefined && label === statement.label),
  }));
}

/** The parts before the handler. hi and lo are set first if the handler reads them. */
function mainPartsOf({ scenes }: Script): (readonly Statement[])[] {
  const readsHiLo = scenes.some(({ inHandler = [] }) => inHandler.some((text) => /^mf(hi|lo)/.test(text)));
  return [
    statementsOf(readsHiLo ? "mthi $0; mtlo $0" : ""),
    ...scenes.map(({ statements }) => statements),
    statementsOf("end: beq $0, $0, end:; nop"),
  ];
}

/** The words before the handler. */
export function lengthOf(script: Script): number {
  return mainPartsOf(script).flat().length;
}

export function mnemonicsOf(script: Script): string[] {
  const names = [...mainPartsOf(script).flat(), ...handlerOf(script)].map(({ text }) => text.split(" ")[0]);
  return [...new Set(names)].filter((name) => name !== "nop" && name !== ".word");
}

/** The scene that has a statement at this address. */
export function sceneAt(script: Script, address: number): Scene | undefined {
  const [opening] = mainPartsOf(script);
  let end = ORIGIN + 4 * opening.length;
  return script.scenes.find(({ statements }) => address < (end += 4 * statements.length));
}

export function sourceOfScript(machine: Machine, script: Script, comments: readonly string[] = []): ScriptSource {
  const interruptAt: number[] = [];
  const linesOf = (statements: readonly Statement[], start: number, suffix: string): string[] => {
    const addressOf = (name: string): string =>
      `0x${(start + 4 * statements.findIndex(({ label }) => label === name)).toString(16)}`;
    return statements.map(({ text, label, isInterrupted }, index) => {
      const [name, ...operands] = text
        .replace(/(\w+):/, `$1${suffix}`)
        .replace(/&(\w+)/, (_, named: string) => addressOf(named))
        .split(" ");
      const named = /&(\w+)/.exec(text)?.[1];
      const remark = isInterrupted ? t("the external interrupt rises here") : named && named + suffix;
      if (isInterrupted) interruptAt.push(start + 4 * index);
      const line = `${(label ? `${label}${suffix}:` : "").padEnd(7)} ${name.padEnd(5)} ${operands.join(" ")}`;
      return remark ? `${line.padEnd(34)}# ${remark}` : line.trimEnd();
    });
  };
  const parts = mainPartsOf(script);
  let address = ORIGIN;
  const main = parts.flatMap((statements, index) => {
    const isNumbered = script.scenes.length > 1 && index < parts.length - 1;
    const lines = linesOf(statements, address, isNumbered ? `${index}` : "");
    address += 4 * statements.length;
    return lines;
  });
  const handler = linesOf(handlerOf(script), HANDLER, "");
  const flags = interruptAt.map((at) => `--interrupt-at ${hex32(at).replace("0x0000", "0x")}`).join(" ");
  const heading = [...comments, ...(flags ? [t("Run it with {0}", flags)] : [])].map((comment) => `# ${comment}`);
  const lines = [...machineComments(machine), ...heading, ...main, ".ktext 0x4180", ...handler];
  return { source: `${lines.join("\n")}\n`, interruptAt };
}
