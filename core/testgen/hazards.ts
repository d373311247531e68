/**
 * Cases in which one instruction needs what another has just written. Each is kept only if the consumer would act
 * differently on the value that the register had before, so a missing forward or stall cannot pass unseen.
 */
import type { Instruction } from "../isa/instruction";
import { Reg } from "../isa/registers";
import type { Case, Draft } from "./draft";
import type { Step } from "./interpreter";
import { isRegisterField, NOP, registerIn, type Line } from "./listing";
import { jumpTo, placeVisibly, prepare, readBack, slot } from "./operands";
import { ifDefined, semanticsOf, UNDEFINED, type ConsumerKind } from "./semantics";

export interface Pair {
  readonly producer: Instruction;
  readonly consumer: Instruction;
  /** The consumer's operand, as its `does` names it. */
  readonly operand: string;
  /** 1 if the consumer comes next. */
  readonly distance: number;
  /** The producer writes $0, which must still read as 0. */
  readonly isZero?: boolean;
  /** Writes the same register a little earlier, and must lose. */
  readonly older?: Instruction;
}

const SEARCHES = 200;

/** Prepares a producer whose result passes `accepts`, by trying operands that are made from `near`. */
function prepareResult(
  draft: Draft,
  instruction: Instruction,
  fields: Line,
  near: number,
  accepts: (value: number) => boolean,
): Line {
  const { random } = draft;
  const semantics = semanticsOf(instruction);
  const small = 1 + random.below(15);
  const candidates = [
    near,
    near,
    0,
    0,
    -1,
    ~near,
    small,
    near + small,
    near - small,
    near ^ small,
    near >> 2,
    near << 2,
    2,
  ];
  for (let search = 0; search < SEARCHES; search++) {
    const chosen = new Map<string, number>();
    const choose = (name: string): number =>
      chosen.get(name) ?? (chosen.set(name, random.pick(candidates)), choose(name));
    const read = (name: string): number => choose(name) & (name === "imm" ? 0xffff : name === "sa" ? 31 : -1);
    const inputs = semantics.loads
      ? { read: () => 0, load: (_: number, size: number) => choose("memory") & (-1 >>> (32 - 8 * size)) }
      : { read, load: () => 0 };
    const result = ifDefined(() => semantics.evaluate(inputs).register);
    if (result === undefined || !accepts(result)) continue;
    const word = random.pick(draft.words);
    let line = fields;
    for (const [name, value] of chosen) {
      if (name === "memory") draft.set(word, value);
      else if (name === "hi" || name === "lo") draft.set(name === "hi" ? Reg.Hi : Reg.Lo, value);
      else if (name === "imm") line = { ...line, ...draft.immediate(value) };
      else if (name === "sa") line = { ...line, sa: value & 31 };
      else if (isRegisterField(name)) line = { ...line, [name]: value === 0 ? 0 : draft.registerWith(value) };
    }
    const lane = draft.target.machine.bigEndian ? 4 - (semantics.access?.size ?? 4) : 0;
    return prepare(draft, instruction, { fields: line, word, lane });
  }
  throw UNDEFINED;
}

function destinationField(instruction: Instruction, register: number): Line {
  const { destination = "" } = semanticsOf(instruction);
  if (isRegisterField(destination)) return { [destination]: register };
  if (registerIn({}, destination) !== register) throw UNDEFINED;
  return {};
}

/** A producer whose result suits the use that it will be put to. */
function prepareProducer(draft: Draft, instruction: Instruction, register: number, use: ConsumerKind): Line {
  const fields = destinationField(instruction, register);
  const { produces, readsHiLo } = semanticsOf(instruction);
  if (produces === "link") return prepare(draft, instruction, { fields }, "called");
  if (use === "jump") {
    draft.follows = draft.ahead("landing");
    const address = draft.addressAt(draft.follows);
    return prepareResult(draft, instruction, fields, address, (value) => value === address);
  }
  if (use === "address") {
    const { dataStart } = draft.target.machine.memory;
    const near = dataStart + 4 * (1 + draft.random.below(24));
    return prepareResult(draft, instruction, fields, near, (value) => Math.abs(value - dataStart) < 0x7000);
  }
  if (draft.random.chance(0.3)) for (const half of readsHiLo) draft.set(half === "hi" ? Reg.Hi : Reg.Lo);
  return prepare(draft, instruction, { fields });
}

function fillers(draft: Draft, count: number): Line[] {
  return Array.from({ length: Math.max(0, count) }, () => (draft.random.chance(0.5) ? NOP : draft.mark()));
}

function effectOf(step: Step | undefined): string {
  return step ? JSON.stringify([[...step.writes], step.goesTo]) : "";
}

