import * as l10n from "@vscode/l10n";

/** Translates a message and fills its {0}, {1}... Pass a literal, or a text that was marked with `msg`. */
export function t(message: string, ...values: (string | number)[]): string {
  return l10n.t(message, ...values);
}

/** Marks a text in a table for translation; `t` translates it when it is shown. */
export function msg(message: string): string {
  return message;
}

export function useTranslations(contents: Record<string, string>): void {
  l10n.config({ contents });
}

/** Joins sentences, leaving out empty ones. Chinese has no space after its full stop. */
export function sentences(...parts: string[]): string {
  return parts
    .filter(Boolean)
    .join(" ")
    .replace(/([。？]) /g, "$1");
}
