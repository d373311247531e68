import type { DebugProtocol } from "@vscode/debugprotocol";
import { hex, hex32 } from "../../core/base/bits";
import { fromBase64, toBase64 } from "../../core/base/bytes";
import { InputError } from "../../core/base/diagnostics";
import { t } from "../../core/base/l10n";
import type { Assignment } from "../../core/debug/edits";
import { fetchedAddress } from "../../core/machine/machine";
import { codeLabels } from "../../core/machine/names";
import { wordAt } from "../../core/machine/program";
import { instructionText } from "../../core/view/instruction";
import { addressOf, isAddress } from "../addresses";
import type { Handlers } from "../context";
import type { Session } from "../session";

/** For one request, in bytes and in instructions. */
const LONGEST_READ = 1 << 20;
const LONGEST_DISASSEMBLY = 1 << 16;

function byteAt({ cpu }: Session, address: number): number | undefined {
  return isAddress(address) ? cpu.memory.peek(address, 1) : undefined;
}

/** How many of `most` bytes from `start` on are all there, or all missing. */
function runLength(session: Session, start: number, most: number, present: boolean): number {
  let length = 0;
  while (length < most && (byteAt(session, start + length) !== undefined) === present) length++;
  return length;
}

export const memoryRequests: Handlers = {
  readMemory({ session }, { memoryReference, offset, count }: DebugProtocol.ReadMemoryArguments) {
    session.memoryReferences.set(memoryReference, addressOf(memoryReference));
    const start = addressOf(memoryReference, offset);
    const wanted = Math.min(count, LONGEST_READ);
    const length = runLength(session, start, wanted, true);
    const bytes = Uint8Array.from({ length }, (_, index) => byteAt(session, start + index) ?? 0);
    const unreadableBytes = runLength(session, start + length, wanted - length, false) || undefined;
    return {
      address: isAddress(start) ? hex32(start) : String(start),
      data: toBase64(bytes),
      unreadableBytes,
    };
  },

  writeMemory({ session }, { memoryReference, offset, data, allowPartial }: DebugProtocol.WriteMemoryArguments) {
    const address = addressOf(memoryReference, offset);
    const bytes = fromBase64(data);
    const size = runLength(session, address, bytes.length, true);
    if (size < bytes.length && !allowPartial)
      throw new InputError(t("This machine has no data memory at {0}.", hex32(address + size)));
    const written = bytes.subarray(0, size);
    const assignment: Assignment = (cpu) => {
      written.forEach((byte, index) => cpu.memory.poke(address + index, 1, byte));
      return cpu.memoryEdited();
    };
    if (size > 0) session.edit(assignment, { address, size });
    return { bytesWritten: size };
  },

  disassemble({ session }, args: DebugProtocol.DisassembleArguments) {
    const { memoryReference, offset, instructionOffset = 0, instructionCount } = args;
    const { program } = session.cpu;
    const labels = codeLabels(program);
    const first = 4 * (Math.floor(addressOf(memoryReference, offset) / 4) + instructionOffset);
    const row = (address: number): DebugProtocol.DisassembledInstruction => {
      // Clients search rows by address, so these must rise, even below zero, and never wrap round.
      if (!isAddress(address))
        return { address: String(address), instruction: t("(no instruction)"), presentationHint: "invalid" };
      const fetched = fetchedAddress(program.machine, address);
      const word = wordAt(program, fetched);
      if (word === undefined)
        return { address: hex32(address), instruction: t("(no instruction)"), presentationHint: "invalid" };
      const { source: location, line } = session.sources.locateAddress(fetched) ?? {};
      const instruction = instructionText(program, word, address);
      return {
        address: hex32(address),
        instructionBytes: hex(word),
        instruction,
        symbol: labels.get(fetched),
        location,
        line,
      };
    };
    const length = Math.min(instructionCount, LONGEST_DISASSEMBLY);
    return { instructions: Array.from({ length }, (_, index) => row(first + 4 * index)) };
  },
};
