import { t } from "../../base/l10n";
import type { VcdVariable } from "../../formats/vcd-header";
import type { Result } from "../comparison";
import { toHex } from "../digits";
import { WriteChecker } from "../log/write-checker";
import type { Reference } from "../reference";
import type { Binding } from "./binding";
import type { Sample } from "./sampler";

/** A CPU with timing of its own is stuck once it has been silent this many times as long as the model, and a bit more. */
const PATIENCE = { factor: 4, cycles: 64 };

/** Reads a write log off the ports of the register file and the memory. */
export class PortChecker {
  private readonly writes: WriteChecker;
  private cycle = 0;
  /** The cycle of the last write, in the user's CPU and in the model. */
  private lastWrite = { observed: 0, expected: 0 };

  constructor(
    model: Reference,
    private readonly binding: Binding,
    private readonly formatTime: (time: string) => string,
  ) {
    this.writes = new WriteChecker(
      model,
      binding.ports.map(({ rule }) => rule.kind),
    );
  }

  get isDone(): boolean {
    return this.writes.result !== undefined;
  }

  get hasDifference(): boolean {
    return this.writes.result?.verdict === "different";
  }

  check(sample: Sample): void {
    if (this.isDone) return;
    const { writes } = this;
    const { ports, isInStep } = this.binding;
    const cycle = ++this.cycle;
    const word = (variable: VcdVariable): string => toHex(sample.digits(variable)).padStart(8, "0");
    for (const { rule, enable, place, value, pc } of ports) {
      // Verilog takes an unknown condition as false, and writes nothing at an unknown index.
      if (enable ? !sample.digits(enable).includes("1") : word(place).includes("x")) continue;
      const due = writes.next();
      const at = { time: this.formatTime(sample.time) };
      writes.accept({
        kind: rule.kind,
        pc: pc && word(pc),
        place: word(place),
        value: word(value),
        at,
        isPort: true,
        cycle: isInStep ? cycle : undefined,
      });
      if (due && due !== writes.next()) this.lastWrite = { observed: cycle, expected: due.cycle };
    }
    if (isInStep && (writes.next()?.cycle ?? Infinity) <= cycle) writes.miss({ time: this.formatTime(sample.time) });
  }

  result(): Result {
    const { writes, lastWrite } = this;
    const due = writes.result || this.binding.isInStep ? undefined : writes.next();
    if (!due) return writes.result ?? writes.conclude();
    if (this.cycle - lastWrite.observed > PATIENCE.factor * (due.cycle - lastWrite.expected) + PATIENCE.cycles)
      writes.miss();
    return writes.conclude(t("The waveform ends before the program does."));
  }
}
