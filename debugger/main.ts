/** In a browser this bundle also does the editor's checks: it has most of their code, and the command line cannot load there. */
import type { DebugProtocol } from "@vscode/debugprotocol";
import { doJob } from "../host/check/do-job";
import { JOB_ARGUMENT, type Job } from "../host/check/job";
import { isBrowser } from "../host/platform";
import { sendToEditor, workForEditor } from "../host/web/in-worker";
import { Adapter } from "./adapter";

if (isBrowser) {
  workForEditor((args) => {
    if (args.includes(JOB_ARGUMENT)) return (job) => doJob(job as Job, sendToEditor);
    let seq = 0;
    // The editor ends the worker.
    const adapter = new Adapter({ send: (message) => sendToEditor({ ...message, seq: ++seq }) });
    return (request) => adapter.receive(request as DebugProtocol.Request);
  });
} else {
  void import("./stdio").then(({ StdioSession }) =>
    new StdioSession((transport) => new Adapter(transport)).start(process.stdin, process.stdout),
  );
}
