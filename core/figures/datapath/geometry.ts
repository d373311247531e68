import type { Drawing, Part, Point, Side, Wire } from "./drawing";

export const OUTWARD: Record<Side, Point> = { left: [-1, 0], right: [1, 0], top: [0, -1], bottom: [0, 1] };

export interface Port {
  readonly name: string;
  readonly side: Side;
  readonly point: Point;
}

export function endOf(end: string): { part: string; port: string } {
  const [part, port] = end.split(":");
  return { part, port };
}

export function moved([x, y]: Point, [dx, dy]: Point, distance: number): Point {
  return [x + dx * distance, y + dy * distance];
}

/** How far an ALU's top and bottom edges close in. */
function taperOf({ box: [, , width, height] }: Part): number {
  return Math.min(height / 4, width * 0.4);
}

export function notchOf({ box: [, , width] }: Part): number {
  return Math.min(8, width / 4);
}

export function aluOutline(part: Part): Point[] {
  const [x, y, width, height] = part.box;
  const [taper, notch, middle] = [taperOf(part), notchOf(part), y + height / 2];
  // prettier-ignore
  return [
    [x, y], [x + width, y + taper], [x + width, y + height - taper], [x, y + height],
    [x, middle + notch], [x + notch, middle], [x, middle - notch],
  ];
}

/** The point of a part's edge that lies at `at` along one side, or in the middle of it. */
export function edgePoint(part: Part, side: Side, at?: number): Point {
  const [x, y, width, height] = part.box;
  if (side === "left" || side === "right") return [side === "left" ? x : x + width, at ?? y + height / 2];
  const along = at ?? x + width / 2;
  const slope = part.shape === "alu" ? (taperOf(part) * (along - x)) / width : 0;
  return [along, side === "top" ? y + slope : y + height - slope];
}

export function portsOf(part: Part): Port[] {
  return (Object.keys(OUTWARD) as Side[]).flatMap((side) =>
    Object.entries(part[side] ?? {}).map(([name, at]) => ({ name, side, point: edgePoint(part, side, at) })),
  );
}

/** A latch's field takes its value on the left and gives it on the right. */
function findPort({ parts }: Drawing, end: string, fieldSide: Side): Port {
  const { part: id, port: name } = endOf(end);
  const part = parts.find((candidate) => candidate.id === id);
  const field = part?.fields?.find((candidate) => candidate.name === name);
  if (part && field) return { name, side: fieldSide, point: edgePoint(part, fieldSide, field.y) };
  const port = part && portsOf(part).find((candidate) => candidate.name === name);
  if (!port) throw new Error(`The drawing has no port ${end}.`);
  return port;
}

const isLevel = (side: Side): boolean => side === "left" || side === "right";

/** The wire's corners, from its first port to its last. */
export function route(drawing: Drawing, { from, to, via = [] }: Wire): Point[] {
  const [start, end] = [findPort(drawing, from, "right"), findPort(drawing, to, "left")];
  const points = [start.point];
  let [x, y] = start.point;
  via.forEach((turn, index) => {
    if (isLevel(start.side) === (index % 2 === 0)) x = turn;
    else y = turn;
    points.push([x, y]);
  });
  points.push(isLevel(end.side) ? [x, end.point[1]] : [end.point[0], y], end.point);
  return points.filter((point, index) => index === 0 || point.join() !== points[index - 1].join());
}

export function segmentsOf(points: readonly Point[]): [Point, Point][] {
  return points.slice(1).map((point, index) => [points[index], point]);
}

export function directionOf([x1, y1]: Point, [x2, y2]: Point): Point {
  return [Math.sign(x2 - x1), Math.sign(y2 - y1)];
}

/** The directions that lead from `point` along a route; none if it is not on it. */
export function waysFrom(point: Point, points: readonly Point[]): string[] {
  const isBetween = (a: Point, b: Point): boolean => point.every((at, axis) => (at - a[axis]) * (at - b[axis]) <= 0);
  return segmentsOf(points)
    .filter(([a, b]) => isBetween(a, b))
    .flatMap((ends) => ends.map((end) => directionOf(point, end).join()))
    .filter((way) => way !== "0,0");
}

/** The points at which wires from one port branch apart. */
export function junctionsOf(routes: readonly Point[][]): Point[] {
  const corners = new Map(routes.flat().map((point) => [point.join(), point]));
  return [...corners.values()].filter((point) => new Set(routes.flatMap((one) => waysFrom(point, one))).size > 2);
}
