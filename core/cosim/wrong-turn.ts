import { wordAt } from "../machine/program";
import type { Checkpoint } from "../sim/cpu";
import { createCpu } from "../sim/models/registry";
import { SILENT_HOST } from "../sim/system/host";
import type { OwnCpu } from "./own-cpu";

/** The first instruction that the CPU completes where the model completes another, with the cycle of its fetch, the model's address, and the word before it. */
export function findWrongTurn(
  cpu: OwnCpu,
  first: Checkpoint,
  until: number,
): { cycle: number; pc?: number; after: number } | undefined {
  const model = createCpu(cpu.program, SILENT_HOST);
  let victim: number | undefined;
  model.observe({ exceptionTaken: ({ pc }) => (victim = pc) }, {});
  const nextOfModel = (): { pc: number; word: number } | undefined => {
    for (; !model.ending; model.run(model.cycle + 1)) {
      const arrived = model.arrival("commit");
      if (!arrived?.word) continue;
      model.run(model.cycle + 1);
      return arrived;
    }
    return undefined;
  };
  return cpu.aside(() => {
    const fetchedIn: number[] = [];
    let after = 0;
    for (cpu.restore(first); cpu.cycle <= until; cpu.run(cpu.cycle + 1)) {
      const [fetched, arrived] = [cpu.arrival("fetch"), cpu.arrival("commit")];
      if (fetched) fetchedIn[fetched.serial % 16] = cpu.cycle;
      const isLost = cpu.ending && cpu.ending.stop !== "halt" && cpu.ending.stop !== "self-loop";
      const isOutside = arrived && cpu.instructions > 0 && wordAt(cpu.program, arrived.address) === undefined;
      const own = isLost ? cpu.current() : arrived?.word || isOutside ? arrived : undefined;
      // A PC that is x fetches nothing.
      if (!cpu.occupancy.stages[0]) return { cycle: cpu.cycle, after };
      let due = own && nextOfModel();
      // An instruction that raises an exception need not reach the last stage.
      if (due && due.pc === victim && due.pc !== own?.pc) due = nextOfModel();
      if (own && due && due.pc !== own.pc) return { cycle: fetchedIn[own.serial % 16] ?? cpu.cycle, pc: due.pc, after };
      after = own?.word ?? after;
      if (cpu.ending) break;
    }
    return undefined;
  });
}
