/** A link of "Why this value?" in words and digits. */
import { t } from "../../base/l10n";
import { pathOf } from "../../verilog/elaborate/paths";
import type { Fact } from "../../verilog/explain/explainer";
import { outsideMacros, quote, spanOf, textOfLine } from "../../verilog/syntax/source";
import { logic, selectBits, type Logic } from "../../verilog/values/logic";
import type { LineView, LinkView } from "../../view/why";
import { digitsOf, entryName } from "../hierarchy";
import { isStudents } from "../rig";
import type { Line, Link } from "./links";

/** A part of a signal that is no wider than this is shown with the rest of it. */
const WIDEST_WHOLE = 8;
const LONGEST_LINE = 140;

/** The bits from the lowest of the mask to its highest. */
function shownOf(
  name: string,
  { signal, entry, mask }: Fact,
  value: Logic,
): { name: string; value: string; width: number } {
  const { width, vector } = signal.type;
  const [low, high] =
    width <= WIDEST_WHOLE ? [0, width - 1] : [mask & -mask, mask].map((bits) => bits.toString(2).length - 1);
  const { left, right } = vector?.element.width === 1 ? vector.range : { left: width - 1, right: 0 };
  const range = [...new Set([high, low])].map((bit) => (left >= right ? right + bit : right - bit)).join(":");
  const count = high - low + 1;
  return {
    name: entryName(name, signal, entry) + (count < width ? `[${range}]` : ""),
    value: digitsOf(selectBits(value, low, count)),
    width: count,
  };
}

function noteOf({ origin, value, question, operands, cycle }: Link): string | undefined {
  const isUnknown = (value.bval & question.mask) !== 0n;
  if (origin === "program") return t("This is a word of the program.");
  if (origin === "printed") return t("The registers and the RAM change as they should, but this prints another write.");
  if (origin === "unwritten") return t("It is not written in this cycle.");
  if (origin === "undriven") return t("Nothing drives it.");
  if (origin === "start")
    return isUnknown
      ? t("The x begins here: nothing has given it a value, not even the reset.")
      : t("It has had this value from the start.");
  if (isUnknown && operands.every((one) => (one.value.bval & one.mask) === 0n)) return t("The x begins here.");
  if (origin === "bench") return t("It comes through the test bench, or a vendor's memory.");
  return cycle === 0 ? t("It has had this value since the reset.") : undefined;
}

function lineView({ role, at, arm = at, value }: Line): LineView {
  const [first, { file: path, line }] = [spanOf(at), spanOf(arm)];
  const { file } = outsideMacros(arm.first);
  const text =
    line === first.line
      ? quote(at, LONGEST_LINE)
      : `${at.first.text} = … ${textOfLine(file, line).slice(0, LONGEST_LINE)}`;
  return { role, text, value: value && digitsOf(value), source: { path, line } };
}

export function linkView(link: Link, marks: { likeliest?: number; followed?: number; expected?: number }): LinkView {
  const { question, cycle, lines, operands } = link;
  const { name, value, width } = shownOf(
    isStudents(question.signal) ? pathOf(question.signal) : question.signal.name,
    question,
    link.value,
  );
  return {
    ...(link.origin === "printed" ? { name: lines[0].at.first.text, value: "" } : { name, value }),
    expected: marks.expected === undefined ? undefined : digitsOf(logic(width, marks.expected)),
    cycle,
    note: noteOf(link),
    lines: lines.map(lineView),
    operands: operands.map((operand, at) => {
      const shown = shownOf(operand.signal.name, operand, operand.value);
      const [isLikeliest, isFollowed] = [marks.likeliest, marks.followed].map((index) => index === at || undefined);
      return { name: shown.name, value: shown.value, decides: operand.decides, isLikeliest, isFollowed };
    }),
  };
}
