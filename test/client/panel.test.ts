import { readFileSync } from "node:fs";
import { h } from "preact";
import { renderToString } from "preact-render-to-string";
import { describe, expect, test } from "vitest";
import { machineTemplate } from "../../client/extension/commands/machine-template";
import { programTemplate } from "../../client/extension/commands/program-template";
import { Page } from "../../client/webview/panel/page";
import { layOutStates, NODE_HEIGHT } from "../../client/webview/panel/state-layout";
import { BUILT_INS } from "../../core/machine-file/built-ins";
import type { Snapshot } from "../../core/view/snapshot";
import { snapshotsOf } from "../datapath/support";
import { assembleText } from "../support/assemble";

const html = (snapshot: Snapshot) => renderToString(h(Page, { name: "cpu", state: { snapshot } }));
const text = (markup: string) => markup.replace(/<\/?mark>/g, "").replace(/(<[^>]*>)+/g, " ");
const count = (markup: string, pattern: RegExp) => [...markup.matchAll(pattern)].length;

describe.each(Object.keys(BUILT_INS))("on %s", (machine) => {
  test("the panel shows every latch, field and signal in each cycle of the example", () => {
    const source = readFileSync(`examples/${machine}.asm`, "utf8").replace(/(#|\.asciiz).*|syscall/g, "");
    for (const snapshot of snapshotsOf(source, machine, 20)) {
      const shown = text(html(snapshot));
      const signals = [...snapshot.latches.map(({ signal }) => signal), ...snapshot.groups.flatMap((it) => it.signals)];
      const expected = [
        ...signals.map(({ value }) => ` ${value} `),
        ...snapshot.latches.flatMap(({ signal }) => signal.fields ?? []).map(({ lsb, value }) => `${lsb} ${value} `),
      ];
      expect(expected.filter((piece) => !shown.includes(piece))).toEqual([]);
      expect(shown).not.toMatch(/undefined|NaN|Infinity/);
    }
  });

  test("a new program runs to its end", () => {
    const source = programTemplate(assembleText("", machine).machine);
    expect(snapshotsOf(source, machine).at(-1)!.status).toBe("ended");
  });

  test("the instruction of a new machine file runs", () => {
    const source = "nop;".repeat(machine === "loongson-pipeline" ? 13 : 0) + "max $3, $1, $2";
    const last = snapshotsOf(source, JSON.parse(machineTemplate(machine))).at(-1)!;
    expect([last.status, last.counts.instructions]).toEqual(["ended", 1]);
  });
});

test.each(["loongson-multi", "sysu-multi"])("%s has all its states drawn, with no line through one", (machine) => {
  const { states } = snapshotsOf("nop", machine, 1)[0].stateMachine!;
  const { nodes, edges, width } = layOutStates(states);
  expect(nodes).toHaveLength(states.length);
  expect(edges).toHaveLength(states.flatMap(({ name, next }) => next.filter((other) => other !== name)).length);
  expect(width).toBeLessThan(310);

  for (const { path } of edges) {
    let [x, y] = /^M([\d.]+) ([\d.]+)/.exec(path)!.slice(1).map(Number);
    for (const [, command, amount] of path.matchAll(/([hHV])([\d.]+)/g)) {
      const [toX, toY] = command === "V" ? [x, +amount] : [command === "h" ? x + +amount : +amount, y];
      const overlaps = (a: number, b: number, start: number, size: number) =>
        Math.max(a, b) > start && Math.min(a, b) < start + size;
      const crossed = nodes.filter(
        (node) => overlaps(x, toX, node.x, node.width) && overlaps(y, toY, node.y, NODE_HEIGHT),
      );
      expect(crossed.map(({ name }) => `${path} crosses ${name}`)).toEqual([]);
      [x, y] = [toX, toY];
    }
  }
});

test("only what changed in this clock is marked", () => {
  const [, , , exe] = snapshotsOf("ori $1, $0, 0x55", "loongson-multi");
  const row = (name: string) => new RegExp(`data-bus="ID_EXE".*?data-signal="${name}"(.*?)</tr>`).exec(html(exe))![1];
  expect(row("operand2")).toContain("<mark>00000055</mark>");
  expect(row("operand1")).not.toContain("<mark>");
});

test("the board lights the segments of its digits", () => {
  const [first] = snapshotsOf("nop", "sysu-multi");
  const lit = (value: number) => count(html({ ...first, board: [{ switches: "00", label: "", value }] }), /"lit"/g);
  const segments = [6, 2, 5, 5, 4, 5, 6, 3, 7, 6, 6, 5, 4, 5, 5, 4];
  expect(segments.map((_, digit) => lit(digit * 0x1111) / 4)).toEqual(segments);
});

test("markup in any text stays text, in the panel", () => {
  const markup = '"><script>alert(1)</script>';
  const snapshot = snapshotsOf("addiu $1, $0, 1; addu $2, $1, $1", "mips32")[3];
  const rows = [{ name: "", expected: "", observed: "", differs: true }];
  const whole = { ...snapshot, difference: { cycle: 1, observedFile: "", rows, hints: [""] } };
  const tainted = JSON.parse(JSON.stringify(whole), (key, value) =>
    typeof value === "string" && key !== "status" ? markup : value,
  );
  expect(html(tainted)).toContain("&lt;script");
  expect(html(tainted)).not.toContain("<script");
});

test("at a prompt, the lines behind the syscall are not marked as flushed", () => {
  const snapshot = snapshotsOf("li $v0, 5; syscall; nop; nop; nop", "mips32", 5)[4];
  const flushed = (status: Snapshot["status"]) => count(html({ ...snapshot, status }), /<li class="stage\d flushed/g);
  expect([flushed("stopped"), flushed("input")]).toEqual([3, 0]);
});
