/** Which word of RAM a value of the MemAddr pin stands for. */
import { effectsOfWord, evaluate } from "../../../compare/semantics";
import { contains } from "../../../machine/machine";
import { createCpu } from "../../../sim/models/registry";
import { SILENT_HOST } from "../../../sim/system/host";
import type { Run } from "../../run";

/** The address of each word that the program stores to, as it was before the RAM wrapped it round; and where it went. */
function findWrappedStores({ program, cycles }: Run): Map<number, number> {
  const cpu = createCpu(program, SILENT_HOST);
  const { machine } = program;
  const wrapped = new Map<number, number>();
  cpu.observe(
    {
      memoryWritten(by, stored) {
        const { address = stored } = evaluate(machine, effectsOfWord(machine, by.word), by, cpu.registers, cpu.memory);
        wrapped.set(address - (address % 4), stored - (stored % 4));
      },
    },
    { memory: { low: 0, high: 0xffffffff } },
  );
  cpu.run(cycles);
  return wrapped;
}

/**
 * The course grades the pin, not the RAM. So a value past the RAM stays as it is, and is wrong, unless the program itself
 * stores there. The pin counts bytes if it has 32 bits, and words if it has fewer.
 */
export function wordAddresses(run: Run, pinWidth: number): (pin: number) => number {
  const { data, dataWraps } = run.program.machine.memory;
  const reach = 2 ** Math.min(32, pinWidth + 2);
  let wrapped: Map<number, number> | undefined;
  return (pin) => {
    const address = pinWidth === 32 ? pin - (pin % 4) : data.base + 4 * pin;
    if (!dataWraps || contains(data, address)) return address;
    wrapped ??= new Map([...findWrappedStores(run)].map(([meant, stored]) => [meant % reach, stored]));
    return wrapped.get(address % reach) ?? address;
  };
}
