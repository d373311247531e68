import type { ComponentChildren, JSX } from "preact";
import { useState } from "preact/hooks";
import { t } from "../../../core/base/l10n";
import { describeChange, isVerilogFile } from "../../../core/view/changed-files";
import { shownCycle } from "../../../core/view/shown-cycle";
import { parseCycle } from "../../cycle";
import type { CpuState } from "../../messages";
import { IconButton } from "./controls";
import { useEditor } from "./editor";

function CycleBox({ cycle, hasEnded }: { cycle: number; hasEnded: boolean }): JSX.Element {
  const { send } = useEditor();
  const [draft, setDraft] = useState<string>();
  const text = draft ?? String(cycle);
  const target = parseCycle(text);
  const onKeyDown = ({ key }: KeyboardEvent): void => {
    if (key === "Enter" && target !== undefined) send({ kind: "goToCycle", cycle: target });
    else if (key !== "Escape") return;
    setDraft(undefined);
  };
  return (
    <label class="cycle" title={t("Type a cycle and press Enter to go there")}>
      <span>{hasEnded ? t("After cycle") : t("Cycle")}</span>
      <input
        value={text}
        inputMode="numeric"
        style={{ width: `${Math.max(text.length, 3)}ch` }}
        aria-invalid={target === undefined && draft !== undefined}
        onFocus={({ currentTarget }) => currentTarget.select()}
        onInput={({ currentTarget }) => setDraft(currentTarget.value)}
        onBlur={() => setDraft(undefined)}
        onKeyDown={onKeyDown}
      />
    </label>
  );
}

/** The cycle, the clock's buttons and the sentence, which stay in view. `children` are the page's own buttons. */
export function Header({ state, children }: { state: CpuState; children: ComponentChildren }): JSX.Element {
  const { send } = useEditor();
  const { snapshot, runningAt, autoClock = false } = state;
  const status = runningAt === undefined ? snapshot?.status : "running";
  const cycle = runningAt ?? snapshot?.cycle ?? 0;
  const changed = snapshot?.files?.find(({ hasChanged }) => hasChanged);
  return (
    <header>
      <div class="toolbar">
        <CycleBox cycle={runningAt ?? (snapshot ? shownCycle(snapshot) : 0)} hasEnded={status === "ended"} />
        <IconButton
          icon="back"
          label={t("One clock back (Alt+F11)")}
          unavailable={cycle <= 1 || status === "running" || state.isOver}
          onClick={() => send({ kind: "clockBack" })}
        />
        <IconButton
          icon="clock"
          caption={t("Clock")}
          label={t("One clock forward (F11)")}
          unavailable={status !== "stopped"}
          onClick={() => send({ kind: "clock" })}
        />
        <IconButton
          icon={autoClock ? "pause" : "play"}
          label={t("Clock slowly by itself")}
          pressed={autoClock}
          unavailable={status !== "stopped" && !autoClock}
          onClick={() => send({ kind: "autoClock", on: !autoClock })}
        />
        {snapshot?.hasInterrupts && (
          <IconButton
            icon="interrupt"
            label={t("Raise the external interrupt")}
            unavailable={status === "fault"}
            onClick={() => send({ kind: "interrupt" })}
          />
        )}
        {children}
      </div>
      <p class="sentence" data-status={status} role="status">
        {status === "running" ? t("Running. Press F6 to pause.") : snapshot?.sentence}
      </p>
      {changed && (
        <p class="sentence changed" data-status="input" role="status">
          {isVerilogFile(changed.path)
            ? describeChange(changed.path)
            : t("The source has changed. This is still the old program, until you restart.")}
        </p>
      )}
    </header>
  );
}
