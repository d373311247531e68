/** The Verilog of memories that the bench holds, for a CPU that has only their ports. */
import type { Port } from "../../probe/outline";
import type { Bus, MemoryPorts } from "../../probe/wiring";
import { HARNESS_WORDS } from "./harnesses";

const INDEX_BITS = Math.log2(HARNESS_WORDS);

export function portsOf({ fetch, data }: MemoryPorts): string[] {
  return [fetch, data].flatMap((bus) =>
    bus
      ? [bus.address, bus.readData, bus.writeData, bus.write, bus.byteEnables, bus.enable, bus.read].flatMap(
          (one) => one ?? [],
        )
      : [],
  );
}

/** The bench's wire on a port. It goes by the port's position, so no name of the CPU's can clash with one of the bench. */
export const wireOn = (ports: readonly Port[], name: string): string =>
  `port_${ports.findIndex((port) => port.name === name)}`;

function memoryOn(bus: Bus, array: string, ports: readonly Port[], swapsBytes: boolean): string {
  const wire = (name: string): string => wireOn(ports, name);
  const widthOf = (name: string): number => ports.find((port) => port.name === name)?.width ?? 0;
  const ordered = (word: string): string =>
    swapsBytes ? `{${word}[7:0], ${word}[15:8], ${word}[23:16], ${word}[31:24]}` : word;
  // A narrow address may count words. If it counts bytes, a view with a stride finds them.
  const index = `${wire(bus.address)}${widthOf(bus.address) === 32 ? " >> 2" : ""}`;
  const isEnabled = bus.enable ? `${wire(bus.enable)} === 1` : "1";
  const edge = bus.answers === "fall" ? "negedge" : "posedge";
  const reading = `
  wire [${INDEX_BITS - 1}:0] ${array}_index = ${index};
  wire [31:0] ${array}_word = ${array}[${array}_index];
  reg [31:0] ${array}_held = 0;
  always @(${edge} clock) if (${isEnabled}${bus.read ? ` && ${wire(bus.read)} === 1` : ""}) ${array}_held <= ${array}_word;
  assign ${wire(bus.readData)} = ${ordered(`${array}_${bus.answers === "at once" ? "word" : "held"}`)};`;
  if (!bus.write || !bus.writeData) return reading;
  const { write, byteEnables } = bus;
  const bit = (name: string, lane: number): string => `${wire(name)}[${widthOf(name) === 4 ? lane : 0}] === 1`;
  const lanes = [3, 2, 1, 0].map(
    (lane) =>
      `{8{${[...new Set([write, byteEnables])].flatMap((name) => (name ? bit(name, lane) : [])).join(" && ")}}}`,
  );
  return `${reading}
  wire [31:0] lanes = {${lanes.join(", ")}};
  wire [31:0] stored = ${wire(bus.writeData)} & lanes;
  always @(${edge} clock)
    if (!resetting && ${isEnabled} && lanes != 0)
      ${array}[${array}_index] <= ${ordered("stored")} | ${array}_word & ~${ordered("lanes")};`;
}

export function portMemories({ fetch, data, swapsBytes = false }: MemoryPorts, ports: readonly Port[]): string {
  return `
  reg [31:0] rom[0:${HARNESS_WORDS - 1}], ram[0:${HARNESS_WORDS - 1}];${fetch ? memoryOn(fetch, "rom", ports, swapsBytes) : ""}${data ? memoryOn(data, "ram", ports, swapsBytes) : ""}`;
}
