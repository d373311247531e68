/** `--interrupt-at`, and the launch attribute `interruptAt`. */
import { hex32 } from "../base/bits";
import { InputError } from "../base/diagnostics";
import { t } from "../base/l10n";
import { nearest } from "../base/suggest";
import { contains } from "../machine/machine";
import type { Program } from "../machine/program";

function addressOf({ machine, labels }: Program, written: string | number, source: string): number {
  const text = `${written}`.trim();
  const address = /^(0x[\da-f]{1,8}|\d{1,9})$/i.test(text) ? Number(text) : labels.get(text)?.address;
  if (address === undefined) {
    const example = nearest(text, [...labels.keys()]) ?? "0x3010";
    throw new InputError(t("{0} takes a label or an address, such as {1}, not {2}.", source, example, text));
  }
  const { base, size } = machine.memory.text;
  if (address % 4 === 0 && contains({ base, size }, address)) return address;
  const range = [base, base + size - 4].map(hex32);
  throw new InputError(
    t(
      "{0} {1} is no instruction's address. Give a multiple of 4 from {2} to {3}, with its 0x.",
      source,
      text,
      ...range,
    ),
  );
}

/** The program, with the external interrupt raised at each of these labels or addresses. `source` names the setting. */
export function withInterruptsAt(program: Program, places: readonly (string | number)[], source: string): Program {
  if (places.length === 0) return program;
  const { name, traits } = program.machine;
  if (!traits.hasInterrupts) {
    throw new InputError(t("{0} has no external interrupt, so {1} cannot be used. buaa-p7 has one.", name, source));
  }
  return { ...program, interruptAt: places.map((place) => addressOf(program, place, source)) };
}
