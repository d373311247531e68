import { afterEach, expect, test, vi } from "vitest";
import { LiveCpu } from "../../client/extension/debug/live-cpu";

const debug = vi.hoisted(() => ({
  activeDebugSession: { id: "1", type: "mips-lab", configuration: { program: "a.asm" }, customRequest: vi.fn() },
  onDidReceiveDebugSessionCustomEvent: vi.fn(),
  onDidChangeActiveDebugSession: vi.fn(),
  onDidTerminateDebugSession: vi.fn(),
  registerDebugAdapterTrackerFactory: vi.fn(),
}));

vi.mock("vscode", () => ({
  debug,
  Disposable: { from: vi.fn() },
  EventEmitter: class {
    fire = vi.fn();
  },
}));

afterEach(() => {
  vi.useRealTimers();
  vi.clearAllMocks();
});

test.each([
  ["variables", 1],
  ["mips-lab/setRadix", 1],
  ["stepIn", 0],
  ["terminate", 0],
  ["disconnect", 0],
  ["mips-lab/clockBack", 0],
  ["mips-lab/goToCycle", 0],
])("after a %s request, automatic clocking sends %i more", (command, clocks) => {
  vi.useFakeTimers();
  new LiveCpu().setAutoClock(true);
  const [, factory] = debug.registerDebugAdapterTrackerFactory.mock.calls[0];
  factory.createDebugAdapterTracker(debug.activeDebugSession).onWillReceiveMessage({ command });
  vi.runAllTimers();
  expect(debug.activeDebugSession.customRequest).toHaveBeenCalledTimes(clocks);
});

test("after an option is changed, the old counts stand beside the new run, which goes to its end", () => {
  const cpu = new LiveCpu();
  const [[receive]] = debug.onDidReceiveDebugSessionCustomEvent.mock.calls;
  const tracker = debug.registerDebugAdapterTrackerFactory.mock.calls[0][1].createDebugAdapterTracker(
    debug.activeDebugSession,
  );
  const show = (status: string, cycles: number, hasChanged = false) => {
    const body = { status, counts: { cycles }, files: [{ hasChanged }] };
    receive({ session: debug.activeDebugSession, event: "mips-lab/snapshot", body });
    return cpu.state.previousRun?.counts.cycles;
  };
  show("ended", 13);
  cpu.keepAsPreviousRun();
  tracker.onWillReceiveMessage({ command: "restart" });
  expect([show("ended", 13, true), show("stopped", 0), show("ended", 22)]).toEqual([undefined, 13, 13]);
  expect(debug.activeDebugSession.customRequest.mock.calls.map(([name]) => name)).toEqual(["mips-lab/goToCycle"]);
  tracker.onWillReceiveMessage({ command: "restart" });
  expect(show("stopped", 0)).toBeUndefined();
});

test("the counts from before a change never stand beside another program", () => {
  const cpu = new LiveCpu();
  const [[receive]] = debug.onDidReceiveDebugSessionCustomEvent.mock.calls;
  const [, factory] = debug.registerDebugAdapterTrackerFactory.mock.calls[0];
  const snapshot = { session: debug.activeDebugSession, event: "mips-lab/snapshot", body: { counts: { cycles: 13 } } };
  receive(snapshot);
  cpu.keepAsPreviousRun();
  const tracker = factory.createDebugAdapterTracker({ configuration: { program: "b.asm" } });
  tracker.onWillReceiveMessage({ command: "launch" });
  receive(snapshot);
  expect(cpu.state.previousRun).toBeUndefined();
});
