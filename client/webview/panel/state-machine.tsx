import type { JSX } from "preact";
import { t } from "../../../core/base/l10n";
import { Arrowhead } from "../../../core/figures/timing";
import type { StateMachineView } from "../../../core/view/snapshot";
import { classes } from "./controls";
import { layOutStates, NODE_HEIGHT } from "./state-layout";

/** The state diagram, with the current state and the step that led to it lit. */
export function StateMachine({ view: { states, current, previous } }: { view: StateMachineView }): JSX.Element {
  const { width, height, nodes, edges } = layOutStates(states);
  const taken = edges.find(({ from, to }) => from === previous && to === current);
  return (
    <svg
      class="states"
      viewBox={`0 0 ${width} ${height}`}
      width={width}
      role="img"
      aria-label={t("State machine, in state {0}", current)}
    >
      <defs>
        <Arrowhead id="step" />
        <Arrowhead id="step-taken" />
      </defs>
      {edges.map(({ path }) => (
        <path class="edge" d={path} marker-end="url(#step)" />
      ))}
      {taken && <path class="edge taken" d={taken.path} marker-end="url(#step-taken)" />}
      {nodes.map(({ name, code, x, y, width }) => (
        <g key={name} class={classes("state", name === current && "current")} transform={`translate(${x} ${y})`}>
          <rect width={width} height={NODE_HEIGHT} rx="5" />
          <text class="name" x={width / 2} y="13">
            {name}
          </text>
          <text class="code" x={width / 2} y="23.5">
            {code}
          </text>
        </g>
      ))}
    </svg>
  );
}
