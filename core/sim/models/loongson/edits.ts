/**
 * A breakpoint stops the pipeline with its instruction in WB, so that one and the next have read their registers long
 * before the user changes one. Their work is done again here, as if the new value had been there all along.
 */
import { countOnes } from "../../../base/bits";
import type { Execution } from "../../execute/op";
import { registersAfter, resolve } from "../../execute/phases";
import { previewAccess } from "../../inspect/preview";
import type { LoongsonCpu } from "./base";
import { operand1Of, operand2Of, Special } from "./controls";
import { Stage } from "./encodings";
import { Multiplier, type Product } from "./multiplier";

interface Pipeline extends LoongsonCpu {
  readonly state: { valid: number; isFetched: boolean };
  readonly multiplier: Multiplier;
  execute(x: Execution, registers: Int32Array, product: Product): void;
}

interface Occupant {
  readonly stage: Stage;
  readonly x: Execution;
}

/** The valid stages from WB back to ID. */
function occupants({ state, memWb, exeMem, idExe, ifId }: Pipeline): Occupant[] {
  return [memWb, exeMem, idExe, ifId]
    .map((x, index) => ({ stage: Stage.Wb << index, x }))
    .filter(({ stage }) => state.valid & stage);
}

function productOf(x: Execution): Product {
  if (x.op.control !== Special.Mult) return { productHigh: x.hi, productLow: x.lo };
  const multiplier = new Multiplier();
  while (!multiplier.isFinished) multiplier.clock(true, operand1Of(x), operand2Of(x));
  return multiplier;
}

/** A copy that has come as far as its stage with the present value of `register`. */
function redone(cpu: Pipeline, { stage, x }: Occupant, register: number, registers: Int32Array): Execution {
  const again = x.clone();
  const { op } = x;
  again.dest = op.dest;
  if (op.rs === register) again.a = cpu.registers[register];
  if (op.rt === register) again.b = cpu.registers[register];
  if (op.transfers) resolve(again, registers);
  if (stage !== Stage.Exe) cpu.execute(again, registers, productOf(again));
  if (stage === Stage.Wb && op.loads) previewAccess(again, cpu);
  return again;
}

/** Throws away what was fetched behind a delay slot, and fetches the way that its branch now goes. */
function turn(cpu: Pipeline, branch: Execution, slot: Occupant): void {
  const { state } = cpu;
  const kept = state.valid & (2 * slot.stage - 1);
  cpu.flushes += countOnes(state.valid & ~kept);
  state.valid = kept | Stage.If;
  state.isFetched = false;
  cpu.fetchInto(cpu.fetching, branch.taken ? branch.target : (slot.x.pc + 4) | 0);
}

/** Gives the oldest instruction that has to keep the old value, if there is one. */
export function redoReaders(cpu: Pipeline, register: number): Execution | undefined {
  const inFlight = occupants(cpu);
  let missed: Execution | undefined;
  inFlight.forEach((occupant, index) => {
    const { stage, x } = occupant;
    const { op } = x;
    // mfhi and mflo read in WB. An added instruction reads hi and lo in EXE, perhaps from one that was just redone.
    const readsHiLo = op.control === Special.None && op.hiLoSources.length > 0;
    const isReader = readsHiLo || (register < 32 && op.reads(register));
    if (!isReader || stage === Stage.Id || !(cpu.state.valid & stage)) return;
    const older = inFlight.slice(0, index).map((one) => one.x);
    const again = redone(cpu, occupant, register, registersAfter(cpu.registers, older));
    const turns = again.taken !== x.taken || (again.taken && again.target !== x.target);
    const slot = inFlight[index + 1];
    // A store in WB has written. The stalls behind a conditional write, a nullified slot and the fetches
    // of a second jump are past too.
    const isSlotPast = again.nullifies !== x.nullifies || (turns && (x.nullifies || slot.x.op.transfers));
    if ((stage === Stage.Wb && op.stores) || again.dest !== x.dest || isSlotPast) {
      missed ??= x;
      return;
    }
    x.copy(again);
    if (turns) turn(cpu, x, slot);
    if (stage === Stage.Exe && op.control === Special.Mult) cpu.multiplier.isBusy = false;
  });
  return missed;
}
