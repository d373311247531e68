import { binary } from "../../base/bits";
import { t } from "../../base/l10n";
import type { Machine } from "../../machine/machine";
import { controlMeaning, controlValue, controlWidth, type Control } from "../inspect/controls";
import { decode } from "../execute/decode";
import { endsInDecode, loongsonControls } from "./loongson/controls";
import type { Op } from "../execute/op";
import { singleCycleControls, TEXTBOOK } from "./single-cycle/controls";
import { lastStateOf, nextState, State, SYSU_CONTROLS } from "./sysu/controls";

export interface Profile {
  readonly cycles: string;
  /** Values are binary, with dashes for a don't-care. */
  readonly controls: readonly { name: string; value: string; meaning?: string }[];
}

function rowOf(controls: readonly Control[], machine: Machine, op: Op): Profile["controls"] {
  return controls.map((signal) => {
    const [value, width] = [controlValue(signal, op), controlWidth(signal, machine)];
    const digits = value === undefined ? "-".repeat(width) : binary(value, width);
    return { name: signal.name, value: digits, meaning: controlMeaning(signal, op) };
  });
}

function sequence(states: readonly string[]): string {
  return t("{0} cycles: {1}", states.length, states.join(" → "));
}

function loongsonStates(op: Op): string[] {
  if (endsInDecode(op)) return ["FETCH", "FETCH", "DECODE"];
  return ["FETCH", "FETCH", "DECODE", "EXE", "MEM", ...(op.loads ? ["MEM"] : []), "WB"];
}

function sysuStates(op: Op): string[] {
  const states = [State.Fetch];
  while (states[states.length - 1] !== lastStateOf(op))
    states.push(nextState(states[states.length - 1], lastStateOf(op)));
  return states.map((state) => binary(state, 3));
}

function loongsonPipelineCycles(op: Op): string {
  if (op.instruction?.name === "mult") return t("5 stages; EXE takes 2 cycles, and one more for each bit of |rt|");
  return op.loads ? t("5 stages; IF and MEM take 2 cycles each") : t("5 stages; IF takes 2 cycles");
}

function fiveStageCycles(op: Op, { delaySlot }: Machine): string {
  if (op.busyCycles > 0) return t("5 stages; the multiplier then stays busy for {0} cycles", op.busyCycles);
  if (op.transfers && delaySlot) return t("5 stages; resolved in ID, with a delay slot");
  if (op.transfers) return t("5 stages; resolved in ID, and flushes one fetch when taken");
  return op.loads ? t("5 stages; the value is ready after MEM") : t("5 stages");
}

/** How long an instruction takes on a machine, and what it makes the controller do. */
export function instructionProfile(machine: Machine, word: number): Profile {
  const op = decode(machine, word);
  switch (machine.model) {
    case "loongson-multi":
      return { cycles: sequence(loongsonStates(op)), controls: loongsonControls(machine, op) };
    case "loongson-pipeline":
      return { cycles: loongsonPipelineCycles(op), controls: loongsonControls(machine, op) };
    case "sysu-multi":
      return { cycles: sequence(sysuStates(op)), controls: rowOf(SYSU_CONTROLS, machine, op) };
    case "five-stage":
      return { cycles: fiveStageCycles(op, machine), controls: rowOf(TEXTBOOK, machine, op) };
    default:
      return { cycles: t("1 cycle"), controls: rowOf(singleCycleControls(machine.model), machine, op) };
  }
}

/** The control signals that a machine file may set. */
export function controlNames(machine: Machine): string[] {
  return machine.course === "loongson" ? [] : instructionProfile(machine, 0).controls.map(({ name }) => name);
}
