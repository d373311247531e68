/**
 * The test bench. It is compiled once and runs every program of a file in turn: it loads the ROM and resets the CPU, then
 * prints each change of a register or a word of RAM, whatever the CPU's ports are called.
 *
 * Watching a word costs time at every write to its array, so only the words that the program should store to are
 * watched. When it is over, the rest are searched for strays, and everything is put back as the first reset left it.
 */
import type { Design } from "./design";
import type { Wiring } from "./wiring";

export const BENCH_MODULE = "mips_lab_bench";
/** Starts every Verilog file that `check` writes, so that a kept one is never taken for the student's. */
export const GENERATED_MARK = "// Written by mips-lab check.";
/** Starts each line that the bench prints. */
export const BENCH_MARK = "~bench ";
/** The bench prints at least this often, so silence means that simulated time has stopped. */
const HEARTBEAT_CYCLES = 16;

function instanceOf(top: string, { ports }: Design, { clocks, resetPort, reset, harness }: Wiring): string {
  const wired = ports.filter(({ name }) => harness?.ports.includes(name));
  const connections = ports.flatMap((port) => {
    if (wired.includes(port)) return `.${port.name}(${port.name})`;
    if (!port.isInput) return [];
    const level = reset.isActiveLow ? "!resetting" : "resetting";
    return `.${port.name}(${clocks.includes(port.name) ? "clock" : port.name === resetPort ? level : `${port.width}'d0`})`;
  });
  const memories = harness ? [`reg [31:0] rom[0:${harness.romWords - 1}], ram[0:${harness.ramWords - 1}];`] : [];
  const wires = wired.map(({ name, width }) => `wire [${width - 1}:0] ${name};`);
  return [...memories, ...wires, `${top} cpu (${connections.join(", ")});`].join("\n  ") + (harness?.verilog ?? "");
}

/** `slots` is how many words of RAM can be watched at once. */
export function benchOf(top: string, design: Design, wiring: Wiring, slots: number): string {
  const { rom, ram, registers, reset, harness } = wiring;
  const say = (format: string, ...values: string[]): string =>
    `$display(${[`"${BENCH_MARK}${format}"`, ...values].join(", ")});`;
  const eachRegister = (body: (word: string) => string): string =>
    registers ? `for (i = 1; i < 32; i = i + 1) ${body(registers.at("i"))}` : "";
  const eachWord = (body: (word: string) => string): string =>
    ram ? `for (i = 0; i < ${ram.words}; i = i + 1) ${body(ram.at("i"))}` : "";
  const watcher = (kind: string, word: string, index: string): string =>
    `wire [31:0] value = ${word};
      always @(value) if (running) begin ${say(`${kind} %0d %0d %h`, "edges", index, "value")} pause = 0; end`;
  return `${GENERATED_MARK}
\`timescale 1ns / 1ps
module ${BENCH_MODULE};
  reg clock = 0, resetting = 1, running = 0, is_first = 1;
  ${instanceOf(top, design, wiring)}

  reg [8 * 256 - 1:0] file_name;
  reg [31:0] image[0:${rom.words - 1}], watched[0:${slots - 1}], first_registers[1:31], first_ram[0:${(ram?.words ?? 1) - 1}];
  reg [31:0] word, index;
  integer file, status, i, edges, pause, most_cycles, longest_pause, needs_zeros;
  integer rom_count, loaded = 0, watch_count, data_count;

  genvar g;
  generate
    ${registers ? `for (g = 1; g < 32; g = g + 1) begin : register_watch\n      ${watcher("R", registers.at("g"), "g")}\n    end` : ""}
    ${ram ? `for (g = 0; g < ${slots}; g = g + 1) begin : ram_watch\n      wire [31:0] at = watched[g];\n      ${watcher("M", ram.at("at"), "at")}\n    end` : ""}
  endgenerate

  task load_rom;
    for (i = 0; i < rom_count || i < loaded; i = i + 1) ${rom.at("i")} = i < rom_count ? image[i] : 0;
  endtask

  task half_cycle;
    begin
      #50 edges = edges + 1;
      clock = !clock;
      #50;
    end
  endtask

  initial begin
    if ($value$plusargs("waveform=%s", file_name)) begin
      $dumpfile(file_name);
      $dumpvars(0, cpu);
    end
    status = $value$plusargs("programs=%s", file_name);
    file = $fopen(file_name, "r");
    loaded = ${rom.words};
    ${harness ? eachWord((word) => `${word} = 0;`) : ""}
    while ($fscanf(file, "%h %h %h %h", most_cycles, longest_pause, needs_zeros, rom_count) == 4) begin
      for (i = 0; i < rom_count; i = i + 1) begin status = $fscanf(file, "%h", word); image[i] = word; end
      status = $fscanf(file, "%h", watch_count);
      for (i = 0; i < ${slots}; i = i + 1) begin
        index = 32'bx;
        if (i < watch_count) status = $fscanf(file, "%h", index);
        watched[i] = index;
      end
      // The ROM is loaded again after each step, since the CPU may clear it at its start or in a reset.
      resetting = 1;
      load_rom;
      loaded = rom_count;
      #1 load_rom;
      while (clock) half_cycle;
      repeat (${reset.cycles}) begin
        half_cycle;
        load_rom;
        half_cycle;
      end
      ${reset.releasedAfter === "rise" && reset.cycles > 0 ? "half_cycle;" : ""}
      load_rom;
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
        ${ram ? `${ram.at("index")} = word;` : ""}
      end
      ${harness?.answerer ? "read_interrupts(file);" : ""}
      #1 ${say("start")}
      ${eachRegister((word) => say("R 0 %0d %h", "i", word))}
      ${ram ? `for (i = 0; i < watch_count; i = i + 1) begin index = watched[i]; ${say("M 0 %0d %h", "index", ram.at("index"))} end` : ""}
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
      ${eachRegister((word) => `${word} = first_registers[i];`)}
      ${eachWord((word) => `if (${word} !== first_ram[i]) begin ${say("M -1 %0d %h", "i", word)} ${word} = first_ram[i]; end`)}
      ${say("end")}
    end
    $finish;
  end
endmodule
`.replace(/^ +\n/gm, "");
}
