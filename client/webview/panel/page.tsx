import type { JSX } from "preact";
import { useLayoutEffect } from "preact/hooks";
import { msg, t } from "../../../core/base/l10n";
import type { CpuState, PageName } from "../../messages";
import { Datapath } from "../datapath";
import { Icon, IconButton } from "./controls";
import { Counts } from "./counts";
import { CpuPage } from "./cpu-page";
import { useEditor, useRemembered } from "./editor";
import { ExportButton } from "./export";
import { Header } from "./header";
import { Notices, TypedLines } from "./notices";
import { Caches } from "./parts/caches";
import { DisplayPage } from "./parts/display-page";
import { Predictor } from "./parts/predictor";
import { StateContext } from "./query";
import { Memory } from "./storage/memory";
import { Registers } from "./storage/registers";
import { Tabs, type Tab } from "./tabs";
import { WholeTiming } from "./timing/view";
import { WaveformView } from "./timing/waveform";
import { Why } from "./why";

/** The views of each page. A tab's id is also the class of its `main` element. */
const TABS: Record<Exclude<PageName, "display">, readonly Tab[]> = {
  cpu: [
    { id: "cpu", title: msg("CPU"), Body: CpuPage },
    { id: "registers", title: msg("Registers"), Body: Registers },
    { id: "memory", title: msg("Memory"), Body: Memory },
    { id: "why", title: msg("Why?"), Body: Why, isOffered: ({ why }) => why !== undefined },
    { id: "caches", title: msg("Caches"), Body: Caches, isOffered: ({ parts }) => !!parts?.caches.length },
    { id: "predictor", title: msg("Predictor"), Body: Predictor, isOffered: ({ parts }) => !!parts?.predictor },
  ],
  timing: [
    { id: "timing", title: msg("Timing"), Body: WholeTiming, figure: "timing" },
    { id: "waveform", title: msg("Waveform"), Body: WaveformView, figure: "waveform" },
  ],
  datapath: [{ id: "datapath", title: msg("Datapath"), Body: Datapath, figure: "datapath" }],
};

function Idle(): JSX.Element {
  const { send } = useEditor();
  return (
    <main class="idle">
      <Icon name="chip" />
      <p>{t("Debug a MIPS program to watch its CPU here, one clock at a time.")}</p>
      <button class="primary" onClick={() => send({ kind: "debug" })}>
        {t("Start Debugging (F5)")}
      </button>
    </main>
  );
}

function NoDatapath(): JSX.Element {
  const { send } = useEditor();
  return (
    <main class="idle">
      <Icon name="datapath" />
      <p>{t("The datapath is a drawing of the model, so it cannot show your CPU.")}</p>
      <button class="primary" onClick={() => send({ kind: "show", page: "cpu" })}>
        {t("Show the CPU panel")}
      </button>
    </main>
  );
}

/** `wanted` is the editor's latest wish for a tab. It holds until the user chooses another. */
export function Page({
  name,
  state,
  wanted,
}: {
  name: PageName;
  state: CpuState;
  wanted?: { tab: string };
}): JSX.Element {
  const { send } = useEditor();
  const [tabId, setTabId] = useRemembered<string>("tab", "", "tab");
  useLayoutEffect(() => wanted && setTabId(wanted.tab), [wanted]);
  if (name === "display") return <DisplayPage state={state} />;
  const { snapshot, runningAt, previousRun, isOver } = state;
  if ((!snapshot && runningAt === undefined) || (isOver && name !== "cpu")) return <Idle />;
  if (name === "datapath" && snapshot?.ownCpu !== undefined) return <NoDatapath />;
  const tabs = TABS[name].filter((tab) => !tab.isOffered || (snapshot && tab.isOffered(snapshot)));
  const chosen = tabs.find(({ id }) => id === tabId) ?? tabs[0];
  const tabList = tabs.length > 1 && <Tabs tabs={tabs} chosen={chosen} choose={setTabId} />;
  return (
    <StateContext.Provider value={state}>
      <Header state={state}>
        {snapshot && chosen.figure && <ExportButton key={chosen.id} figure={chosen.figure} snapshot={snapshot} />}
        {/* On a laptop, the editor's floating debug buttons lie over the CPU panel's tab. */}
        {name === "datapath" && (
          <IconButton
            icon="table"
            label={t("Show the CPU panel")}
            onClick={() => send({ kind: "show", page: "cpu" })}
          />
        )}
        {name === "cpu" ? (
          <>
            <IconButton
              icon="waveform"
              label={t("Show the waveform")}
              onClick={() => send({ kind: "show", page: "timing", tab: "waveform" })}
            />
            {snapshot?.ownCpu === undefined && (
              <IconButton
                icon="datapath"
                label={t("Show the datapath")}
                onClick={() => send({ kind: "show", page: "datapath" })}
              />
            )}
          </>
        ) : (
          tabList
        )}
      </Header>
      {name === "cpu" && snapshot && !isOver && <TypedLines snapshot={snapshot} />}
      {name === "cpu" && snapshot && <Counts snapshot={snapshot} previousRun={previousRun} />}
      {name === "cpu" && tabList}
      {name !== "timing" && snapshot && runningAt === undefined && <Notices snapshot={snapshot} />}
      <main key={chosen.id} class={chosen.id} aria-busy={runningAt !== undefined}>
        {snapshot && <chosen.Body key={snapshot.ownCpu ?? snapshot.machine.name} snapshot={snapshot} />}
      </main>
    </StateContext.Provider>
  );
}
