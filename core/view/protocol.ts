import type { Dialog } from "../sim/system/host";
import type { Radix } from "./radix";
import type { ScreenView } from "./screen";
import type { Snapshot } from "./snapshot";

/** The debug adapter's own requests, by their arguments. Those that move the CPU end in a `stopped` event. */
export interface CustomRequests {
  "mips-lab/clock": Record<string, never>;
  "mips-lab/clockBack": Record<string, never>;
  "mips-lab/goToCycle": { cycle: number };
  /** Goes to the cycle of the last write to a register or word: `$t0`, `mem32[0x10]`, or a variable's evaluateName. */
  "mips-lab/lastWriter": { expression: string };
  /** Goes to the cycle in which the user's CPU first differs from the model. */
  "mips-lab/firstDifference": Record<string, never>;
  /**
   * On the user's Verilog: puts in the snapshots why a signal, a register or a word has its value. With `source`, a name is one
   * of that line's module. With no expression, it is about what first goes wrong.
   */
  "mips-lab/why": { expression?: string; source?: { path: string; line: number } };
  /** Goes to the line and the cycle of a link of that answer. With `operand`, the chain turns there, and it goes to the next link. */
  "mips-lab/whyGoTo": { link: number; line?: number; operand?: number };
  /** Raises the external interrupt in the next cycle, and clocks once; a run that is under way goes on instead. */
  "mips-lab/interrupt": Record<string, never>;
  /** Presses a key of the memory-mapped keyboard. In a cycle that has been run before, that drops the future. */
  "mips-lab/key": { code: number };
  /** Closes the dialog with this id. With no text, it is cancelled. */
  "mips-lab/answer": { id: number; text?: string };
  /** Goes back to where a typed line was read, by default the latest, and runs on to ask for it and the later ones again. */
  "mips-lab/retype": { cycle?: number };
  "mips-lab/setRadix": { radix: Radix };
  /** Starts or ends stopping at each write to a register or word, apart from the client's own data breakpoints. */
  "mips-lab/setWatchpoint": { expression: string; on: boolean };
  /** The editor's text of one of a snapshot's `files`. With `refresh`, the call stack is invalidated if its top has moved. */
  "mips-lab/documentChanged": { path: string; text: string; refresh?: boolean };
}

/** The debug adapter's own events, by their bodies. */
export interface CustomEvents {
  /** Sent once for each stop and each edit, when the program starts to wait for input, and at the end. */
  "mips-lab/snapshot": Snapshot;
  /** The CPU has been running for a while, so the last snapshot is out of date. */
  "mips-lab/running": { cycle: number };
  /** The display has changed, during a run or before a snapshot. History reaches from `start` to `frontier`. */
  "mips-lab/screen": { view: ScreenView; start: number; frontier: number };
  /** The program waits for `mips-lab/answer`. Only with the launch attribute `showsDialogs`. */
  "mips-lab/dialog": Dialog & { id: number };
}

/** The options of `mips-lab compare`, for a launch with `compareWith`. */
export interface CompareAttributes {
  scope?: string;
  clock?: string;
  reset?: string;
  signals?: Record<string, string>;
  /** The wires that were paired in the editor. They give way to `signals`, and are dropped if they no longer fit. */
  rememberedSignals?: Record<string, string>;
  ignore?: string[];
  writesOnly?: boolean;
  allSignals?: boolean;
  maxCycles?: number;
  /** What a check found out by running the CPU. They take the place of the guesses that a log allows. */
  hints?: string[];
}

/** The attributes of a launch configuration. */
export interface LaunchAttributes extends CompareAttributes {
  program: string;
  machine?: string;
  /** The machine for a file that names none: the editor's setting. */
  defaultMachine?: string;
  /** As in a machine file. They win over the program's `# machine-options:` line. */
  options?: Record<string, unknown>;
  /** The options that neither names: the editor's setting. */
  defaultOptions?: unknown;
  stopOnEntry?: boolean;
  /** Stay in the debugger when the program ends, to look around and step back. */
  stopAtEnd?: boolean;
  /** The program's other source files, and its arguments. */
  otherFiles?: string[];
  args?: string[];
  breakStage?: "commit" | "IF";
  input?: string;
  inputFile?: string;
  /** A write log or VCD of the user's own CPU: the run stops at the first difference. */
  compareWith?: string;
  /**
   * The folder of the user's Verilog, which is then stepped in the model's place. With `compareWith` too, the run stops at
   * this CPU's first difference, and that file is used only if the Verilog cannot be stepped.
   */
  cpu?: string;
  /** As `--top` and `--define` of `mips-lab check`. */
  top?: string;
  define?: string[];
  /** Labels or addresses at which the external interrupt is raised, once each. */
  interruptAt?: (string | number)[];
  radix?: Radix;
  /** Whether the Debug Console shows the write log. Without it, the BUAA machines do. */
  writeLog?: boolean;
  noDebug?: boolean;
  /** The client shows the dialogs of syscalls 50 to 59. Otherwise they use the Debug Console. */
  showsDialogs?: boolean;
  /** The text of the editor's open documents by path, which is the truth whatever the encoding on disk. */
  documents?: Record<string, string>;
}
