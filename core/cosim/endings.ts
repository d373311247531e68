/** When a run on a student's CPU is over. Hardware never stops, so this is judged by the instructions that it completes. */
import { hex32 } from "../base/bits";
import { t } from "../base/l10n";
import { contains } from "../machine/machine";
import { wordAt, type Program } from "../machine/program";
import type { Ending } from "../sim/cpu";
import { decode } from "../sim/execute/decode";
import type { FetchedInstruction } from "../sim/inspect/description";
import { createCpu } from "../sim/models/registry";
import { SILENT_HOST } from "../sim/system/host";
import type { Occupant } from "./stage-tracker";

/** No instruction keeps the PC for so long, even a division. */
export const STUCK_CYCLES = 256;
/** The model looks this far for the program's ending. */
const MODEL_CYCLES = 5_000_000;

export const faultAt = (address: number, message: string): Ending => ({ stop: "fault", address, exitCode: 1, message });

export class Endings {
  /** The halt or the loop on itself in which the program ends on the model. */
  private readonly rest?: Ending;
  /** It may be passed earlier: if it has a condition, or while the program waits for an interrupt. */
  private readonly leastInstructions: number = 0;

  constructor(private readonly program: Program) {
    const model = createCpu(program, SILENT_HOST);
    model.run(MODEL_CYCLES);
    const { ending } = model;
    if (ending?.stop !== "halt" && ending?.stop !== "self-loop") return;
    this.rest = ending;
    const { conditional, rs, rt } = decode(program.machine, wordAt(program, ending.address) ?? 0);
    if ((conditional && rs !== rt) || program.machine.traits.hasInterrupts)
      this.leastInstructions = model.instructions - 2;
  }

  /** For an instruction that has had its last cycle, after so many others. */
  after({ address }: FetchedInstruction, instructions: number): Ending | undefined {
    return address === this.rest?.address && instructions >= this.leastInstructions ? this.rest : undefined;
  }

  /** For the next instruction to be completed, if it is no delay slot. */
  before({ address, pc }: FetchedInstruction): Ending | undefined {
    const { program } = this;
    if (wordAt(program, address) !== undefined) return undefined;
    const follows = program.text.some((segment) => (address - segment.address - 4 * segment.words.length) >>> 0 <= 4);
    if (follows) return { stop: "end", address, exitCode: 0 };
    const last = program.text.at(-1);
    // The zeros in a gap are nops.
    if (last && contains({ base: program.entry, size: last.address - program.entry }, address)) return undefined;
    return faultAt(address, t("Your CPU has left the program: its PC is {0}.", hex32(pc)));
  }

  /** For a CPU that has fetched nothing new for STUCK_CYCLES. */
  stuck(fetching: Occupant | undefined): Ending {
    if (!fetching)
      return faultAt(this.program.entry, t("Your CPU has had no PC for {0} cycles. It may be x.", STUCK_CYCLES));
    const { address, pc } = fetching.fetched;
    const message = t("The PC of your CPU has stayed at {0} for {1} cycles.", hex32(pc), STUCK_CYCLES);
    return this.after(fetching.fetched, Infinity) ?? faultAt(address, message);
  }
}
