import { expect, test } from "vitest";
import { portWaveform } from "../support/port-waveform.mjs";
import { textOf, useEditor } from "./fixture.mjs";

const PROGRAM = `# machine: buaa-single
        ori   $t1, $0, 0x8000
        sw    $t1, 4($0)
        addu  $t2, $t1, $t1
`;

const WIRES = { "grf.WE": 1, "grf.A3": 5, "grf.WD": 32, "dm.WE": 1, "dm.A": 32, "dm.WD": 32 };
const write = (register, value) => ({ "grf.WE": 1, "grf.A3": register, "grf.WD": value });
const RIGHT = [write(9, 0x8000), { "dm.WE": 1, "dm.A": 4, "dm.WD": 0x8000 }, write(10, 0x10000), {}];

// The store's wires are loose, have no usual names, and carry wrong data: nothing says that they are the port.
const LOOSE = { "grf.clk": 1, "grf.WE": 1, "grf.A3": 5, "grf.WD": 32, go: 1, where: 32, what: 32 };

const { open } = useEditor({
  "sum.asm": PROGRAM,
  "right.vcd": portWaveform(WIRES, RIGHT),
  "wrong.vcd": portWaveform(WIRES, RIGHT.with(0, write(9, 0xffff8000))),
  "short.vcd": portWaveform(WIRES, RIGHT.slice(0, 2)),
  "loose.vcd": portWaveform(LOOSE, RIGHT.with(1, { go: 1, where: 4, what: 0x77 })),
});

async function compareWith(file) {
  const window = await open("sum.asm");
  await window.ready();
  await window.command("MIPS Lab: Compare with My CPU");
  await window.pick(file);
  return { window, panel: await window.stopped() };
}

const card = (panel, outcome) => textOf(panel.locator(`.verdict[data-outcome="${outcome}"]`));

test.each([
  ["same", "right.vcd", /agrees with the model.*register writes 2 stores 1/],
  ["different", "wrong.vcd", /first differs in cycle 1.*\$t1 should get 00008000.*sign-extended/],
  ["stopped-early", "short.vcd", /stops early.*before the write of 00003008.*register writes 1 stores 1/],
])("the verdict card says %s", async (outcome, file, text) => {
  const { panel } = await compareWith(file);
  await card(panel, outcome).toMatch(text);
  expect((await panel.locator(".sentence").getAttribute("data-status")) === "ended").toBe(outcome === "same");
});

test("wires that were not found are paired from a list, and remembered", async () => {
  let { window, panel } = await compareWith("loose.vcd");
  await card(panel, "incomplete").toMatch(/Not fully compared.*memory's write port was not found/);
  await panel.getByLabel("Memory data").selectOption("cpu.what");
  await panel.getByRole("button", { name: "Compare again" }).click();
  await card(panel, "different").toContain("00000077");

  await window.stopDebugging();
  ({ panel } = await compareWith("loose.vcd"));
  await card(panel, "different").toContain("00000077");
  await panel.getByText("Wires that were compared").click();
  await panel.getByRole("button", { name: "Forget my choices" }).click();
  await card(panel, "incomplete").toContain("Not fully compared");
});
