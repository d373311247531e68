/** Anything in a machine that has state. A checkpoint is what each part saves. */
export interface Part<State = unknown> {
  /** Nothing that the part does later may change the result. */
  save(): State;
  restore(state: State): void;
  /** The large arrays that a saved state keeps alive, for a history to count against its budget. */
  arraysOf?(state: State): Iterable<Int32Array>;
}

/** A record of numbers and flags as a part. One that holds an array or an object needs a `save` of its own. */
export function flatPart<Fields extends Record<keyof Fields, number | boolean>>(fields: Fields): Part<Fields> {
  return { save: () => ({ ...fields }), restore: (saved) => void Object.assign(fields, saved) };
}

export function arrayPart(values: Int32Array | number[]): Part<number[]> {
  return { save: () => Array.from(values), restore: (saved) => saved.forEach((value, at) => (values[at] = value)) };
}
