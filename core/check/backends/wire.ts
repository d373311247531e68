/** Joins a bench to one design, and finds its machine if none is named. */
import { InputError, orRefusal } from "../../base/diagnostics";
import { sentences, t } from "../../base/l10n";
import type { Platform } from "../../base/platform";
import type { Instruction } from "../../isa/instruction";
import { ANY_LAB } from "../../machine/course-labs";
import { ancestorOf } from "../../machine-file/resolve";
import type { Machine } from "../../machine/machine";
import { semanticsOf } from "../../testgen/semantics";
import { canGenerate } from "../../testgen/target";
import { discover, inItsYear } from "../discover/discover";
import { Examiner } from "../discover/examiner";
import { spellTable } from "../discover/finds";
import { findGround, type FoundGround } from "../discover/ground";
import type { Discovery, PrepareRequest } from "../engine";
import { instrumentsFor } from "../locate/workshop";
import { findWiring } from "../probe/probe";
import { wiringRemedy, type WiringHints } from "../probe/wiring-hints";
import type { Probed, Wiring } from "../probe/wiring";
import { stimulusOf } from "./bench/stimulus";
import { NothingRuns } from "./not-starting";
import type { VerilogCpu } from "./verilog-cpu";

export interface Wired extends Probed {
  readonly machine: Machine;
  readonly discovery?: Discovery;
  /** Where the machine has many more instructions than a student builds: the plain ones that this CPU has. */
  readonly basics?: readonly Instruction[];
}

export interface WireRequest extends PrepareRequest {
  readonly hints: WiringHints;
  /** Hears of a wiring before it is known to be of use. */
  readonly onGuess?: (wiring: Wiring) => void;
}

const BASICS = ["ori", "addi", "addiu", "lui", "lw", "sw", "j", "beq"];

function probeAsCourse({ sources, bench }: VerilogCpu, machine: Machine): Promise<Probed> {
  return findWiring(
    machine,
    sources.outline,
    async (wiring, run) => (await bench.run(wiring, [stimulusOf(run, wiring, false)], true))[0],
  );
}

/** Hundreds of short experiments are cheap only in our own process, so they run there if the design can. */
async function groundOf(cpu: VerilogCpu, request: WireRequest, platform: Platform): Promise<FoundGround | undefined> {
  const { sources, bench } = cpu;
  const { machine, hints, statedOptions, signal } = request;
  const stated = (name: string): number | undefined =>
    statedOptions?.[name] === undefined ? undefined : Number(statedOptions[name]);
  const search = {
    lab: machine?.lab ?? ANY_LAB,
    hints,
    textBase: machine?.memory.text.base ?? stated("textBase"),
    dataBase: machine?.memory.dataStart ?? stated("dataBase"),
  };
  return findGround(
    sources.errors.length > 0 ? bench : instrumentsFor(cpu, platform, signal).instrument(sources),
    sources,
    search,
  );
}

async function basicsOf({ isa }: Machine, ground: FoundGround): Promise<Instruction[]> {
  const [examiner, basics] = [new Examiner(ground), [] as Instruction[]];
  for (const one of BASICS.flatMap((name) => isa.find(name) ?? []))
    if (canGenerate(one) && (await examiner.doesEasyWork(one))) basics.push(one);
  return basics;
}

const ramRefusal = (top: string): InputError =>
  new InputError(
    sentences(
      t(
        "{0} has loads or stores, but they reach no array at any usual address. Say where its data starts with --option dataBase=ADDRESS, or name the RAM in a wiring file.",
        top,
      ),
      wiringRemedy(),
    ),
  );

async function wireUnnamed(cpu: VerilogCpu, request: WireRequest, platform: Platform): Promise<Wired> {
  const { top } = cpu.sources.outline;
  const ground = await groundOf(cpu, request, platform);
  if (!ground) throw new NothingRuns();
  request.onGuess?.(ground.experimenter.wiring);
  const { machine, discovery, wiring } = await discover(top, ground, request);
  const { lab } = machine;
  const isAsCourse = lab.topModules.length > 0 && Object.keys(request.hints).length === 0;
  const asCourse = isAsCourse ? await orRefusal(probeAsCourse(cpu, machine)) : undefined;
  if (asCourse && !(asCourse instanceof InputError) && (asCourse.wiring.ram || !wiring.ram)) {
    const zeroesRegisters = !lab.clearsOnReset;
    return { ...asCourse, wiring: { ...asCourse.wiring, zeroesRegisters }, machine, discovery };
  }
  if (!wiring.ram && discovery.instructions.some((one) => canGenerate(one) && semanticsOf(one).access))
    throw ramRefusal(top);
  return { wiring, printsLog: lab.printsLog && ground.printsLog, machine, discovery };
}

async function otherYearOf(
  cpu: VerilogCpu,
  machine: Machine,
  request: WireRequest,
  platform: Platform,
): Promise<Pick<Wired, "machine" | "discovery"> | undefined> {
  if (!request.acceptsOtherYears || !machine.lab.otherYears || machine.name !== ancestorOf(machine).name)
    return undefined;
  const ground = await groundOf(cpu, request, platform);
  const year = ground && (await inItsYear(machine, ground, request.machineFile));
  if (!year) return undefined;
  const { instructions, text: machineText } = year;
  const summary = [
    t("This CPU has the opcodes of another year of its course, and is held to those: {0}.", spellTable(instructions)),
  ];
  return {
    machine: year.machine,
    discovery: { machineText, instructions, absent: [], summary, doubts: [], notes: [] },
  };
}

async function wireNamed(cpu: VerilogCpu, named: Machine, request: WireRequest, platform: Platform): Promise<Wired> {
  const { machine = named, discovery } = (await otherYearOf(cpu, named, request, platform)) ?? {};
  const { lab, traits } = machine;
  const isAsCourse = traits.isLabCpu && Object.keys(request.hints).length === 0;
  const asCourse = isAsCourse ? await orRefusal(probeAsCourse(cpu, machine)) : undefined;
  if (asCourse && !(asCourse instanceof InputError)) return { ...asCourse, machine, discovery };
  if (asCourse && lab.lacksHarness) throw asCourse;
  const ground = await groundOf(cpu, request, platform);
  const basics = ground ? await basicsOf(machine, ground) : [];
  // A course's own message says more, unless the CPU only has a shape that its probe does not know.
  if (asCourse && (basics.length < BASICS.length / 2 || !ground?.experimenter.wiring.ram)) throw asCourse;
  if (!ground) throw new NothingRuns();
  const wiring = { ...ground.experimenter.wiring, zeroesRegisters: !lab.clearsOnReset };
  request.onGuess?.(wiring);
  if (!wiring.ram && machine.isa.own.some((one) => canGenerate(one) && semanticsOf(one).access))
    throw ramRefusal(cpu.sources.outline.top);
  return {
    wiring,
    printsLog: lab.printsLog && ground.printsLog,
    machine,
    discovery,
    basics: traits.isLabCpu ? undefined : basics,
  };
}

/** Throws an InputError if the CPU cannot be seen into, which `withItsCause` completes. */
export function wire(cpu: VerilogCpu, request: WireRequest, platform: Platform): Promise<Wired> {
  return request.machine ? wireNamed(cpu, request.machine, request, platform) : wireUnnamed(cpu, request, platform);
}
