export type AccessSize = 1 | 2 | 4;
