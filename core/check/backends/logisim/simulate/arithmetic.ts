/** The library Arithmetic. */
import { maskOf } from "../../../../base/bits";
import type { Model, Part } from "./part";
import { ERROR, FLOATING, HIGH, LOW, type Input } from "./signals";

const isKnown = (bit: number): boolean => bit === HIGH || bit === LOW;
const inverse = (bit: number): number => (isKnown(bit) ? ERROR - bit : ERROR);
const operandsOf = (part: Part, width: number): Input[] => [
  part.input([-40, -10], width),
  part.input([-40, 10], width),
];

/** From the first bit that is not known, the sum is not known either. */
function adder(subtracts: boolean): Model {
  const adapt = subtracts ? inverse : (bit: number): number => bit;
  return (part) => {
    const width = part.number("width", 8);
    part.delay = width + (subtracts ? 4 : 2);
    const [a, b] = operandsOf(part, width);
    const carryIn = part.input([-20, -20]);
    const [output, carryOut] = [part.output([0, 0], width), part.output([-20, 20])];
    return () => {
      let carry = adapt(carryIn.bit() === FLOATING ? LOW : carryIn.bit());
      if (a.isKnown && b.isKnown && carry !== ERROR) {
        const sum = (a.high >>> 0) + ((subtracts ? b.low : b.high) >>> 0) + (carry & 1);
        output.put(sum);
        return carryOut.fill(adapt(sum > maskOf(width) ? HIGH : LOW));
      }
      const bits = Array.from({ length: width }, (_, index) => {
        const [x, y] = [a.bit(index), adapt(b.bit(index))];
        if (isKnown(carry) && !(isKnown(x) && isKnown(y))) carry = x === ERROR || y === ERROR ? ERROR : FLOATING;
        if (!isKnown(carry)) return carry;
        const sum = (x & 1) + (y & 1) + (carry & 1);
        carry = sum > 1 ? HIGH : LOW;
        return sum & 1 ? HIGH : LOW;
      });
      output.putBits(bits);
      carryOut.fill(adapt(carry));
    };
  };
}

/** Up to the lowest one, a bit that is not known spoils those above it. Past that, the known bits are inverted. */
const negator: Model = (part) => {
  const width = part.number("width", 8);
  part.delay = width + 2;
  const [input, output] = [part.input([-40, 0], width), part.output([0, 0], width)];
  return () => {
    if (input.isKnown) return output.put(-input.high);
    let filling: number = LOW;
    let isPastOne = false;
    const bits = Array.from({ length: width }, (_, index) => {
      const bit = input.bit(index);
      if (isPastOne) return isKnown(bit) ? inverse(bit) : bit;
      isPastOne = bit === HIGH;
      if (bit === ERROR || (bit === FLOATING && filling === LOW)) filling = bit;
      return isPastOne && filling === LOW ? HIGH : filling;
    });
    output.putBits(bits);
  };
};

/** The highest bit that differs or is not known decides. */
const comparator: Model = (part) => {
  const width = part.number("width", 8);
  part.delay = width + 2;
  const [a, b] = operandsOf(part, width);
  const [greater, equal, less] = [-10, 0, 10].map((y) => part.output([0, y]));
  const isSigned = part.choice("mode", "twosComplement", "unsigned") !== "unsigned";
  return () => {
    const same = (a.high ^ a.low) & ~(a.high ^ b.high) & ~(a.low ^ b.low);
    const index = 31 - Math.clz32(~same & a.mask);
    const x = index < 0 ? LOW : a.bit(index);
    const y = index < 0 ? LOW : b.bit(index);
    if (!isKnown(x) || !isKnown(y)) {
      for (const output of [greater, equal, less]) output.fill(x === ERROR || y === ERROR ? ERROR : FLOATING);
      return;
    }
    const isGreater = (x === HIGH) !== (isSigned && index === width - 1);
    greater.put(Number(index >= 0 && isGreater));
    equal.put(Number(index < 0));
    less.put(Number(index >= 0 && !isGreater));
  };
};

const shifter: Model = (part) => {
  const width = part.number("width", 8);
  part.delay = 3 * width;
  const input = part.input([-40, -10], width);
  const distance = part.input([-40, 10], Math.max(1, 32 - Math.clz32(width - 1)));
  const output = part.output([0, 0], width);
  const kind = part.choice("shift", "ll", "lr", "ar", "rl", "rr");
  /** `zero` is what a zero bit is in this plane. */
  const shift = (plane: number, zero: number): number => {
    const by = distance.high;
    if (kind === "ll") return (plane << by) | (zero & ~(-1 << by));
    if (kind === "lr") return (plane >>> by) | (zero & ~(input.mask >>> by));
    if (kind === "ar") return (plane << (32 - width)) >> Math.min(31, 32 - width + by);
    const left = kind === "rl" ? by % width : (width - (by % width)) % width;
    return (plane << left) | (plane >>> (width - left));
  };
  return () => (distance.isKnown ? output.drive(shift(input.high, 0), shift(input.low, -1)) : output.fill(ERROR));
};

export const ARITHMETIC: Record<string, Model> = {
  Adder: adder(false),
  Subtractor: adder(true),
  Negator: negator,
  Comparator: comparator,
  Shifter: shifter,
};
