/** The libraries Gates and Wiring, less what only joins wires. */
import { maskOf } from "../../../../base/bits";
import type { Model, Part } from "./part";
import { FLOATING, HIGH, LOW, type Input } from "./signals";

/** How far the input `index` of a gate is from its axis. */
function inputOffset(size: number, count: number, index: number): number {
  const isWide = size === 70 && count === 4;
  const step = count > 3 ? (isWide ? 20 : 10) : size === 30 ? 10 : size === 50 || count === 2 ? 20 : 30;
  if (isWide) return step * index - 20;
  if (count % 2 === 1) return step * (index - (count - 1) / 2);
  return step * (index - count / 2 + Number(index >= count / 2));
}

/** A bit that is not surely one, zero or floating is an error. */
function driverOf(part: Part, width: number): (ones: number, zeros: number, floating?: number) => void {
  const output = part.output([0, 0], width);
  const drives = part.choice("out", "01", "0Z", "Z1");
  return (ones, zeros, floating = 0) => {
    const errors = ~(ones | zeros | floating);
    output.drive(drives === "0Z" ? errors : errors | ones, drives === "Z1" ? errors : errors | zeros);
  };
}

function gate(kind: "and" | "or" | "xor", isNegated: boolean): Model {
  return (part) => {
    const [width, count] = [part.number("width", 1), part.number("inputs", 5, 2)];
    const size = Number(part.choice("size", "50", "30", "70"));
    const length = size + (kind === "xor" ? 10 : 0) + (isNegated ? 10 : 0);
    const inputs = Array.from({ length: count }, (_, index) => {
      const isInverted = part.flag(`negate${index}`, false);
      const place = part.upright(-length - (isInverted ? 10 : 0), inputOffset(size, count, index));
      return { input: part.input(place, width), isInverted };
    });
    const isParity = kind === "xor" && part.choice("xor", "1", "odd") === "odd";
    const drive = driverOf(part, width);
    let used: typeof inputs | undefined;
    return () => {
      used ??= inputs.filter(({ input }) => input.isConnected);
      if (used.length === 0) return drive(0, 0);
      let [allOnes, allZeros, known] = [-1, -1, -1];
      let [someOne, someZero, twoOnes, odd] = [0, 0, 0, 0];
      for (const { input, isInverted } of used) {
        const ones = isInverted ? input.low & ~input.high : input.high & ~input.low;
        const zeros = isInverted ? input.high & ~input.low : input.low & ~input.high;
        allOnes &= ones;
        allZeros &= zeros;
        known &= ones | zeros;
        twoOnes |= someOne & ones;
        someOne |= ones;
        someZero |= zeros;
        odd ^= ones;
      }
      const exclusive = isParity ? odd : someOne & ~twoOnes;
      const ones = kind === "and" ? allOnes : kind === "or" ? someOne : known & exclusive;
      const zeros = kind === "and" ? someZero : kind === "or" ? allZeros : known & ~exclusive;
      if (isNegated) return drive(zeros, ones);
      // A lone input is passed on as it is.
      const { input, isInverted } = used[0];
      const passes = used.length === 1 && !isInverted && (kind !== "xor" || isParity);
      drive(ones, zeros, passes ? ~(input.high | input.low) : 0);
    };
  };
}

const inverter: Model = (part) => {
  const width = part.number("width", 1);
  const input = part.input(part.turned(-Number(part.choice("size", "30", "20"))), width);
  const drive = driverOf(part, width);
  return () => drive(input.low & ~input.high, input.high & ~input.low);
};

const controlledBuffer: Model = (part) => {
  const width = part.number("width", 1);
  const input = part.input(part.turned(-20), width);
  const control = part.input(part.turned(-10, part.choice("control", "right", "left") === "left" ? -10 : 10));
  const output = part.output([0, 0], width);
  return () => {
    if (control.bit() === HIGH) output.copy(input);
    else if (control.bit() === LOW) output.fill(FLOATING);
    else output.drive(-1, -1);
  };
};

function constant(valueOf: (part: Part) => number): Model {
  return (part) => {
    const [output, value] = [part.output([0, 0], part.number("width", 1)), valueOf(part)];
    return () => output.put(value);
  };
}

const clock: Model = (part) => {
  for (const phase of ["highDuration", "lowDuration"]) part.choice(phase, "1");
  const output = part.output([0, 0]);
  return () => output.put(part.surroundings.ticks);
};

const extender: Model = (part) => {
  const input = part.input([-40, 0], part.number("in_width", 8));
  const type = part.choice("type", "zero", "one", "sign", "input");
  const filling: Input | undefined = type === "input" ? part.input([-20, -20]) : undefined;
  const output = part.output([0, 0], part.number("out_width", 16));
  const added = ~maskOf(input.width);
  return () => {
    const bit = filling ? filling.bit() : type === "sign" ? input.bit(input.width - 1) : type === "one" ? HIGH : LOW;
    output.drive(input.high | (added & -(bit & 1)), input.low | (added & -(bit >> 1)));
  };
};

export const GATES: Record<string, Model> = {
  "AND Gate": gate("and", false),
  "NAND Gate": gate("and", true),
  "OR Gate": gate("or", false),
  "NOR Gate": gate("or", true),
  "XOR Gate": gate("xor", false),
  "XNOR Gate": gate("xor", true),
  "NOT Gate": inverter,
  "Controlled Buffer": controlledBuffer,
  Constant: constant((part) => part.word("value", 1)),
  Power: constant(() => -1),
  Ground: constant(() => 0),
  Clock: clock,
  "Bit Extender": extender,
};
