/** Tells an instruction that a CPU decodes, and gets wrong, from one that it lacks. */
import { FIELDS, type Instruction } from "../isa/instruction";
import type { Observation, PreparedCpu } from "./engine";
import type { Run } from "./run";

const CODES = 64;

function traceOf({ printed, changes }: Observation): string {
  return changes ? JSON.stringify(changes.map(({ kind, place, value }) => [kind, place, value])) : (printed ?? "");
}

/** The run's program, with `code` in place of the instruction's own. What the model did is left as it was. */
function recoded(run: Run, instruction: Instruction, code: (word: number) => number): Run {
  const { program } = run;
  const text = program.text.map((segment) => ({
    ...segment,
    words: segment.words.map((word) => (program.machine.isa.decode(word) === instruction ? code(word) : word)),
  }));
  return { ...run, program: { ...program, text } };
}

/**
 * A CPU does something for every word. It has an instruction only if what it did in `run` is done by no unused code,
 * and by none of the instructions that it is `known` to have.
 */
export async function hasOwnCode(
  cpu: PreparedCpu,
  instruction: Instruction,
  run: Run,
  known: readonly Instruction[],
): Promise<boolean> {
  const { lsb } = instruction.selector & (CODES - 1) ? FIELDS.funct : FIELDS.opcode;
  const others = Array.from(
    { length: CODES },
    (_, code) => (word: number) => (word & ~((CODES - 1) << lsb)) | (code << lsb),
  );
  const rivals = others.filter((code) => {
    const rival = run.program.machine.isa.decode(code(instruction.match));
    return rival === undefined || known.includes(rival);
  });
  const runs = [run, ...rivals.map((code) => recoded(run, instruction, code))];
  const [own, ...theirs] = (await cpu.run(runs, { longTimeouts: true })).map(traceOf);
  return !theirs.includes(own);
}
