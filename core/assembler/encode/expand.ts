import { t } from "../../base/l10n";
import { FIELDS, placeField, type Instruction } from "../../isa/instruction";
import { Reg } from "../../isa/registers";
import type { Operand } from "../syntax/operands";
import type { InstructionStatement } from "../syntax/statements";
import { fitsSigned, isHalfOperand, type ExpansionLine, type Form, type Vocabulary } from "./forms";

const high = (value: number): number => value >>> 16;
/** The upper half to pair with a lower half that will be sign-extended. */
const carriedHigh = (value: number): number => high(value + 0x8000);

/** Turns one statement into words, by its form. How many words never depends on where a label falls. */
export class Expansion {
  readonly words: number[] = [];
  /** Instructions that it needs and the machine does not have. */
  missing: string[] | undefined;
  /** Instructions that it uses from outside the machine's own set. */
  borrowed: string[] | undefined;
  private readonly operands: readonly Operand[];

  constructor(
    private readonly statement: InstructionStatement,
    private readonly form: Form,
    private readonly vocabulary: Vocabulary,
    private readonly oneWord: boolean,
  ) {
    this.operands = statement.operands ?? [];
    if (form.instruction) this.real(form.instruction);
    else this.pseudo(form.steps ?? []);
  }

  private real(instruction: Instruction): void {
    let next = 0;
    let base = 0;
    const values = instruction.operands.map((field) => {
      if (field === this.form.omits) return field.omitted ?? 0;
      const operand = this.operands[next++];
      if (field.kind === "branch" || field.kind === "jump") return this.target(operand, field.kind);
      if (field.kind !== "address") return operand.expression ? operand.value : operand.register;
      const [offset, register] = this.reach(operand, instruction);
      base = register;
      return offset;
    });
    this.put(instruction, values, base);
  }

  private pseudo(steps: readonly ExpansionLine[]): void {
    this.form.slots.forEach(({ name }, index) => {
      const operand = this.operands[index];
      if (!operand.expression || !(name === "k" || name === "v" || name === "w")) return;
      if (name !== "w" && this.isShort(operand)) this.emit("addi", Reg.At, 0, operand.value);
      else this.loadAt(operand.value);
    });
    for (const { name, values } of steps) {
      if (name === "at=") this.loadAt(this.valueOf(values[0]));
      else if (name === "slot") this.words.push(...(this.vocabulary.machine.delaySlot ? [0] : []));
      else if (/^a(\+|$)/.test(values[1] ?? "")) this.access(name, this.valueOf(values[0]), values[1]);
      else this.emit(name, ...values.map((value) => this.valueOf(value)));
    }
  }

  private operandNamed(letter: string): Operand | undefined {
    const at = this.form.slots.findIndex(({ name }) => name === letter);
    return at < 0 ? undefined : this.operands[at];
  }

  private valueOf(text: string): number {
    if (text === "at") return Reg.At;
    if (text === "skip") return this.vocabulary.machine.delaySlot ? 2 : 1;
    if (text === "32-n") return 32 - this.valueOf("n");
    const letter = text[0];
    if (letter <= "9") return Number(text);
    const operand = this.operandNamed(letter);
    if (!operand) return this.operands[this.form.slots.findIndex(({ base }) => base === letter)].register;
    if (letter === "L") return this.target(operand, "branch");
    const value = !operand.expression ? operand.register : "kvw".includes(letter) ? Reg.At : operand.value;
    if (text.endsWith(".hi+")) return carriedHigh(value);
    return text.endsWith("+1") ? value + 1 : text.endsWith(".hi") ? high(value) : value;
  }

  /** The field of the branch or jump that is the next word. A number is a raw offset, or a jump's byte address. */
  private target({ value, symbolic }: Operand, kind: "branch" | "jump"): number {
    if (kind === "jump") return value >>> 2;
    const from = this.statement.address + 4 * this.words.length + this.vocabulary.machine.branchBase;
    return symbolic ? (value - from) >> 2 : value;
  }

  private isShort(operand: Operand): boolean {
    return operand.symbolic ? !this.statement.wide : fitsSigned(operand.value);
  }

  private loadAt(value: number): void {
    this.loadUpper(high(value));
    this.emit("ori", Reg.At, Reg.At, value);
  }

  private loadUpper(half: number): void {
    const { machine } = this.vocabulary;
    if (this.vocabulary.standIn("lui") || !machine.traits.isHandEncoded) return this.emit("lui", Reg.At, half);
    this.emit("ori", Reg.At, 0, half);
    this.emit("sll", Reg.At, Reg.At, 16);
  }

  private access(name: string, register: number, address: string): void {
    const instruction = this.find(name);
    const operand = this.operandNamed("a");
    if (!instruction || !operand) return void this.words.push(0);
    const part = address.match(/\d+/g)?.at(this.vocabulary.machine.bigEndian ? -1 : 0);
    const [offset, base] = this.reach(operand, instruction, part === undefined ? undefined : Number(part));
    this.put(instruction, [register, offset], base);
  }

  /** Emits what it takes to reach an address, and gives the offset and base. `part` is for one piece of an access. */
  private reach(operand: Operand, instruction: Instruction, part?: number): [offset: number, base: number] {
    const { kind, register, expression, symbolic } = operand;
    const value = operand.value + (part ?? 0);
    if (this.oneWord || !expression || isHalfOperand(operand)) return [value, register];
    const hasBase = kind === "address";
    // With a number and a base, MARS takes the short way in the first piece of a split access, but not in l.s.
    const isDirect = hasBase && !symbolic ? part === 0 || this.form.instruction !== undefined : part === undefined;
    if (isDirect && this.isShort(operand)) return [value, register];
    const isUnsigned =
      part === undefined && !symbolic && high(value) === 0 && instruction.operands[0].kind === "register";
    if (isUnsigned) this.emit("ori", Reg.At, 0, value);
    else this.loadUpper(carriedHigh(value));
    if (hasBase) this.emit("addu", Reg.At, Reg.At, register);
    return [isUnsigned ? 0 : value, Reg.At];
  }

  private find(name: string): Instruction | undefined {
    const instruction = this.vocabulary.standIn(name);
    if (instruction) return instruction;
    (this.missing ??= []).push(this.vocabulary.machine.isa.find(name) ? t("the standard {0}", name) : name);
    return undefined;
  }

  private emit(name: string, ...values: number[]): void {
    const instruction = this.find(name);
    if (!instruction) return void this.words.push(0);
    let next = 0;
    this.put(
      instruction,
      instruction.operands.map(({ omitted }) => omitted ?? values[next++]),
      0,
    );
  }

  private put(instruction: Instruction, values: readonly number[], base: number): void {
    let word = instruction.match | placeField(FIELDS.rs, base);
    for (let index = 0; index < values.length; index++)
      word |= placeField(instruction.operands[index].field, values[index]);
    this.words.push(word >>> 0);
    const { isa } = this.vocabulary.machine;
    if (isa.rules.borrowable && isa.isBorrowed(instruction)) (this.borrowed ??= []).push(instruction.name);
  }
}
