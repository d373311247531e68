/**
 * Breakpoints on lines of Verilog. The simulator's compiled code knows no lines, so the block that holds the line is run again
 * in the interpreter, on the values that it reads. A stop shows those same values: it comes before the cycle's closing edge.
 */
import type { Poll, Sighting } from "../debug/breakpoints";
import type { Conditions } from "../debug/conditions";
import type { Driver, Place, Statement } from "../verilog/elaborate/design";
import { Interpreter } from "../verilog/elaborate/interpreter";
import type { Element } from "../verilog/elaborate/netlist";
import { instanceOf } from "../verilog/elaborate/paths";
import { forEachStatement } from "../verilog/elaborate/walk";
import { VerilogError } from "../verilog/syntax/problems";
import { spanOf, type Extent } from "../verilog/syntax/source";
import { allX, isIdentical, truthOf, type Logic } from "../verilog/values/logic";
import { unitPathOf } from "./hierarchy";
import type { Rig } from "./rig";

/** A reset that clears a RAM takes more, and is followed as far as it gets. */
const MAX_STATEMENTS = 5000;

/** A line in one instance of its module. */
export interface Site {
  readonly file: string;
  readonly line: number;
  /** Of an `assign`, which may take several. */
  readonly lastLine: number;
  readonly unit: string;
  readonly element: Element;
  readonly statement?: Statement;
}

/** The instance in whose text a driver is written. */
function placeOfDriver({ kind, port, target }: Driver): Place {
  const inner = instanceOf((port?.signal ?? target[0].signal).place);
  return kind !== "assign" && kind !== "gate" && inner.parent ? instanceOf(inner.parent) : inner;
}

export function unitOf({ driver, process }: Pick<Element, "driver" | "process">): string {
  const place = driver ? placeOfDriver(driver) : process?.place;
  return place ? unitPathOf(instanceOf(place)) : "";
}

export function sitesOf({ netlist }: Rig): Site[] {
  return netlist.elements.flatMap((element) => {
    const { driver, wait } = element;
    const siteAt = (at: Extent, statement?: Statement): Site => {
      const { file, line } = spanOf(at);
      const isOneThing = !statement || statement.kind === "assign";
      const lastLine = isOneThing ? spanOf({ first: at.last, last: at.last }).line : line;
      return { file, line, lastLine, unit: unitOf(element), element, statement };
    };
    const sites = driver && !driver.port ? [siteAt(driver.at)] : [];
    if (wait) forEachStatement(wait.body, (one) => one.kind !== "block" && sites.push(siteAt(one.at, one)));
    return sites;
  });
}

/** The sites of the first line with code that holds this one or comes after it. Of several in one block, the innermost count. */
export function sitesAt(sites: readonly Site[], line: number): Site[] {
  const found = Math.min(...sites.flatMap((site) => (site.lastLine >= line ? site.line : [])));
  const here = sites.filter((site) => site.line === found);
  // `if (WE) file[A3] <= WD;` on one line means the assignment.
  const isAction = ({ statement }: Site): boolean => statement?.kind !== "if" && statement?.kind !== "case";
  return here.some(isAction) ? here.filter(isAction) : here;
}

function interpreterOf({ simulation }: Rig): Interpreter {
  return new Interpreter(
    (node, entry) => (node.kind === "read" ? simulation.read(node.signal, entry) : allX(node.width)),
    {
      left: MAX_STATEMENTS,
    },
  );
}

function isReached(rig: Rig, { element, statement }: Site): boolean {
  let reached = false;
  try {
    interpreterOf(rig).execute(element.wait?.body, (one) => (reached ||= one === statement));
  } catch (error) {
    if (!(error instanceof VerilogError)) throw error;
  }
  return reached;
}

/** Whether the bench's next edge wakes a clocked block. Its clock may be the bench's, or the inverse of that. */
function wakes({ simulation, isClock }: Rig, { wait }: Element): boolean {
  return (wait?.triggers ?? []).some(
    ({ signal, edge }) => isClock(signal) && truthOf(simulation.read(signal)) === (edge === "negedge"),
  );
}

/**
 * A statement is hit in each cycle in which it runs. An `assign` always runs, so it is hit when its value has changed, or with a
 * condition whenever that holds. `conditionsIn` reads the breakpoint's texts with the names of one instance.
 */
export function pollSites(rig: Rig, sites: readonly Site[], conditionsIn: (unit: string) => Conditions): Poll {
  const watched = sites.map((site) => ({ site, ...conditionsIn(site.unit), before: undefined as Logic | undefined }));
  const valueOf = ({ value }: Driver): Logic => interpreterOf(rig).evaluate(value);
  const sightingIn = (isWanted: (element: Element) => boolean): Sighting | undefined => {
    const hit = watched.find(({ site, holds, before }) => {
      const { element } = site;
      if (!isWanted(element) || holds?.() === 0) return false;
      if (!element.driver) return isReached(rig, site);
      return holds !== undefined || (before !== undefined && !isIdentical(before, valueOf(element.driver)));
    });
    if (!hit) return undefined;
    const { file, line, unit } = hit.site;
    return { place: { file, line, unit }, message: hit.message?.() };
  };
  let inMidCycle: Sighting | undefined;
  return {
    edgeComes(edge) {
      if (edge === "fall") inMidCycle = sightingIn((element) => element.kind === "clocked" && wakes(rig, element));
      else for (const one of watched) one.before = one.site.element.driver && valueOf(one.site.element.driver);
    },
    take() {
      const sighting = inMidCycle ?? sightingIn((element) => element.kind !== "clocked" || wakes(rig, element));
      inMidCycle = undefined;
      for (const one of watched) one.before = undefined;
      return sighting;
    },
  };
}
