/** Where "Why this value?" starts: at a register, at a word, or at what first goes wrong. */
import { InputError } from "../../base/diagnostics";
import { t } from "../../base/l10n";
import type { Memory } from "../../check/backends/builtin/memories";
import type { Storage } from "../../debug/storage";
import { wordAt } from "../../machine/program";
import type { Checkpoint } from "../../sim/cpu";
import { createCpu } from "../../sim/models/registry";
import { SILENT_HOST } from "../../sim/system/host";
import { onesOf } from "../../verilog/values/logic";
import { STUCK_CYCLES } from "../endings";
import type { Cosimulation } from "../open";
import type { OwnCpu } from "../own-cpu";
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

/** The first instruction that the CPU completes where the model completes another, with the cycle of its fetch. */
function findWrongTurn(
  cpu: OwnCpu,
  first: Checkpoint,
  until: number,
): { cycle: number; pc?: number; after: number } | undefined {
  const model = createCpu(cpu.program, SILENT_HOST);
  let victim: number | undefined;
  model.observe({ exceptionTaken: ({ pc }) => (victim = pc) }, {});
  const nextOfModel = (): { pc: number; word: number } | undefined => {
    for (; !model.ending; model.run(model.cycle + 1)) {
      const arrived = model.arrival("commit");
      if (!arrived?.word) continue;
      model.run(model.cycle + 1);
      return arrived;
    }
    return undefined;
  };
  return cpu.aside(() => {
    const fetchedIn: number[] = [];
    let after = 0;
    for (cpu.restore(first); cpu.cycle <= until; cpu.run(cpu.cycle + 1)) {
      const [fetched, arrived] = [cpu.arrival("fetch"), cpu.arrival("commit")];
      if (fetched) fetchedIn[fetched.serial % 16] = cpu.cycle;
      const isLost = cpu.ending && cpu.ending.stop !== "halt" && cpu.ending.stop !== "self-loop";
      const isOutside = arrived && cpu.instructions > 0 && wordAt(cpu.program, arrived.address) === undefined;
      const own = isLost ? cpu.current() : arrived?.word || isOutside ? arrived : undefined;
      // A PC that is x fetches nothing.
      if (!cpu.occupancy.stages[0]) return { cycle: cpu.cycle, after };
      let due = own && nextOfModel();
      // An instruction that raises an exception need not reach the last stage.
      if (due && due.pc === victim && due.pc !== own?.pc) due = nextOfModel();
      if (own && due && due.pc !== own.pc) return { cycle: fetchedIn[own.serial % 16] ?? cpu.cycle, pc: due.pc, after };
      after = own?.word ?? after;
      if (cpu.ending) break;
    }
    return undefined;
  });
}

/** The values that an instruction rightly uses. The registers are right, since no write has been wrong yet. */
function doubtAbout(
  cpu: OwnCpu,
  links: Links,
  fetched: { pc: number; word: number },
  moment: number,
): Omit<Doubt, "about" | "mask" | "wanted"> {
  const op = cpu.opOf({ ...fetched, serial: 0, address: 0 });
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
  const shown = past.momentOf(cycle);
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
