import { readdirSync, readFileSync } from "node:fs";
import path from "node:path";

function noticeOf(folder) {
  const read = (file) => readFileSync(path.join(folder, file), "utf8");
  const { name, version, license, author } = JSON.parse(read("package.json"));
  const files = readdirSync(folder).filter((file) => /^(licen[cs]e|third-?party-?notices)/i.test(file));
  const byline = `By ${author?.name ?? author ?? "its authors"}. The package has no licence file of its own.`;
  const text = files.map((file) => read(file).replaceAll("\r", "").trim()).join("\n\n") || byline;
  return `${name} ${version} (${license})\n\n${text}\n`;
}

/** The licences of the packages that have code in these esbuild outputs. */
export function noticesOf(metafiles) {
  const folders = metafiles
    .flatMap(({ outputs }) => Object.values(outputs))
    .flatMap(({ inputs }) => Object.entries(inputs))
    .filter(([, { bytesInOutput }]) => bytesInOutput > 0)
    .flatMap(([file]) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(file) ?? []);
  const notices = new Set([...new Set(folders)].map(noticeOf).sort());
  return ["MIPS Lab contains code from these packages.\n", ...notices].join(`\n${"-".repeat(80)}\n\n`);
}