/** The register that the pair shares: the one that either instruction insists on, or any. */
function sharedRegister(draft: Draft, { producer, operand, isZero }: Pair): number {
  const fixed = [semanticsOf(producer).destination ?? "rd", operand].find((name) => !isRegisterField(name));
  return isZero ? 0 : fixed ? draft.reserve(registerIn({}, fixed)) : draft.freeRegister();
}

/** A call, and the consumer in its delay slot or at the place called. A consumer that jumps returns from the call. */
function placeAfterCall(draft: Draft, call: Line, consumer: Line, distance: number, returns: boolean): void {
  const inSlot = draft.target.machine.delaySlot && distance === 1;
  draft.place(call, ...slot(draft, inSlot ? consumer : NOP), draft.mark());
  if (returns) draft.place(...jumpTo(draft, "after"));
  draft.anchor("called");
  if (inSlot) return draft.place(...readBack(draft, consumer));
  draft.place(...fillers(draft, distance - 1 - slot(draft).length));
  placeVisibly(draft, consumer);
  draft.anchor("after");
}

export function pairCase(pair: Pair): Case {
  const { producer, consumer, operand, distance, isZero, older } = pair;
  const { sources } = semanticsOf(consumer);
  const use = sources.find(({ name }) => name === operand)?.kind ?? "alu";
  const isCall = semanticsOf(producer).produces === "link";
  return (draft, tries) => {
    const { random } = draft;
    const register = sharedRegister(draft, pair);
    if (!isZero && (tries > 1 || !draft.state.has(register)))
      draft.setRegister(register, use === "branch" ? random.pick([0, 1, -1]) : random.below(0x8000));
    const first = older && prepare(draft, older, { fields: destinationField(older, register) });
    const line = prepareProducer(draft, producer, register, isZero ? "alu" : use);
    const resultOf = (writer: Line): number | undefined =>
      draft.preview(writer, undefined, isCall ? draft.ahead("producer") : undefined).writes.get(register);
    const result = resultOf(line);
    if (result === undefined) throw UNDEFINED;
    const right = isZero ? 0 : result;

    let fields: Line = isRegisterField(operand) ? { [operand]: register } : {};
    // When two registers are equal, any wrong value of either changes the comparison.
    const other = sources.find(({ name, kind }) => name !== operand && kind === "branch")?.name;
    if (other && isRegisterField(other) && tries < 8) fields = { ...fields, [other]: draft.registerWith(right) };
    const user = prepare(draft, consumer, { fields, changes: new Map([[register, right]]) });

    const wrong = isZero ? result : first ? resultOf(first) : draft.state.get(register);
    // $0 always reads as 0, so its wrong value is tried in the register that marks use.
    const stand = isZero ? draft.scratch : register;
    const trial = isRegisterField(operand) ? { ...user, [operand]: stand } : user;
    const [withRight, withWrong] = [right, wrong ?? right].map((value) =>
      effectOf(ifDefined(() => draft.preview(trial, new Map([[stand, value]])))),
    );
    const isIntact = resultOf(line) === result;

    if (first) draft.place(first, ...fillers(draft, distance === 1 ? random.below(2) : 0));
    draft.anchor("producer");
    if (isCall) placeAfterCall(draft, line, user, distance, use === "jump");
    else {
      draft.place(line, ...fillers(draft, distance - 1));
      placeVisibly(draft, user);
    }
    if (withRight === withWrong || !isIntact) throw UNDEFINED;
  };
}

/** `second` comes `distance` after `first`, and both use hi and lo, or the same word of memory. */
export function sequenceCase(first: Instruction, second: Instruction, distance: number): Case {
  return (draft) => {
    const word = draft.random.pick(draft.words);
    const lines = [first, second].map((instruction) => prepare(draft, instruction, { word }));
    draft.place(lines[0], ...fillers(draft, distance - 1));
    placeVisibly(draft, lines[1]);
    draft.place(...readBack(draft, lines[0]));
  };
}

/** `follower` comes straight after a branch or jump: in its delay slot, or where it must be cancelled. */
export function followerCase(transfer: Instruction, follower: Instruction, isTaken: boolean): Case {
  return (draft) => {
    const { sources, isConditional } = semanticsOf(transfer);
    const tested = sources.filter(({ name, kind }) => kind === "branch" && isRegisterField(name));
    const fields = Object.fromEntries(tested.map(({ name }) => [name, draft.registerWith(draft.random.below(3) - 1)]));
    const line = prepare(draft, transfer, { fields });
    const next = prepare(draft, follower);
    const before = readBack(draft, next);
    for (const reader of before) draft.defineInputsOf(reader);
    if (isConditional && (draft.preview(line).goesTo !== undefined) !== isTaken) throw UNDEFINED;
    draft.place(line, next, draft.mark());
    draft.anchor("landing");
    draft.place(...before, draft.mark());
  };
}
