/**
 * Which operand to follow. Behind a wrong write we know what the model has for that instruction: the result, and the values that
 * it is made from. So data that is none of those is followed. Where the right value was at hand and another was chosen, or where
 * the data is right, what chose is followed.
 */
import type { Signal } from "../../verilog/elaborate/design";
import type { Operand } from "../../verilog/explain/explainer";
import { logic, onesOf, type Logic } from "../../verilog/values/logic";
import type { Rig } from "../rig";
import { lowestBitOf, type Link, type Links } from "./links";

/** What is known to be wrong with a value. */
export interface Doubt {
  /** `write`: it should not have been written at all. `stall`: it should have been held up in an earlier stage. */
  readonly about: "value" | "write" | "stall";
  /** The bits that are wrong. */
  readonly mask: bigint;
  /** It should have been one of these. */
  readonly wanted: readonly number[];
  /** All that the instruction rightly uses. */
  readonly inputs: readonly number[];
  readonly word: number;
  readonly mnemonic: string;
}

/** Narrower signals are controls and register numbers, which the model has no values for. */
const NARROWEST_DATA = 16;

/** The known bits of the mask, moved down. */
export function numberIn({ aval }: Logic, mask: bigint): number {
  return mask === 0n ? 0 : Number(BigInt.asUintN(32, (aval & mask) / lowestBitOf(mask)));
}

const numberOf = ({ value, mask }: Operand): number => numberIn(value, mask);
const isData = ({ mask, decides }: Operand): boolean =>
  !decides && mask >= lowestBitOf(mask) << BigInt(NARROWEST_DATA - 1);
const isSame = (a: Operand, b: Operand): boolean =>
  a.signal === b.signal && a.entry === b.entry && a.moment === b.moment;

const isRegisterNumber = ({ mask, decides }: Operand): boolean => decides && mask === 31n * lowestBitOf(mask);

/** The one operand that the link's value is, if it is only chosen or handed on. */
function copyIn({ operands, value, question }: Link): Operand | undefined {
  const taken = operands.filter(({ decides }) => !decides);
  return taken.length === 1 && numberOf(taken[0]) === numberIn(value, question.mask) ? taken[0] : undefined;
}

/** As a forwarding multiplexer does, it chooses by comparing the numbers of two registers. */
const forwards = (link: Link): boolean =>
  copyIn(link) !== undefined && link.operands.filter(isRegisterNumber).length > 1;

export class Guide {
  constructor(
    private readonly rig: Rig,
    private readonly links: Links,
  ) {}

  /** What the doubt about a link says of one of its operands. */
  doubtOf(link: Link, operand: Operand, doubt: Doubt | undefined): Doubt | undefined {
    if (!doubt) return undefined;
    const mask = this.links.operandsFor(link, doubt.mask).find((one) => isSame(one, operand))?.mask ?? operand.mask;
    const present = link.operands.map(numberOf);
    const missing = isData(operand) ? doubt.inputs.filter((value) => !present.includes(value)) : [];
    // A constant that is extended the wrong way still has its low half.
    const alike = missing.filter((value) => (value & 0xffff) === (numberOf(operand) & 0xffff));
    const isEarly = doubt.about === "stall" ? !operand.decides : forwards(link) && isRegisterNumber(operand);
    return {
      ...doubt,
      mask,
      wanted: operand === copyIn(link) ? doubt.wanted : alike.length > 0 ? alike : missing,
      about: isEarly ? "stall" : "value",
    };
  }

  /** Undefined where the chain is best ended. */
  likeliest(link: Link, doubt: Doubt | undefined): Operand | undefined {
    const { operands, value, question } = link;
    if ((value.bval & question.mask) !== 0n && !question.isAboutEdge)
      return operands.find((one) => (one.value.bval & one.mask) !== 0n);
    if (!doubt) return copyIn(link) ?? operands.at(0);

    const narrowed = this.links.operandsFor(link, doubt.mask);
    const open = operands.filter((one) => narrowed.some((other) => isSame(one, other)) && !this.isChecked(one));
    const switches = open.filter(({ decides, mask }) => decides && mask === lowestBitOf(mask));
    if (doubt.about === "write") return switches.find((one) => numberOf(one) === 1) ?? open.at(-1);
    if (doubt.about === "stall") return switches.find((one) => numberOf(one) === 0) ?? switches.at(0) ?? open.at(0);

    const suspects = open.filter((one) => one.value.aval !== BigInt(doubt.word) || one.value.width !== 32);
    const [data, controls] = [suspects.filter(isData), suspects.filter((one) => !isData(one))];
    const isNamed = ({ signal }: Operand): boolean => signal.name.toLowerCase().split("_").includes(doubt.mnemonic);
    const isOff = (one: Operand): boolean =>
      link.origin === "unwritten" && switches.includes(one) && numberOf(one) === 0;
    const control = controls.find(isNamed) ?? controls.find(isOff) ?? controls.at(0);
    if (controls.some(({ decides }) => decides) && this.passesOver(link, doubt)) return control;
    // What is forwarded is another instruction's. Either that is not done yet, and this one should have waited, or it writes $0.
    if (
      forwards(link) &&
      operands.filter(isRegisterNumber).some((one, at, all) => at > 0 && numberOf(one) === numberOf(all[0]))
    ) {
      const numbers = operands.filter((one) => isRegisterNumber(one) && numberOf(one) > 0);
      const own = numbers.find(({ signal, value: { width } }) => width === 32 || /rs|rt|a[12]/i.test(signal.name));
      return own ?? numbers.at(0) ?? switches.at(0);
    }
    const copy = copyIn(link);
    if (copy && data.includes(copy)) return copy;
    return (
      data.find(
        (one) =>
          !doubt.inputs.some((input) => numberIn(logic(32, input), one.mask / lowestBitOf(one.mask)) === numberOf(one)),
      ) ?? control
    );
  }

  /** Up to the first wrong write, the registers and the RAM are as in the model. Nothing watches $0. */
  private isChecked({ signal, entry, value }: Operand): boolean {
    const { rom, ram, registers, netlist } = this.rig;
    const holds = (array: Signal): boolean => array === netlist.netOf(signal);
    const isZero = registers?.lanes.some((lane) => holds(lane.signal) && entry === lane.first) && value.aval !== 0n;
    return (
      !isZero &&
      value.bval === 0n &&
      [rom, ram, registers].some((memory) => memory?.lanes.some((lane) => holds(lane.signal)))
    );
  }

  /** Whether the link's lines could have taken a signal that has the right value. */
  private passesOver({ elements, operands }: Link, { wanted }: Doubt): boolean {
    const moment = operands[0].moment;
    const taken = operands.map(({ signal }) => this.rig.netlist.netOf(signal));
    return elements.some(
      ({ kind, reads }) =>
        kind !== "clocked" &&
        [...reads].some((signal) => {
          if (taken.includes(signal) || signal.dimensions.length > 0 || signal.type.width !== 32) return false;
          const number = numberIn(this.links.past.read(moment, signal, 0), onesOf(32));
          return number !== 0 && wanted.includes(number);
        }),
    );
  }
}
