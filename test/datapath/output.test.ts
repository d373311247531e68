import { readFileSync } from "node:fs";
import { h } from "preact";
import { renderToString } from "preact-render-to-string";
import { expect, test } from "vitest";
import { Datapath, nextZoom } from "../../client/webview/datapath";
import { datapathSvg, PALETTE } from "../../core/figures/datapath/standalone";
import { clip, textWidth, wrap } from "../../core/figures/datapath/text";
import type { Snapshot } from "../../core/view/snapshot";
import { MACHINES, snapshotsOf } from "./support";

const tagsOf = (markup: string) => new Set([...markup.matchAll(/<(\w+)/g)].map(([, tag]) => tag));
const SHAPES = ["svg", "g", "rect", "polygon", "path", "circle", "text"];

test.each(Object.entries(MACHINES))("%s saves as plain SVG, and shows with no inline style", (_, machine) => {
  const snapshot = snapshotsOf("addiu $1,$0,1", machine, 1)[0];
  const svg = datapathSvg(snapshot);
  expect(tagsOf(svg)).toEqual(new Set(SHAPES));
  expect(svg).not.toMatch(/var\(|class=|style=|NaN|undefined/);
  // ImageMagick outlines whatever does not name a stroke, and garbles thick corners.
  expect(svg).not.toMatch(/<(text|polygon|circle|rect)(?![^>]* stroke=)|L[\d.,-]+ L/);
  expect(renderToString(h(Datapath, { snapshot }))).not.toMatch(/style=|#[\da-f]{6}/);
});

test("markup in a user's text stays text", () => {
  const [plain] = snapshotsOf("nop", "buaa-single", 1);
  const markup = '<b x="1">&\u0001\ud800';
  const snapshot: Snapshot = {
    ...plain,
    machine: { ...plain.machine, name: "C:\\Users\\张三\\<i>.machine.json" },
    sentence: markup,
    stages: [{ ...plain.stages[0], instruction: { pc: 0, word: 0, text: markup } }],
  };
  const svg = datapathSvg(snapshot);
  expect(tagsOf(svg)).toEqual(new Set(SHAPES));
  expect(svg).toContain(">&lt;i>.machine.json, cycle 1: &lt;b x=&quot;1&quot;>&amp;  </text>");
  expect(tagsOf(renderToString(h(Datapath, { snapshot })))).not.toContain("b");
});

test("a fault says that what is lit does not happen", () => {
  const faulted = snapshotsOf("lw $1,1($0)", "buaa-single").at(-1)!;
  expect(datapathSvg({ ...faulted, status: "fault" })).toContain("The run stops at a fault");
});

test("the style sheet paints every look that a file has", () => {
  const sheet = readFileSync(new URL("../../client/webview/datapath/datapath.css", import.meta.url), "utf8");
  expect(Object.keys(PALETTE).filter((look) => !new RegExp(`\\.dp-${look}[ ,]`).test(sheet))).toEqual([]);
});

test("zooming steps on from a fitted scale, and stops at the ends", () => {
  expect([nextZoom(0.7, 1), nextZoom(0.7, -1), nextZoom(0.98, 1), nextZoom(3, 1), nextZoom(0.3, -1)]).toEqual([
    0.8, 0.65, 1.25, 3, 0.3,
  ]);
});

test("long text is cut or broken to its room", () => {
  const room = textWidth("abcdefgh", "value") + 0.1;
  expect(clip("abcdefghi", "value", room)).toBe("abcdef…");
  expect(wrap("abcde fgh ijklmnopq", "value", room)).toEqual(["abcde", "fgh ijkl", "mnopq"]);
});
