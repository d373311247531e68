/** An assignment that is missing, is spare or has the wrong target; a missing label; branches in the wrong order. */
import { extentOf, type Extent } from "../../syntax/source";
import type { AssignmentSyntax, StatementSyntax } from "../../syntax/tree";
import type { Wire } from "../module-view";
import { assignmentsIn, namesIn, type StatementSite } from "../sites";
import { likenessOf } from "../words";
import { oneLine } from "../written";
import { addCaseArm } from "./arms";
import { asOmission, Tightness, type Editor } from "./editor";
import type { Siblings } from "./siblings";
import { constantsFor } from "./terms";

const MAX_DONORS = 5;

interface Place {
  readonly owner: Extent;
  readonly cost: number;
}

const assigns = ({ target }: AssignmentSyntax, { name }: Wire): boolean => namesIn(target).includes(name);

/** What could be written for a variable that a branch leaves out, each with its cost. */
function statementsFor(
  editor: Editor,
  siblings: Siblings,
  wire: Wire,
  { node, body }: StatementSite,
): Map<string, number> {
  const { view } = editor;
  const [here, all] = [assignmentsIn(node), assignmentsIn(body)];
  const operator = (all.find((one) => assigns(one, wire)) ?? all[0]).operator.text;
  const texts = new Map<string, number>();
  const add = (text: string, cost: number): void =>
    void texts.set(`${text};`, Math.min(cost, texts.get(`${text};`) ?? cost));
  const alone = all.filter((one) => assigns(one, wire) && one.target.kind !== "concatenation");
  for (const text of [...new Set(alone.map((one) => oneLine(view.textOf(one))))].slice(0, MAX_DONORS)) add(text, 2.2);
  // An arm that does nothing at all, as in an ALU, may be another arm with another operator.
  const model = here.length === 0 ? alone.find(({ value }) => value.kind === "binary") : undefined;
  if (model?.value.kind === "binary")
    for (const other of ["+", "-", "&", "|", "^", "<"])
      add(
        oneLine(
          `${editor.text(model.target)} ${operator} ${editor.text(model.value.left, Tightness.Unary)} ${other} ${editor.text(model.value.right, Tightness.Unary)}`,
        ),
        3,
      );
  if (wire.isArray) return texts;
  if (!alone.some(({ value }) => value.kind === "number" && value.value.aval === 0n))
    add(`${wire.name} ${operator} 0`, 2.2);
  if (wire.width === 1) add(`${wire.name} ${operator} 1`, 2.6);
  for (const one of here.slice(0, 2 * MAX_DONORS)) {
    if (one.target.kind !== "name") continue;
    const text = siblings.renamedLike(one, one.target.name, wire.name);
    if (text.startsWith(wire.name)) add(text, 2.4);
  }
  // An empty branch may have a twin for another variable, as rt's forwarding has in rs's.
  for (const { node: twin } of here.length === 0 ? view.sites.statements : []) {
    if (twin.kind !== "assignment" || twin.target.kind !== "name" || likenessOf(twin.target.name, wire.name) < 0.5)
      continue;
    const text = siblings.renamedLike(twin, twin.target.name, wire.name);
    if (text.startsWith(wire.name)) add(text, 2.8);
  }
  for (const other of view.wires.values()) {
    const likeness = likenessOf(other.name, wire.name);
    if (other !== wire && other.width === wire.width && !other.isArray && (other.isUnused || likeness > 0.5))
      add(`${wire.name} ${operator} ${other.name}`, 3.8 - 1.5 * likeness - 1.2 * Number(other.isUnused));
  }
  return texts;
}

/** The statement of this block that a new one should follow, to keep the order that other branches have. */
function anchorFor(
  wire: Wire,
  { body }: StatementSite,
  statements: readonly StatementSyntax[],
): StatementSyntax | undefined {
  const all = assignmentsIn(body);
  const before = all.flatMap((one, at) => (at > 0 && assigns(one, wire) ? namesIn(all[at - 1].target) : []));
  const leading = statements.slice(
    0,
    (statements.findIndex(({ kind }) => kind !== "assignment") + statements.length + 1) % (statements.length + 1),
  );
  return leading.findLast((one) => one.kind === "assignment" && before.includes(namesIn(one.target)[0]));
}

