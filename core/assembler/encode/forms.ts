import { maskOf } from "../../base/bits";
import { msg } from "../../base/l10n";
import { effectsOf, haveSameEffects } from "../../isa/effects";
import { defineInstruction, widthOf, type Operand as FieldOperand, type Instruction } from "../../isa/instruction";
import { LOONGSON_MULTI, MIPS32 } from "../../isa/tables";
import { isExtension } from "../../machine/dialects";
import type { Machine } from "../../machine/machine";
import type { Dialect } from "../dialects/dialect";
import { dialectOf } from "../dialects/dialects";
import { isHalf, type Operand } from "../syntax/operands";
import { pseudoInstructions, TWINS, type Pseudo } from "./pseudo";

/** What one operand of a form accepts. */
export interface Slot {
  /** Its letter in the table of pseudo-instructions, or its name in the instruction's syntax. */
  readonly name: string;
  readonly accepts: readonly Operand["kind"][];
  /** The values that fit. */
  readonly min: number;
  readonly max: number;
  readonly role?: "target" | "address" | "immediate";
  /** The letter of the base register, in a slot such as `u(s)`. */
  readonly base?: string;
  /** It takes no value that depends on a label. */
  readonly isLiteral?: boolean;
  /** Its register must be the first operand's. */
  readonly repeatsFirst?: boolean;
}

export interface ExpansionLine {
  readonly name: string;
  readonly values: readonly string[];
}

/** One way to write a mnemonic: a real instruction with the operands that it is given, or a list of steps. */
export interface Form {
  readonly slots: readonly Slot[];
  readonly instruction?: Instruction;
  /** The operand of `instruction` that this form leaves out. */
  readonly omits?: FieldOperand;
  readonly steps?: readonly ExpansionLine[];
}

export interface Mnemonic {
  readonly name: string;
  /** Pass it through `t`. */
  readonly description: string;
  /** Absent for a pseudo-instruction. */
  readonly instruction?: Instruction;
  readonly forms: readonly Form[];
}

const ANY = { min: -Infinity, max: Infinity };
const SIGNED = { min: -0x8000, max: 0x7fff };
const UNSIGNED = { min: 0, max: 0xffff };
export const HALFWORD = { min: -0x8000, max: 0xffff };

export function within(value: number, { min, max }: { min: number; max: number }): boolean {
  return value >= min && value <= max;
}

export function fitsSigned(value: number): boolean {
  return within(value, SIGNED);
}

function realSlot({ name, kind, field, countsFrom }: FieldOperand, { signExtends }: Instruction): Slot {
  if (kind === "register" || kind === "cp0") return { name, accepts: ["register"], ...ANY };
  if (kind === "float" || kind === "double") return { name, accepts: ["float-register"], ...ANY };
  if (kind === "address") return { name, accepts: ["address", "value"], ...ANY, role: "address" };
  if (countsFrom) return { name, accepts: ["value"], min: 1, max: 32 };
  if (kind === "number") return { name, accepts: ["value"], min: 0, max: maskOf(widthOf(field)) };
  if (kind === "immediate")
    return { name, accepts: ["value"], ...(signExtends ? SIGNED : UNSIGNED), role: "immediate" };
  return { name, accepts: ["value"], ...ANY, role: "target" };
}

function realForms(instruction: Instruction): Form[] {
  const { operands } = instruction;
  const omits = operands.find(({ omitted }) => omitted !== undefined);
  const slotsOf = (given: readonly FieldOperand[]): Slot[] => given.map((operand) => realSlot(operand, instruction));
  const full = { slots: slotsOf(operands), instruction };
  return omits
    ? [{ slots: slotsOf(operands.filter((operand) => operand !== omits)), instruction, omits }, full]
    : [full];
}

const LITERAL_RANGES = new Map(
  Object.entries({
    m: { min: -0x7fff, max: 0x8000 },
    p: { min: -0x8001, max: 0x7ffe },
    B: { min: 0, max: 1023 },
    C: { min: 0, max: 1023 },
  }),
);

function pseudoSlot(pattern: string): Slot {
  if (pattern.endsWith("=d")) return { ...pseudoSlot(pattern[0]), repeatsFirst: true };
  const only = Number(pattern.slice(1));
  const literal = pattern[0] === "=" ? { min: only, max: only } : LITERAL_RANGES.get(pattern);
  if (literal) return { name: pattern, accepts: ["value"], ...literal, isLiteral: true };
  const [name, base] = pattern.split(/[()]/);
  const range =
    name === "n" ? { min: 0, max: 31 } : name === "u" ? UNSIGNED : name === "h" || name === "c" ? SIGNED : ANY;
  if (base) return { name, accepts: ["address"], ...range, base };
  if (name === "a") return { name, accepts: ["address", "value"], ...ANY, role: "address" };
  if (name === "L") return { name, accepts: ["value"], ...ANY, role: "target" };
  if (name === "f" || name === "g") return { name, accepts: ["float-register"], ...ANY };
  if (name === "v") return { name, accepts: ["register", "value"], ...ANY };
  return { name, accepts: [["d", "s", "t", "ra", "z"].includes(name) ? "register" : "value"], ...range };
}

function parseSteps(text: string): ExpansionLine[] {
  return text.split("; ").map((step) => {
    const [name, ...values] = step.replace("=", "= ").split(" ");
    return { name, values };
  });
}

const OWN_STEPS = new Set(["slot", "at=", "li", "la"]);

let nop: Instruction | undefined;

