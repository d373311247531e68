/** Blocks that do not run when they should, or whose order matters. */
import { t } from "../../base/l10n";
import { isInRoutine } from "../elaborate/paths";
import { racesOf } from "../elaborate/races";
import { Accesses } from "../elaborate/walk";
import { extentOf, replacing } from "../syntax/source";
import { finding, type Finding, type LintInput } from "./finding";

export function sensitivityLists({ netlist, live }: LintInput): Finding[] {
  return netlist.elements.flatMap((element) => {
    const { kind, wait, process, writes } = element;
    if (kind !== "level" || !wait || process?.keyword !== "always" || !live.has(element)) return [];
    if (wait.triggers.length === 0)
      return finding(
        "never-runs",
        wait.control,
        t("This block reads no signal, so it never runs, and what it assigns stays x. Use assign instead."),
      );
    if (wait.isImplicit) return [];
    const listed = new Accesses(false);
    for (const { signal, expression } of wait.triggers)
      (expression ? listed.addExpression(expression) : listed).reads.add(signal);
    const own = new Set(writes.map(({ reference }) => reference.signal));
    // An array that only `initial` fills is a ROM, and never changes.
    const missing = [...new Accesses(false).addStatement(wait.body).reads].filter(
      (signal) =>
        !listed.reads.has(signal) &&
        !own.has(signal) &&
        !isInRoutine(signal.place) &&
        (signal.netType !== undefined ||
          netlist.writesTo(signal).some((write) => write.element.process?.keyword !== "initial")),
    );
    if (missing.length === 0) return [];
    const message = t(
      "This block reads {0}, but is not run again when that changes. Write always @(*).",
      missing.map(({ name }) => name).join(", "),
    );
    return finding("sensitivity-list", wait.control, message, [], replacing(wait.control, "@(*)"));
  });
}

export function races({ netlist, live }: LintInput): Finding[] {
  const top = new Set(netlist.design.instances[0].ports.map((port) => netlist.netOf(port)));
  const readers = new Map(
    racesOf(netlist).flatMap(({ write, reader, isSameEdge }) =>
      isSameEdge && live.has(reader) ? [[write, reader] as const] : [],
    ),
  );
  // The test bench reads the outputs of the top module at the edge too.
  const writes = netlist.elements.flatMap(({ kind, writes: own }) => (kind === "clocked" ? own : []));
  return writes.flatMap((write) => {
    const { statement, net, isImmediate } = write;
    const reader = readers.get(write);
    if (!isImmediate || (!reader && !top.has(net)) || statement?.kind !== "assign" || statement.operator?.kind !== "=")
      return [];
    return finding(
      "blocking-assignment",
      statement.at,
      t(
        "{0} is assigned with = in a clocked block, so what other blocks read of it at this edge depends on the simulator. Write <=.",
        net.name,
      ),
      [],
      replacing(extentOf(statement.operator), "<="),
    );
  });
}
