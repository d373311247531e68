import { hex32 } from "../../base/bits";
import { t } from "../../base/l10n";
import type { Ending } from "../cpu";

export function describeEnding({ stop, address, exitCode, message }: Ending): string {
  switch (stop) {
    case "end":
      return t("The program has run to its end.");
    case "exit":
      return t("The program has exited with code {0}.", exitCode);
    case "halt":
      return t("The CPU has halted at {0}.", hex32(address));
    case "self-loop":
      return t("The program has ended in a loop on itself at {0}.", hex32(address));
    case "fault":
      return message ?? "";
  }
}
