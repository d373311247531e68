import type { JSX } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { hex } from "../../../../core/base/bits";
import { t } from "../../../../core/base/l10n";
import type { MemoryView } from "../../../../core/view/memory-view";
import type { Snapshot } from "../../../../core/view/snapshot";
import { classes } from "../controls";
import { useRemembered } from "../editor";
import { useQuery } from "../query";
import { clamp, Scrollbar, useSize, useSteps } from "../scrolling";
import { CellBar, lengthOf, useSheet, Value, type Sheet } from "./cells";
import { memoryRows, type MemoryRow } from "./memory-rows";

/** In pixels, as the style sheet has them. */
const [ROW_HEIGHT, CHARACTER] = [18, 6.65];
/** In characters: the address, the least room for labels, and the gaps between columns. */
const FIXED_LENGTH = 8 + 5 + 3;
/** Rows are fetched this far on each side, so that a turn of the wheel finds them there. */
const SPARE_ROWS = 12;

function rowBytesFor(width: number, size: number, cellLength: number): number {
  const fits = (bytes: number): boolean => (FIXED_LENGTH + (bytes / size) * cellLength + bytes) * CHARACTER <= width;
  return [32, 16, 8, 4, 2].find((bytes) => bytes >= size && fits(bytes)) ?? size;
}

interface RowProps {
  row: MemoryRow;
  size: number;
  /** The address that was asked for. */
  target?: number;
  sheet: Sheet;
}

function Row({ row: { address, cells, labels, pointers, characters }, size, target, sheet }: RowProps): JSX.Element {
  const names = [...pointers, ...labels].map((one) =>
    one.address === address ? one.name : `${one.name}@${one.address - address}`,
  );
  const holds = (index: number, other = NaN): boolean => Math.floor((other - address) / size) === index;
  return (
    <>
      <div class="memory-row" role="row">
        <span class="address" role="rowheader">
          {hex(address)}
        </span>
        <span class={classes("labels", pointers.length > 0 && "pointer")} role="cell" title={names.join(", ")}>
          {[...pointers, ...labels].map(({ name }) => name).join(" ")}
        </span>
        {cells.map((cell, index) => (
          <span
            role="cell"
            class={classes(
              "place",
              labels.some((label) => holds(index, label.address)) && "labelled",
              pointers.some((pointer) => holds(index, pointer.address)) && "pointee",
              holds(index, target) && "target",
            )}
          >
            {cell && <Value key={cell.expression} cell={cell} sheet={sheet} />}
          </span>
        ))}
        <span class="characters" role="cell">
          {characters}
        </span>
      </div>
      {labels.map(
        ({ name, text }) =>
          text && (
            <div class="memory-string" role="row" title={text}>
              <span role="cell">
                {name} = <span>{text}</span>
              </span>
            </div>
          ),
      )}
    </>
  );
}

function Places({ at, view, goTo }: { at: string; view?: MemoryView; goTo(at: string): void }): JSX.Element {
  const [draft, setDraft] = useState<string>();
  const onKeyDown = ({ key, isComposing }: KeyboardEvent): void => {
    if (isComposing || (key !== "Enter" && key !== "Escape")) return;
    if (key === "Enter") goTo(draft ?? at);
    setDraft(undefined);
  };
  return (
    <>
      <input
        value={draft ?? at}
        spellcheck={false}
        placeholder={t("Address, label or $sp")}
        aria-label={t("Address, label or $sp")}
        title={t("Press Enter to go there. The table follows a register as it changes.")}
        onInput={({ currentTarget }) => setDraft(currentTarget.value)}
        onKeyDown={onKeyDown}
      />
      {view && view.places.length > 0 && (
        <select aria-label={t("Go to")} value="" onChange={({ currentTarget }) => goTo(currentTarget.value)}>
          <option value="" hidden>
            {t("Go to")}
          </option>
          {view.places.map((place) => (
            <option value={place.at}>{place.name}</option>
          ))}
        </select>
      )}
    </>
  );
}

/**
 * The table stands `offset` bytes from the value of the expression `at`. So it follows a register that moves, and it
 * stays put for a label or a number.
 */
