import { t } from "../../base/l10n";
import { effectsOf } from "../../isa/effects";
import { biasOf, FIELDS, placeField, type Instruction } from "../../isa/instruction";
import { Reg } from "../../isa/registers";
import type { Operand } from "../syntax/operands";
import type { InstructionStatement } from "../syntax/statements";
import { fitsSigned, isHalfOperand, type ExpansionLine, type Form, type Vocabulary } from "./forms";

const high = (value: number): number => value >>> 16;
/** The upper half to pair with a lower half that will be sign-extended. */
const carriedHigh = (value: number): number => high(value + 0x8000);

/** The furthest that a piece of a split access lies from its address. */
const PIECES_SPAN = 4;

/** Turns one statement into words, by its form. How many words never depends on where a label falls. */
export class Expansion {
  readonly words: number[] = [];
  /** Instructions that it needs and the machine does not have. */
  missing: string[] | undefined;
  /** Instructions that it uses from outside the machine's own set. */
  borrowed: string[] | undefined;
  private readonly operands: readonly Operand[];
  private hasAddressInAt = false;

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
      if (this.buildsShortest) this.loadConstant(Reg.At, operand.value, operand.symbolic);
      else if (name !== "w" && this.isShort(operand)) this.emit("addi", Reg.At, 0, operand.value);
      else this.loadAt(operand.value);
    });
    for (const { name, values } of steps) {
      if (name === "at=") this.loadAt(this.valueOf(values[0]));
      else if (name === "li")
        this.loadConstant(this.valueOf(values[0]), this.valueOf(values[1]), this.isSymbolic(values[1]));
      else if (name === "la") this.loadAddress(this.valueOf(values[0]), this.operands[1]);
      else if (name === "slot") this.words.push(...(this.vocabulary.machine.delaySlot ? [0] : []));
      else if (/^a(\+|$)/.test(values[1] ?? "")) this.access(name, this.valueOf(values[0]), values[1]);
      else this.emit(name, ...values.map((value) => this.valueOf(value)));
    }
  }

  private get buildsShortest(): boolean {
    return this.vocabulary.dialect.buildsValues === "shortest";
  }

  private isSymbolic(text: string): boolean {
    return this.operandNamed(text[0])?.symbolic ?? false;
  }

  private operandNamed(letter: string): Operand | undefined {
    const at = this.form.slots.findIndex(({ name }) => name === letter);
    return at < 0 ? undefined : this.operands[at];
  }

  private valueOf(text: string): number {
    if (text === "at") return Reg.At;
    if (text === "skip") return this.vocabulary.machine.delaySlot ? 2 : 1;
    if (text === "32-n") return 32 - this.valueOf("n");
    if (text.includes(":")) return text.split(":").reduce((code, part) => (code << 10) | this.valueOf(part), 0);
    const letter = text[0];
    if (letter <= "9") return Number(text);
    const operand = this.operandNamed(letter);
    if (!operand) return this.operands[this.form.slots.findIndex(({ base }) => base === letter)].register;
    if (letter === "L") return this.target(operand, "branch");
    const value = !operand.expression ? operand.register : "kvw".includes(letter) ? Reg.At : operand.value;
    if (text.endsWith(".neg")) return -value;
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

  private loadConstant(register: number, value: number, symbolic: boolean): void {
    const word = value | 0;
    if (!symbolic && fitsSigned(word)) return this.emit("addiu", register, 0, word);
    if (!symbolic && high(word) === 0) return this.emit("ori", register, 0, word);
    this.loadUpper(high(word), register);
    if (symbolic || word & 0xffff) this.emit("ori", register, register, word);
  }

  private loadAddress(register: number, operand: Operand): void {
    const { value, symbolic, register: base } = operand;
    this.hasAddressInAt = register === Reg.At;
    if (isHalfOperand(operand) || (!symbolic && fitsSigned(value))) return this.emit("addiu", register, base, value);
    const part = base !== 0 && base === register ? Reg.At : register;
    if (!symbolic) this.loadConstant(part, value, false);
    else {
      this.loadUpper(carriedHigh(value), part);
      this.emit("addiu", part, part, value);
    }
    if (base !== 0) this.emit("addu", register, part, base);
  }

  private loadUpper(half: number, register: number = Reg.At): void {
    const { machine } = this.vocabulary;
    if (this.vocabulary.standIn("lui") || !machine.traits.isHandEncoded) return this.emit("lui", register, half);
    this.emit("ori", register, 0, half);
    this.emit("sll", register, register, 16);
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
    if (this.hasAddressInAt) return [part ?? 0, Reg.At];
    if (this.oneWord || !expression || isHalfOperand(operand)) return [value, register];
    if (this.buildsShortest) return this.reachShortest(operand, instruction, part);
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

  private reachShortest(operand: Operand, instruction: Instruction, part?: number): [offset: number, base: number] {
    const { value, symbolic, register: base } = operand;
    const isWrapped = this.vocabulary.dialect.wrapsOffsets && base !== 0 && high(value) === 0;
    const last = value + (part === undefined ? 0 : PIECES_SPAN);
    if (!symbolic && (isWrapped || (fitsSigned(value) && fitsSigned(last)))) return [value + (part ?? 0), base];
    if (part !== undefined) {
      // The pieces share one address, so that none can carry into the upper half.
      this.loadAddress(Reg.At, operand);
      return [part, Reg.At];
    }
    const [target] = this.operands;
    const isFree =
      effectsOf(instruction).register !== undefined && !effectsOf(instruction).memory && target.register !== base;
    const upper = isFree && target.register !== 0 ? target.register : Reg.At;
    this.loadUpper(carriedHigh(value), upper);
    if (base !== 0) this.emit("addu", upper, upper, base);
    return [value, upper];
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
    const hasAll = values.length === instruction.operands.length;
    this.put(instruction, hasAll ? values : instruction.operands.map(({ omitted }) => omitted ?? values[next++]), 0);
  }

  private put(instruction: Instruction, values: readonly number[], base: number): void {
    let word = instruction.match | placeField(FIELDS.rs, base);
    for (let index = 0; index < values.length; index++) {
      const operand = instruction.operands[index];
      word |= placeField(operand.field, values[index] + biasOf(operand, word));
    }
    this.words.push(word >>> 0);
    const { isa } = this.vocabulary.machine;
    if (isa.rules.borrowable && isa.isBorrowed(instruction)) (this.borrowed ??= []).push(instruction.name);
  }
}
