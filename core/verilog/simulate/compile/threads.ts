/**
 * A process that waits anywhere but at its top, as a state machine. Its state is a number in the storage, so that a checkpoint
 * holds it like any value. A task that waits is written out at each call.
 */
import { t } from "../../../base/l10n";
import type { Process, Statement, Wait } from "../../elaborate/design";
import { wholeOf } from "../../elaborate/sizing";
import { canWait } from "../../elaborate/walk";
import { VERILOG_LIMITS } from "../../limits";
import { unsupported } from "../../syntax/problems";
import { Statements, type AddEntry } from "./statements";
import type { Unit } from "./unit";

export class Thread extends Statements {
  /** Where its state is in `S`. */
  private readonly state: string;
  /** For the node of each `@`, the states in which the thread waits there. */
  private readonly waiting = new Map<number, number[]>();
  private states = 1;

  /** `entry` is the number by which the runtime resumes it. */
  constructor(
    unit: Unit,
    addEntry: AddEntry,
    private readonly entry: number,
    private readonly nodes: ReadonlyMap<Wait, number>,
  ) {
    super(unit, addEntry);
    this.state = `S[${2 * unit.layout.addCell()}]`;
  }

  write({ keyword, body, at }: Process): void {
    const { code } = this;
    code.add(`var state=${this.state};${this.state}=-1;run:for(;;)switch(state){case 0:`);
    if (keyword !== "initial") this.countRound(at);
    this.step(body);
    code.add(keyword === "initial" ? "return;" : this.jump(0));
    code.add("default:return;}");
  }

  /** A condition of JavaScript: whether the thread is waiting at this node. */
  waitsAt(node: number): string {
    return (
      this.waiting
        .get(node)
        ?.map((state) => `${this.state}===${state}`)
        .join("||") ?? "false"
    );
  }

  private jump(state: number): string {
    return `{state=${state};continue run;}`;
  }

  private suspend(): number {
    const state = this.states++;
    this.code.add(`${this.state}=${state};return;case ${state}:`);
    return state;
  }

  private step(statement: Statement): void {
    if (this.code.size > 4 * VERILOG_LIMITS.designSize)
      throw unsupported(statement.at, t("this many calls of tasks that wait"));
    if (canWait(statement)) this.code.scoped(() => this.stepKind(statement));
    else this.emit(statement);
  }

  private stepKind(statement: Statement): void {
    const { code, expressions } = this;
    const end = this.states++;
    if (statement.kind === "block") {
      if (statement.label) this.exits.set(statement.label, this.jump(end));
      for (const inner of statement.statements) this.step(inner);
    } else if (statement.kind === "invoke") {
      this.countRound(statement.at);
      this.step(statement.routine.body());
    } else if (statement.kind === "delay") {
      code.add(`R.sleep(${this.entry},${this.ticksOf(statement.delay)});`);
      this.suspend();
      this.step(statement.body);
    } else if (statement.kind === "wait") this.wait(statement);
    else if (statement.kind === "loop") {
      const start = this.states++;
      code.add(`case ${start}:`);
      this.countRound(statement.at);
      if (statement.condition) code.add(`if(!(${expressions.isTrue(statement.condition)}))${this.jump(end)}`);
      this.step(statement.body);
      if (statement.step) this.step(statement.step);
      code.add(this.jump(start));
    } else {
      const arms: [Statement, number][] = [];
      this.emitKind(statement, (arm) => code.add(this.jump(arms[arms.push([arm, this.states++]) - 1][1])));
      for (const [arm, state] of arms) {
        code.add(`${this.jump(end)}case ${state}:`);
        this.step(arm);
      }
    }
    code.add(`case ${end}:`);
  }

  private wait(statement: Wait): void {
    const { code, expressions } = this;
    const node = this.nodes.get(statement) ?? 0;
    // What happened before the thread came here must not wake it, though the hidden signal has yet to follow.
    for (const { signal, expression } of statement.triggers)
      if (expression) expressions.assign(wholeOf(signal), expressions.emit(expression), true);
    code.add(`D[${node >> 5}]&=${~(1 << (node & 31))};`);
    this.waiting.set(node, [...(this.waiting.get(node) ?? []), this.suspend()]);
    this.step(statement.body);
  }
}
