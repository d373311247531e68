/** A process that checks one submission of a class after another. It ends, with its simulators, when its channel closes. */
import { strictestOf } from "../../core/check/reveal";
import { fencedDisks } from "../../host/class/fence";
import { unchecked, withoutIcarus, type Outcome } from "../../host/class/outcome";
import { useLocale } from "../../host/locale";
import { protectInputs } from "../../host/node/inputs";
import { readResource } from "../../host/node/resources";
import { disk } from "../../host/platform";
import { Call } from "../command";
import { checkHandedIn, type Settings } from "./handed-in";
import type { Answer, Setup, Task } from "./messages";

type SettingsOf = (call: Call, cpus: readonly string[]) => Settings;

function checkerFor(setup: Setup, settingsOf: SettingsOf, signal: AbortSignal): (task: Task) => Promise<Outcome> {
  useLocale(setup.locale, { readResource });
  const call = new Call(setup.submissions, new Map(setup.flags));
  const diskOf = fencedDisks(disk, setup.submissions);
  const mayUseIcarus = call.has("allow-icarus") || call.has("iverilog") || call.text("simulator") === "icarus";
  return async ({ path, keep }) => {
    protectInputs();
    let hidesLines = false;
    try {
      const settings = settingsOf(call, [path]);
      hidesLines = strictestOf(settings.reveal, settings.machine?.lab.reveal) === "programs";
      return await checkHandedIn({ ...settings, path, keep, signal, disk: diskOf(path), isUntrusted: !mayUseIcarus });
    } catch (error) {
      const outcome = unchecked(path, error);
      const diagnostics = outcome.diagnostics.filter(({ severity }) => severity === "error" || !hidesLines);
      return mayUseIcarus ? { ...outcome, diagnostics } : withoutIcarus({ ...outcome, diagnostics });
    }
  };
}

export function workForClass(settingsOf: SettingsOf): void {
  const stopper = new AbortController();
  process.once("disconnect", () => stopper.abort());
  // Windows sends Ctrl+C to every process of the console. The class's own process decides what it means.
  process.on("SIGINT", () => undefined);
  process.once("message", (setup: Setup) => {
    const check = checkerFor(setup, settingsOf, stopper.signal);
    process.on("message", (task: Task) => {
      void check(task).then((outcome) => {
        const answer: Answer = { outcome, memory: process.memoryUsage.rss() };
        // With a callback, a channel that has just closed is no error.
        process.send?.(answer, undefined, undefined, () => undefined);
      });
    });
  });
}
