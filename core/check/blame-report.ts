/** The short report of a fault whose lines are known: the line, why, the fix, and the program. It fits one screen. */
import { sentences, t } from "../base/l10n";
import { fileName } from "../base/paths";
import { singlesOut, type Fix, type Location } from "./location";
import type { Fault } from "./results";

const SHOWN_SUSPECTS = 3;
const LINE_WIDTH = 104;
/** Of a longer program, only the lines before the one that goes wrong are shown. */
const PROGRAM_LINES = 14;

/** The user's text cannot move the cursor of a terminal, or change its colours. */
export const plainLine = (text: string): string => text.replace(/[\s\p{Cc}\p{Cf}]+/gu, " ").trim();

export const lineWith = ({ before, after }: Fix, text: string): string => text.replace(before, () => after);

/** A long line is cut to the part around `focus`. */
function excerptOf(text: string, focus = 0): string {
  if (text.length <= LINE_WIDTH) return text;
  const start = Math.max(0, Math.min(focus - LINE_WIDTH / 4, text.length - LINE_WIDTH));
  return `${start > 0 ? "…" : ""}${text.slice(start, start + LINE_WIDTH)}${start + LINE_WIDTH < text.length ? "…" : ""}`;
}

/** The line as it is, and as the fix leaves it. */
function versionsOf({ text }: Location, fix: Fix | undefined): string[] {
  const versions = [text, ...(fix ? [lineWith(fix, text)] : [])].map(plainLine);
  const focus = versions[0].split("").findIndex((character, at) => character !== versions.at(-1)?.[at]);
  return versions.map((version) => excerptOf(version, fix && focus < 0 ? versions[0].length : focus));
}

/** What the real check has said of a change. It ends with a colon if the fix is to follow. */
export function describeRetest({ retest, fix }: Fault): string | undefined {
  if (!retest) return undefined;
  const { failing, total, withEarlier, isSlow, isGuess } = retest;
  if (isSlow)
    return t("A change of the first line mends it, but only by stalling more than the model. That may hide the bug.");
  if (isGuess) return t("A change of the first line mends it, but the line that is wrong may be another.");
  if (failing > 0)
    return fix
      ? t("This change mends it, and breaks no test. {0} of {1} tests still fail:", failing, total)
      : t("A change here mends it, and breaks no test. {0} of {1} tests still fail.", failing, total);
  if (withEarlier)
    return fix
      ? t("With this change and those for the bugs before it, your CPU passes all {0} tests:", total)
      : t("With a change here and those for the bugs before it, your CPU passes all {0} tests.", total);
  return fix
    ? t("With this change your CPU passes all {0} tests:", total)
    : t("With a change here your CPU passes all {0} tests.", total);
}

/** `placeOf` names a line. */
export function blameLines(fault: Fault, placeOf: (location: Location) => string): string[] {
  const { locations, fix } = fault;
  const retest = describeRetest(fault);
  const quoted = (text: string): string[] => (text ? [`    ${text}`] : []);
  if (!retest || !singlesOut(fault.retest))
    return [
      t("Suspects:"),
      ...locations
        .slice(0, SHOWN_SUSPECTS)
        .flatMap((one) => [`${placeOf(one)}  ${plainLine(one.reason)}`, ...quoted(versionsOf(one, undefined)[0])]),
      ...(retest ? [retest] : []),
    ];
  const [first] = locations;
  const [now, mended = ""] = versionsOf(first, fix);
  const partners = locations.filter(({ reason }, at) => at > 0 && !fix && reason === first.reason);
  return [
    ...[first, ...partners].flatMap((one) => [
      placeOf(one),
      ...quoted(one === first ? now : versionsOf(one, undefined)[0]),
    ]),
    plainLine(first.reason),
    retest,
    ...(fix ? quoted(mended || t("(an empty line)")) : []),
  ];
}

/** The program, with the line that goes wrong marked, and what goes wrong there. */
export function programLines({ source, programFile, interruptAt = [], comparison: { difference } }: Fault): string[] {
  const { instruction, summary = "", hints = [] } = difference ?? {};
  const wrong = instruction?.source?.line;
  const all = (source?.trimEnd().split("\n") ?? []).map(
    (line, at) => `${at + 1 === wrong ? ">" : " "} ${`${at + 1}`.padStart(2)}  ${line}`,
  );
  const start = Math.max(0, Math.min((wrong ?? 0) + 3, all.length) - PROGRAM_LINES);
  const listing = all.slice(start, start + PROGRAM_LINES);
  const place = instruction?.source && `${fileName(instruction.source.path)}:${wrong}: ${instruction.text}`;
  return [
    t("Your CPU gets this program wrong ({0}):", programFile),
    ...(start > 0 ? ["      …"] : []),
    ...(source ? listing : place ? [`    ${plainLine(place)}`] : []),
    ...(start + listing.length < all.length ? ["      …"] : []),
    sentences(summary, ...(interruptAt.length > 0 && start > 0 ? [t("It needs an external interrupt.")] : [])),
    ...hints.slice(0, 1).map((hint) => t("Hint: {0}", hint)),
  ];
}
