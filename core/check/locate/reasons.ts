/** One sentence for each line that is named: what was seen there. */
import { InputError } from "../../base/diagnostics";
import { t } from "../../base/l10n";
import type { Signal } from "../../verilog/elaborate/design";
import { pathOf } from "../../verilog/elaborate/paths";
import type { Fact } from "../../verilog/explain/explainer";
import type { Candidate } from "../../verilog/repair/candidate";
import { spellingsIn } from "../../verilog/repair/written";
import { quote, type Extent } from "../../verilog/syntax/source";
import { formatDigits } from "../../verilog/values/digits";
import { selectBits, type Logic } from "../../verilog/values/logic";
import { variantOf } from "../project/sources";
import type { Run } from "../run";
import { Recording } from "./recording";
import { OWN_REACH, type Piece, type Spectrum } from "./spectrum";
import type { Workshop } from "./workshop";

const MAX_BINARY_WIDTH = 6;
const MAX_SHOWN_WIDTH = 64;

export function formatValue(value: Logic): string {
  if (value.width === 1 || value.width > MAX_BINARY_WIDTH) return formatDigits(value, "h").toLowerCase();
  return value.width === 5 && value.bval === 0n ? `${value.aval}` : `${value.width}'b${formatDigits(value, "b")}`;
}

/** Of a wide bus, only the word with the first bit that differs. */
function differingPart(name: string, now: Logic, right: Logic): [string, Logic, Logic] {
  if (now.width <= MAX_SHOWN_WIDTH || now.width !== right.width) return [name, now, right];
  const bits = ((now.aval ^ right.aval) | (now.bval ^ right.bval)).toString(2);
  const [high, low] = [bits.length - 1, Math.max(bits.length - 32, bits.length - 1 - bits.lastIndexOf("1"))];
  return [
    `${name}[${high === low ? high : `${high}:${low}`}]`,
    selectBits(now, low, high - low + 1),
    selectBits(right, low, high - low + 1),
  ];
}

export interface Effect {
  /** About the first value on the way to the wrong write that the change makes different. */
  readonly reason: string;
  /** All the new values. */
  readonly restored: readonly string[];
  readonly stalls: boolean;
}

export function effectOf(
  workshop: Workshop,
  spectrum: Spectrum,
  failed: Run,
  { edits, owner }: Candidate,
): Effect | undefined {
  const { recording, slice, outcome } = spectrum;
  const { netlist } = recording.history;
  let mended: Recording;
  try {
    mended = new Recording(
      workshop,
      workshop.instrument(variantOf(workshop.sources, edits)),
      failed,
      outcome.end,
      OWN_REACH,
    );
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
  const twins = new Map(mended.history.netlist.design.signals.map((signal) => [pathOf(signal), signal]));
  const ports = netlist.design.drivers.flatMap(({ at, port }) => (at.first === owner.first && port ? port.signal : []));
  const isOwner = ({ first, last }: Extent): boolean => first === owner.first && last === owner.last;
  const valuesOf = ({ signal, entry, moment, mask }: Fact): [Logic, Logic] | undefined => {
    const twin = twins.get(pathOf(signal));
    if (!twin || moment >= mended.history.length || entry >= twin.length) return undefined;
    const [now, right] = [recording.history.read(moment, signal, entry), mended.history.read(moment, twin, entry)];
    const differing = (now.aval ^ right.aval) | (now.bval ^ right.bval);
    return (twin.type.width === signal.type.width ? differing & mask : differing) === 0n ? undefined : [now, right];
  };
  const differing = slice.facts
    .toReversed()
    .filter(({ fact }) => valuesOf(fact))
    .sort((a, b) => a.fact.moment - b.fact.moment);
  const own = differing.find(
    ({ fact, step }) =>
      ports.includes(fact.signal) ||
      fact.signal.declaration === owner.first ||
      step.covered.some(({ at }) => isOwner(at)),
  );
  const { fact } = own ?? differing.at(0) ?? {};
  const values = fact && valuesOf(fact);
  if (!fact || !values) return undefined;
  // A net has a name in each module that it passes through. The one on the line is the one that the reader sees.
  const written = spellingsIn(quote(owner));
  const isAlias = (signal: Signal): boolean =>
    netlist.netOf(signal) === netlist.netOf(fact.signal) &&
    signal.declaration.file === owner.first.file &&
    written.includes(signal.name);
  const signal = ports.includes(fact.signal) ? undefined : netlist.design.signals.find(isAlias);
  const base = signal?.name ?? pathOf(fact.signal);
  const [name, now, right] = differingPart(fact.signal.length > 1 ? `${base}[${fact.entry}]` : base, ...values);
  const cycle = recording.cycleOf(fact.moment);
  const reason =
    cycle === 0
      ? t(
          "In the reset, {0} is {1}. Your CPU gets the program right if it is {2}.",
          name,
          formatValue(now),
          formatValue(right),
        )
      : t(
          "In cycle {0}, {1} is {2}. Your CPU gets the program right if it is {3}.",
          cycle,
          name,
          formatValue(now),
          formatValue(right),
        );
  const stalls = mended.stallsBeside(recording);
  return {
    reason,
    stalls,
    restored: [...new Set(differing.flatMap((one) => valuesOf(one.fact)?.slice(1).map(formatValue) ?? []))],
  };
}

export function reasonOfPiece({ recording, totals }: Spectrum, { at, moments, values, wrong, right }: Piece): string {
  const counts = [wrong, totals.wrong, right, totals.right];
  const seen =
    values.length > 0
      ? t("In cycle {0}, {1} is {2}.", recording.cycleOf(moments[0]), quote(at), formatValue(values[0]))
      : "";
  return `${seen} ${t("{0} of {1} wrong writes depend on this, and {2} of {3} right ones.", ...counts)}`.trim();
}