/** The zero word, which is in no machine's table. */
export function nopInstruction(): Instruction {
  return (nop ??= defineInstruction("nop", {
    syntax: "",
    fixed: { opcode: 0 },
    description: msg("Does nothing. Its word is all zeros."),
  }));
}

export function isStandard(name: string): boolean {
  return Object.hasOwn(MIPS32, name);
}

/** False where a machine file has given the name other operands or another meaning, which an expansion cannot rely on. */
function isUnchanged(instruction: Instruction): boolean {
  const { name, syntax, does } = instruction;
  if (isExtension(instruction)) return true;
  return [MIPS32[name], LOONGSON_MULTI[name]].some(
    (standard) =>
      standard?.syntax === syntax &&
      (standard.does === does ||
        (!!standard.does && !!does && haveSameEffects(effectsOf(standard), effectsOf(instruction)))),
  );
}

/** The mnemonics of one machine, worked out as they are met. */
export class Vocabulary {
  private static readonly known = new WeakMap<Machine, Vocabulary>();
  private readonly mnemonics = new Map<string, Mnemonic>();

  private readonly standIns = new Map<string, Instruction | undefined>();

  readonly dialect: Dialect;
  private readonly pseudos: ReadonlyMap<string, Pseudo>;

  private constructor(readonly machine: Machine) {
    this.dialect = dialectOf(machine);
    this.pseudos = new Map([...pseudoInstructions(), ...Object.entries(this.dialect.pseudos(machine.delaySlot))]);
  }

  static of(machine: Machine): Vocabulary {
    const vocabulary = this.known.get(machine) ?? new Vocabulary(machine);
    this.known.set(machine, vocabulary);
    return vocabulary;
  }

  find(written: string): Mnemonic | undefined {
    const name = written.toLowerCase();
    const mnemonic = this.mnemonics.get(name) ?? this.build(name);
    if (mnemonic) this.mnemonics.set(name, mnemonic);
    return mnemonic;
  }

  /** The machine's own instructions first. */
  names(): string[] {
    const pseudos = [...this.pseudos].filter(([, { description }]) => description).map(([name]) => name);
    return [...new Set([...this.machine.isa.all.map(({ name }) => name), "nop", ...pseudos])];
  }

  /** With the destination given twice, where the dialect lets it stand for the first source too. */
  completed({ name, forms }: Mnemonic, operands: readonly Operand[]): readonly Operand[] {
    if (!this.dialect.repeatsDestination.has(name) || operands.length === 0) return operands;
    const fit = (tried: readonly Operand[]): boolean => forms.some((form) => hasShape(form, tried));
    const longer = [operands[0], ...operands];
    return !fit(operands) && fit(longer) ? longer : operands;
  }

  /** The instruction that an expansion uses where MARS uses `name`. */
  standIn(name: string): Instruction | undefined {
    if (!this.standIns.has(name)) {
      const names = this.machine.traits.isHandEncoded ? [name, TWINS.get(name) ?? ""] : [name];
      this.standIns.set(
        name,
        names.map((one) => this.machine.isa.find(one)).find((one) => one && isUnchanged(one)),
      );
    }
    return this.standIns.get(name);
  }

  /** Whether the machine has the instructions that a form's own steps name. */
  canRun({ steps = [] }: Pick<Form, "steps">): boolean {
    return steps.every(({ name }) => OWN_STEPS.has(name) || this.standIn(name));
  }

  private build(name: string): Mnemonic | undefined {
    const instruction = this.machine.isa.find(name) ?? (name === "nop" ? nopInstruction() : undefined);
    // A machine's own sgt has nothing to do with MARS's, and a missing add has no further forms either.
    const found = this.pseudos.get(name);
    const pseudo = Boolean(instruction) === (found?.description === undefined) ? found : undefined;
    const description = instruction?.description ?? pseudo?.description;
    if (description === undefined) return undefined;
    const expansions = Object.entries(pseudo?.forms ?? {}).map(([pattern, text]) => {
      const slots = (pattern.match(/\S+/g) ?? []).map(pseudoSlot);
      const choices = text.split(" | ").map((steps) => ({ slots, steps: parseSteps(steps) }));
      return choices.find((choice) => this.canRun(choice)) ?? choices[0];
    });
    return {
      name,
      description,
      instruction,
      forms: [...(instruction && !pseudo?.hidesInstruction ? realForms(instruction) : []), ...expansions],
    };
  }
}

export function acceptsKind(slot: Slot, operand: Operand): boolean {
  if (!slot.accepts.includes(operand.kind)) return false;
  if (slot.base) return (slot.name === "") === (operand.expression === undefined);
  return (slot.name !== "ra" || operand.register === 31) && (slot.name !== "z" || operand.register === 0);
}

/** Whether the operands are of the right number and kinds, whatever their values. */
export function hasShape({ slots }: Form, operands: readonly Operand[]): boolean {
  return (
    slots.length === operands.length &&
    slots.every(
      (slot, index) => acceptsKind(slot, operands[index]) && (!slot.repeatsFirst || repeatsFirst(operands, index)),
    )
  );
}

function repeatsFirst(operands: readonly Operand[], index: number): boolean {
  return operands[index].kind !== "value" && operands[index].register === operands[0].register;
}

/** `%hi(x)` and `%lo(x)` fill a 16-bit field as they are. */
export function isHalfOperand({ expression }: Operand): boolean {
  return expression !== undefined && isHalf(expression.token);
}

export function operandFor(
  role: Slot["role"],
  form: Form | undefined,
  operands: readonly Operand[],
): Operand | undefined {
  const at = form ? form.slots.findIndex((slot) => slot.role === role) : -1;
  return at < 0 ? undefined : operands[at];
}
