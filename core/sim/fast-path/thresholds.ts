/** When the fast path is worth its cost. None of this can change a result. */
export interface Thresholds {
  /** Clocks before the first try, and tries in a page before it is translated. */
  readonly warmUp: number;
  readonly visits: number;
  /** A try that runs fewer instructions than this doubles the clocks before the next, up to `longestDelay`. */
  readonly leastGain: number;
  readonly longestDelay: number;
  /** The nodes that the timing graph can hold, and the clocks that take as long as recording them all. */
  readonly mostNodes: number;
  readonly recordingCost: number;
}

export const THRESHOLDS: Thresholds = {
  warmUp: 1024,
  visits: 4,
  leastGain: 12,
  longestDelay: 2048,
  // Enough for some ten thousand busy instructions, in about 30 MB.
  mostNodes: 1 << 17,
  recordingCost: 1 << 23,
};
