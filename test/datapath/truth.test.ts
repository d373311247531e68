/** Holds the drawings against the running CPUs: what a lit wire carries must be what the clock then stores. */
import { describe, expect, test } from "vitest";
import type { Drawing, Readout, Wire } from "../../core/figures/datapath/drawing";
import { endOf } from "../../core/figures/datapath/geometry";
import { momentOf, notesOf, type Moment } from "../../core/figures/datapath/picture";
import { PROGRAMS } from "./programs";
import { snapshotsOf } from "./support";

const runs = PROGRAMS.map(([name, machine, source]) => ({
  name,
  moments: snapshotsOf(source, machine, 600).map(momentOf),
}));

const nameOf = ({ from, to }: Wire) => `${from} > ${to}`;
const partAt = ({ parts }: Drawing, end: string) => parts.find(({ id }) => id === endOf(end).part)!;
const isWord = (readout?: Partial<Readout>): readout is Readout => readout?.value !== undefined && !readout.as;

/** The value that the drawing shows for a port, in a latch's row or a register. */
function storedAt({ drawing }: Moment, end: string): Readout | undefined {
  const part = partAt(drawing, end);
  return part.shape === "register" ? part.shows![0] : part.fields?.find(({ name }) => name === endOf(end).port);
}

/** Every value that the drawing shows for a lit wire, following it back through multiplexers. */
function shownOn(moment: Moment, wire: Wire): number[] {
  const { drawing, reading, lit } = moment;
  const part = partAt(drawing, wire.from);
  const chosen =
    part.shape === "mux" ? [...lit].find(({ to }) => to === `${part.id}:${reading.evaluate(part.select!)}`) : undefined;
  const output = part.shape === "source" && /^\d+$/.test(part.id) ? { value: part.id } : part.shows?.at(-1);
  // A wire from the instruction carries only the field that its label names.
  if (wire.label?.value?.includes("[")) return [reading.evaluate(wire.label.value)];
  const readouts = [wire.label, storedAt(moment, wire.from), part.portValues?.[endOf(wire.from).port], output];
  return [
    ...readouts.filter(isWord).map(({ value }) => reading.evaluate(value)),
    ...(chosen ? shownOn(moment, chosen) : []),
  ];
}

function formulasOf({ parts, wires, notes, columns = [] }: Drawing): string[] {
  const ofParts = parts.flatMap(
    ({ shows = [], fields = [], portValues = {}, controls = [], rows = [], live, select }) => [
      ...[...shows, ...fields, ...Object.values(portValues)].map(({ value }) => value),
      ...controls.flatMap(({ signal, when }) => [signal, when]),
      ...[...rows.flat(), live, select],
    ],
  );
  const ofWires = wires.flatMap(({ needed, when, label }) => [needed, when, label?.value]);
  const flags = columns.flatMap((column) => Object.values(column.flags ?? {}));
  return [...ofParts, ...ofWires, ...notes.map(({ when }) => when), ...flags].filter((one) => one !== undefined);
}

const admitsGap = (moment: Moment) => notesOf(moment).some((note) => note.includes("not drawn"));

describe.each(runs)("$name", ({ moments }) => {
  test("has every name that its drawing reads, and runs to its end", () => {
    const [{ drawing, reading }] = moments;
    for (const formula of formulasOf(drawing)) expect(() => reading.evaluate(formula), formula).not.toThrow();
    const listed = drawing.parts.flatMap(({ rows = [], controls = [] }) => [
      ...rows.flat(),
      ...controls.map(({ signal }) => signal),
    ]);
    expect(listed.filter((name) => !reading.signal(name))).toEqual([]);
    expect(moments.at(-1)!.snapshot.status).toBe("ended");
    expect(moments.at(-1)!.lit.size).toBe(0);
  });

  test("shows one value along a lit path, and it is what the next cycle holds", () => {
    const faults: string[] = [];
    let compared = 0;
    moments.slice(0, -2).forEach((moment, index) => {
      const next = moments[index + 1];
      for (const wire of moment.lit) {
        const stored = storedAt(moment, wire.to);
        const values = [...shownOn(moment, wire), ...(isWord(stored) ? [next.reading.evaluate(stored.value)] : [])];
        // STATUS keeps only one bit of what it is given.
        const isReshaped = wire.to === "special:STATUS" || admitsGap(moment);
        if (values.length > 1) compared++;
        if (new Set(values).size > 1 && !isReshaped)
          faults.push(`cycle ${index + 1}, ${nameOf(wire)}: ${values.map((value) => value.toString(16))}`);
      }
    });
    expect(faults).toEqual([]);
    expect(compared).toBeGreaterThan(0);
  });

  test("lights the forwarding paths that the timing diagram has", () => {
    for (const { lit, snapshot } of moments.filter((moment) => !admitsGap(moment))) {
      const drawn = [...lit].filter(({ kind }) => kind === "forward").length;
      const made = snapshot.timing.forwards.filter(({ cycle }) => cycle === snapshot.cycle).length;
      expect([snapshot.cycle, drawn > 0]).toEqual([snapshot.cycle, made > 0]);
    }
  });
});

test("every wire of every drawing is lit in some cycle", () => {
  const moments = runs.flatMap((run) => run.moments);
  const names = (wires: (moment: Moment) => Iterable<Wire>) =>
    new Set(
      moments.flatMap((moment) =>
        [...wires(moment)].map((wire) => `${moment.snapshot.machine.model}: ${nameOf(wire)}`),
      ),
    );
  const lit = names((moment) => moment.lit);
  expect([...names(({ drawing }) => drawing.wires)].filter((name) => !lit.has(name))).toEqual([]);
});