/** A semicolon of this block that ends no statement. Something was taken out there. */
function gapIn({ view }: Editor, block: Extent, statements: readonly StatementSyntax[]): Extent | undefined {
  const ends = [extentOf(block.first), ...statements.map((one) => view.withSemicolon(one))];
  const spare = ends.map((end) => view.neighboursOf(end)[1]).find((token) => token?.kind === ";");
  return block.first.kind === "begin" && spare ? extentOf(spare) : undefined;
}

/** Whether another branch assigns the wire beside something that this one assigns. Branches mostly assign the same variables. */
function hasParallel({ view }: Editor, wire: Wire, { body }: StatementSite, own: readonly AssignmentSyntax[]): boolean {
  const names = own.flatMap(({ target }) => namesIn(target));
  return view.sites.statements.some((other) => {
    const direct = other.body === body && other.node.kind === "block" ? other.node.statements : [];
    const targets = direct.flatMap((one) => (one.kind === "assignment" ? namesIn(one.target) : []));
    return targets.includes(wire.name) && names.some((name) => targets.includes(name));
  });
}

/** `place.cost` is Infinity for a block that took no part in the wrong value, as one that assigns too little may not. */
function addAssignments(editor: Editor, siblings: Siblings, place: Place, site: StatementSite): void {
  const { view, evidence } = editor;
  const { node, body } = site;
  const statements = node.kind === "block" ? node.statements : [node];
  const direct = statements.filter((one) => one.kind === "assignment");
  const all = assignmentsIn(body);
  const { netlist } = view.index;
  const gap = gapIn(editor, node, statements);
  for (const wire of all.length === 0 ? [] : view.wires.values()) {
    const cost = Math.min(...wire.signals.map((signal) => evidence.costOf(signal) ?? Infinity));
    const isNeverAssigned = !wire.signals[0].netType && netlist.writesTo(netlist.netOf(wire.signals[0])).length === 0;
    if (
      cost === Infinity ||
      direct.some((one) => assigns(one, wire)) ||
      !(isNeverAssigned || (gap && !wire.signals[0].netType) || all.some((one) => assigns(one, wire)))
    )
      continue;
    const isParallel = hasParallel(editor, wire, site, direct);
    if (place.cost === Infinity && !gap && !isParallel) continue;
    // The branch that should have assigned it is one that assigns it nowhere.
    const isLatched =
      wire.signals.some((signal) => evidence.wasLatched(signal)) &&
      !assignmentsIn(node).some((one) => assigns(one, wire));
    const at = {
      owner: place.owner,
      cost:
        Math.min(place.cost, cost) +
        (node.kind === "block" ? 0 : 1) -
        1.2 * Number(isLatched) -
        0.4 * Number(isParallel),
    };
    const anchor = anchorFor(wire, site, statements);
    for (const [text, own] of statementsFor(editor, siblings, wire, site)) {
      if (node.kind !== "block")
        editor.replace(at, own, [view.withSemicolon(node), `begin ${view.textOf(node)}; ${text} end`]);
      else if (node.first.kind === ";") editor.replace(at, own - 1.2, [node, text]);
      else if (gap) editor.replace(at, own - 1.2, [gap, text]);
      else if (anchor)
        editor.replace(at, own, [view.withSemicolon(anchor), `${view.textOf(view.withSemicolon(anchor))} ${text}`]);
      else if (node.first.kind === "begin" && !node.name)
        editor.replace(at, own, [node, `begin ${text}${view.textOf(node).slice("begin".length)}`]);
    }
    for (const one of direct) {
      // The statement that should assign it took no part in the wrong value, so it is reached from here.
      if (one.target.kind === "name" && !wire.isArray) {
        const isTwice = direct.some((other) => other !== one && view.textOf(other.target) === view.textOf(one.target));
        if (isTwice || view.widthOf(one.target) === wire.width)
          editor.replace(at, (isTwice ? 1 : 4) - likenessOf(one.target.name, wire.name), [one.target, wire.name]);
      }
      const { target, value } = one;
      if (target.kind === "concatenation" && value.kind === "number" && !wire.isArray) {
        const last = target.parts[target.parts.length - 1];
        editor.replace(at, 1.6, [last, `${editor.text(last)}, ${wire.name}`]);
      }
    }
  }
}

