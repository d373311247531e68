/**
 * A bench's driver as Verilog, with the file that it reads and the lines that it prints. It is compiled once and runs every
 * program of a file in turn: it loads the ROM and resets the CPU, then prints each change of a register or a word of RAM,
 * whatever the CPU's ports are called. builtin/driver.ts does the same from outside the simulation.
 *
 * Watching a word costs time at every write to its array, so only the words that the program should store to are
 * watched. When it is over, the rest are searched for strays, and everything is put back as the first reset left it.
 */
import { hex } from "../../../base/bits";
import { portablePath } from "../../../verilog/syntax/lexer";
import type { Change } from "../../engine";
import { usedWordsOf, type Wiring, type WordView } from "../../probe/wiring";
import { QUARTER_CYCLE } from "./frame";
import { HARNESS_WORDS, harnessNamed } from "./harnesses";
import type { Stimulus } from "./stimulus";

/** Starts each line that the bench prints. */
export const BENCH_MARK = "~bench ";
/** The bench prints at least this often, so silence means that simulated time has stopped. */
const HEARTBEAT_CYCLES = 16;
/** A RAM of at most this many words is watched whole, and a bench can watch this many. */
const USUAL_SLOTS = 64;

/** Verilog that reads, or can be assigned, the word whose index is this expression. */
function wordOf({ lanes, stride, isInBench }: WordView, index: string): string {
  return `{${lanes.map(({ array, first }) => `${isInBench ? "" : "cpu."}${portablePath(array)}[${stride} * ${index} + ${first}]`).join(", ")}}`;
}

function watchedWords({ touched }: Stimulus, { ram }: Wiring): readonly number[] {
  return ram && ram.words > USUAL_SLOTS ? touched : Array.from({ length: ram?.words ?? 0 }, (_, index) => index);
}

