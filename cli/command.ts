import { InputError } from "../core/base/diagnostics";
import { t } from "../core/base/l10n";

export enum Exit {
  Success = 0,
  /** An error in the program, a fault, a non-zero exit syscall or a difference. */
  Failure = 1,
  BadInput = 2,
  CycleLimit = 3,
}

/** By the verdict of a check. */
export const EXITS = { same: Exit.Success, different: Exit.Failure, error: Exit.BadInput };

/** Pass `help` through `t`. */
export interface Option {
  readonly help: string;
  /** The placeholder for its value; a flag has none. */
  readonly value?: string;
  readonly short?: string;
  readonly choices?: readonly string[];
}

export interface Command {
  readonly name: string;
  readonly help: string;
  /** A last operand that ends in `...` takes one or more; one in square brackets may be left out. */
  readonly operands: readonly string[];
  /** What follows `--` is for the program that is run. */
  readonly takesProgramArguments?: boolean;
  readonly options: Readonly<Record<string, Option>>;
  run(call: Call): Exit | Promise<Exit>;
}

/** The operands and options that a command was given. */
export class Call {
  constructor(
    readonly operands: readonly string[],
    readonly values: ReadonlyMap<string, readonly string[]>,
    readonly programArguments: readonly string[] = [],
  ) {}

  has(option: string): boolean {
    return this.values.has(option);
  }

  all(option: string): readonly string[] {
    return this.values.get(option) ?? [];
  }

  text(option: string): string | undefined {
    return this.all(option).at(-1);
  }

  count(option: string): number | undefined {
    const text = this.text(option);
    if (text === undefined) return undefined;
    const value = /^\d[\d_,]*(e\d+)?$/i.test(text) ? Number(text.replace(/[_,]/g, "")) : NaN;
    if (Number.isSafeInteger(value)) return value;
    throw new InputError(t("--{0} takes a whole number, such as 1000, not {1}.", option, text));
  }
}
