/** What the model's buses hold for each instruction that it completes. The two CPUs are lined up by instructions, not cycles. */
import { namesRead } from "../compare/semantics";
import type { Program } from "../machine/program";
import type { Checkpoint, Cpu } from "../sim/cpu";
import type { Moment } from "../sim/inspect/comparison-rules";
import type { Bus, FetchedInstruction } from "../sim/inspect/description";
import { isBus } from "../sim/inspect/signals";
import { createCpu, modelOf } from "../sim/models/registry";
import { SILENT_HOST } from "../sim/system/host";

export interface ModelField {
  readonly value: number;
  readonly width: number;
  readonly meaning?: string;
  /** Whether anything depends on it for this instruction. */
  readonly counts: boolean;
}

export interface ModelExecution {
  readonly pc: number;
  /** By the name of the bus, and then of the field. */
  readonly buses: Map<string, ReadonlyMap<string, ModelField>>;
}

/** In instructions. A window starts earlier than what is asked for, as those in flight then are seen only in part. */
const [LEAD, WINDOW, BETWEEN_CHECKPOINTS] = [16, 96, 1 << 16];
/** Two CPUs may count an instruction that is cancelled differently. */
const OFFSETS = [0, -1, 1, -2, 2];

export class Reference {
  private readonly model: Cpu;
  private readonly checkpoints: { readonly instructions: number; readonly state: Checkpoint }[];
  private window = { first: 0, last: -1, executions: new Map<number, ModelExecution>() };

  constructor(program: Program) {
    this.model = createCpu(program, SILENT_HOST);
    this.checkpoints = [{ instructions: 0, state: this.model.save() }];
  }

  /** The execution after `index` others. Undefined if the model is elsewhere in the program by then. */
  at(index: number, pc: number): ModelExecution | undefined {
    if (index < this.window.first || index > this.window.last) this.record(index);
    return OFFSETS.map((offset) => this.window.executions.get(index + offset)).find((one) => one?.pc === pc);
  }

  private record(index: number): void {
    const { model, checkpoints } = this;
    const first = Math.max(0, index - WINDOW / 3);
    const start = first - LEAD;
    model.restore((checkpoints.findLast(({ instructions }) => instructions <= start) ?? checkpoints[0]).state);
    while (model.instructions < start && !model.ending) {
      model.run(model.cycle + Math.min(start - model.instructions, BETWEEN_CHECKPOINTS));
      if (model.instructions >= checkpoints[checkpoints.length - 1].instructions + BETWEEN_CHECKPOINTS)
        checkpoints.push({ instructions: model.instructions, state: model.save() });
    }
    const [bySerial, executions] = [new Map<number, ModelExecution>(), new Map<number, ModelExecution>()];
    const executionOf = ({ serial, pc }: FetchedInstruction): ModelExecution => {
      const execution = bySerial.get(serial) ?? { pc, buses: new Map() };
      bySerial.set(serial, execution);
      return execution;
    };
    for (; model.instructions <= first + WINDOW + LEAD && !model.ending; model.run(model.cycle + 1)) {
      for (const latch of model.describe().latches) {
        const fetched = latch.isLive() ? latch.fetched() : undefined;
        if (fetched && isBus(latch.signal))
          executionOf(fetched).buses.set(latch.name, this.fieldsOf(latch.signal, fetched));
      }
      const committing = model.arrival("commit");
      if (committing) executions.set(model.instructions, executionOf(committing));
    }
    this.window = { first, last: first + WINDOW, executions };
  }

  private fieldsOf({ name: bus, fields, modelFields }: Bus, { word }: FetchedInstruction): Map<string, ModelField> {
    const { machine } = this.model.program;
    const { rules } = modelOf(machine).comparison;
    const now: Moment = {
      value: (name) => (modelFields?.get(name) ?? fields.find((field) => field.name === name))?.read() ?? 0,
      isActive: true,
      reads: (field) => namesRead(machine, word).includes(field),
    };
    return new Map(
      fields.flatMap(({ name, width, read, meaning, dontCare, isUnmodelled }) => {
        const rule = rules.get(`${bus}.${name}`) ?? rules.get(`.${name}`);
        const counts = !dontCare?.() && (rule?.counts?.(now) ?? true);
        return isUnmodelled ? [] : [[name, { value: read(), width, meaning: meaning?.(), counts }] as const];
      }),
    );
  }
}
