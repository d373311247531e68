import { useTranslations } from "../core/base/l10n";
import type { Platform } from "../core/base/platform";
import { preferGbk } from "../core/base/text";

const CHINESE = "l10n/bundle.l10n.zh-cn.json";

/** Chooses the language of every message, from `zh-cn` or `zh_CN.UTF-8`, and gives its translations. */
export function useLocale(
  locale: string | undefined,
  { readResource }: Pick<Platform, "readResource">,
): Record<string, string> {
  const isChinese = /^zh\b|^zh_/i.test(locale ?? "");
  const translations = isChinese ? (JSON.parse(readResource(CHINESE)) as Record<string, string>) : {};
  useTranslations(translations);
  preferGbk(isChinese && !/utf-?8/i.test(locale ?? ""));
  return translations;
}
