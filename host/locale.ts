import { useTranslations } from "../core/base/l10n";
import type { Platform } from "../core/base/platform";
import { preferGbk } from "../core/base/text";

/** By its path in the package. English needs none. */
export function translationsFile(locale: string | undefined): string | undefined {
  return /^zh\b|^zh_/i.test(locale ?? "") ? "l10n/bundle.l10n.zh-cn.json" : undefined;
}

/** Chooses the language of every message, from `zh-cn` or `zh_CN.UTF-8`, and gives its translations. */
export function useLocale(
  locale: string | undefined,
  { readResource }: Pick<Platform, "readResource">,
): Record<string, string> {
  const file = translationsFile(locale);
  const translations = file ? (JSON.parse(readResource(file)) as Record<string, string>) : {};
  useTranslations(translations);
  preferGbk(file !== undefined && !/utf-?8/i.test(locale ?? ""));
  return translations;
}
