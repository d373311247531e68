import { msg, t } from "../base/l10n";

const WORDS: readonly string[] = [msg("register"), msg("address"), msg("value"), msg("lanes")];

/** A row of a difference is named by a signal, or by one of a few words. JSON keeps those in English; a person reads this. */
export function rowLabel(name: string): string {
  return WORDS.includes(name) ? t(name) : name;
}
