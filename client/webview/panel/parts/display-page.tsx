/** The bitmap display and the console. The whole page is the keyboard. */
import type { JSX } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { hex32 } from "../../../../core/base/bits";
import { t } from "../../../../core/base/l10n";
import type { BitmapDesign } from "../../../../core/machine/parts";
import { shownCycle } from "../../../../core/view/shown-cycle";
import type { CpuState, ScreenState, ToPage } from "../../../messages";
import { classes, IconButton } from "../controls";
import { useEditor, useRemembered } from "../editor";
import { Notices } from "../notices";
import { useQuery } from "../query";
import { Bitmap } from "./bitmap";
import { COMMON_DISPLAY, OptionSelect, powersOfTwo } from "./options";
import { grouped } from "./rate";

const BASES = [0x10000000, 0x10008000, 0x10010000, 0x10040000, 0xffff0000];
const NAMED_KEYS = new Map([
  ["Backspace", 8],
  ["Enter", 10],
  ["Escape", 27],
  ["Delete", 127],
]);

/** Undefined for a key with no character, a shortcut, or one that works a control. */
function codeOf({ key, ctrlKey, metaKey, altKey, target }: KeyboardEvent): number | undefined {
  const worksControl =
    target instanceof HTMLSelectElement || (target instanceof HTMLButtonElement && /^( |Enter)$/.test(key));
  if (ctrlKey || metaKey || altKey || worksControl) return undefined;
  return key.length === 1 ? key.charCodeAt(0) & 0xff : NAMED_KEYS.get(key);
}

/** Frames come many times a second, so they go past the state that all pages share. */
function useScreen(): ScreenState | undefined {
  const { send } = useEditor();
  const [screen, setScreen] = useState<ScreenState>();
  useLayoutEffect(() => {
    const listen = ({ data }: MessageEvent<ToPage>): void => void (data.kind === "screen" && setScreen(data.screen));
    addEventListener("message", listen);
    send({ kind: "wantScreen" });
    return () => removeEventListener("message", listen);
  }, []);
  return screen;
}

/** Whether the page has the focus. */
function useKeyboard(isOn: boolean): boolean {
  const { send } = useEditor();
  const [hasFocus, setFocus] = useState(() => document.hasFocus());
  useLayoutEffect(() => {
    const stop = new AbortController();
    const press = (event: KeyboardEvent): void => {
      const code = isOn ? codeOf(event) : undefined;
      if (code === undefined) return;
      event.preventDefault();
      send({ kind: "key", code });
    };
    addEventListener("keydown", press, stop);
    addEventListener("focus", () => setFocus(true), stop);
    addEventListener("blur", () => setFocus(false), stop);
    return () => stop.abort();
  }, [isOn]);
  return hasFocus;
}

function Design({ design: { unit, width, height, base } }: { design: BitmapDesign }): JSX.Element {
  return (
    <div class="design">
      <OptionSelect name="bitmap.unit" label={t("Unit")} value={unit} choices={powersOfTwo(1, 32)} />
      <OptionSelect name="bitmap.width" label={t("Width")} value={width} choices={powersOfTwo(64, 1024)} />
      <OptionSelect name="bitmap.height" label={t("Height")} value={height} choices={powersOfTwo(64, 1024)} />
      <OptionSelect name="bitmap.base" label={t("Base")} value={base} choices={BASES} textOf={hex32} />
    </div>
  );
}

function ConsoleText({ text }: { text: string }): JSX.Element {
  const box = useRef<HTMLPreElement>(null);
  useLayoutEffect(() => box.current?.scrollTo(0, box.current.scrollHeight), [text]);
  return (
    <pre ref={box} class="console-text" aria-label={t("Console")}>
      {text}
    </pre>
  );
}

interface SliderProps {
  /** Without it, the slider cannot be moved. */
  screen?: ScreenState;
  cycle?: number;
  drag(cycle: number): void;
}

/** Goes to a cycle when it is let go. */
function Slider({ screen, cycle: shown, drag }: SliderProps): JSX.Element {
  const { send } = useEditor();
  return (
    <>
      <input
        type="range"
        aria-label={t("Rewind")}
        title={t("Rewind")}
        min={screen?.start ?? 0}
        max={screen?.frontier ?? shown}
        value={shown}
        disabled={!screen}
        onInput={({ currentTarget }) => drag(currentTarget.valueAsNumber)}
        onChange={({ currentTarget }) => send({ kind: "goToCycle", cycle: currentTarget.valueAsNumber })}
      />
      <code title={t("Cycle")}>{shown !== undefined && grouped(shown)}</code>
    </>
  );
}

export function DisplayPage({ state }: { state: CpuState }): JSX.Element {
  const { send } = useEditor();
  const screen = useScreen();
  const [showsDesign, setShowsDesign] = useRemembered<boolean>("open:display", false, "tab");
  const { snapshot, runningAt, isOver } = state;
  const [dragged, setDragged] = useState<number>();
  useLayoutEffect(() => setDragged(undefined), [snapshot]);
  const preview = useQuery("mips-lab/screenAt", dragged === undefined ? undefined : { cycle: dragged }).result;
  const { bitmap, text } = (dragged !== undefined && preview ? preview : screen?.view) ?? {};
  const isRunning = runningAt !== undefined;
  const isStopped = !isRunning && snapshot !== undefined && !isOver;
  const hasKeyboard = text !== undefined && (isRunning || (isStopped && snapshot.status === "stopped"));
  const hasFocus = useKeyboard(hasKeyboard);
  const cycle = runningAt ?? (snapshot && shownCycle(snapshot));
  const setRunning = (on: boolean): void => {
    // Space and Enter belong to the game, not to the button.
    (document.activeElement as HTMLElement | null)?.blur();
    send({ kind: "setRunning", on });
  };
  return (
    <main class={classes("display", hasKeyboard && hasFocus && "listening")}>
      <div class="display-bar">
        <IconButton
          icon={isRunning ? "pause" : "play"}
          label={isRunning ? t("Pause (F6)") : t("Continue (F5)")}
          unavailable={!isRunning && !(isStopped && snapshot.status === "stopped")}
          onClick={() => setRunning(!isRunning)}
        />
        <Slider screen={isStopped ? screen : undefined} cycle={dragged ?? cycle} drag={setDragged} />
        {bitmap && (
          <IconButton
            icon="options"
            label={t("Set up the display")}
            pressed={showsDesign}
            onClick={() => setShowsDesign(!showsDesign)}
          />
        )}
      </div>
      {isStopped && <Notices snapshot={snapshot} />}
      {bitmap && showsDesign && <Design design={bitmap.design} />}
      {hasKeyboard && (
        <p class="keys">{hasFocus ? t("Keys go to the program.") : t("Click here to give the program keys.")}</p>
      )}
      {bitmap && <Bitmap view={bitmap} isStopped={isStopped} />}
      {text !== undefined && (text !== "" || !bitmap) && <ConsoleText text={text} />}
      {!bitmap && (isRunning || snapshot?.parts) && (
        <p class="no-bitmap">
          {t("This program's comments describe no bitmap display.")}{" "}
          <button class="link" onClick={() => send({ kind: "setOptions", changes: COMMON_DISPLAY })}>
            {t("Add one")}
          </button>
        </p>
      )}
      {!screen && cycle === undefined && <p class="no-bitmap">{t("Run a MIPS program to see its display here.")}</p>}
    </main>
  );
}
