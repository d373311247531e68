/** Where a subcircuit's pins are on its symbol, which is drawn by the student or laid out by Logisim. */
import { childrenOf, type Element } from "../../../../base/xml";
import { attributeOf, componentsOf, placeOf, type Place } from "../circuit";
import { facingOf, rotated, Unsupported, type Facing } from "./part";

interface Appearance {
  readonly facing: Facing;
  readonly anchor: Place;
  readonly ports: readonly (readonly [pin: Element, place: Place])[];
}

function centreOf({ attributes: { x, y, width, height } }: Element): Place {
  return [Math.round(Number(x) + Number(width) / 2), Math.round(Number(y) + Number(height) / 2)];
}

function drawnAppearance(drawing: Element, pins: readonly Element[]): Appearance {
  const anchor = childrenOf(drawing, "circ-anchor").at(0);
  if (!anchor) throw new Unsupported();
  const ports = childrenOf(drawing, "circ-port").flatMap((port) =>
    pins.filter((pin) => placeOf(pin).join() === port.attributes.pin).map((pin) => [pin, centreOf(port)] as const),
  );
  if (ports.length !== pins.length) throw new Unsupported();
  return { facing: facingOf(anchor.attributes.facing), anchor: centreOf(anchor), ports };
}

/** Of two opposite edges: their length, and how far along each its first pin is. */
function edgesOf(one: number, opposite: number, hasOthers: boolean): [length: number, first: number, second: number] {
  const most = Math.max(one, opposite);
  const margin = most === 2 || hasOthers ? 10 : most < 2 ? 15 : 5;
  const start = (count: number): number => margin + 10 * Math.floor((most - count) / 2);
  return [most < 3 ? 30 : 10 * most + (hasOthers ? 10 : 0), start(one), start(opposite)];
}

/** A box, with each pin on the edge that it faces away from. */
function defaultAppearance(pins: readonly Element[]): Appearance {
  const facing = (way: Facing): Element[] => pins.filter((pin) => facingOf(attributeOf(pin, "facing")) === way);
  const [left, right] = [facing("east"), facing("west")];
  const [top, bottom] = [facing("south"), facing("north")].map((edge) =>
    edge.sort((a, b) => placeOf(a)[0] - placeOf(b)[0]),
  );
  const [width, topStart, bottomStart] = edgesOf(top.length, bottom.length, left.length + right.length > 0);
  const [height, leftStart, rightStart] = edgesOf(left.length, right.length, top.length + bottom.length > 0);
  const ports: Appearance["ports"] = [
    ...right.map((pin, index) => [pin, [width, rightStart + 10 * index]] as const),
    ...top.map((pin, index) => [pin, [topStart + 10 * index, 0]] as const),
    ...left.map((pin, index) => [pin, [0, leftStart + 10 * index]] as const),
    ...bottom.map((pin, index) => [pin, [bottomStart + 10 * index, height]] as const),
  ];
  return { facing: "east", anchor: ports.at(0)?.[1] ?? [0, 0], ports };
}

/** For each pin of `circuit`, its offset from `instance`. */
export function pinOffsets(circuit: Element, instance: Element): Map<Element, Place> {
  const pins = componentsOf([circuit], "Pin");
  const drawing = childrenOf(circuit, "appear").find(({ children }) => children.length > 0);
  const { facing, anchor, ports } = drawing ? drawnAppearance(drawing, pins) : defaultAppearance(pins);
  const turned = facingOf(attributeOf(instance, "facing") ?? facing);
  return new Map(ports.map(([pin, [x, y]]) => [pin, rotated([x - anchor[0], y - anchor[1]], facing, turned)]));
}
