import type { JSX } from "preact";
import type { Point } from "./drawing";
import { segmentsOf } from "./geometry";
import type { Look, Mark } from "./marks";
import { FONTS } from "./text";

/** The attributes that give a look: a class in the editor, colours in a file. */
export type Paint = (look: Look) => Readonly<Record<string, string | number>>;

/** From the middle of a line of text to its baseline, in ems. Word ignores `dominant-baseline`. */
const BASELINE = 0.35;

const round = (length: number): number => Math.round(length * 10) / 10;
const listOf = (points: readonly Point[]): string => points.map((point) => point.map(round).join(",")).join(" ");

export function elementOf(mark: Mark, paint: Paint): JSX.Element {
  const look = paint(mark.look);
  switch (mark.kind) {
    case "rectangle": {
      const [x, y, width, height] = mark.box;
      return <rect x={x} y={y} width={width} height={height} rx={mark.radius} ry={mark.radius} {...look} />;
    }
    case "polygon":
      return <polygon points={listOf(mark.points)} {...look} />;
    case "line": {
      // ImageMagick draws a stray diagonal on a thick line with corners, so each stretch is a line of its own.
      const stretches = segmentsOf(mark.points).map(([from, to]) => `M${listOf([from])} L${listOf([to])}`);
      return <path d={stretches.join(" ")} fill="none" stroke-linecap="square" {...look} />;
    }
    case "dot":
      return <circle cx={mark.at[0]} cy={mark.at[1]} r={mark.look === "tip" ? 2.4 : 3.3} {...look} />;
    case "text": {
      const { family, size, isBold } = FONTS[mark.font];
      const [x, y] = [round(mark.at[0]), round(mark.at[1] + size * BASELINE)];
      // A value in use differs by more than colour; a monospaced face is no wider for it.
      const isStressed = mark.font === "value" && mark.look !== "ink" && mark.look !== "ink-quiet";
      const font = {
        "font-family": family,
        "font-size": size,
        "font-weight": isBold || isStressed ? "bold" : undefined,
      };
      return (
        <text x={x} y={y} text-anchor={mark.anchor} {...font} {...look}>
          {mark.text}
        </text>
      );
    }
  }
}
