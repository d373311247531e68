import { InputError } from "../core/base/diagnostics";
import { t } from "../core/base/l10n";

export const ADDRESS_SPACE = 2 ** 32;

/** A memory or instruction reference plus a byte offset. It does not wrap, so it may be outside the address space. */
export function addressOf(reference: string, offset = 0): number {
  if (!/^-?(0x[\da-f]+|\d+)$/i.test(reference)) throw new InputError(t("{0} is not an address.", reference));
  return parseInt(reference) + offset;
}

export function isAddress(address: number): boolean {
  return address >= 0 && address < ADDRESS_SPACE;
}
