/** Text that Markdown shows as it is, whoever wrote it. */
export function plain(text: string): string {
  return text.replace(/\s+/g, " ").replace(/[\\`*_[\]<>|~&#!]|\$(?=\()|:(?=\/\/)|(?<=www)\.|@/g, "\\$&");
}

function fenceFor(text: string, least: number): string {
  const longest = (text.match(/`+/g) ?? []).reduce((most, { length }) => Math.max(most, length), 0);
  return "`".repeat(Math.max(least, longest + 1));
}

export function code(text: string): string {
  const fence = fenceFor(text, 1);
  const room = fence.length > 1 ? " " : "";
  return fence + room + text.replace(/\s+/g, " ") + room + fence;
}

export function codeBlock(lines: readonly string[]): string {
  const text = lines.join("\n");
  const fence = fenceFor(text, 3);
  return `${fence}mips-lab\n${text}\n${fence}`;
}

/** The cells are Markdown already. */
export function table([header, ...rows]: readonly (readonly string[])[], rule = ":-:"): string {
  return [header, header.map(() => rule), ...rows].map((cells) => `| ${cells.join(" | ")} |`).join("\n");
}

export function paragraphs(...parts: (string | false | undefined)[]): string {
  return parts.filter(Boolean).join("\n\n");
}

/** What the functions above have made, as plain text. */
export function withoutMarkdown(markdown: string): string {
  const marks = /^(`{3,})mips-lab\n([^]*?)\n\1$|\\(.)|(`+) ?(.*?) ?\4(?!`)|^\|(?: [:-]+ \|)+\n|\*+|&nbsp;/gm;
  return markdown.replace(marks, (mark, _fence, block?: string, escaped?: string, _ticks?: string, inline?: string) =>
    mark === "&nbsp;" ? " " : (block ?? escaped ?? inline ?? ""),
  );
}
