/** Cases for an added instruction whose work no plain datapath does. Edge values alone would miss most of it. */
import type { Instruction } from "../isa/instruction";
import type { Case } from "./draft";
import { placeBackward, placeVisibly, prepare } from "./operands";
import { semanticsOf, UNDEFINED } from "./semantics";
import { reachableGoals, steer, type Steering } from "./steering";
import type { Target } from "./target";

const CASES_FOR_AN_OUTCOME = 6;
const VARIED_CASES = 32;
/** A `does` with more conditions than these shares the cases out between them. */
const MAX_OUTCOME_CASES = 120;
const MAX_EDGES = 4;

const upTo = (count: number): number[] => Array.from({ length: count }, (_, index) => index);

function steeredCase(instruction: Instruction, steering: Steering, isBackward = false): Case {
  return (draft, tries) => {
    if (tries > 3) throw UNDEFINED;
    const line = steer(draft, prepare(draft, instruction), steering);
    draft.makeRoomFor(line);
    if (isBackward) placeBackward(draft, line);
    else placeVisibly(draft, line);
  };
}

/** Each register that a `GPR[…]` can name. */
function registerSteerings(instruction: Instruction): Steering[] {
  const { choices } = semanticsOf(instruction);
  return (["source", "destination"] as const).flatMap((role) => {
    const registers = new Set(choices[role].flat());
    return [...registers].map((register): Steering => ({ chooses: [role, register] }));
  });
}

export function conditionCases(target: Target, instruction: Instruction): Case[] {
  const { isInvented, transfers } = semanticsOf(instruction);
  if (!isInvented) return [];
  const goals = reachableGoals(target, instruction);
  const outcomes = goals.filter(({ wanted }) => wanted !== "equal");
  const edges = goals.filter(({ condition, wanted }) => wanted === "equal" && condition.parts.length === 0);
  const repeats = Math.min(CASES_FOR_AN_OUTCOME, Math.ceil(MAX_OUTCOME_CASES / outcomes.length));
  return [
    ...outcomes.flatMap((goal) => upTo(repeats).map((at) => steeredCase(instruction, { goal }, transfers && at === 1))),
    ...edges.map((goal) => steeredCase(instruction, { goal })),
    // A comparator that leaves out one bit shows only when that bit alone decides.
    ...edges.slice(0, MAX_EDGES).flatMap((goal) => upTo(32).map((flips) => steeredCase(instruction, { goal, flips }))),
    ...registerSteerings(instruction).map((steering) => steeredCase(instruction, steering)),
    ...upTo(VARIED_CASES).map(() => steeredCase(instruction, {})),
  ];
}
