/** A label stands for an address. `add $a0, $t0, x` adds where the variable x is, not what it holds. */
import { t } from "../../base/l10n";
import type { Label, Program } from "../../machine/program";
import { brief, changeTo, type Report } from "../report";
import type { InstructionStatement } from "../syntax/statements";

const LOADS = new Map([
  [".word", { size: 4, load: "lw" }],
  [".half", { size: 2, load: "lh" }],
  [".byte", { size: 1, load: "lb" }],
]);

/** Instructions that a right program can make an address with. */
const MAKES_ADDRESS = /^(?:li|addi?u?|ori?)$/;
const LOOK_AHEAD = 16;

/** The instruction that loads a label's one value. An array or a string has none: there the address is usually meant. */
function loadOf(label: Label | undefined): string | undefined {
  const scalar = label?.segment === "data" ? LOADS.get(label.directive ?? "") : undefined;
  return scalar?.size === label?.size ? scalar?.load : undefined;
}

/** Whether the register is soon the base of a load or a store. */
function isUsedAsAddress(register: number, following: readonly InstructionStatement[]): boolean {
  return following.some(({ operands }) => operands?.some((one) => one.kind === "address" && one.register === register));
}

export function checkVariableOperands(
  statements: readonly InstructionStatement[],
  { labels, machine }: Program,
  report: Report,
): void {
  statements.forEach(({ first: head, mnemonic, form, operands = [] }, index) => {
    const at = operands.findIndex(({ symbolic, kind, first, last }) => symbolic && kind === "value" && first === last);
    const role = form?.slots[at]?.role;
    if (at < 0 || !mnemonic || mnemonic.name === "la" || role === "address" || role === "target") return;
    const variable = operands[at].first;
    const load = loadOf(labels.get(variable.text));
    if (!load) return;
    if (MAKES_ADDRESS.test(mnemonic.name)) {
      // This is how la is written with real instructions.
      const isLoadAddress = at === 2 && operands[1].register === 0 && mnemonic.name.includes("i");
      if (isLoadAddress || isUsedAsAddress(operands[0].register, statements.slice(index + 1, index + LOOK_AHEAD)))
        return;
    }
    const message = t(
      "Here {0} is the address of the variable, not its value. Load the value into a register with {1}. For the address, use la.",
      brief(variable.text),
      load,
    );
    const choices = mnemonic.name === "li" ? [...(machine.isa.find(load) ? [load] : []), "la"] : [];
    report.warning("address-as-value", message, operands[at], changeTo(head, ...choices));
  });
}
