/** What `$display` and its relatives print. Text is kept as bytes until a whole line is made. */
import type { Expression, SystemCall } from "../elaborate/design";
import { namesOf } from "../elaborate/paths";
import { formatValue, pad, splitFormat, type Specifier } from "../values/format";
import { isKnown, logic, toBigInt, toBytes, type Logic } from "../values/logic";

/** As `$timeformat` sets it. `unit` is a power of ten of a second. */
export interface TimeFormat {
  readonly unit: number;
  readonly decimals: number;
  readonly suffix: string;
  readonly width: number;
}

export interface Moment {
  /** In the unit of the module that prints. */
  readonly time: number;
  readonly timeFormat: TimeFormat;
}

type Printer = (values: readonly Logic[], moment: Moment) => string;

const isFormat = (arg: Expression | undefined): arg is Expression & { kind: "constant" } =>
  arg?.kind === "constant" && arg.form === "string";
const isRealTime = (arg: Expression): boolean => arg.kind === "system" && arg.name === "$realtime";

function printTime(value: Logic | number, unit: number, specifier: Specifier, { timeFormat }: Moment): string {
  const { decimals, suffix, width } = timeFormat;
  if (typeof value !== "number" && !isKnown(value))
    return pad(formatValue(value, false, { ...specifier, letter: "d", width: 0 }) + suffix, specifier, width);
  const power = unit - timeFormat.unit + decimals;
  const scaled =
    typeof value === "number"
      ? BigInt(Math.round(value * 10 ** power))
      : power >= 0
        ? value.aval * 10n ** BigInt(power)
        : value.aval / 10n ** BigInt(-power);
  const digits = `${scaled}`.padStart(decimals + 1, "0");
  return pad(
    (decimals > 0 ? `${digits.slice(0, -decimals)}.${digits.slice(-decimals)}` : digits) + suffix,
    specifier,
    width,
  );
}

function printerOfArgument({ place }: SystemCall, arg: Expression, at: number, specifier: Specifier): Printer {
  const { unit } = place.timescale;
  if (specifier.letter === "t")
    return (values, moment) => printTime(isRealTime(arg) ? moment.time : values[at], unit, specifier, moment);
  if (specifier.letter === "f")
    return (values, { time }) =>
      pad(
        (isRealTime(arg) ? time : Number(toBigInt(values[at], arg.isSigned))).toFixed(specifier.decimals ?? 6),
        specifier,
      );
  if (isRealTime(arg))
    return (_, { time }) =>
      formatValue(logic(64, Math.round(time)), false, { ...specifier, width: specifier.width ?? 0 });
  return (values) => formatValue(values[at], arg.isSigned, specifier);
}

/** The first `skipped` arguments are not printed. `base` is the letter for those that no format names. */
export function printerOf(call: SystemCall, skipped: number, base: string): Printer {
  const { args, place } = call;
  const parts: (string | Printer)[] = [];
  const plain: Specifier = { letter: base, padsWithZeros: false, isLeftAligned: false };
  for (let at = skipped; at < args.length; at++) {
    const arg = args[at];
    if (!arg) parts.push(" ");
    else if (isRealTime(arg))
      parts.push(
        printerOfArgument(call, arg, at, {
          ...plain,
          letter: "f",
          decimals: place.timescale.unit - place.timescale.precision,
        }),
      );
    else if (!isFormat(arg)) parts.push(printerOfArgument(call, arg, at, plain));
    for (const piece of isFormat(arg) ? splitFormat(toBytes(arg.value).replace(/^\0+/, "")) : []) {
      if (typeof piece === "string") parts.push(piece);
      else if (piece.letter === "m") parts.push(pad(namesOf(place).join("."), piece));
      else {
        const next = args[++at];
        parts.push(next ? printerOfArgument(call, next, at, piece) : `<%${piece.letter}>`);
      }
    }
  }
  return (values, moment) => {
    let text = "";
    for (const part of parts) text += typeof part === "string" ? part : part(values, moment);
    return text;
  };
}