/** The values at the `sampled` paths are printed before each rising edge. */
export function driverOf(wiring: Wiring, stimuli: readonly Stimulus[], sampled: readonly string[] = []): string {
  const { rom, ram, registers, reset } = wiring;
  const harness = harnessNamed(wiring.harness);
  const slots = Math.max(USUAL_SLOTS, ...stimuli.map((stimulus) => watchedWords(stimulus, wiring).length));
  const [romWords, ramWords] = [usedWordsOf(rom), ram ? usedWordsOf(ram) : 1];
  const say = (format: string, ...values: string[]): string =>
    `$display(${[`"${BENCH_MARK}${format}"`, ...values].join(", ")});`;
  const eachRegister = (body: (word: string) => string): string =>
    registers ? `for (i = 1; i < 32; i = i + 1) ${body(wordOf(registers, "i"))}` : "";
  const eachWord = (body: (word: string) => string): string =>
    ram ? `for (i = 0; i < ${ramWords}; i = i + 1) ${body(wordOf(ram, "i"))}` : "";
  const watcher = (kind: string, word: string, index: string): string =>
    `wire [31:0] value = ${word};
      always @(value) if (running) begin ${say(`${kind} %0d %0d %h`, "edges", index, "value")} pause = 0; end`;
  const zeroed =
    registers && wiring.zeroesRegisters
      ? `for (i = 0; i < 32; i = i + 1) if (^${wordOf(registers, "i")} === 1'bx) ${wordOf(registers, "i")} = 0;`
      : "";
  const sample = say(`S${" %h".repeat(sampled.length)}`, ...sampled.map((path) => `cpu.${portablePath(path)}`));
  return `
  reg running = 0, is_first = 1;
  reg [8 * 256 - 1:0] file_name;
  reg [31:0] image[0:${romWords - 1}], watched[0:${slots - 1}], first_registers[1:31], first_ram[0:${ramWords - 1}];
  reg [31:0] word, index, raised[0:${HARNESS_WORDS - 1}];
  integer file, status, i, edges, pause, most_cycles, longest_pause, needs_zeros;
  integer rom_count, loaded = 0, watch_count, data_count, interrupt_count;

  genvar g;
  generate
    ${registers ? `for (g = 1; g < 32; g = g + 1) begin : register_watch\n      ${watcher("R", wordOf(registers, "g"), "g")}\n    end` : ""}
    ${ram ? `for (g = 0; g < ${slots}; g = g + 1) begin : ram_watch\n      wire [31:0] at = watched[g];\n      ${watcher("M", wordOf(ram, "at"), "at")}\n    end` : ""}
  endgenerate

  task load_rom;
    for (i = 0; i < rom_count || i < loaded; i = i + 1) ${wordOf(rom, "i")} = i < rom_count ? image[i] : 0;
  endtask

  task half_cycle;
    begin
      #${QUARTER_CYCLE} edges = edges + 1;
      ${sampled.length > 0 ? `if (running && !clock) ${sample}` : ""}
      clock = !clock;
      #${QUARTER_CYCLE};
    end
  endtask

  initial begin
    if ($value$plusargs("waveform=%s", file_name)) begin
      $dumpfile(file_name);
      $dumpvars(0, cpu);
    end
    status = $value$plusargs("programs=%s", file_name);
    file = $fopen(file_name, "r");
    loaded = ${romWords};
    ${ram?.isInBench ? eachWord((word) => `${word} = 0;`) : ""}
    while ($fscanf(file, "%h %h %h %h", most_cycles, longest_pause, needs_zeros, rom_count) == 4) begin
      for (i = 0; i < rom_count; i = i + 1) begin status = $fscanf(file, "%h", word); image[i] = word; end
      status = $fscanf(file, "%h", watch_count);
      for (i = 0; i < ${slots}; i = i + 1) begin
        index = 32'bx;
        if (i < watch_count) status = $fscanf(file, "%h", index);
        watched[i] = index;
      end
      // The ROM is loaded again after each step, since the CPU may fill or clear it at its start or in a reset.
      resetting = 1;
      load_rom;
      #1 load_rom;
      ${zeroed}
      loaded = rom_count;
      while (clock) half_cycle;
      repeat (${reset.cycles}) begin
        half_cycle;
        load_rom;
        half_cycle;
      end
      ${reset.releasedAfter === "rise" && reset.cycles > 0 ? "half_cycle;" : ""}
      load_rom;
      ${zeroed}
      if (is_first) begin
        ${eachRegister((word) => `first_registers[i] = ${word};`)}
        ${eachWord((word) => `first_ram[i] = ${word};`)}
        is_first = 0;
      end
      if (needs_zeros) begin
        ${eachRegister((word) => `if (^${word} === 1'bx) ${word} = 0;`)}
        ${eachWord((word) => `begin ${word} = 0; first_ram[i] = 0; end`)}
      end
      status = $fscanf(file, "%h", data_count);
      repeat (data_count) begin
        status = $fscanf(file, "%h %h", index, word);
        ${ram ? `${wordOf(ram, "index")} = word;` : ""}
      end
      status = $fscanf(file, "%h", interrupt_count);
      for (i = 0; i < interrupt_count; i = i + 1) begin
        status = $fscanf(file, "%h %h", index, word);
        ${harness?.answerer ? "{raised[i], interrupts[index]} = {index, word};" : ""}
      end
      status = $fscanf(file, "%h", data_count);
      repeat (data_count) begin
        status = $fscanf(file, "%h %h", index, word);
        ${registers ? `${wordOf(registers, "index")} = word;` : ""}
      end
      #1 ${say("start")}
      ${eachRegister((word) => say("R 0 %0d %h", "i", word))}
      ${ram ? `for (i = 0; i < watch_count; i = i + 1) begin index = watched[i]; ${say("M 0 %0d %h", "index", wordOf(ram, "index"))} end` : ""}
      $fflush;
      edges = 1;
      pause = 0;
      running = 1;
      resetting = 0;
      while (edges < 2 * most_cycles && pause < longest_pause) begin
        half_cycle;
        half_cycle;
        pause = pause + 1;
        if (edges % ${2 * HEARTBEAT_CYCLES} == 1) begin ${say("alive")} $fflush; end
      end
      running = 0;
      ${harness?.answerer ? "for (i = 0; i < interrupt_count; i = i + 1) interrupts[raised[i]] = 0;" : ""}
      ${eachRegister((word) => `${word} = first_registers[i];`)}
      ${eachWord((word) => `if (${word} !== first_ram[i]) begin ${say("M -1 %0d %h", "i", word)} ${word} = first_ram[i]; end`)}
      ${say("end")}
    end
    $finish;
  end`;
}

export function programsFileOf(stimuli: readonly Stimulus[], wiring: Wiring): string {
  const counted = (items: readonly number[], count = items.length): number[] => [count, ...items];
  const recordOf = (stimulus: Stimulus): number[] => {
    const { maxCycles, maxPause, needsZeros, rom, data, interrupts, registers = new Map<number, number>() } = stimulus;
    const pairs = [data, interrupts, registers].flatMap((map) => counted([...map].flat(), map.size));
    return [
      maxCycles,
      maxPause,
      Number(needsZeros),
      ...counted(rom),
      ...counted(watchedWords(stimulus, wiring)),
      ...pairs,
    ];
  };
  const lineOf = (record: readonly number[]): string => `${record.map((value) => hex(value, 1)).join(" ")}\n`;
  return stimuli.map(recordOf).map(lineOf).join("");
}

export interface DriverOutput {
  readonly printed: string;
  readonly initial: readonly Change[];
  readonly changes: readonly Change[];
  readonly samples: readonly string[];
  /** The CPU's own `$finish` came first. */
  readonly isCutShort: boolean;
}

/** One for each program that was started. */
export function readDriverOutput(output: string, dataStart: number): DriverOutput[] {
  const readPart = (part: string): DriverOutput => {
    const [initial, changes, samples]: [Change[], Change[], string[]] = [[], [], []];
    const note = (letter: string, edges: number, index: number, digits: string): void => {
      const [kind, place] =
        letter === "R" ? (["register", index] as const) : (["memory", dataStart + 4 * index] as const);
      const time = edges < 0 ? Infinity : edges;
      // Of the values that a place has within one half cycle, as its bytes are written, only the last counts.
      for (let at = changes.length - 1; at >= 0 && changes[at].time === time && time !== Infinity; at--)
        if (changes[at].kind === kind && changes[at].place === place) changes.splice(at, 1);
      (time === 0 ? initial : changes).push({ kind, place, value: digits.toLowerCase(), time });
    };
    const [own, rest] = part.split(`${BENCH_MARK}end`);
    const printed = own.replace(
      /~bench (?:alive|S (.*?)|([RM]) (-?\d+) (\d+) (\w+))\r?\n/g,
      (_, values?: string, letter?: string, edges?: string, index?: string, digits?: string) => {
        if (values) samples.push(values.toLowerCase());
        if (letter && digits) note(letter, Number(edges), Number(index), digits);
        return "";
      },
    );
    return { printed: printed.replace(/^\r?\n/, ""), initial, changes, samples, isCutShort: rest === undefined };
  };
  return output.split(`${BENCH_MARK}start`).slice(1).map(readPart);
}
