/** Known causes that only a waveform can show. */
import { hex } from "../../base/bits";
import { msg, t } from "../../base/l10n";
import { disassemble, targetOf } from "../../machine/disassemble";
import { registerNameIn } from "../../machine/names";
import type { Cpu } from "../../sim/cpu";
import type { FetchedInstruction } from "../../sim/inspect/description";
import { modelOf } from "../../sim/models/registry";
import { fromBinary } from "../digits";
import type { Reference } from "../reference";
import { destinationsOf, effectsOfWord, evaluate, nextAddress, sourcesOf } from "../semantics";
import type { Probe } from "../waveform/probes";
import type { PastCycle, Finding } from "./finding";
import { causesOf, unknownCause, unwrittenCauses } from "./hints";
import { stateBefore } from "./state-before";

const OTHER_TIMING = msg("If you have changed the timing on purpose, compare with --writes-only.");
const READ_PORT = /^(r[st]_value|operand[12]|store_data|[AB]DR)$/;

export interface Evidence {
  readonly model: Reference;
  /** At the finding's cycle, which is the last of `past`. */
  readonly cpu: Cpu;
  readonly probe: Probe;
  readonly finding: Finding;
  readonly past: readonly PastCycle[];
  /** The last instruction to write each register. */
  readonly writers: ReadonlyMap<number, FetchedInstruction>;
  readonly culprit?: FetchedInstruction;
  readonly digits: string;
}

function instructionCauses({ model, past, culprit }: Evidence, observed: number | undefined): string[] {
  const { machine } = model.program;
  if (observed === undefined)
    return [t("The ROM gives no word here. Check the path in $readmemh, and that the file holds this program.")];
  const previous = past.findLast(({ value }) => value !== past[past.length - 1].value)?.value;
  if (modelOf(machine).comparison.hasBlockMemories && observed === previous)
    return [
      t(
        'This is the word that was fetched before, so the ROM answers a cycle late. Turn off "Primitives Output Register" in the ROM\'s settings.',
      ),
    ];
  return [
    t(
      "Your CPU fetched {0}. Check that its ROM holds this program, as assembled for {1}.",
      disassemble(machine, observed, culprit?.pc ?? 0),
      machine.name,
    ),
  ];
}

function flowCauses({ model, probe, culprit, finding }: Evidence, expected: number, observed: number): string[] {
  const { machine, entry } = model.program;
  if (probe.rule?.decidedBy !== "jump" || !culprit) return [];
  if (finding.agreed === 0) return [t("On {0} the PC starts at {1}.", machine.name, hex(entry))];
  if (culprit.serial === finding.fetched?.serial) return [t("The PC has moved too soon."), t(OTHER_TIMING)];
  const { pc, word } = culprit;
  if (!effectsOfWord(machine, word).pc)
    return observed === pc ? [t("The PC has not moved. Check its enable, the clock and the reset.")] : [];
  const isTarget = observed === targetOf(machine, word, pc) || targetOf(machine, word, pc) === undefined;
  if (machine.delaySlot && expected === pc + 4 && isTarget)
    return [
      t(
        "This fits a missing delay slot. The instruction after {0} runs whether or not that jumps.",
        model.mention(culprit),
      ),
    ];
  if (observed === nextAddress(machine, pc)) return [t("Your CPU went straight on, where it should have jumped.")];
  return expected === nextAddress(machine, pc) && isTarget
    ? [t("Your CPU took the branch, where it should have gone straight on.")]
    : [];
}

function stallsNow(cpu: Cpu): boolean {
  const [checkpoint, { stalls }] = [cpu.save(), cpu];
  cpu.run(cpu.cycle + 1);
  const hasStalled = cpu.stalls > stalls;
  cpu.restore(checkpoint);
  return hasStalled;
}

