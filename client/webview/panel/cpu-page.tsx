import type { JSX } from "preact";
import { t } from "../../../core/base/l10n";
import type { GroupView, Snapshot } from "../../../core/view/snapshot";
import { stagesToShow } from "../../../core/view/stage-style";
import { Board } from "./board";
import { IconButton, Section } from "./controls";
import { useEditor } from "./editor";
import { Stages } from "./stages";
import { StateMachine } from "./state-machine";
import { RecentTiming } from "./timing/view";
import { Latches, Signals } from "./values";
import { Verdict } from "./verdict";

function TimingSection({ snapshot }: { snapshot: Snapshot }): JSX.Element {
  const { send } = useEditor();
  const expand = (): void => send({ kind: "show", page: "timing", tab: "timing" });
  const actions = <IconButton icon="expand" label={t("Open in its own tab")} onClick={expand} />;
  return (
    <Section title={t("Timing")} class="wide" actions={actions}>
      <RecentTiming snapshot={snapshot} />
    </Section>
  );
}

function Groups({ groups }: { groups: readonly GroupView[] }): JSX.Element {
  return (
    <>
      {groups.map(({ name, signals }) => (
        <Section key={name} title={name}>
          <Signals signals={signals} />
        </Section>
      ))}
    </>
  );
}

export function CpuPage({ snapshot }: { snapshot: Snapshot }): JSX.Element {
  const { stateMachine, latches, groups, board, verdict, overlaps } = snapshot;
  // Where instructions overlap, the diagram says the most; elsewhere, and beside the model's, the latches do.
  const timing = overlaps && <TimingSection snapshot={snapshot} />;
  const isCompared = latches.some((latch) => latch.isCompared);
  return (
    <>
      {verdict && <Verdict verdict={verdict} snapshot={snapshot} />}
      <div class="overview">
        {stateMachine && <StateMachine view={stateMachine} />}
        <Stages stages={stagesToShow(snapshot)} busyOnly={!overlaps} />
      </div>
      <Groups groups={groups.filter(({ leads }) => leads)} />
      {!isCompared && timing}
      {latches.length > 0 && (
        <Section
          title={latches.some(({ signal }) => signal.fields) ? t("Buses between stages") : t("Latches")}
          class="wide"
        >
          <Latches latches={latches} takeTurns={!overlaps} />
        </Section>
      )}
      {isCompared && timing}
      {board && (
        <Section title={t("Board")}>
          <Board displays={board} />
        </Section>
      )}
      <Groups groups={groups.filter(({ leads }) => !leads)} />
    </>
  );
}
