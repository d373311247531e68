/** What a hover says of the microsystem's CP0 registers and device addresses. */
import { t } from "../../../base/l10n";
import { contains } from "../../../machine/machine";
import { HANDLER, timerAt } from "./exceptions";
import { GENERATOR } from "./generator";
import { TimerRegister, timerRegisterAt } from "./timer";

export function cp0Role(number: number): string {
  if (number === 12) return t("SR: IM 15:10 (timer 0 is bit 10, timer 1 bit 11, the generator bit 12), EXL 1, IE 0.");
  if (number === 13) return t("Cause: BD 31, IP 15:10, ExcCode 6:2. mtc0 cannot write it.");
  if (number === 14) return t("EPC: the address of the last victim, or of its branch if it was in a delay slot.");
  return t("This CPU has no such register: it reads as 0, and ignores writes.");
}

export function addressRole(address: number): string | undefined {
  if (address === HANDLER) return t("As an address: the exception handler.");
  if (contains(GENERATOR, address)) return t("As an address: the interrupt generator. Any store lowers its line.");
  const timer = timerAt(address);
  if (timer < 0) return undefined;
  switch (timerRegisterAt(address)) {
    case TimerRegister.Ctrl:
      return t(
        "As an address: CTRL of timer {0}. Bit 3 lets its request out, bits 2:1 are the mode, bit 0 enables it.",
        timer,
      );
    case TimerRegister.Preset:
      return t("As an address: PRESET of timer {0}, from which it counts down.", timer);
    case TimerRegister.Count:
      return t("As an address: COUNT of timer {0}, which can only be read.", timer);
  }
}
