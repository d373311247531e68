/** One instruction as WebAssembly, from the trees of its `does`. */
import { parseExpression } from "../../expression/parse";
import type { Expression } from "../../expression/tree";
import {
  chosenDestination,
  effectsOf,
  effectsOfAssignments,
  evaluatedNodes,
  parseDoes,
  spell,
  type Effect,
  type Effects,
  type Update,
} from "../../isa/effects";
import { Reg } from "../../isa/registers";
import { Alu } from "../execute/alu";
import { Kind, NO_REGISTER, UNCHOSEN, type Execution, type Op } from "../execute/op";
import { ExpressionWriter } from "./expressions";
import { canWriteFloat, CONDITIONAL_MOVES, floatCondition, writeFloat } from "./float";
import type { MachineCode } from "./machine-code";
import { W } from "./wasm";

/** Locals: a value, and whether it is to be written or jumped to, where that is not always so. */
export interface Outcome {
  readonly value: number;
  readonly applies?: number;
}

const MAX_NODES = 1000;

// prettier-ignore
const TRAP_CONDITIONS = new Map(Object.entries({
  teq: "rs == rt", tne: "rs != rt", tge: "signed(rs) >= rt", tlt: "signed(rs) < rt", tgeu: "rs >= rt", tltu: "rs < rt",
}));

function trapCondition({ instruction, usesImmediate }: Op): Expression | undefined {
  const condition = TRAP_CONDITIONS.get(instruction?.name.replace("i", "") ?? "");
  return condition ? parseExpression(usesImmediate ? condition.replace("rt", "sext(imm)") : condition) : undefined;
}

/** lwl, lwr, swl and swr on whole words. Their routine goes byte by byte, which only a watchpoint or a fault can tell. */
function unalignedEffects({ instruction }: Op, bigEndian: boolean): Effects | undefined {
  const word = "mem32[rs + sext(imm) & ~3]";
  const [fromTop, fromBottom] = ["8 * (~(rs + sext(imm)) & 3)", "8 * (rs + sext(imm) & 3)"];
  const [left, right] = bigEndian ? [fromBottom, fromTop] : [fromTop, fromBottom];
  const merge = (target: string, source: string, shift: string): string =>
    `${target} = ${source} ${shift} | ${target} & ~(-1 ${shift})`;
  const does = new Map([
    ["lwl", merge("rt", word, `<< ${left}`)],
    ["lwr", merge("rt", word, `>> ${right}`)],
    ["swl", merge(word, "rt", `>> ${left}`)],
    ["swr", merge(word, "rt", `<< ${right}`)],
  ]).get(instruction?.name ?? "");
  return does ? effectsOfAssignments(parseDoes(does).assignments) : undefined;
}

function effectsOfOp(op: Op, bigEndian: boolean): Effects | undefined {
  const { instruction } = op;
  if (!instruction) return op.kind === Kind.Routine ? {} : undefined;
  return instruction.does === undefined ? unalignedEffects(op, bigEndian) : effectsOf(instruction);
}

/** Whether only its data tells if it writes its destination. */
export function mayKeepDestination({ instruction, float, dest }: Op): boolean {
  if (dest === UNCHOSEN) return true;
  if (float) return CONDITIONAL_MOVES.has(float.verb);
  return instruction !== undefined && effectsOf(instruction).register?.update.kind === "choice";
}

/** For a branch or jump with no data. One that links on a condition is translated only if that is the branch's own. */
export function setOutcome(x: Execution, taken: boolean): void {
  x.taken = taken;
  if (!taken && mayKeepDestination(x.op)) x.dest = NO_REGISTER;
}

/** The test of an update that writes if it holds, and else keeps. */
function simpleCondition({ update }: Effect): string | undefined {
  const isSimple = update.kind === "choice" && update.yes.kind === "write" && update.no.kind === "keep";
  return isSimple ? spell(update.condition) : undefined;
}

/** The trace tells only whether a jump was taken, so that must also tell whether it linked. */
function isPlainJump(op: Op, { pc, register }: Effects): boolean {
  if (!pc || op.loads || op.stores) return !pc;
  if (op.dest === UNCHOSEN) return false;
  if (register?.update.kind !== "choice") return true;
  return simpleCondition(pc) !== undefined && simpleCondition(pc) === simpleCondition(register);
}

