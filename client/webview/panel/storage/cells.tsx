/** What the registers and the memory share: a value that is chosen with a click and edited in place, and its actions. */
import type { JSX } from "preact";
import { useContext, useLayoutEffect, useRef, useState } from "preact/hooks";
import { msg, t } from "../../../../core/base/l10n";
import { formatNumber, formatUnknown, type Radix } from "../../../../core/view/radix";
import { classes } from "../controls";
import { useEditor } from "../editor";
import { StateContext } from "../query";

/** A register, a word or a byte. */
export interface Cell {
  readonly expression: string;
  readonly name: string;
  readonly value: number;
  /** Its bits that are x or z. */
  readonly unknown?: number;
  readonly width: number;
  readonly before?: number;
  readonly float?: string;
}

export interface Selection {
  readonly expression?: string;
  readonly isEditing?: boolean;
  /** Why the last edit was refused. */
  readonly error?: string;
}

export interface Sheet {
  readonly radix: Radix;
  readonly selection: Selection;
  readonly watched: readonly string[];
  /** False once the run is over and the debugger has gone. */
  readonly isLive: boolean;
  /** The values are those of a student's Verilog, and cannot be changed. */
  readonly isOwn: boolean;
  select(selection: Selection): void;
}

export function useSheet(radix: Radix = "hex"): Sheet {
  const [selection, select] = useState<Selection>({});
  const { watched = [], isOver, snapshot } = useContext(StateContext);
  return { radix, selection, select, watched, isLive: !isOver, isOwn: snapshot?.ownCpu !== undefined };
}

/** As a table's heading would say the radix once. */
const withoutPrefix = (number: string): string => number.replace(/^0[xb]|_/g, "");

export function digitsOf(value: number, radix: Radix, width: number): string {
  return withoutPrefix(formatNumber(value, radix, width));
}

/** The most characters that a value can take. */
export function lengthOf(radix: Radix, width: number): number {
  return digitsOf(radix === "signed" ? 1 << (width - 1) : -1, radix, width).length;
}

function CellEditor({ cell, sheet }: { cell: Cell; sheet: Sheet }): JSX.Element {
  const { ask } = useEditor();
  const input = useRef<HTMLInputElement>(null);
  const { expression } = cell;
  const [shown] = useState(cell.float ?? formatNumber(cell.value, sheet.radix, cell.width));
  useLayoutEffect(() => {
    input.current?.focus();
    input.current?.select();
  }, []);
  const onKeyDown = async (event: KeyboardEvent): Promise<void> => {
    event.stopPropagation();
    if (event.isComposing || (event.key !== "Enter" && event.key !== "Escape")) return;
    event.preventDefault();
    const value = input.current?.value ?? shown;
    // An edit drops the cycles after this one, so one that changes nothing is not made.
    const isChange = event.key === "Enter" && value !== shown;
    const { error } = isChange ? await ask("mips-lab/setValue", { expression, value }) : { error: undefined };
    if (error) return sheet.select({ expression, isEditing: true, error });
    input.current?.parentElement?.querySelector("button")?.focus();
    sheet.select({ expression });
  };
  return (
    <input
      ref={input}
      defaultValue={shown}
      spellcheck={false}
      aria-label={cell.name}
      aria-invalid={sheet.selection.error !== undefined}
      onKeyDown={(event) => void onKeyDown(event)}
      onBlur={() => sheet.select({ expression })}
    />
  );
}

export function Value({ cell, sheet }: { cell: Cell; sheet: Sheet }): JSX.Element {
  const { expression, name, value, unknown, width, before, float } = cell;
  const { radix, selection, select, watched, isLive, isOwn } = sheet;
  const isChosen = selection.expression === expression;
  const digits = unknown
    ? withoutPrefix(formatUnknown(value, unknown, radix, width))
    : (float ?? digitsOf(value, radix, width));
  const edit = (): void => select({ expression, isEditing: isLive && !isOwn });
  const was = before === undefined ? undefined : t("changed from {0}", formatNumber(before, radix, width));
  return (
    <span class={classes("stored", isChosen && "chosen", watched.includes(expression) && "watched")}>
      <button
        class={classes(value === 0 && "zero")}
        data-value={expression}
        title={was ? `${name}, ${was}` : name}
        onClick={() => (isChosen ? edit() : select({ expression }))}
      >
        {was ? <mark>{digits}</mark> : digits}
      </button>
      {isChosen && selection.isEditing && <CellEditor cell={cell} sheet={sheet} />}
    </span>
  );
}

const RADIX_NAMES: Record<Radix, string> = {
  hex: msg("Hexadecimal"),
  signed: msg("Signed decimal"),
  unsigned: msg("Unsigned decimal"),
  binary: msg("Binary"),
};

/** Under a view: the chosen value in other readings, with what can be done to it; and the watchpoints. */
export function CellBar({ cell, sheet }: { cell: Cell | undefined; sheet: Sheet }): JSX.Element {
  const { send } = useEditor();
  const { radix, selection, watched, isLive, isOwn } = sheet;
  const watch = (expression: string, on: boolean): void => send({ kind: "setWatchpoint", expression, on });
  const isWatched = cell !== undefined && watched.includes(cell.expression);
  const hint =
    isOwn && isLive
      ? t("These are your CPU's. Click a value to ask about it.")
      : isLive
        ? t("Click a value, and again to change it.")
        : t("To step or change values, debug with F5.");
  return (
    <footer class="cell-bar">
      {selection.error ? (
        <p class="problem" role="alert">
          {selection.error}
        </p>
      ) : cell?.unknown ? (
        <p class="readings">
          <b>{cell.name}</b> {formatUnknown(cell.value, cell.unknown, "hex", cell.width)}
        </p>
      ) : cell ? (
        <p class="readings">
          <b>{cell.name}</b> {formatNumber(cell.value, "hex", cell.width)} ={" "}
          {cell.float ?? formatNumber(cell.value, radix === "unsigned" ? radix : "signed", cell.width)}
        </p>
      ) : (
        <p>{hint}</p>
      )}
      {isLive && (
        <div>
          {cell && (
            <>
              <button class="link" onClick={() => send({ kind: "lastWriter", expression: cell.expression })}>
                {t("Who wrote it?")}
              </button>
              {isOwn && (
                <button class="link" onClick={() => send({ kind: "why", expression: cell.expression })}>
                  {t("Why?")}
                </button>
              )}
              {!isWatched && (
                <button class="link" onClick={() => watch(cell.expression, true)}>
                  {t("Stop on write")}
                </button>
              )}
            </>
          )}
          {watched.map((expression) => (
            <button class="watchpoint" title={t("Remove this watchpoint")} onClick={() => watch(expression, false)}>
              {expression} ×
            </button>
          ))}
          <button
            class="link radix"
            title={t("Change the number format")}
            onClick={() => send({ kind: "chooseRadix" })}
          >
            {t(RADIX_NAMES[radix])}
          </button>
        </div>
      )}
    </footer>
  );
}
