import type { InputLine } from "../debug/recording";
import type { StageState } from "../sim/inspect/description";
import type { ModelName } from "../sim/models/registry";
import type { InstructionView } from "./instruction";
import type { MemoryView } from "./memory-view";
import type { PartsView } from "./parts-view";
import type { RegistersView } from "./registers-view";
import type { VerdictView } from "./verdict";
import type { WhyView } from "./why";

/** One cycle as the panel, the badges and the drawings show it. Plain JSON, with its texts already translated. */
export interface Snapshot {
  readonly machine: { readonly name: string; readonly model: ModelName };
  /** `input`: the program waits for a line in the Debug Console. */
  readonly status: "stopped" | "input" | "ended" | "fault";
  /** It waits for a dialog instead. */
  readonly isInDialog?: boolean;
  /** Once the run has ended, this is one more than the cycles that it took. */
  readonly cycle: number;
  /** What this clock does; at an ending, how the run ended. */
  readonly sentence: string;
  /** What the move or edit that led here has found, such as the write that a watchpoint stopped for. */
  readonly notices?: readonly Notice[];
  /** The latest lines that the user has given the program, in this cycle's past and in its future. */
  readonly typedLines?: readonly InputLine[];
  readonly counts: Counts;
  /** Set where a student's Verilog is stepped: its top module and its folder. */
  readonly ownCpu?: string;
  /** Several instructions are in the CPU at once. */
  readonly overlaps: boolean;
  /** Set where the user can raise an external interrupt. */
  readonly hasInterrupts?: boolean;
  readonly stateMachine?: StateMachineView;
  readonly stages: readonly StageView[];
  readonly latches: readonly LatchView[];
  readonly groups: readonly GroupView[];
  readonly board?: readonly { readonly switches: string; readonly label: string; readonly value: number }[];
  /** Every wire, and every bus field as `ID_EXE.operand1`, unsigned: what a datapath drawing reads. */
  readonly values: Readonly<Record<string, number>>;
  readonly timing: Timing;
  readonly switches?: readonly { readonly name: "forwarding" | "delaySlot"; readonly isOn: boolean }[];
  /** At the end of a run without debugging, after which no request is answered: the registers and the first data. */
  readonly final?: { readonly registers: RegistersView; readonly memory: MemoryView };
  readonly parts?: PartsView;
  readonly verdict?: VerdictView;
  readonly difference?: DifferenceView;
  readonly why?: WhyView;
  /** The files that the program was made from, and whether each has been edited since. */
  readonly files?: readonly { readonly path: string; readonly hasChanged: boolean }[];
}

export interface Notice {
  readonly text: string;
  readonly instruction?: InstructionView;
  readonly cycle?: number;
}

export interface GroupView {
  readonly name: string;
  readonly signals: readonly ValueView[];
  readonly leads?: boolean;
}

export interface Counts {
  readonly cycles: number;
  readonly instructions: number;
  /** Up to the last instruction that has completed. Absent before the first. */
  readonly cyclesPerInstruction?: number;
  readonly flushes: number;
  readonly stalls: readonly { readonly cause: string; readonly cycles: number }[];
}

export interface StateMachineView {
  readonly states: readonly { readonly name: string; readonly code: string; readonly next: readonly string[] }[];
  readonly current: string;
  readonly previous?: string;
}

export interface StageView {
  readonly stage: string;
  readonly status: StageState["status"];
  readonly instruction?: InstructionView;
}

export interface ValueView {
  readonly name: string;
  readonly width: number;
  /** Digits with no prefix, padded to the width. */
  readonly value: string;
  readonly radix: "bin" | "hex" | "dec";
  readonly meaning?: string;
  readonly dontCare?: boolean;
  /** The value in the cycle before, only where it was another. */
  readonly before?: string;
  /** In a student's Verilog: its path below the top module. */
  readonly path?: string;
  /** For a bus, most significant first. */
  readonly fields?: readonly FieldView[];
}

export interface FieldView extends ValueView {
  readonly msb: number;
  readonly lsb: number;
  /** In a student's bus: the model's digits for the same instruction. */
  readonly expected?: string;
  /** It is the first field that is not as in the model, in a CPU whose results are wrong. */
  readonly departs?: boolean;
  /** The bus is too narrow for some of its bits. */
  readonly isCutOff?: boolean;
}

export interface LatchView {
  /** `ID_EXE`; `signal.name` is the name in a waveform, `ID_EXE_bus_r`. */
  readonly name: string;
  readonly signal: ValueView;
  readonly live: boolean;
  /** Its fields stand beside the model's. */
  readonly isCompared?: boolean;
  readonly warning?: { readonly text: string; readonly source?: { readonly path: string; readonly line: number } };
  readonly instruction?: InstructionView;
}

/** Instructions by cycles, for a window that holds the current cycle, and later ones if they have been run. */
export interface Timing {
  readonly firstCycle: number;
  readonly lastCycle: number;
  /** In the order of fetching. */
  readonly rows: readonly TimingRow[];
  /** `fromRow` and `toRow` are indexes into `rows`; both ends are in the same cycle. */
  readonly forwards: readonly { readonly cycle: number; fromRow: number; toRow: number; register: string }[];
}

export interface TimingRow {
  readonly instruction: InstructionView;
  readonly cells: readonly { readonly cycle: number; readonly stage: string; readonly status: StageState["status"] }[];
}

/** Where the user's own CPU first departs from the model. */
export interface DifferenceView {
  readonly cycle: number;
  readonly observedFile: string;
  readonly stage?: string;
  readonly instruction?: InstructionView;
  /** The signal or write that differs, then for a bus each field, side by side. */
  readonly rows: readonly { name: string; expected: string; observed: string; differs: boolean }[];
  readonly hints: readonly string[];
}
