import type { Span } from "../base/diagnostics";
import { nearest } from "../base/suggest";
import { plainPunctuation } from "../base/text";
import { BUILT_INS } from "../machine-file/built-ins";

export interface MachineLine {
  readonly name: string;
  /** Of the name. */
  readonly span: Span;
}

/** The `# machine: NAME` comment before a file's first statement, under any comment mark. */
export function findMachineLine(file: string, text: string): MachineLine | undefined {
  let line = 0;
  for (const [, written] of text.matchAll(/([^\r\n]*)(?:\r\n|\r|\n|$)/g)) {
    line++;
    const plain = plainPunctuation(written);
    // A Logisim image must begin with its header.
    if (!/^\s*(?:$|#|;|\/\/|v2\.0 raw)/.test(plain)) return undefined;
    const prefix = /^\s*(?:#+|;+|\/\/+)\s*machine\s*:\s*/i.exec(plain)?.[0];
    if (prefix === undefined) continue;
    // A path may hold spaces; after a built-in's name, the rest is an ordinary comment.
    const rest = plain.slice(prefix.length);
    const { length } = /^[^#;]*?\.json\b|^[^\s#;,(]*/i.exec(rest)?.[0] ?? "";
    const name = written.slice(prefix.length, prefix.length + length);
    // A header such as `# Machine: R2000` was never meant for us.
    const isProse = !prefix.includes("machine") && !/\.json$/i.test(name) && !nearest(name, Object.keys(BUILT_INS));
    const column = prefix.length + 1;
    if (!isProse) return { name, span: { file, line, column, endColumn: column + length } };
  }
  return undefined;
}
