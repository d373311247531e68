import { hex32 } from "../../../core/base/bits";
import { t } from "../../../core/base/l10n";
import type { Machine } from "../../../core/machine/machine";

/** A first program. A lab CPU cannot print, so its program is only a place to start writing. */
export function programTemplate({ traits, memory }: Machine): string {
  const heading = `# ${t("F5 runs this program. To choose another CPU, click its name in the status bar.")}\n\n`;
  const { resetPc = memory.text.base } = memory;
  const start = resetPc === memory.text.base ? "" : ` ${hex32(resetPc)}`;
  if (!traits.hasSyscalls) return `${heading}        .text${start}\nmain:   nop\n`;
  return `${heading}        .data
hello:  .asciiz "Hello, MIPS!\\n"

        .text
main:   la    $a0, hello
        li    $v0, 4          # ${t("print a string")}
        syscall

        li    $v0, 10         # ${t("end the program")}
        syscall
`;
}
