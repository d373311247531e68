/** A code that a block has forgotten in several places, as when an instruction is missing from every state that it passes. */
import { addTo } from "../../../base/graph";
import type { Extent } from "../../syntax/source";
import type { ExpressionSyntax } from "../../syntax/tree";
import type { Site } from "../sites";
import { counterpartOf } from "./constants";
import type { Editor } from "./editor";
import { constantsFor, junctionOf } from "./terms";

const MAX_PLACES = 6;

/** Each candidate treats a code that was seen like another code, wherever one block tests for that. */
export function editCodes(editor: Editor): void {
  const { view, evidence } = editor;
  const bodies = new Map<Extent, Extent>(view.sites.statements.map(({ node, body }) => [node, body]));
  const tests = new Map<string, [Site, subject: ExpressionSyntax][]>();
  for (const site of view.sites.expressions) {
    const subject = counterpartOf(site);
    const isAlternative = site.parent ? junctionOf(site.parent.parent?.node) === "or" : true;
    const isCode = site.node.kind === "number" || view.constants.has(view.textOf(site.node));
    const block = view.positionOf((bodies.get(site.owner) ?? view.module).first);
    if (subject && isCode && isAlternative)
      addTo(tests, `${block} ${editor.text(subject)} ${editor.text(site.node)}`, [site, subject]);
  }
  for (const places of tests.values()) {
    const [site, subject] = places.find(([, one]) => evidence.sightingOf(one)) ?? [];
    if (!site || !subject || places.length < 2 || places.length > MAX_PLACES) continue;
    const at = { owner: site.owner, cost: evidence.sightingOf(site.parent?.node ?? site.owner)?.cost ?? 1 };
    for (const [code, cost] of constantsFor(editor, subject, site.node)) {
      const pieces = places.map(([{ node, parent }]): [Extent, string] => {
        if (!parent) return [node, `${editor.text(node)}, ${code}`];
        return [parent.node, `${editor.text(parent.node)} || ${editor.text(subject)} == ${code}`];
      });
      editor.replace(at, 1.2 + cost, ...pieces);
    }
  }
}
