import { t } from "../../base/l10n";
import type { Drawing, Point, Wire, WireLabel } from "./drawing";
import { directionOf, junctionsOf, moved, route, waysFrom } from "./geometry";
import { text, type Mark } from "./marks";
import type { Reading } from "./reading";
import { textWidth } from "./text";

type Tone = "" | "-lit" | "-control" | "-forward";

const ARROW = 6;

function toneOf(wire: Wire | undefined): Tone {
  return !wire ? "" : wire.kind ? `-${wire.kind}` : "-lit";
}

/** Arrowheads are polygons, since not every program that opens an SVG knows markers. */
function arrow(points: readonly Point[], tone: Tone): Mark[] {
  const [before, tip] = points.slice(-2);
  const [dx, dy] = directionOf(before, tip);
  const base = moved(tip, [dx, dy], -ARROW);
  const spread = tone ? 3.8 : 2.6;
  return [
    { kind: "line", look: `wire${tone}`, points: [...points.slice(0, -1), moved(base, [dx, dy], 1)] },
    {
      kind: "polygon",
      look: `tip${tone}`,
      points: [tip, moved(base, [dy, dx], spread), moved(base, [dy, dx], -spread)],
    },
  ];
}

function label({ at: [x, y], name: untranslated, value, as }: WireLabel, tone: Tone, reading: Reading): Mark[] {
  const name = untranslated && t(untranslated);
  const valueX = name ? x + textWidth(name, "label") + 3 : x;
  return [
    ...(name ? [text(name, [x, y - 8], "label", tone ? "ink" : "ink-quiet")] : []),
    ...(value && tone ? [text(reading.text({ value, as }), [valueX, y - 8], "value", `ink${tone}`)] : []),
  ];
}

interface Route {
  readonly wire: Wire;
  readonly points: Point[];
}

/** The wires from one port, and where they branch. */
interface Net {
  readonly routes: readonly Route[];
  readonly junctions: readonly Point[];
}

/** The ways are the same in every cycle, and finding them is most of the work. */
const knownNets = new WeakMap<Drawing, Net[]>();

function netsOf(drawing: Drawing): Net[] {
  const nets =
    knownNets.get(drawing) ??
    [...new Set(drawing.wires.map(({ from }) => from))].map((port) => {
      const routes = drawing.wires
        .filter(({ from }) => from === port)
        .map((wire) => ({ wire, points: route(drawing, wire) }));
      return { routes, junctions: junctionsOf(routes.map(({ points }) => points)) };
    });
  knownNets.set(drawing, nets);
  return nets;
}

export function drawWires(drawing: Drawing, lit: ReadonlySet<Wire>, reading: Reading): Mark[] {
  // Wires from one port share their first stretch, where the lit one must lie on top.
  const rank = (wire: Wire): number => (!lit.has(wire) ? 0 : wire.kind === "forward" ? 1 : 2);
  const ranked = (routes: readonly Route[]): Route[] => routes.toSorted((a, b) => rank(a.wire) - rank(b.wire));
  const nets = netsOf(drawing).map(({ routes }) => ranked(routes));
  const routed = ranked(nets.flat());
  const dots = netsOf(drawing).flatMap(({ junctions }, index) =>
    junctions.map((at): Mark => {
      const through = nets[index].findLast(({ wire, points }) => lit.has(wire) && waysFrom(at, points).length > 0);
      return { kind: "dot", at, look: `tip${toneOf(through?.wire)}` };
    }),
  );
  const tone = (wire: Wire): Tone => toneOf(lit.has(wire) ? wire : undefined);
  const labels = nets.flatMap((net) =>
    net.flatMap(({ wire }) => {
      if (!wire.label) return [];
      // A label on a shared stretch speaks for every wire that runs there.
      const { at } = wire.label;
      const shown = net.findLast((other) => lit.has(other.wire) && waysFrom(at, other.points).length > 0);
      return label(wire.label, tone(shown?.wire ?? wire), reading);
    }),
  );
  return [...routed.flatMap(({ wire, points }) => arrow(points, tone(wire))), ...dots, ...labels];
}
