/** What a recording asks of the world outside, and what it must not ask twice. */
import { describe, expect, test } from "vitest";
import { InputError } from "../../core/base/diagnostics";
import { Recording } from "../../core/debug/recording";
import { NOT_YET, type Host } from "../../core/sim/system/host";

function record(lines: ReturnType<Host["readLine"]>[] = []) {
  const calls: string[] = [];
  const note = (...words: unknown[]) => void calls.push(words.join(" "));
  const descriptors: Record<string, number> = { in: 3, out: 4, missing: -1 };
  const world: Host = {
    print: (bytes, stream) => note("print", bytes.length, stream),
    sleep: (milliseconds) => note("sleep", milliseconds),
    warn: (address, message) => note("warn", address, message),
    readLine: () => (note("readLine"), lines.shift()),
    now: () => 0,
    open(path, mode) {
      note("open", path, mode);
      if (path in descriptors) return descriptors[path];
      throw path === "broken" ? new TypeError("a bug") : new InputError("refused");
    },
    read: (descriptor, length) => (note("read", descriptor, length), new Uint8Array(length).fill(calls.length)),
    write: (descriptor, bytes) => (note("write", descriptor), bytes.length),
    close: (descriptor) => note("close", descriptor),
  };
  return { recording: new Recording(world, () => undefined), takeCalls: () => calls.splice(0) };
}

test("a replay gets the same answers and refusals, and does nothing to the world", () => {
  const { recording, takeCalls } = record(["a"]);
  const start = recording.cursor;
  const askAll = () => {
    recording.print(new Uint8Array(2), "stderr");
    recording.sleep(5);
    expect(() => recording.open("secret", "read")).toThrow(new InputError("refused"));
    const answers = [recording.readLine(), recording.readLine(), recording.open("in", "read"), recording.read(3, 2)];
    recording.close(3);
    return answers;
  };
  const answers = askAll();
  expect([answers, takeCalls().join()]).toEqual([
    ["a", undefined, 3, Uint8Array.of(7, 7)],
    "print 2 stderr,sleep 5,open secret read,readLine,readLine,open in read,read 3 2,close 3",
  ]);
  [recording.live, recording.cursor] = [false, start];
  recording.warn(0, "late");
  expect([askAll(), takeCalls()]).toEqual([answers, []]);
});

test("a line that has not come yet is no answer", () => {
  const { recording } = record([NOT_YET, "a"]);
  const start = recording.cursor;
  expect([recording.readLine(), recording.readLine()]).toEqual([NOT_YET, "a"]);
  [recording.live, recording.cursor] = [false, start];
  expect(recording.readLine()).toBe("a");
});

test("each warning is given once, and a failure that is no refusal is not kept", () => {
  const { recording, takeCalls } = record();
  for (const address of [0, 4, 0]) recording.warn(address, "odd");
  expect(takeCalls()).toEqual(["warn 0 odd", "warn 4 odd"]);
  expect(() => recording.open("broken", "read")).toThrow(TypeError);
  expect(recording.bytes).toBe(0);
});

describe("when the future is dropped", () => {
  const dropAfter = (recording: Recording, future: () => unknown, takeCalls: () => string[]) => {
    const { cursor } = recording;
    future();
    takeCalls();
    recording.cursor = cursor;
    recording.dropFuture();
    return takeCalls();
  };

  test.each<[string, (host: Host) => unknown]>([
    ["read", (host) => host.read(3, 9)],
    ["closed", (host) => host.close(3)],
    ["opened", (host) => host.open("in", "read")],
  ])("that %s a file, files are put back as they were, and none is emptied again", (_, future) => {
    const { recording, takeCalls } = record();
    recording.open("in", "read");
    recording.read(3, 2);
    recording.readLine();
    recording.open("out", "write");
    recording.close(4);
    recording.open("missing", "read");
    expect(() => recording.open("secret", "read")).toThrow(InputError);
    expect(dropAfter(recording, () => future(recording), takeCalls).join()).toBe(
      "close 3,close 4,close -1,open in read,read 3 2,open out append,close 4",
    );
  });

  test("that only read lines, files are left alone, and the lines but not the end of input are read again", () => {
    const { recording, takeCalls } = record(["a", undefined, "b", "c"]);
    recording.open("in", "read");
    const { bytes } = recording;
    const readThree = () => [0, 1, 2].map(() => recording.readLine());
    expect([dropAfter(recording, readThree, takeCalls), recording.bytes]).toEqual([[], bytes]);
    expect([readThree(), takeCalls()]).toEqual([["a", "b", "c"], ["readLine"]]);
  });

  test("after the past was forgotten, files are left alone, as they could not all be opened again", () => {
    const { recording, takeCalls } = record(["a"]);
    recording.open("in", "read");
    recording.forgetPast();
    expect([recording.bytes, recording.readLine(), recording.open("out", "write")]).toEqual([0, "a", 4]);
    expect(dropAfter(recording, () => recording.read(3, 1), takeCalls)).toEqual([]);
  });
});
