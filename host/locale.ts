import fs from "node:fs";
import path from "node:path";
import { useTranslations } from "../core/base/l10n";
import { preferGbk } from "../core/base/text";

/** Chooses the language of every message, from `zh-cn` or `zh_CN.UTF-8`, and gives its translations. */
export function useLocale(locale: string | undefined): Record<string, string> {
  // Every program of ours is one folder below the package's root, as this file is.
  const bundle = path.join(__dirname, "..", "l10n", "bundle.l10n.zh-cn.json");
  const isChinese = /^zh\b|^zh_/i.test(locale ?? "");
  const translations = isChinese ? (JSON.parse(fs.readFileSync(bundle, "utf8")) as Record<string, string>) : {};
  useTranslations(translations);
  preferGbk(isChinese && !/utf-?8/i.test(locale ?? ""));
  return translations;
}
