/** Spellings that Vivado and ISE take, and Icarus Verilog does not. Each is rewritten within its own lines. */

const DECLARED = String.raw`\w+\s*(?:=[^,;()]*)?`;
const DIRECTION = String.raw`(?:input|output|inout)\b`;
const OUTPUT_LIST = new RegExp(
  String.raw`\b(output\s+reg\b\s*(?:signed\b\s*)?(?:\[[^\]]*\]\s*)?)((?:${DECLARED},\s*(?!${DIRECTION}))+${DECLARED})(?=,\s*${DIRECTION}|\))`,
  "g",
);

/** `a = 1;;` and `end;` */
function withoutSpareSemicolons(text: string): string {
  return text.replace(/\bfor\s*\([^)]*\)|"[^"\n]*"|;(?<=(?:;|\bend(?:case|module|function|task)?)\s*;)/g, (part) =>
    part === ";" ? " " : part,
  );
}

/** `output reg a = 0, b = 0` among a module's ports. */
function withOutputsApart(text: string): string {
  return text.replace(OUTPUT_LIST, (whole, head: string, list: string) =>
    list.includes("=") ? head + list.replaceAll(",", `, ${head.replace(/\s+/g, " ")} `) : whole,
  );
}

/** `{a, 0}` and `{16{0}}`, where the number has 32 bits. */
function withSizedNumbers(text: string): string {
  const open: string[] = [];
  return text.replace(
    /"[^"\n]*"|[{[(]|[}\])]|\b\d+(?=\s*[,}])|(?<!\w\s*)'s?[bodh]\w+(?=\s*[,}])/gi,
    (part, at: number) => {
      if ("{[(".includes(part)) open.push(part);
      else if ("}])".includes(part)) open.pop();
      else if (part[0] !== '"' && open.at(-1) === "{" && /[{,]\s*$/.test(text.slice(Math.max(0, at - 80), at)))
        return part[0] === "'" ? `32${part}` : `32'd${part}`;
      return part;
    },
  );
}

export function inPlainVerilog(text: string): string {
  return withSizedNumbers(withOutputsApart(withoutSpareSemicolons(text)));
}
