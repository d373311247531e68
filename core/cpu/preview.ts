import type { AccessSize } from "./cpu";
import { Kind, type Environment, type Execution, type Peek } from "./op";
import { Trap } from "./trap";

export interface Stored {
  readonly address: number;
  readonly size: AccessSize;
  readonly value: number;
}

/** Does the memory stage of `x`, a copy, without its side effects. Gives the first store that it would make. */
export function previewAccess(x: Execution, registers: Int32Array, peek: Peek): Stored | undefined {
  const { op } = x;
  if (op.kind === Kind.Load) x.value = op.extend(peek(x.result, op.size));
  if (op.kind === Kind.Store) return { address: x.result, size: op.size, value: x.b };
  let stored: Stored | undefined;
  const environment: Environment = {
    registers,
    peek,
    load: (_, address, size) => peek(address, size),
    store: (_, address, size, value) => void (stored ??= { address, size, value }),
    syscall: () => undefined,
    redirect: () => undefined,
  };
  try {
    op.routine.access?.(x, environment);
  } catch (thrown) {
    if (!(thrown instanceof Trap)) throw thrown;
  }
  return stored;
}
