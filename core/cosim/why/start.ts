/** Where "Why this value?" starts: at a register, at a word, or at what first goes wrong. */
import { InputError } from "../../base/diagnostics";
import { t } from "../../base/l10n";
import type { Memory } from "../../check/backends/builtin/memories";
import type { Storage } from "../../debug/storage";
import type { Checkpoint } from "../../sim/cpu";
import { onesOf } from "../../verilog/values/logic";
import { STUCK_CYCLES } from "../endings";
import type { Cosimulation } from "../open";
import type { OwnCpu } from "../own-cpu";
import { findWrongTurn } from "../wrong-turn";
import { numberIn, type Doubt } from "./likeliest";
import type { Link, Links, Question } from "./links";

export interface Start {
  readonly link: Link;
  readonly doubt?: Doubt;
}

type WrongWrite = NonNullable<Cosimulation["wrongWrite"]>;

/** A question for each entry that holds a part of the word, with the place of that part in it. */
function partsOf(memory: Memory | undefined, index: number, moment: number): (Question & { shift: number })[] {
  return (memory?.lanes ?? []).flatMap(({ signal, first, shift }) => {
    const entry = first + (memory?.view.stride ?? 1) * index;
    return entry >= 0 && entry < signal.length ? { signal, entry, mask: onesOf(signal.type.width), moment, shift } : [];
  });
}

/** Of a word that is kept in bytes, the one at the address. */
export function questionAbout({ rig, memory, program }: OwnCpu, storage: Storage, moment: number): Question {
  const isRegister = "register" in storage;
  const parts = isRegister
    ? partsOf(rig.registers, storage.register, moment)
    : partsOf(rig.ram, memory.indexOf(storage.address), moment);
  const byte = isRegister ? 0 : storage.address & 3;
  const part = parts.find(({ shift }) => shift <= 8 * (program.machine.bigEndian ? 3 - byte : byte));
  if (!part)
    throw new InputError(
      t("This was not found in your Verilog. Ask about one of its signals, such as cpu.{0}.", rig.signals[0].name),
    );
  return part;
}

/** The values that an instruction rightly uses. The registers are right, since no write has been wrong yet. */
function doubtAbout(
  cpu: OwnCpu,
  links: Links,
  fetched: { pc: number; word: number },
  moment: number,
): Omit<Doubt, "about" | "mask" | "wanted"> {
  const op = cpu.opOf(fetched);
  const read = op.sources.map(({ register }) =>
    partsOf(cpu.rig.registers, register, moment).reduce(
      (word, { signal, entry, mask, shift }) =>
        word | (numberIn(links.past.read(moment, signal, entry), mask) << shift),
      0,
    ),
  );
  const constants = [
    ...(op.usesImmediate || op.loads || op.stores ? [op.immediate] : []),
    ...(op.usesShiftAmount ? [op.shiftAmount] : []),
  ];
  const zero = op.rs === 0 ? [0] : [];
  const addresses = op.transfers ? [0, 4, 8].map((distance) => fetched.pc + distance) : [];
  const inputs = [...read, ...constants, ...zero, ...addresses].map((value) => value >>> 0);
  return { inputs, word: fetched.word >>> 0, mnemonic: op.instruction?.name ?? "" };
}

/** At a wrong PC, or else at the wrong write, or else at what is printed. Undefined if only a line of the log is missing. */
export function startOfDifference(cpu: OwnCpu, links: Links, wrong: WrongWrite, first: Checkpoint): Start | undefined {
  const { past } = links;
  const { rig, map } = cpu;
  const { place, by, cycle, seenIn } = wrong;
  const until = seenIn ?? (by ? cycle : cycle + STUCK_CYCLES);
  const [turn, { pc }] = [findWrongTurn(cpu, first, until + map.stages.length), map.stages[0]];
  if (turn && pc && (turn.cycle <= until - map.stages.length + 1 || !place)) {
    const moment = past.momentOf(turn.cycle);
    const question = { signal: pc.signal, entry: 0, mask: onesOf(pc.width) << BigInt(pc.lsb), moment };
    const doubt = doubtAbout(cpu, links, { pc: turn.pc ?? 0, word: turn.after }, moment);
    return {
      link: links.answer(question),
      doubt: {
        ...doubt,
        about: "value",
        mask: question.mask,
        wanted: turn.pc === undefined ? [] : [(turn.pc - pc.offset) / pc.scale],
      },
    };
  }
  if (!place) {
    const moment = past.momentOf(seenIn ?? cycle);
    const link = links.printing(moment + 1) ?? links.printing(moment);
    return link && { link };
  }

  const [memory, index] =
    place.kind === "register" ? [rig.registers, place.place] : [rig.ram, cpu.memory.indexOf(place.place)];
  const shown = past.momentOf(place.value === undefined ? (seenIn ?? cycle) : cycle);
  // The write is made by the closing edge, or in the middle of the cycle.
  const answers = [shown + 1, shown].flatMap((moment) =>
    partsOf(memory, index, moment).map((part) => {
      const link = links.answer({ ...part, isAboutEdge: true });
      const due = place.value === undefined ? undefined : BigInt(place.value >>> part.shift) & part.mask;
      return { link, due, differing: due === undefined ? part.mask : (link.value.aval ^ due) | link.value.bval };
    }),
  );
  const wrongOnes = answers.filter(({ differing }) => differing !== 0n);
  const found =
    wrongOnes.find(({ link }) => link.origin !== "unwritten") ??
    wrongOnes.find(({ link }) => link.operands.length > 0) ??
    wrongOnes.at(0);
  if (!found) return undefined;
  const { link, due, differing } = found;
  const laterStages = place.kind === "memory" ? map.writeStage - map.storeStage : 0;
  const doubt = doubtAbout(
    cpu,
    links,
    wrong.instruction ?? { pc: 0, word: 0 },
    shown - 2 * Number(link.source.moment === shown) + 2 * laterStages,
  );
  const isWritten = link.origin !== "unwritten";
  return {
    link: isWritten ? links.answer({ ...link.question, isAboutEdge: false }) : link,
    doubt: {
      ...doubt,
      about: due === undefined ? "write" : "value",
      mask: differing,
      wanted: due !== undefined && isWritten ? [Number(due)] : [],
    },
  };
}