export function Memory({ snapshot }: { snapshot: Snapshot }): JSX.Element {
  const [at, setAt] = useRemembered<string>(`memoryAt:${snapshot.machine.name}`, "", "tab");
  const [isBytes, setBytes] = useRemembered<boolean>("memoryBytes", false);
  const [offset, setOffset] = useState(0);
  const table = useRef<HTMLDivElement>(null);
  const { width, height } = useSize(table);
  const stepsOf = useSteps(ROW_HEIGHT);
  const size = isBytes ? 1 : 4;
  const shownRows = Math.max(1, Math.floor(height / ROW_HEIGHT));

  // The radix comes with the answer, and decides how much to ask for.
  const [cellLength, setCellLength] = useState(9);
  const rowBytes = rowBytesFor(width, size, cellLength);
  const { result, error } = useQuery("mips-lab/memory", {
    at,
    offset: offset - SPARE_ROWS * rowBytes,
    count: (shownRows + 2 * SPARE_ROWS + 2) * rowBytes,
  });
  const { final } = snapshot;
  const view = final?.memory ?? result;
  const sheet = useSheet(view?.radix);
  useLayoutEffect(() => setCellLength(lengthOf(sheet.radix, 8 * size) + 1), [sheet.radix, size]);

  const { base, size: regionSize } = (final
    ? { base: final.memory.address, size: final.memory.bytes.length }
    : view?.region) ?? { base: 0, size: 0 };
  const total = Math.ceil(regionSize / rowBytes);
  // Strings take rows too, so the last row must be able to come further up than the foot of the table.
  const strings = view?.labels.filter(({ text }) => text).length ?? 0;
  const pageRows = Math.max(1, shownRows - strings);
  const targetRow = Math.floor(((view?.target ?? 0) - base) / rowBytes);
  const first = clamp(targetRow + Math.floor(offset / rowBytes), 0, Math.max(0, total - pageRows));
  const rows = view ? memoryRows(view, base + first * rowBytes, shownRows + 1, rowBytes, size) : [];
  const scrollTo = (row: number): void => setOffset((clamp(row, 0, total - pageRows) - targetRow) * rowBytes);

  const onKeyDown = (event: KeyboardEvent): void => {
    const steps = { ArrowUp: -1, ArrowDown: 1, PageUp: -pageRows, PageDown: pageRows, Home: -total, End: total };
    if (!Object.hasOwn(steps, event.key)) return;
    event.preventDefault();
    table.current?.focus();
    scrollTo(first + steps[event.key as keyof typeof steps]);
  };
  const goTo = (place: string): void => {
    setAt(place);
    setOffset(0);
  };
  const chosen = rows
    .flatMap(({ cells }) => cells)
    .find((cell) => cell && cell.expression === sheet.selection.expression);
  return (
    <>
      <div class="view-bar">
        {!final && <Places at={at} view={view} goTo={goTo} />}
        <span class="choice">
          <button aria-pressed={!isBytes} onClick={() => setBytes(false)}>
            {t("Words")}
          </button>
          <button aria-pressed={isBytes} onClick={() => setBytes(true)}>
            {t("Bytes")}
          </button>
        </span>
      </div>
      {error && !final && (
        <p class="problem" role="alert">
          {error}
        </p>
      )}
      <div class="memory-frame" onWheel={({ deltaY }) => scrollTo(first + stepsOf(deltaY))}>
        <div
          ref={table}
          class={classes("memory-table", error && !final && "outdated")}
          style={{ "--cell": `${cellLength}ch` }}
          role="table"
          aria-label={t("Memory")}
          tabIndex={0}
          onKeyDown={onKeyDown}
        >
          {rows.map((row) => (
            <Row
              key={row.address}
              row={row}
              size={size}
              target={at && !final ? view?.target : undefined}
              sheet={sheet}
            />
          ))}
        </div>
        <Scrollbar direction="vertical" first={first} shown={pageRows} total={total} onScroll={scrollTo} />
      </div>
      <CellBar cell={chosen} sheet={sheet} />
    </>
  );
}
