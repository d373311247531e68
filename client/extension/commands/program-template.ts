import { hex32 } from "../../../core/base/bits";
import { t } from "../../../core/base/l10n";
import type { Machine } from "../../../core/machine/machine";

function heading(): string {
  return `# ${t("F5 runs this program. To choose another CPU, click its name in the status bar.")}\n\n`;
}

function emptyProgram(start: string): string {
  return `${heading()}        .text${start}\nmain:   nop\n`;
}

function greeting(): string {
  return `${heading()}        .data
hello:  .asciiz "Hello, MIPS!\\n"

        .text
main:   la    $a0, hello
        li    $v0, 4          # ${t("print a string")}
        syscall

        li    $v0, 10         # ${t("end the program")}
        syscall
`;
}

/** A first program. A lab CPU cannot print, so its program is only a place to start writing. */
export function programTemplate({ traits, memory }: Machine): string {
  const { resetPc = memory.text.base } = memory;
  return traits.hasSyscalls ? greeting() : emptyProgram(resetPc === memory.text.base ? "" : ` ${hex32(resetPc)}`);
}

/** Whether the text is the template of some machine, unchanged. */
export function isTemplate(text: string): boolean {
  const start = /\.text( 0x\w+)/.exec(text)?.[1] ?? "";
  return [greeting(), emptyProgram(start)].includes(text.replaceAll("\r\n", "\n"));
}
