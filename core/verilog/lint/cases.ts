/** Items of a `case` that can never match. */
import { t } from "../../base/l10n";
import type { Case, Constant } from "../elaborate/design";
import { forEachStatement } from "../elaborate/walk";
import { quote } from "../syntax/source";
import { isIdentical, onesOf } from "../values/logic";
import { wildcardsOf } from "../values/operators";
import { finding, type Finding, type LintInput } from "./finding";
import { unresized } from "./wires";

/** Past this many, items are not compared with each other. */
const MAX_COMPARED = 1024;

function findingsIn({ style, subject, arms }: Case): Finding[] {
  const { width } = unresized(subject);
  const earlier: Constant[] = [];
  return arms.flatMap(({ labels, body }) => {
    const constants = labels.filter((label) => label.kind === "constant");
    const findings = constants.flatMap((label) => {
      const { at, value } = label;
      const compared = onesOf(value.width) & ~wildcardsOf(style, value);
      if ((value.bval & compared) !== 0n && (value.bval & onesOf(width)) !== onesOf(width))
        return finding(
          "case-never-matches",
          at,
          t(
            "{0} never matches, as {1} compares its x, z or ? bits too. Write casez, with ? for any bit.",
            quote(at),
            style,
          ),
        );
      if (!subject.isSigned && (value.aval & ~value.bval) >> BigInt(width) !== 0n)
        return finding(
          "case-never-matches",
          at,
          t(
            "{0} never matches, as it does not fit the {1} bits of {2}. Check the width, and the base of the number.",
            quote(at),
            width,
            quote(subject.at),
          ),
        );
      const twin =
        earlier.length <= MAX_COMPARED ? earlier.find((other) => isIdentical(other.value, value)) : undefined;
      if (
        !twin ||
        quote(twin.at) === quote(at) ||
        subject.kind === "constant" ||
        (body.kind === "block" && body.statements.length === 0)
      )
        return [];
      return finding(
        "case-never-matches",
        at,
        t("{0} never matches, as an earlier item has the same value. Check both.", quote(at)),
        [[twin.at, t("The earlier item is here.")]],
      );
    });
    earlier.push(...constants);
    return findings;
  });
}

export function deadCaseItems({ netlist, live }: LintInput): Finding[] {
  const findings: Finding[] = [];
  for (const element of netlist.elements)
    if (element.process && live.has(element))
      forEachStatement(
        element.process.body,
        (statement) => statement.kind === "case" && findings.push(...findingsIn(statement)),
      );
  return findings;
}
