import { expect, test } from "vitest";
import { Preferences } from "../../client/extension/pages/preferences";

function memoryWith(json: string) {
  const stored = JSON.parse(json);
  return { keys: () => [], get: (key) => stored[key], update: async (key, value) => void (stored[key] = value) };
}

test("choices that version 1 has stored are read, and added to", async () => {
  const memory = memoryWith('{"pagePreferences": {"version": 1, "values": {"signals:sysu-multi": ["PC", "IR"]}}}');
  await new Preferences(memory).set("waveformZoom", 2);
  expect(new Preferences(memory).values).toEqual({ "signals:sysu-multi": ["PC", "IR"], waveformZoom: 2 });
});

test("those of an unknown version are not guessed at", () => {
  expect(new Preferences(memoryWith('{"pagePreferences": {"version": 2, "values": {"a": 1}}}')).values).toEqual({});
});