/** A `let` is written out at each use, and a page of such code has to fit in one WebAssembly function. */
function isSmall({ kind }: Op, effects: Effects): boolean {
  return kind !== Kind.Routine || evaluatedNodes(...Object.values(effects)).length <= MAX_NODES;
}

/** False for what the clock must run: syscalls, CP0, words that are no instruction, and the oddest of a machine file's. */
export function canTranslate(op: Op, bigEndian: boolean): boolean {
  const effects = effectsOfOp(op, bigEndian);
  if (effects) return isPlainJump(op, effects) && !op.instruction?.annulsSlot && isSmall(op, effects);
  return op.float ? canWriteFloat(op.float) : trapCondition(op) !== undefined;
}

/** For a data cache, translated code notes base plus offset. An invented load or store may make its address in any way. */
export function canNoteAddress(op: Op): boolean {
  return !(op.kind === Kind.Routine && op.instruction?.does !== undefined && (op.loads || op.stores));
}

function evaluate(code: MachineCode, writer: ExpressionWriter, update: Update): Outcome {
  if (update.kind === "write") return { value: writer.value(update.value).keep() };
  const [value, applies] = [code.newLocal(), code.constant(0).keep()];
  const visit = (arm: Update): void => {
    if (arm.kind === "write") writer.value(arm.value).set(value).constant(1).set(applies);
    if (arm.kind !== "choice") return;
    writer.value(arm.condition).open(W.If);
    visit(arm.yes);
    code.op(W.Else);
    visit(arm.no);
    code.close();
  };
  visit(update);
  return { value, applies };
}

export function whenItApplies(code: MachineCode, { applies }: Outcome, write: () => void): void {
  if (applies !== undefined) code.get(applies).open(W.If);
  write();
  if (applies !== undefined) code.close();
}

/** As `overflowed` in alu.ts. */
function giveUpOnOverflow(code: MachineCode, op: Op, result: number): void {
  code.register(op.rs);
  if (op.usesImmediate) code.constant(op.immediate);
  else code.register(op.rt);
  code.op(W.Xor);
  if (op.alu === Alu.Add) code.constant(-1).op(W.Xor);
  code.register(op.rs).get(result).op(W.Xor, W.And).constant(0).op(W.LtS).branchIf(code.giveUp);
}

function writeEffects(code: MachineCode, writer: ExpressionWriter, op: Op, effects: Effects): Outcome | undefined {
  // A block has no gaps, so the clock skips the slot.
  if (effects.nullify) writer.value(effects.nullify.value).branchIf(code.giveUp);
  // Everything is worked out from the old values before anything is written.
  const [register, hi, lo, pc, stored] = [effects.register, effects.hi, effects.lo, effects.pc, effects.memory].map(
    (effect) => effect && evaluate(code, writer, effect.update),
  );
  const number = chosenDestination(effects);
  const chosen = number && code.newLocal();
  if (register && number && chosen) whenItApplies(code, register, () => writer.value(number).set(chosen));
  const place = effects.memory?.target;
  if (stored && place?.kind === "memory") {
    whenItApplies(code, stored, () =>
      code.store(writer.value(place.address).locate(place.size), place.size, stored.value),
    );
  }
  if (register && op.trapsOnOverflow) giveUpOnOverflow(code, op, register.value);
  for (const [index, outcome] of [
    [op.dest, register],
    [Reg.Hi, hi],
    [Reg.Lo, lo],
  ] as const) {
    if (!outcome) continue;
    whenItApplies(code, outcome, () =>
      index === UNCHOSEN && chosen ? code.writeChosen(chosen, outcome.value) : code.writeRegister(index, outcome.value),
    );
  }
  return pc;
}

/** Writes the code of an op that can be translated. For a branch or jump, gives where it goes. */
export function writeOperation(code: MachineCode, op: Op, pc: number, bigEndian: boolean): Outcome | undefined {
  const writer = new ExpressionWriter(code, op, pc);
  const effects = effectsOfOp(op, bigEndian);
  if (effects) return writeEffects(code, writer, op, effects);
  if (op.float && op.transfers) {
    return {
      applies: floatCondition(code, op, op.float.verb).keep(),
      value: code.constant(op.branchTarget(pc)).keep(),
    };
  }
  const traps = trapCondition(op);
  if (traps) writer.value(traps).branchIf(code.giveUp);
  else if (op.float) writeFloat(code, op, op.float, bigEndian);
  return undefined;
}
