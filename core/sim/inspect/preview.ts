import type { AccessSize } from "../access-size";
import { Kind, type Environment, type Execution } from "../execute/op";
import { Trap } from "../trap";

export interface Stored {
  readonly address: number;
  readonly size: AccessSize;
  readonly value: number;
}

/** What a memory stage is going to do. */
export interface AccessPreview {
  /** The first store that it makes. */
  stored?: Stored;
  /** Fetching starts afresh after it: at `redirection`, or else just behind it. */
  restarts?: boolean;
  redirection?: number;
  /** It raises an exception, and has no other effect. A syscall's own failures are not foreseen. */
  traps?: boolean;
}

/** Does the memory stage of `x`, a copy, without its side effects. */
export function previewAccess(
  x: Execution,
  { program, registers, peek }: Pick<Environment, "program" | "registers" | "peek">,
  accepts: (address: number, size: AccessSize) => boolean = () => true,
): AccessPreview {
  const { op } = x;
  const preview: AccessPreview = {};
  const environment: Environment = {
    program,
    registers,
    peek,
    load(_, address, size) {
      preview.traps ||= !accepts(address, size);
      return peek(address, size);
    },
    store(_, address, size, value) {
      preview.traps ||= !accepts(address, size);
      preview.stored ??= { address, size, value };
    },
    syscall: () => void (preview.restarts = true),
    redirect: (redirection) => void Object.assign(preview, { restarts: true, redirection }),
  };
  try {
    if (op.kind === Kind.Load) x.value = op.extend(environment.load(x, x.result, op.size));
    else if (op.kind === Kind.Store) environment.store(x, x.result, op.size, x.b);
    else op.routine.access?.(x, environment);
  } catch (thrown) {
    if (!(thrown instanceof Trap)) throw thrown;
    preview.traps = true;
  }
  return preview.traps ? { traps: true } : preview;
}