/** A statement may assign one variable in place of another, which its block then leaves out. */
function changeTarget(
  editor: Editor,
  place: Place,
  { target }: AssignmentSyntax,
  { node, parent, body }: StatementSite,
): void {
  const { view } = editor;
  const { netlist } = view.index;
  if (target.kind !== "name") return;
  const beside = (parent?.node.kind === "block" ? parent.node.statements : [node]).filter(
    (one) => one.kind === "assignment",
  );
  const isTwice = beside.filter((other) => view.textOf(other.target) === target.name).length > 1;
  const all = assignmentsIn(body);
  for (const wire of view.wires.values()) {
    const [signal] = wire.signals;
    if (wire.isArray || signal.netType || beside.some((one) => assigns(one, wire))) continue;
    const isNeverAssigned = netlist.writesTo(netlist.netOf(signal)).length === 0;
    const isAsWide = wire.width === view.widthOf(target);
    const isLatched = wire.signals.some((one) => editor.evidence.wasLatched(one));
    if (isNeverAssigned || all.some((one) => assigns(one, wire)))
      editor.replace(
        place,
        (isTwice ? 1 : isLatched ? 2 : 3.4) - likenessOf(target.name, wire.name) + Number(!isAsWide),
        [target, wire.name],
      );
  }
}

/** A register may lack its enable. */
function addGuard(editor: Editor, place: Place, { node, parent }: StatementSite): void {
  const { view } = editor;
  if (parent?.node.kind !== "if" || parent.node.otherwise !== node || node.kind === "if") return;
  for (const wire of view.wires.values()) {
    if (wire.width !== 1 || wire.isArray || !(wire.isUnused || editor.isTopical(wire.name))) continue;
    for (const test of [wire.name, `!${wire.name}`])
      editor.replace(asOmission(place), 3.2 + editor.costOfReading(wire, { owner: node }), [
        node,
        `if (${test}) ${view.textOf(node)}`,
      ]);
  }
}

function addLabels(editor: Editor, place: Place, { subject, arms }: StatementSyntax & { kind: "case" }): void {
  const present = new Set(arms.flatMap(({ labels }) => labels.map((label) => editor.text(label))));
  for (const { labels } of arms) {
    const last = labels.at(-1);
    for (const [text, cost] of last ? constantsFor(editor, subject, last) : [])
      if (last && !present.has(text))
        editor.replace(place, (labels.length > 1 ? 1 : 2.4) + cost, [last, `${editor.text(last)}, ${text}`]);
    for (const label of labels)
      if (labels.length > 1)
        editor.replace(place, 2.8, [
          { first: labels[0].first, last: labels[labels.length - 1].last },
          labels.flatMap((one) => (one === label ? [] : editor.text(one))).join(", "),
        ]);
  }
}

/** A statement that took no part in the wrong value may be the one that should have. */
export function editUnseen(editor: Editor, siblings: Siblings, site: StatementSite): void {
  const { node, parent } = site;
  if (node.kind === "block") addAssignments(editor, siblings, { owner: node, cost: Infinity }, site);
  const cost = parent && editor.evidence.sightingOf(parent.node)?.cost;
  if (node.kind === "assignment" && cost !== undefined) changeTarget(editor, { owner: node, cost }, node, site);
}

export function editStatement(editor: Editor, siblings: Siblings, site: StatementSite, cost: number): void {
  const { view } = editor;
  const { node, parent } = site;
  const place = { owner: node, cost };
  const isBranch = parent !== undefined && parent.node.kind !== "block";
  if (node.kind === "block" || (node.kind === "assignment" && isBranch)) addAssignments(editor, siblings, place, site);
  if (node.kind === "assignment") changeTarget(editor, place, node, site);
  if (node.kind === "case") for (const add of [addLabels, addCaseArm]) add(editor, place, node);
  if (node.kind === "assignment" && !isBranch) editor.replace(place, 3.4, [view.withSemicolon(node), ""]);
  if (node.kind === "if" && node.otherwise?.kind === "if") {
    const next = node.otherwise;
    const [one, other] = [node.then, next.then].map((branch) => view.withSemicolon(branch));
    editor.replace(
      place,
      2.2,
      [node.condition, editor.text(next.condition)],
      [one, view.textOf(other)],
      [next.condition, editor.text(node.condition)],
      [other, view.textOf(one)],
    );
  }
  addGuard(editor, place, site);
  siblings.editStatement(place, site);
}
