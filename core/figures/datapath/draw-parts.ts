import { binary } from "../../base/bits";
import { t } from "../../base/l10n";
import type { Control, Part, Point } from "./drawing";
import { aluOutline, edgePoint, moved, notchOf, OUTWARD, portsOf } from "./geometry";
import { text, type Look, type Mark } from "./marks";
import type { Reading } from "./reading";
import { clip, textWidth } from "./text";

const LINE = 13;
const LABEL_LINE = 11;
const STUB = 8;
const ANCHORS = { left: "start", right: "end", top: "middle", bottom: "middle" } as const;

/** A part in one cycle. */
export interface PartState {
  readonly part: Part;
  readonly reading: Reading;
  /** The ports that lit wires enter and leave. */
  readonly entered: ReadonlySet<string>;
  readonly left: ReadonlySet<string>;
}

const isInUse = ({ entered, left }: PartState): boolean => entered.size + left.size > 0;

function body(state: PartState): Mark[] {
  const { shape, box, id: owner } = state.part;
  if (shape === "source") return [];
  const isStore = shape === "register" || shape === "latch";
  const look: Look = shape === "table" ? "chip" : `${isStore ? "store" : "unit"}${isInUse(state) ? "-lit" : ""}`;
  if (shape === "alu") return [{ kind: "polygon", points: aluOutline(state.part), look, owner }];
  const radius = shape === "mux" || shape === "oval" ? Math.min(box[2] / 2, 11) : 3;
  return [{ kind: "rectangle", box, radius, look, owner }];
}

/** Fresh contents are plain, those in use stand out, and leftovers fade. */
function storedLook({ part, reading }: PartState, isRead: boolean): Look {
  return isRead ? "ink-lit" : reading.evaluate(part.live ?? "1") ? "ink" : "ink-quiet";
}

function heading(state: PartState): Mark[] {
  const { part, reading } = state;
  const { shape, id: owner } = part;
  const shows = shape === "register" || isInUse(state) ? (part.shows ?? []) : [];
  const [x, y, width, height] = part.box;
  const title = part.title === undefined ? part.id : t(part.title);
  if (shape === "mux") return [];
  if (shape === "table") return [text(title, [x + 8, y + 12], "name", "ink", { owner })];
  if (shape === "source") {
    const look = isInUse(state) ? "ink-lit" : "ink-quiet";
    const isLeft = part.left !== undefined;
    return [
      text(title, [isLeft ? x + 2 : x + width - 2, y + height / 2], "label", look, {
        anchor: isLeft ? "start" : "end",
      }),
    ];
  }
  const inset = shape === "alu" ? notchOf(part) : 0;
  const isAtTop = shape === "latch" || shape === "unit";
  const [middle, top] = [
    part.titleX ?? x + (width + inset) / 2,
    part.titleY ?? y + (isAtTop ? 12 : (height - LINE * shows.length) / 2),
  ];
  const options = { anchor: "middle", owner } as const;

  const look = shape === "register" ? storedLook(state, state.left.size > 0) : "ink-lit";
  const font = shape === "oval" ? "label" : shape === "unit" || shape === "alu" ? "title" : "name";
  const lines = title.split("\n");
  return [
    ...lines.map((line, index) => text(line, [middle, top + LINE * index], font, "ink", options)),
    ...shows.map((readout, index) => {
      const content = clip(reading.text(readout), "value", width - inset - 3);
      const at: Point = [middle, top + LINE * (index + lines.length)];
      return text(content, at, "value", readout.as === "meaning" ? "ink-control" : look, options);
    }),
  ];
}

function fields(state: PartState): Mark[] {
  const { fields = [], labels, box, id: owner } = state.part;
  const [x, , width] = box;
  const options = { anchor: "middle", owner } as const;
  return fields.flatMap((field) => {
    const value = clip(state.reading.text(field) || "-", "value", width - 4);
    return [
      text(labels?.[field.name] ?? field.name, [x + width / 2, field.y - 7], "label", "ink-quiet", options),
      text(value, [x + width / 2, field.y + 5], "value", storedLook(state, state.left.has(field.name)), options),
    ];
  });
}

