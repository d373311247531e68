/** Variables that a combinational block leaves unassigned on some path. */
import { t } from "../../base/l10n";
import type { Case, Signal, Statement } from "../elaborate/design";
import { fixedBitsOf } from "../elaborate/driven-bits";
import { isVisible } from "../elaborate/paths";
import { loopCountersOf } from "../elaborate/walk";
import { logic, onesOf } from "../values/logic";
import { matchesCase } from "../values/operators";
import { finding, type Finding, type LintInput } from "./finding";
import { unresized } from "./wires";

/** The bits of each variable that are assigned on every path. */
type Assigned = ReadonlyMap<Signal, bigint>;

/** A `case` on more bits than this is taken to need its `default`. */
const MAX_TRIED_BITS = 8;

function isFull({ style, subject, arms }: Case): boolean {
  const { width } = unresized(subject);
  if (width > MAX_TRIED_BITS) return false;
  const labels = arms.flatMap((arm) => arm.labels.flatMap((label) => (label.kind === "constant" ? label.value : [])));
  return Array.from({ length: 2 ** width }, (_, value) => logic(subject.width, value)).every((value) =>
    labels.some((label) => matchesCase(style, value, label)),
  );
}

function inAll([first, ...others]: readonly Assigned[]): Assigned {
  return new Map(
    Array.from(first, ([signal, bits]) => [
      signal,
      others.reduce((common, other) => common & (other.get(signal) ?? 0n), bits),
    ]),
  );
}

/** A loop is taken to run, and a moving index to reach every bit: no warning is better than a wrong one. */
function after(statement: Statement | undefined, before: Assigned): Assigned {
  switch (statement?.kind) {
    case "block":
      return statement.statements.reduce((assigned, inner) => after(inner, assigned), before);
    case "assign": {
      const assigned = new Map(before);
      for (const reference of statement.target) {
        const { low, high } = fixedBitsOf(reference) ?? { low: 0, high: reference.signal.type.width };
        assigned.set(reference.signal, (assigned.get(reference.signal) ?? 0n) | (onesOf(high) & ~onesOf(low)));
      }
      return assigned;
    }
    case "if":
      return inAll([after(statement.then, before), after(statement.otherwise, before)]);
    case "case": {
      const bodies = [
        ...statement.arms.map(({ body }) => body),
        ...(statement.arms.length > 0 && isFull(statement) ? [] : [statement.otherwise]),
      ];
      return inAll(bodies.map((body) => after(body, before)));
    }
    case "loop":
      return after(statement.body, before);
    default:
      return before;
  }
}

export function latches({ netlist, live }: LintInput): Finding[] {
  return netlist.elements.flatMap((element) => {
    const { kind, wait, process, writes } = element;
    if (kind !== "level" || !wait || process?.keyword === "always_latch" || !live.has(element)) return [];
    const [assigned, counters] = [after(wait.body, new Map()), loopCountersOf(wait.body)];
    const held = writes.filter(({ net, bits, statement }) => {
      const isReadElsewhere = netlist.readersOf(net).some((reader) => reader !== element && live.has(reader));
      if (
        !bits ||
        statement?.kind !== "assign" ||
        net.length > 1 ||
        !isVisible(net) ||
        counters.has(net) ||
        !isReadElsewhere
      )
        return false;
      return (onesOf(bits.high) & ~onesOf(bits.low) & ~(assigned.get(net) ?? 0n)) !== 0n;
    });
    const names = [...new Set(held.map(({ net }) => net.name))];
    if (names.length === 0) return [];
    const message = t(
      "On some paths this block does not assign {0}, so the old value stays: a latch. Give a default at the top of the block.",
      names.join(", "),
    );
    return finding("latch", wait.control, message);
  });
}
