/** Which parts of a datapath an instruction needs. No course has this signal: it tells a drawing what to light. */
import { effectsOf, isRegisterName, namesReadBy } from "../../isa/effects";
import type { Instruction } from "../../isa/instruction";
import { isGeneralDestination, Kind, UNCHOSEN, type Execution, type Op } from "../execute/op";
import { comparesRegisters, links, signExtends } from "./controls";
import type { Bus, Wire } from "./description";
import { bus, control } from "./signals";

const known = new WeakMap<Instruction, ReadonlySet<string>>();

function findNames(instruction: Instruction, { destName }: Op): ReadonlySet<string> {
  if (instruction.does === undefined) {
    const named = instruction.operands.flatMap(({ kind, name }) =>
      kind === "address" ? ["rs"] : kind === "register" || kind === "branch" ? [name] : [],
    );
    return new Set(named.filter((operand) => operand !== destName));
  }
  return namesReadBy(effectsOf(instruction));
}

/** What an instruction reads, by name. Unlike an op's sources, these include $0. */
function operandNames(op: Op): ReadonlySet<string> {
  if (!op.instruction) return new Set();
  const names = known.get(op.instruction) ?? findNames(op.instruction, op);
  known.set(op.instruction, names);
  return names;
}

export function readsOperand(op: Op, name: string): boolean {
  return operandNames(op).has(name);
}

const TARGETS = ["branch_target", "jump_target", "offset", "target", "imm"];

/** True when another ALU operation or branch condition would not be enough to build it. */
function needsMore(op: Op): boolean {
  if (op.kind !== Kind.Routine || op.halts) return false;
  if (op.instruction?.does === undefined || op.loads || op.stores) return true;
  if (op.dest === UNCHOSEN || op.sourceChoices.length > 0 || effectsOf(op.instruction).nullify) return true;
  const names = operandNames(op);
  const hasThirdPort = [...names].some((name) => isRegisterName(name) && name !== "rs" && name !== "rt");
  if (hasThirdPort || op.transfers) return hasThirdPort || op.writesHiLo;
  return names.has("pc") || (names.has("rs") && names.has("sa")) || (names.has("rt") && names.has("imm"));
}

const USES: Record<string, (op: Op, x: Execution) => boolean> = {
  rs: (op) => readsOperand(op, "rs"),
  rt: (op) => readsOperand(op, "rt"),
  sa: (op) => op.usesShiftAmount,
  imm: (op) => op.usesImmediate,
  sext: signExtends,
  load: (op) => op.loads,
  store: (op) => op.stores,
  write: (_, x) => isGeneralDestination(x.dest),
  hilo: (op) => op.usesMultiplier,
  branch: (op) => op.transfers && op.conditional,
  compare: comparesRegisters,
  jump: (op) => op.transfers && !op.conditional && !readsOperand(op, "rs"),
  jr: (op) => op.transfers && !op.conditional && readsOperand(op, "rs"),
  target: (op) => op.transfers && TARGETS.some((name) => readsOperand(op, name)),
  link: links,
  taken: (_, x) => x.taken,
  custom: (op) => op.kind === Kind.Routine,
  more: needsMore,
};

/** `x` gives the instruction as far as it has got; `others` are one model's own flags. */
export function usesBus(name: string, x: () => Execution, ...others: Wire[]): Bus {
  const flags = Object.entries(USES).map(([field, holds]) =>
    control(field, 1, () => {
      const now = x();
      return now.isInstruction && holds(now.op, now);
    }),
  );
  return bus(name, [...others, ...flags]);
}
