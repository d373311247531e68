import { createContext } from "preact";
import { useContext, useLayoutEffect, useRef, useState } from "preact/hooks";
import { t } from "../../../core/base/l10n";
import { STILL_RUNNING, type Queries } from "../../../core/view/queries";
import type { Answer, CpuState } from "../../messages";
import { useEditor } from "./editor";

/** Another object for each message from the editor, which is how a view knows to ask again. */
export const StateContext = createContext<CpuState>({});

/**
 * Asks the debug adapter, again after each stop and whenever there are other `args`. The last result stays until the next one
 * comes, so nothing flickers. One question is out at a time, so fast scrolling builds no queue.
 */
export function useQuery<Name extends keyof Queries>(
  name: Name,
  args: Queries[Name]["args"] | undefined,
): Answer<Queries[Name]["result"]> {
  const editor = useEditor();
  const state = useContext(StateContext);
  const [answer, setAnswer] = useState<Answer<Queries[Name]["result"]>>({});
  const line = useRef<{ isBusy?: boolean; next?: Queries[Name]["args"] }>({}).current;

  useLayoutEffect(() => {
    if (!args) setAnswer((old) => (old.result === undefined ? old : {}));
    if (state.runningAt !== undefined || !args) return;
    line.next = args;
    if (line.isBusy) return;
    void (async () => {
      line.isBusy = true;
      while (line.next) {
        const asked = line.next;
        line.next = undefined;
        const { result, error } = await editor.ask(name, asked);
        if (error !== t(STILL_RUNNING)) setAnswer((old) => ({ result: result ?? old.result, error }));
      }
      line.isBusy = false;
    })();
  }, [state, JSON.stringify(args)]);
  return answer;
}
