import { msg } from "../../../base/l10n";

/** Pass the texts through `t`. */
export interface Syscall {
  readonly number: number;
  readonly name: string;
  readonly arguments?: string;
  readonly result?: string;
}

// prettier-ignore
export const SYSCALLS: readonly Syscall[] = [
  { number: 1, name: msg("print integer"), arguments: msg("$a0: the integer") },
  { number: 2, name: msg("print float"), arguments: msg("$f12: the number") },
  { number: 3, name: msg("print double"), arguments: msg("$f12: the number") },
  { number: 4, name: msg("print string"), arguments: msg("$a0: the address of a string that ends in a zero byte") },
  { number: 5, name: msg("read integer"), result: msg("$v0: the integer") },
  { number: 6, name: msg("read float"), result: msg("$f0: the number") },
  { number: 7, name: msg("read double"), result: msg("$f0: the number") },
  { number: 8, name: msg("read string"), arguments: msg("$a0: a buffer; $a1: its size, with room for the closing zero") },
  { number: 9, name: msg("allocate memory (sbrk)"), arguments: msg("$a0: the number of bytes"), result: msg("$v0: their address") },
  { number: 10, name: msg("exit") },
  { number: 11, name: msg("print character"), arguments: msg("$a0: the character") },
  { number: 12, name: msg("read character"), result: msg("$v0: the first character of a line") },
  { number: 13, name: msg("open file"), arguments: msg("$a0: the address of its name; $a1: 0 to read, 1 to write, 9 to append"), result: msg("$v0: a descriptor, or -1") },
  { number: 14, name: msg("read file"), arguments: msg("$a0: a descriptor; $a1: a buffer; $a2: the number of bytes"), result: msg("$v0: the bytes read, 0 at the end, or -1") },
  { number: 15, name: msg("write file"), arguments: msg("$a0: a descriptor; $a1: a buffer; $a2: the number of bytes"), result: msg("$v0: the bytes written, or -1") },
  { number: 16, name: msg("close file"), arguments: msg("$a0: a descriptor") },
  { number: 17, name: msg("exit with a code"), arguments: msg("$a0: the exit code") },
  { number: 30, name: msg("time"), result: msg("$a0 and $a1: the low and high words of the milliseconds since 1970") },
  { number: 31, name: msg("play a note (silent here)") },
  { number: 32, name: msg("sleep"), arguments: msg("$a0: milliseconds") },
  { number: 33, name: msg("play a note (silent here) and wait"), arguments: msg("$a1: milliseconds") },
  { number: 34, name: msg("print in hex"), arguments: msg("$a0: the integer") },
  { number: 35, name: msg("print in binary"), arguments: msg("$a0: the integer") },
  { number: 36, name: msg("print unsigned"), arguments: msg("$a0: the integer") },
  { number: 40, name: msg("set random seed"), arguments: msg("$a0: a generator's number; $a1: the seed") },
  { number: 41, name: msg("random integer"), arguments: msg("$a0: a generator's number"), result: msg("$a0: the integer") },
  { number: 42, name: msg("random integer below a bound"), arguments: msg("$a0: a generator's number; $a1: the bound"), result: msg("$a0: the integer") },
  { number: 43, name: msg("random float"), arguments: msg("$a0: a generator's number"), result: msg("$f0: a number from 0 up to 1") },
  { number: 44, name: msg("random double"), arguments: msg("$a0: a generator's number"), result: msg("$f0: a number from 0 up to 1") },
  { number: 50, name: msg("ask yes or no in a dialog"), arguments: msg("$a0: the message"), result: msg("$a0: 0 yes, 1 no, 2 cancel") },
  { number: 51, name: msg("ask for an integer in a dialog"), arguments: msg("$a0: the message"), result: msg("$a0: the integer; $a1: 0 good, -1 not a number, -2 cancelled, -3 empty") },
  { number: 52, name: msg("ask for a float in a dialog"), arguments: msg("$a0: the message"), result: msg("$f0: the number; $a1: 0 good, -1 not a number, -2 cancelled, -3 empty") },
  { number: 53, name: msg("ask for a double in a dialog"), arguments: msg("$a0: the message"), result: msg("$f0: the number; $a1: 0 good, -1 not a number, -2 cancelled, -3 empty") },
  { number: 54, name: msg("ask for a string in a dialog"), arguments: msg("$a0: the message; $a1: a buffer; $a2: its size"), result: msg("$a1: 0 good, -2 cancelled, -3 empty, -4 cut short") },
  { number: 55, name: msg("show a message"), arguments: msg("$a0: the message; $a1: 0 error, 1 information, 2 warning") },
  { number: 56, name: msg("show a message and an integer"), arguments: msg("$a0: the message; $a1: the integer") },
  { number: 57, name: msg("show a message and a float"), arguments: msg("$a0: the message; $f12: the number") },
  { number: 58, name: msg("show a message and a double"), arguments: msg("$a0: the message; $f12: the number") },
  { number: 59, name: msg("show a message and a string"), arguments: msg("$a0: the message; $a1: the string") },
];
