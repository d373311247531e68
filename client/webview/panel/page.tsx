import type { JSX } from "preact";
import { t } from "../../../core/base/l10n";
import type { Snapshot } from "../../../core/view/snapshot";
import type { CpuState, PageName } from "../../messages";
import { Datapath, datapathSvg } from "../datapath";
import { Icon, IconButton } from "./controls";
import { CpuPage } from "./cpu-page";
import { useEditor } from "./editor";
import { Header } from "./header";
import { timingSvg } from "./timing/standalone";
import { TimingView } from "./timing/view";

interface Content {
  Body(props: { snapshot: Snapshot }): JSX.Element;
  /** The page as a standalone picture. */
  svg?(snapshot: Snapshot): string;
}

const CONTENTS: Record<PageName, Content> = {
  cpu: { Body: CpuPage },
  timing: { Body: TimingView, svg: timingSvg },
  datapath: { Body: Datapath, svg: datapathSvg },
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

export function Page({ name, state }: { name: PageName; state: CpuState }): JSX.Element {
  const { send } = useEditor();
  const { snapshot, runningAt } = state;
  if (!snapshot && runningAt === undefined) return <Idle />;
  const { Body, svg } = CONTENTS[name];
  return (
    <>
      <Header state={state}>
        {snapshot && svg && (
          <IconButton
            icon="save"
            label={t("Save as SVG")}
            onClick={() => send({ kind: "saveSvg", picture: name, svg: svg(snapshot) })}
          />
        )}
        {name === "cpu" && (
          <IconButton
            icon="datapath"
            label={t("Show the datapath")}
            onClick={() => send({ kind: "show", page: "datapath" })}
          />
        )}
      </Header>
      <main class={name} aria-busy={runningAt !== undefined}>
        {snapshot && <Body snapshot={snapshot} />}
      </main>
    </>
  );
}
