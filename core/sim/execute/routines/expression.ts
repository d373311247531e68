import { compileWord, type Reader } from "../../../expression/compile";
import { isName, rewrite, type Expression } from "../../../expression/tree";
import { chosenDestination, mainAccess, readsMemory, type Effects } from "../../../isa/effects";
import { FIELDS, readField } from "../../../isa/instruction";
import { generalRegister, Reg } from "../../../isa/registers";
import { compileUpdate, CONSTANT_NAMES, doesScope } from "../../../machine/does";
import { Execution, HiLo, NO_REGISTER, type Environment, type Routine } from "../op";

/** Gives a `does` the values of whichever execution is current. */
class CurrentExecution {
  private x = new Execution();
  private registers: Int32Array = new Int32Array(0);
  private environment: Environment | undefined = undefined;
  private readonly loaded = { address: 0, size: 0, value: 0 };

  readonly scope = doesScope({
    name: (name) => this.reader(name),
    memory: (address, size) => this.load(address, size),
    chosen: (register) => {
      this.x.chosenReads |= 1 << register;
      return this.registers[register];
    },
  });

  /** A word that a `does` names twice is read once, as a device or a watchpoint can tell. */
  private load(address: number, size: 1 | 2 | 4): number {
    const { loaded } = this;
    if (loaded.size !== size || loaded.address !== address) {
      loaded.value = this.environment?.load(this.x, address | 0, size) ?? 0;
      loaded.address = address;
      loaded.size = size;
    }
    return loaded.value;
  }

  private reader(name: string): Reader | undefined {
    const constant = CONSTANT_NAMES.get(name);
    if (constant) return () => constant(this.x.op, this.x.pc);
    // These two may have been forwarded, so they are not taken from the register file.
    if (name === "rs") return () => this.x.a;
    if (name === "rt") return () => this.x.b;
    if (name === "rd") return () => this.registers[readField(this.x.op.word, FIELDS.rd)];
    const register = name === "hi" ? Reg.Hi : name === "lo" ? Reg.Lo : generalRegister(name);
    return register === undefined ? undefined : () => this.registers[register];
  }

  enter(x: Execution, registers: Int32Array, environment?: Environment): void {
    this.x = x;
    this.registers = registers;
    this.environment = environment;
    this.loaded.size = 0;
  }
}

/** Throws an ExpressionError for a name or function that a `does` does not have. */
export function checkNames(trees: readonly Expression[]): void {
  const { scope } = new CurrentExecution();
  const withOffset = (node: Expression): Expression =>
    isName(node, "offset") ? { ...node, kind: "name", name: "imm" } : node;
  for (const tree of trees) compileWord(rewrite(tree, withOffset), scope);
}

/** Runs a `does`. */
export function expressionRoutine(effects: Effects): Routine {
  const current = new CurrentExecution();
  const { scope } = current;
  const [register, hi, lo, pc, stored] = [effects.register, effects.hi, effects.lo, effects.pc, effects.memory].map(
    (effect) => compileUpdate(effect?.update, scope),
  );

  const [chosen, nullify] = [chosenDestination(effects), effects.nullify?.value].map(
    (node) => node && compileWord(node, scope),
  );

  const writeRegisters = (x: Execution): void => {
    const value = register();
    x.dest = value === undefined ? NO_REGISTER : chosen ? chosen() & 31 : x.op.dest;
    x.value = value ?? x.value;
    const high = hi();
    const low = lo();
    x.hiLo = (high === undefined ? 0 : HiLo.Hi) | (low === undefined ? 0 : HiLo.Lo);
    x.hi = high ?? 0;
    x.lo = low ?? 0;
  };

  const transfer = (x: Execution, registers: Int32Array): void => {
    current.enter(x, registers);
    const target = pc();
    x.taken = target !== undefined;
    x.target = target ?? x.target;
    if (nullify) x.nullifies = nullify() !== 0;
  };

  const access = mainAccess(effects);
  if (!access && effects.pc) {
    return {
      resolve(x, registers) {
        transfer(x, registers);
        writeRegisters(x);
        x.result = x.value;
      },
    };
  }
  if (!access) {
    return {
      compute(x, registers) {
        current.enter(x, registers);
        x.value = 0;
        writeRegisters(x);
        x.result = x.value;
      },
    };
  }

  const address = compileWord(access.address, scope);
  const store = effects.memory?.target.kind === "memory" ? effects.memory.target : access;
  const storeAddress = compileWord(store.address, scope);
  const jumpsLate = readsMemory(effects.pc);
  return {
    resolve: jumpsLate ? undefined : transfer,
    compute(x, registers) {
      current.enter(x, registers);
      x.result = x.value = address();
    },
    access(x, environment) {
      current.enter(x, environment.registers, environment);
      writeRegisters(x);
      const target = jumpsLate ? pc() : undefined;
      const value = stored();
      if (value !== undefined) environment.store(x, storeAddress(), store.size, value);
      if (target !== undefined) environment.redirect(target);
    },
  };
}
