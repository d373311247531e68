// How long a step takes to reach every open view: the debug adapter's part over DAP, and the pages' part in Chromium.
// Both are CPU time, as a mean over the steps. They are added up, though in the editor the pages draw side by side.
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { chromium } from "playwright-core";
import { findChromium } from "../scripts/chromium.mjs";
import { DapClient } from "../test/support/dap-client.mjs";
import { FAR_CYCLE, sweep } from "./debugger.mjs";

const [WARM_UP, STEPS] = [10, 20];
/** The cycles in sight, and each page's size, on a screen of 1920 by 1080. */
const CYCLES = 30;
const SIZES = { cpu: [350, 990], timing: [1220, 450], datapath: [970, 990] };
/** Each page shows one tab at a time. The slowest tab of each counts. */
const TABS = { cpu: ["cpu", "registers", "memory"], timing: ["timing", "waveform"], datapath: ["datapath"] };

const bundle = (name) => readFileSync(new URL(`../dist/${name}`, import.meta.url), "utf8");

/** What the tabs ask after each step, for the two pairs of them that between them ask everything. */
const OPEN = [
  ["registers", "watchpoints", "reach", "waveform"],
  ["memory", "watchpoints", "reach", "timing"],
];

async function step(client, names) {
  await client.move("mips-lab/clock");
  const { snapshot } = client;
  const range = { first: snapshot.cycle - CYCLES + 1, last: snapshot.cycle };
  const args = { memory: { count: 1024 }, timing: range, waveform: range };
  const answers = await Promise.all(
    names.map(async (name) => [`mips-lab/${name}`, await client.request(`mips-lab/${name}`, args[name])]),
  );
  return { snapshot, answers: Object.fromEntries(answers) };
}

/** Runs in the page. `show` gives it some of the steps as the editor would, each in a frame of its own. */
function install({ steps, tab, script }) {
  const { document } = globalThis;
  let answers = {};
  const post = (data) => globalThis.dispatchEvent(new MessageEvent("message", { data }));
  const postMessage = ({ kind, id, name }) =>
    kind === "ask" && setTimeout(() => post({ kind: "answer", id, answer: { result: answers[name] } }));
  globalThis.acquireVsCodeApi = () => ({ postMessage, getState: () => ({ tab }), setState() {} });
  document.head.append(Object.assign(document.createElement("script"), { textContent: script }));
  globalThis.show = async (from, to) => {
    for (const one of steps.slice(from, to)) {
      answers = one.answers;
      post({ kind: "state", state: { snapshot: one.snapshot } });
      await new Promise((resolve) => setTimeout(() => globalThis.requestAnimationFrame(() => setTimeout(resolve)), 1));
    }
    if (!document.querySelector(`main.${tab} :is(.stages, .stored, .cell, .wave, .dp-wire)`))
      throw new Error(`${tab} is empty.`);
  };
}

/** Script, style, layout and paint, on the page's main thread. */
async function drawingTime(browser, name, tab, steps) {
  const [width, height] = SIZES[name];
  const page = await browser.newPage({ viewport: { width, height } });
  const devtools = await page.context().newCDPSession(page);
  await devtools.send("Performance.enable", { timeDomain: "threadTicks" });
  const spent = async () =>
    1000 *
    (await devtools.send("Performance.getMetrics")).metrics.find((metric) => metric.name === "TaskDuration").value;
  await page.setContent(`<style>${bundle("webview.css")}</style><body data-page="${name}">`);
  await page.evaluate(`(${install})(${JSON.stringify({ steps, tab, script: bundle("webview.js") })})`);
  await page.evaluate(`show(0, ${WARM_UP})`);
  const before = await spent();
  await page.evaluate(`show(${WARM_UP})`);
  const time = ((await spent()) - before) / STEPS;
  await page.close();
  return time;
}

/** Loaded into the adapter: with each snapshot it notes the process's CPU time, and it writes them all as it exits. */
const noteTimes = (file) => `
  const [times, write] = [[], process.stdout.write.bind(process.stdout)];
  process.stdout.write = (text, ...rest) => {
    const { user, system } = process.cpuUsage();
    if (String(text).includes('"event":"mips-lab/snapshot"')) times.push((user + system) / 1000);
    return write(text, ...rest);
  };
  process.on("exit", () => require("fs").writeFileSync(${JSON.stringify(file)}, JSON.stringify(times)));`;

export async function measureViews() {
  const executablePath = findChromium();
  if (!executablePath) throw new Error("Install Chromium, Chrome or Edge, or set MIPS_LAB_CHROMIUM to its path.");
  const folder = mkdtempSync(join(tmpdir(), "mips-lab-bench-"));
  const browser = await chromium.launch({ executablePath });
  const rows = [];
  try {
    for (const machine of ["mips32", "loongson-multi"]) {
      const program = join(folder, "endless.asm");
      writeFileSync(program, sweep(machine, 0));
      const [preload, report] = [join(folder, "times.cjs"), join(folder, "times.json")];
      writeFileSync(preload, noteTimes(report));
      const client = new DapClient(["--require", preload]);
      const [first, second] = [[], []];
      try {
        await client.launch({ program, stopOnEntry: true });
        await client.move("configurationDone");
        await client.move("mips-lab/goToCycle", { cycle: FAR_CYCLE });
        while (first.length < WARM_UP + STEPS) first.push(await step(client, OPEN[0]));
        while (second.length < WARM_UP + STEPS) second.push(await step(client, OPEN[1]));
      } finally {
        await client.close();
      }
      const noted = JSON.parse(readFileSync(report, "utf8"));
      const adapter = Math.max(
        ...[-1, -1 - second.length].map((end) => (noted.at(end) - noted.at(end - STEPS)) / STEPS),
      );
      rows.push({ name: `${machine}: a step, and the answers for the open views`, value: adapter, unit: "ms" });
      const drawing = {};
      for (const [name, tabs] of Object.entries(TABS)) {
        const times = [];
        for (const tab of tabs)
          times.push(await drawingTime(browser, name, tab, OPEN[1].includes(tab) ? second : first));
        drawing[name] = Math.max(...times);
        rows.push({ name: `${machine}: drawing the ${name} page`, value: drawing[name], unit: "ms" });
      }
      // The datapath and the panel are tabs of one column, and a hidden page gets nothing.
      const total = adapter + Math.max(drawing.cpu, drawing.datapath) + drawing.timing;
      rows.push({ name: `${machine}: a step reaches all open views`, value: total, unit: "ms", atMost: 50 });
    }
    return rows;
  } finally {
    await browser.close();
    rmSync(folder, { recursive: true, force: true });
  }
}
