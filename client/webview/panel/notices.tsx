import type { JSX } from "preact";
import { t } from "../../../core/base/l10n";
import { shownCycle } from "../../../core/view/shown-cycle";
import type { Notice, Snapshot } from "../../../core/view/snapshot";
import { classes } from "./controls";
import { useEditor } from "./editor";

function NoticeLine({ notice, snapshot }: { notice: Notice; snapshot: Snapshot }): JSX.Element {
  const { send } = useEditor();
  const { text, instruction, cycle } = notice;
  const source = instruction?.source;
  return (
    <p>
      {text}{" "}
      {source && (
        <button class="link" onClick={() => send({ kind: "reveal", ...source })}>
          {t("Line {0}", source.line)}
        </button>
      )}{" "}
      {cycle !== undefined && cycle !== snapshot.cycle && (
        <button class="link" onClick={() => send({ kind: "goToCycle", cycle })}>
          {t("Go to cycle {0}", cycle)}
        </button>
      )}
    </p>
  );
}

/** Why the run has stopped here, or what came of an edit. */
export function Notices({ snapshot }: { snapshot: Snapshot }): JSX.Element | null {
  if (!snapshot.notices?.length) return null;
  return (
    <div class="notices" role="status">
      {snapshot.notices.map((notice) => (
        <NoticeLine key={notice.text} notice={notice} snapshot={snapshot} />
      ))}
    </div>
  );
}

/** What the user has typed for the program. Going back replays it, so this is the way to correct it. */
export function TypedLines({ snapshot }: { snapshot: Snapshot }): JSX.Element | null {
  const { send } = useEditor();
  if (!snapshot.typedLines?.length) return null;
  return (
    <p class="typed-lines">
      {t("Click an input to retype it:")}
      {snapshot.typedLines.map(({ cycle, text }) => (
        <button
          key={cycle}
          class={classes("typed-line", cycle > shownCycle(snapshot) && "later")}
          title={t("Goes back to cycle {0}, and asks for this line and the later ones again", cycle)}
          onClick={() => send({ kind: "retype", cycle })}
        >
          {text === undefined ? "∅" : text || "⏎"}
        </button>
      ))}
    </p>
  );
}
