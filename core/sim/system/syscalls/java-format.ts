/**
 * Floats as Java up to version 18 prints them, which is what MARS users see. That is mostly, but not always, the
 * shortest decimal that reads back: 2^31 as a float is 2.14748365E9.
 */
import { doubleHighBits, doubleLowBits, singleBits } from "../../../base/float";

/** The value is 0.DIGITS times ten to the power `point`. */
interface Decimal {
  readonly digits: string;
  readonly point: number;
}

/** The value is `fraction` times two to the power `exponent`, which is the weight of the last bit. */
interface Binary {
  readonly fraction: bigint;
  readonly exponent: number;
}

function bitLength(value: bigint): number {
  return value.toString(2).length;
}

function split(value: number, isDouble: boolean): Binary {
  const [width, bias] = isDouble ? [52, 1075] : [23, 150];
  const bits = isDouble
    ? (BigInt(doubleHighBits(value)) << 32n) | BigInt(doubleLowBits(value) >>> 0)
    : BigInt(singleBits(value));
  const biased = Number(bits >> BigInt(width));
  const fraction = BigInt.asUintN(width, bits) | (biased > 0 ? 1n << BigInt(width) : 0n);
  return { fraction, exponent: Math.max(biased, 1) - bias };
}

function decimalOf(integer: bigint, power: number): Decimal {
  const text = integer.toString();
  return { digits: text.replace(/0+$/, ""), point: text.length + power };
}

/** A whole number that fits a long is printed in full, less the digits that lie below a quarter of the last bit. */
function wholeNumber(value: number, { exponent }: Binary): Decimal {
  const dropped = exponent > 3 ? (1n << BigInt(exponent - 2)).toString().length - 1 : 0;
  const unit = 10n ** BigInt(dropped);
  return decimalOf((BigInt(value) + unit / 2n) / unit, dropped);
}

/** Makes digits until the rest is within half a last bit of the value. */
function generatedDigits({ fraction, exponent }: Binary): Decimal {
  const top = exponent + bitLength(fraction) - 1;
  const estimate = Math.floor(
    (Number(fraction) / 2 ** (top - exponent) - 1.5) * 0.289529654 + 0.176091259 + top * 0.301029995663981,
  );

  // value / 10^estimate is rest / unit, in the smallest whole numbers that also hold the margin.
  const zeros = bitLength(fraction & -fraction) - 1;
  const marginExponent = exponent - (fraction >> BigInt(zeros) === 1n ? 2 : 1);
  const twos = Math.min(marginExponent - estimate, 0);
  const [up, down] = [Math.max(0, -estimate), Math.max(0, estimate)].map((power) => 5n ** BigInt(power));
  let rest = (fraction * up) << BigInt(exponent - estimate - twos);
  let margin = up << BigInt(marginExponent - estimate - twos);
  const unit = down << BigInt(-twos);

  // Java uses int or long arithmetic where it expects the numbers to fit, and lets the margin overflow.
  const fivesWidth = (power: number): number => (power === 0 ? 0 : bitLength(5n ** BigInt(power)));
  const needed = Math.max(
    bitLength(fraction) + exponent - estimate - twos + fivesWidth(Math.max(0, -estimate)),
    1 - twos + fivesWidth(Math.max(0, estimate) + 1),
  );
  const width = needed < 32 ? 32 : needed < 64 ? 64 : undefined;
  const narrow = (number: bigint): bigint => (width ? BigInt.asIntN(width, number) : number);

  let [digits, power] = [0n, estimate + 1];
  for (let count = 0; ; count++) {
    digits = 10n * digits + rest / unit;
    power--;
    rest = 10n * (rest % unit);
    margin = narrow(10n * margin);
    const hasOverflowed = count > 0 && margin <= 0n;
    const low = hasOverflowed || rest < margin;
    const high = hasOverflowed || (width ? narrow(rest + margin) > 10n * unit : rest + margin >= 10n * unit);
    const first = digits === 0n && !high ? estimate - 1 : estimate;
    const needsSecondDigit = count === 0 && (first < -3 || first >= 8);
    if (needsSecondDigit || !(low || high)) continue;
    const excess = narrow(2n * rest - 10n * unit);
    const roundsUp = high && (!low || excess > 0n || (excess === 0n && digits % 2n === 1n));
    return decimalOf(roundsUp ? digits + 1n : digits, power);
  }
}

export function formatAsJava(value: number, isDouble: boolean): string {
  if (Number.isNaN(value)) return "NaN";
  if (value < 0 || Object.is(value, -0)) return `-${formatAsJava(-value, isDouble)}`;
  if (value === 0 || value === Infinity) return value === 0 ? "0.0" : "Infinity";
  const parts = split(value, isDouble);
  const { digits, point } =
    Number.isInteger(value) && value < 2 ** 63 ? wholeNumber(value, parts) : generatedDigits(parts);
  if (point <= -3 || point >= 8) return `${digits[0]}.${digits.slice(1) || "0"}E${point - 1}`;
  if (point <= 0) return `0.${"0".repeat(-point)}${digits}`;
  return `${digits.slice(0, point).padEnd(point, "0")}.${digits.slice(point) || "0"}`;
}
