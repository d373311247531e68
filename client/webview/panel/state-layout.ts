import type { StateMachineView } from "../../../core/view/snapshot";

type State = StateMachineView["states"][number];

export const NODE_HEIGHT = 28;
const ROW_PITCH = NODE_HEIGHT + 6;
const COLUMN_GAP = 14;
/** Room for the line that returns to an earlier state. */
const RAIL = 12;

export interface StateNode extends State {
  readonly x: number;
  readonly y: number;
  readonly width: number;
}

export interface StateLayout {
  readonly width: number;
  readonly height: number;
  readonly nodes: readonly StateNode[];
  readonly edges: readonly { readonly from: string; readonly to: string; readonly path: string }[];
}

interface Branch {
  readonly state: State;
  readonly children: readonly Branch[];
  readonly length: number;
}

/** The states as a tree from the first, longest branch first. */
function treeOf(state: State, unplaced: Map<string, State>): Branch {
  unplaced.delete(state.name);
  const successors = state.next.flatMap((name) => unplaced.get(name) ?? []);
  for (const { name } of successors) unplaced.delete(name);
  const children = successors.map((next) => treeOf(next, unplaced)).sort((a, b) => b.length - a.length);
  return { state, children, length: 1 + (children[0]?.length ?? 0) };
}

/** Forward steps run left to right. Returns run on a rail: above for the top row, below for the others. */
function route(from: StateNode, to: StateNode, nodes: readonly StateNode[], bottomRail: number): string {
  const middle = NODE_HEIGHT / 2;
  if (to.x > from.x) return `M${from.x + from.width} ${from.y + middle}h4V${to.y + middle}H${to.x}`;
  const [start, end] = [from.x + from.width / 2, to.x + to.width / 2];
  if (from.y === RAIL) return `M${start} ${from.y}V1.5H${end}V${to.y}`;
  // A return goes round the states that are below its own.
  const isBlocked = nodes.some(({ x, y }) => x === from.x && y > from.y);
  const exit = isBlocked ? `M${from.x + from.width} ${from.y + middle}h8` : `M${start} ${from.y + NODE_HEIGHT}`;
  return `${exit}V${bottomRail}H${end}V${to.y + NODE_HEIGHT}`;
}

export function layOutStates(states: readonly State[]): StateLayout {
  const places: { state: State; column: number; row: number }[] = [];
  let lastRow = 0;
  const place = ({ state, children }: Branch, column: number): void => {
    places.push({ state, column, row: lastRow });
    children.forEach((child, index) => {
      if (index > 0) lastRow++;
      place(child, column + 1);
    });
  };
  place(treeOf(states[0], new Map(states.map((state) => [state.name, state]))), 0);

  const widths: number[] = [];
  for (const { state, column } of places) widths[column] = Math.max(widths[column] ?? 30, 7 * state.name.length + 10);
  const leftOf = (column: number): number => widths.slice(0, column).reduce((x, width) => x + width + COLUMN_GAP, 1);
  const nodes = places.map(({ state, column, row }) => ({
    ...state,
    x: leftOf(column),
    y: RAIL + row * ROW_PITCH,
    width: widths[column],
  }));

  const bottom = RAIL + lastRow * ROW_PITCH + NODE_HEIGHT;
  const edges = nodes.flatMap((from) =>
    nodes
      .filter((to) => to !== from && from.next.includes(to.name))
      .map((to) => ({ from: from.name, to: to.name, path: route(from, to, nodes, bottom + 6.5) })),
  );
  return { width: leftOf(widths.length) - COLUMN_GAP + 1, height: bottom + (lastRow > 0 ? 8 : 1), nodes, edges };
}