function portLabels({ part, reading, entered, left }: PartState): Mark[] {
  const ports = portsOf(part).filter(({ name }) => !/^(in|out)\d?$/.test(name));
  return ports.flatMap(({ name, side, point }) => {
    const isLit = entered.has(name) || left.has(name);
    const look = isLit ? "ink" : "ink-quiet";
    if (part.shape === "mux") {
      // Inputs have codes only where the course gives the multiplexer a signal.
      const code = binary(Number(name), ports.length > 2 ? 2 : 1);
      const at: Point = [part.box[0] + part.box[2] / 2, point[1]];
      return part.controls ? [text(code, at, "label", look, { anchor: "middle", owner: part.id })] : [];
    }
    const [x, y] = moved(point, OUTWARD[side], ANCHORS[side] === "middle" ? -9 : -4);
    const options = { anchor: ANCHORS[side], owner: part.id };
    const readout = isLit ? part.portValues?.[name] : undefined;
    const lines = (part.labels?.[name] ?? name).split("\n");
    // Two lines stand on either side of a level wire, and otherwise grow into the part.
    const top = y - (lines.length - 1) * LABEL_LINE * { top: 0, left: 0.5, right: 0.5, bottom: 1 }[side];
    return [
      ...lines.map((line, index) => text(line, [x, top + LABEL_LINE * index], "label", look, options)),
      ...(readout
        ? [text(reading.text(readout), [x, top + LABEL_LINE * lines.length + 1], "value", "ink-lit", options)]
        : []),
    ];
  });
}

/** A multiplexer with no codes shows its choice as a switch. */
function selection({ part, entered }: PartState): Mark[] {
  if (part.shape !== "mux" || part.controls) return [];
  const ports = portsOf(part);
  const chosen = ports.find(({ name }) => /^\d+$/.test(name) && entered.has(name));
  const output = ports.find(({ name }) => name === "out");
  if (!chosen || !output) return [];
  const middle = part.box[0] + part.box[2] / 2;
  const points: Point[] = [chosen.point, [middle, chosen.point[1]], [middle, output.point[1]], output.point];
  return [{ kind: "line", points, look: "rule", owner: part.id }];
}

function control(state: PartState, { signal, label = signal, side, at, when }: Control): Mark[] {
  const { part, reading } = state;
  const matters = !reading.signal(signal)?.dontCare && (when ? reading.evaluate(when) !== 0 : isInUse(state));
  const start = edgePoint(part, side, at);
  const end = moved(start, OUTWARD[side], STUB + (part.shape === "alu" && ANCHORS[side] === "middle" ? 10 : 0));
  const anchor = side === "left" ? "end" : side === "right" ? "start" : "middle";
  const digits = clip(reading.text({ value: signal, as: "digits" }), "label", 36);
  const place = moved(end, OUTWARD[side], anchor === "middle" ? 7 : 2);
  return [
    { kind: "line", points: [start, end], look: matters ? "wire-control" : "wire" },
    text(`${label}=${digits}`, place, "label", matters ? "ink-control" : "ink-quiet", { anchor }),
  ];
}

function table({ part: { rows = [], box, id: owner }, reading }: PartState): Mark[] {
  const [left, top, width] = box;
  const columns = Math.max(0, ...rows.map((row) => row.length));
  const cell = (width - 8) / columns;
  const nameWidth = (column: number): number => Math.max(...rows.map((row) => textWidth(row[column] ?? "", "label")));
  return rows.flatMap((row, line) =>
    row.flatMap((name, column) => {
      const [x, y] = [left + 8 + column * cell, top + 29 + line * 15];
      const valueX = x + nameWidth(column) + 5;
      const digits = clip(reading.text({ value: name, as: "digits" }), "value", Math.max(44, cell / 2));
      const meaningX = valueX + textWidth(digits, "value") + 5;
      const meaning = reading.text({ value: name, as: "meaning" });
      const look = reading.signal(name)?.dontCare ? "ink-quiet" : reading.evaluate(name) ? "ink-control" : "ink";
      return [
        text(name, [x, y], "label", "ink", { owner }),
        text(digits, [valueX, y], "value", look, { owner }),
        text(meaning && clip(meaning, "label", x + cell - 4 - meaningX), [meaningX, y], "label", "ink-quiet", {
          owner,
        }),
      ];
    }),
  );
}

export function drawPart(state: PartState): Mark[] {
  return [
    ...[body, heading, fields, portLabels, selection, table].flatMap((draw) => draw(state)),
    ...(state.part.controls ?? []).flatMap((one) => control(state, one)),
  ];
}
