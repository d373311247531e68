/** The columns that a lab report adds to the table of a program: what each instruction did, and in which cycles. */
import { hex } from "../base/bits";
import { t } from "../base/l10n";
import { Reg } from "../isa/registers";
import { registerNameIn } from "../machine/names";
import type { Access, Cpu, Ending } from "../sim/cpu";
import { decode } from "../sim/execute/decode";
import type { FetchedInstruction } from "../sim/inspect/description";
import { Cause } from "../sim/trap";

/** Each cycle is looked at, so a long run is followed only this far. */
const MOST_CYCLES = 200_000;
/** Of a syscall that fills a buffer. */
const MOST_WRITES = 4;
/** More instructions than are ever in a CPU at once. */
const IN_FLIGHT = 16;

interface Execution extends FetchedInstruction {
  readonly first: number;
  last: number;
  isFlushed: boolean;
  readonly effects: string[];
}

/** As the courses' handouts write a word: `0000_0001H`. */
function word(value: number): string {
  return `${hex(value).toUpperCase().replace(/^.{4}/, "$&_")}H`;
}

interface Run {
  /** Those that completed, in the order of fetching. */
  readonly executions: readonly Execution[];
  /** The serials of the instructions at which a handler was entered. */
  readonly victims: readonly number[];
  readonly ending?: Ending;
}

function runOf(cpu: Cpu): Run {
  const { program } = cpu;
  const description = cpu.describe();
  const all: Execution[] = [];
  const victims: number[] = [];
  const find = (serial: number): Execution | undefined => all.slice(-IN_FLIGHT).find((one) => one.serial === serial);
  const begin = ({ serial, pc, address, word }: FetchedInstruction): Execution =>
    find(serial) ??
    all[all.push({ serial, pc, address, word, first: cpu.cycle, last: cpu.cycle, isFlushed: false, effects: [] }) - 1];
  const note = (by: Access, effect: string): void => void begin(by).effects.push(effect);
  cpu.observe(
    {
      registerWritten: (by, index, _, value) => note(by, `[${registerNameIn(program, index)}] = ${word(value)}`),
      memoryWritten: (by, address, _size, _before, value) => note(by, `Mem[${word(address & ~3)}] = ${word(value)}`),
      exceptionTaken(victim, code) {
        victims.push(victim.serial);
        // An instruction that is interrupted runs again later.
        begin(victim).isFlushed = code === Cause.Interrupt;
        note(victim, t("exception"));
      },
    },
    { registerWrites: Array(Reg.Count).keys(), memory: { low: 0, high: 0xffffffff } },
  );
  while (!cpu.ending && cpu.cycle <= MOST_CYCLES) {
    for (const { status, fetched } of description.stages().toReversed()) {
      if (fetched && status !== "idle")
        Object.assign(begin(fetched), { last: cpu.cycle, isFlushed: status === "flushed" });
    }
    cpu.run(cpu.cycle + 1);
  }
  const { ending } = cpu;
  const pending = ending && ending.stop !== "fault" ? Infinity : cpu.current().serial;
  return { executions: all.filter(({ isFlushed, serial }) => !isFlushed && serial < pending), victims, ending };
}

/** Where a branch or jump has led: to what ran after it and its delay slot, unless a handler came between. */
function targetOf({ executions, victims, ending }: Run, index: number, hasDelaySlot: boolean): number | undefined {
  const next = executions.at(index + (hasDelaySlot ? 2 : 1));
  if (victims.some((serial) => serial >= executions[index].serial && serial < (next?.serial ?? Infinity)))
    return undefined;
  return next?.pc ?? (ending?.stop === "end" || ending?.stop === "self-loop" ? ending.address : undefined);
}

/** Runs a CPU from its first cycle, and gives a result and the cycles for the first execution of an address. */
export function resultsOf(cpu: Cpu): (address: number) => [result: string, cycles: string] {
  const { machine } = cpu.program;
  const run = runOf(cpu);
  const { executions, ending } = run;
  const isCut = !ending || ending.stop === "fault";
  const firsts = new Map<number, number>();
  executions.forEach(({ address }, index) => firsts.has(address) || firsts.set(address, index));
  return (address) => {
    const index = firsts.get(address);
    if (index === undefined && isCut && ending?.address === address) return [ending.message ?? "", ""];
    if (index === undefined) return [isCut ? t("not reached before the run stopped") : t("not run"), ""];
    const { first, last, effects, word: bits } = executions[index];
    const target = targetOf(run, index, machine.delaySlot);
    const { transfers, dest, stores } = decode(machine, bits);
    const jump = transfers && target !== undefined ? [`[PC] = ${word(target)}`] : [];
    const shown = [...effects.slice(0, MOST_WRITES), ...(effects.length > MOST_WRITES ? ["…"] : []), ...jump];
    // In a student's Verilog, only a change is seen.
    if (shown.length === 0 && cpu.describe().design && (stores || (dest > 0 && dest < 32))) shown.push(t("no change"));
    // With a hyphen, a spreadsheet would read 1-6 as a date.
    return [shown.join(", "), first === last ? `${first}` : `${first}–${last}`];
  };
}
