/** What a run remembers of its past. None of it decides whether a log agrees: it only explains a difference. */
import type { Op } from "../../sim/execute/op";
import type { Cause } from "../../sim/trap";
import type { ExpectedWrite } from "../log/writes";

/** One execution of an instruction. */
export interface Executed {
  readonly pc: number;
  readonly op: Op;
  /** How many instructions had completed before it. */
  readonly index: number;
  readonly isInSlot: boolean;
  /** The values of rs and rt. */
  readonly a: number;
  readonly b: number;
}

/** An entry to the handler. */
export interface Entry {
  readonly victim: Executed;
  /** The victim; or for a bad fetch, the jump that chose it. */
  readonly culprit: Executed;
  readonly code: Cause;
  /** Says what caused it. */
  readonly why: () => string;
  /** An interrupt that need not have come here. */
  readonly isOptional: boolean;
  readonly lastWriter: Executed | undefined;
}

/** A list that runs share, newest first. */
export interface Chain<Item> {
  readonly item: Item;
  readonly rest: Chain<Item> | undefined;
}

export function itemsOf<Item>(chain: Chain<Item> | undefined): Item[] {
  const items: Item[] = [];
  for (let link = chain; link; link = link.rest) items.push(link.item);
  return items.reverse();
}

export interface Trail {
  last?: Executed;
  /** The last branch, jump or eret, whether or not it was taken; and the last that was. */
  lastTransfer?: Executed;
  lastJump?: Executed;
  /** The last instruction that the course does not require. */
  lastExtra?: Executed;
  entry?: Entry;
  isEpcFromEntry?: boolean;
  /** How many writes of each kind were observed, and the last few of them. */
  registerWrites: number;
  stores: number;
  agreed: readonly ExpectedWrite<Executed>[];
  /** The victims of the interrupts that only the observed writes tell of. */
  inferred?: Chain<Executed>;
  /** Since the last observed write: the last eret, whether the handler was entered after it, and the optional entries. */
  eret?: Executed;
  hasJustEntered?: boolean;
  guesses: number;
}
