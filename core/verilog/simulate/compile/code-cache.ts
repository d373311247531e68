/**
 * Compiled functions, kept for designs that differ by a line or two. Such a design then compiles only what has changed, and
 * the rest runs as code that the engine has already optimised.
 */
import type { Shape } from "./shape";

/** In characters of source. An entry that is not used while this many are added or used is dropped. */
const GENERATION_SIZE = 1 << 20;

/** It takes `S`, `D`, `F`, `T`, `M` and `R`, and for a single node `N`, its number. */
export type Factory<Result> = (...globals: unknown[]) => Result;

export function factoryOf<Result>(source: string): Factory<Result> {
  // eslint-disable-next-line no-new-func, @typescript-eslint/no-implied-eval -- none of the user's text is in it: see code.ts
  return new Function("S", "D", "F", "T", "M", "R", "N", `"use strict";${source}`) as Factory<Result>;
}

interface Kept {
  readonly shape?: Shape;
  readonly factory: Factory<unknown> | undefined;
  readonly size: number;
}

function hashOf(shape: Shape): number {
  let hash = 0;
  for (let at = 0; at < shape.length; at++) hash = Math.imul(hash ^ (hash >>> 15) ^ shape[at], 0x2c1b3c6d) + 1;
  return hash >> 1;
}

function isSame(one: Shape, other: Shape = []): boolean {
  for (let at = 0; at < one.length; at++) if (one[at] !== other[at]) return false;
  return one.length === other.length;
}

export class CodeCache {
  private recent = new Map<number | string, Kept>();
  private older = new Map<number | string, Kept>();
  private size = 0;

  ofSource<Result>(source: string): Factory<Result> {
    const kept = this.find(source) ?? { factory: factoryOf(source), size: source.length };
    return this.keep(source, kept) as Factory<Result>;
  }

  /** `write` gives the source, or undefined if the node cannot be compiled by itself. */
  ofShape<Result>(shape: Shape, write: () => string | undefined): Factory<Result> | undefined {
    const key = hashOf(shape);
    let kept = this.find(key);
    if (!kept || !isSame(shape, kept.shape)) {
      const source = write();
      kept = {
        shape,
        factory: source === undefined ? source : factoryOf(source),
        size: source?.length ?? shape.length,
      };
    }
    return this.keep(key, kept) as Factory<Result> | undefined;
  }

  private find(key: number | string): Kept | undefined {
    return this.recent.get(key) ?? this.older.get(key);
  }

  private keep(key: number | string, kept: Kept): Kept["factory"] {
    if (this.recent.get(key) !== kept) {
      if (this.size > GENERATION_SIZE) [this.older, this.recent, this.size] = [this.recent, new Map<never, Kept>(), 0];
      this.size += kept.size;
      this.recent.set(key, kept);
    }
    return kept.factory;
  }
}
