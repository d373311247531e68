import { compileWord, type Reader, type Scope } from "../../../expression/compile";
import { FIELD_WIDTHS, mainAccess, readsMemory, type Effects, type Update } from "../../../isa/effects";
import { FIELDS, readField } from "../../../isa/instruction";
import { generalRegister, Reg } from "../../../isa/registers";
import { Execution, HiLo, NO_REGISTER, type Environment, type Routine } from "../op";

/** The names of a `does`, reading whichever execution is current. */
class InstructionScope implements Scope {
  x = new Execution();
  registers: Int32Array = new Int32Array(0);
  environment: Environment | undefined = undefined;
  readonly divisionByZero = 0;

  private readonly readers = new Map<string, Reader>(
    Object.entries({
      rs: () => this.x.a,
      rt: () => this.x.b,
      rd: () => this.registers[readField(this.x.op.word, FIELDS.rd)],
      sa: () => this.x.op.shiftAmount,
      imm: () => this.x.op.word & 0xffff,
      target: () => this.x.op.word & 0x3ffffff,
      pc: () => this.x.pc,
      hi: () => this.registers[Reg.Hi],
      lo: () => this.registers[Reg.Lo],
      next: () => this.x.pc + this.x.op.returnDistance,
      branch_target: () => this.x.op.branchTarget(this.x.pc),
      jump_target: () => this.x.op.jumpTarget(this.x.pc),
    }),
  );

  name(name: string): Reader | undefined {
    const register = generalRegister(name);
    return register === undefined ? this.readers.get(name) : () => this.registers[register];
  }

  names(): Iterable<string> {
    return [...this.readers.keys(), "offset"];
  }

  widthOf(name: string): number | undefined {
    return FIELD_WIDTHS.get(name);
  }

  memory(address: number, size: 1 | 2 | 4): number {
    return this.environment?.load(this.x, address | 0, size) ?? 0;
  }

  enter(x: Execution, registers: Int32Array, environment?: Environment): void {
    this.x = x;
    this.registers = registers;
    this.environment = environment;
  }
}

/** The result gives undefined when it writes nothing this time. */
function compileUpdate(update: Update | undefined, scope: InstructionScope): () => number | undefined {
  if (!update || update.kind === "keep") return () => undefined;
  if (update.kind === "write") return compileWord(update.value, scope);
  const condition = compileWord(update.condition, scope);
  const [yes, no] = [compileUpdate(update.yes, scope), compileUpdate(update.no, scope)];
  return () => (condition() ? yes() : no());
}

/** Runs a `does`. Throws an ExpressionError for a name or function that there is not. */
export function expressionRoutine(effects: Effects): Routine {
  const scope = new InstructionScope();
  const [register, hi, lo, pc, stored] = [effects.register, effects.hi, effects.lo, effects.pc, effects.memory].map(
    (effect) => compileUpdate(effect?.update, scope),
  );

  const writeRegisters = (x: Execution): void => {
    const value = register();
    x.dest = value === undefined ? NO_REGISTER : x.op.dest;
    x.value = value ?? x.value;
    const high = hi();
    const low = lo();
    x.hiLo = (high === undefined ? 0 : HiLo.Hi) | (low === undefined ? 0 : HiLo.Lo);
    x.hi = high ?? 0;
    x.lo = low ?? 0;
  };

  const transfer = (x: Execution, registers: Int32Array): void => {
    scope.enter(x, registers);
    const target = pc();
    x.taken = target !== undefined;
    x.target = target ?? x.target;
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
        scope.enter(x, registers);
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
      scope.enter(x, registers);
      x.result = x.value = address();
    },
    access(x, environment) {
      scope.enter(x, environment.registers, environment);
      writeRegisters(x);
      const target = jumpsLate ? pc() : undefined;
      const value = stored();
      if (value !== undefined) environment.store(x, storeAddress(), store.size, value);
      if (target !== undefined) environment.redirect(target);
    },
  };
}