function timingCauses({ cpu, probe, past }: Evidence, expected: number): string[] {
  if (probe.name !== "state" && !/_(over|valid|allow_in)$/.test(probe.name)) return [];
  const { cycle, explanation } = past.at(probe.rule?.decidedBy ? -2 : -1) ?? past[0];
  const isEarly = probe.name === "ID_over" && expected === 0 && stallsNow(cpu);
  return [
    t("The model in cycle {0}: {1}", cycle, explanation),
    ...(isEarly
      ? [t("Your CPU does not wait here. Unless it forwards, operand1, operand2 or store_data gets a stale value.")]
      : []),
    t(OTHER_TIMING),
  ];
}

/** A register that was written rightly, as far as the waveform shows, but reads wrongly. */
function registerFileCauses({ model, cpu, probe, culprit, writers }: Evidence, expected: number): string[] {
  const { machine } = model.program;
  if (!culprit || !READ_PORT.test(probe.wire.name)) return [];
  const source = sourcesOf(machine, culprit.word).find((one) => cpu.registers[one] >>> 0 === expected);
  if (source === 0) return [t("$0 must read as 0, whatever has been written to it.")];
  const writer = writers.get(source ?? 0);
  if (!source || !writer) return [];
  return [
    t(
      "{0} was last written by {1}. Check that the register file kept that value, and that the right register is read.",
      registerNameIn(model.program, source),
      model.mention(writer),
    ),
  ];
}

function valueCauses({ model, past, culprit, finding }: Evidence, expected: number, observed: number): string[] {
  const { machine } = model.program;
  const state = culprit && stateBefore(model, culprit, finding.cycle);
  if (!state) return [];
  const causes = causesOf(model, state, expected, observed);
  const effects = effectsOfWord(machine, culprit.word);
  const loaded = (word: number): number | undefined =>
    evaluate(machine, effects, culprit, state.registers, {
      peek: (address, size) => (word >>> (8 * (address & 3))) % 2 ** (8 * size),
      poke: () => false,
    }).result;
  // The cycle before the load came to MEM, when the RAM was last given another address.
  const inMem = past.findIndex(({ stages }) =>
    stages.some(({ stage, fetched }) => stage === "MEM" && fetched?.serial === culprit.serial),
  );
  const [stale, fresh] = [past[inMem - 1]?.ramWord, past[inMem]?.ramWord];
  const isLate = stale !== undefined && fresh !== undefined && loaded(fresh) === expected && loaded(stale) === observed;
  if (isLate && modelOf(machine).comparison.hasBlockMemories && causes.length === 0)
    causes.push(
      t(
        "This is the word at the RAM's previous address, so the RAM may answer a cycle late. Turn off \"Primitives Output Register\" in the RAM's settings.",
      ),
    );
  return causes;
}

/** A register whose first write is still on its way has been given a value. */
function neverWritten({ model, past, finding }: Evidence): number[] {
  const ahead = past[past.length - 1].stages.flatMap(({ fetched }) =>
    fetched && fetched.serial < (finding.fetched?.serial ?? 0)
      ? destinationsOf(model.program.machine, fetched.word)
      : [],
  );
  return finding.unwritten.filter((register) => !ahead.includes(register));
}

export function signalCauses(evidence: Evidence): string[] {
  const { model, probe, finding, digits } = evidence;
  const [expected, observed] = [probe.wire.read(), fromBinary(digits)];
  if (probe.rule?.isInstruction) return instructionCauses(evidence, observed);
  const unwritten = unwrittenCauses(model.program, neverWritten(evidence));
  if (observed === undefined) {
    const shortReset = finding.cycle <= 2 ? [t("Hold the reset for at least two rising edges of the clock.")] : [];
    return unwritten.length > 0
      ? unwritten
      : [unknownCause(digits), ...shortReset, ...registerFileCauses(evidence, expected)];
  }
  const knownFault = probe.rule?.knownFault?.(expected, observed);
  if (knownFault) return [knownFault];
  const known = probe.wire.width === 32 ? valueCauses(evidence, expected, observed) : [];
  return [
    ...(known.length > 0 ? known : registerFileCauses(evidence, expected)),
    ...flowCauses(evidence, expected, observed),
    ...timingCauses(evidence, expected),
    ...unwritten,
  ];
}
