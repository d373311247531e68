import { afterEach, expect, test, vi } from "vitest";
import { LiveCpu } from "../../client/extension/debug/live-cpu";

const debug = vi.hoisted(() => ({
  activeDebugSession: { id: "1", type: "mips-lab", customRequest: vi.fn() },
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
  factory.createDebugAdapterTracker().onWillReceiveMessage({ command });
  vi.runAllTimers();
  expect(debug.activeDebugSession.customRequest).toHaveBeenCalledTimes(clocks);
});
