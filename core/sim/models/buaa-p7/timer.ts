/**
 * The course's timer. `tick` is one edge of its state machine. The edges of a long count are not made one by one: COUNT
 * is worked out from the cycle when someone looks, so a running timer does not keep stopping the run loop.
 */
import { maskOf } from "../../../base/bits";
import type { Region } from "../../../machine/machine";
import type { Device } from "../../system/device";

export const TIMER_BASES = [0x7f00, 0x7f10] as const;
export const TIMER_SIZE = 12;

/** By their offsets. */
export enum TimerRegister {
  Ctrl = 0,
  Preset = 4,
  Count = 8,
}

export const CTRL_ENABLE = 1;
export const CTRL_MODE = 6;
/** Lets the request out. */
export const CTRL_IM = 8;
export const CTRL_BITS = 15;

export enum TimerState {
  Idle,
  Load,
  Count,
  Interrupt,
}

export function timerRegisterAt(address: number): TimerRegister {
  return address & 12;
}

/** Whether a timer with this CTRL is going to raise its line. */
export function isArmed(ctrl: number): boolean {
  return (ctrl & (CTRL_ENABLE | CTRL_IM)) === (CTRL_ENABLE | CTRL_IM);
}

type Fields = Timer["fields"];

export class Timer implements Device {
  readonly region: Region;
  /** As they stand in the cycle `since`. PRESET and COUNT are unsigned. */
  readonly fields = { ctrl: 0, preset: 0, count: 0, request: false, state: TimerState.Idle, since: 0 };

  constructor(
    readonly name: string,
    base: number,
    private readonly clock: { readonly cycle: number },
  ) {
    this.region = { base, size: TIMER_SIZE };
  }

  get line(): boolean {
    return this.fields.request && (this.fields.ctrl & CTRL_IM) !== 0;
  }

  private get isEnabled(): boolean {
    return (this.fields.ctrl & CTRL_ENABLE) !== 0;
  }

  private get isCounting(): boolean {
    return this.fields.state === TimerState.Count && this.isEnabled;
  }

  countIn(cycle: number): number {
    const { count, since } = this.fields;
    return this.isCounting && cycle > since ? count - (cycle - since) : count;
  }

  get nextEvent(): number {
    const { state, count, since } = this.fields;
    if (state === TimerState.Idle && !this.isEnabled) return Infinity;
    return since + (this.isCounting ? Math.max(count, 1) : 1);
  }

  act(cycle: number): void {
    this.fields.count = this.countIn(cycle - 1);
    this.fields.since = cycle;
    this.tick();
  }

  /** In the state Count, it is called only for the edge that leaves it. */
  private tick(): void {
    const { fields } = this;
    switch (fields.state) {
      case TimerState.Idle:
        fields.request = false;
        fields.state = TimerState.Load;
        return;
      case TimerState.Load:
        fields.count = fields.preset;
        fields.state = TimerState.Count;
        return;
      case TimerState.Count:
        if (this.isEnabled) [fields.count, fields.request] = [0, true];
        fields.state = this.isEnabled ? TimerState.Interrupt : TimerState.Idle;
        return;
      case TimerState.Interrupt:
        if (fields.ctrl & CTRL_MODE) fields.request = false;
        else fields.ctrl &= ~CTRL_ENABLE;
        fields.state = TimerState.Idle;
    }
  }

  /** A debugger may look at a byte or a half, though a program may not. */
  peek(address: number, size: number): number {
    return (this.wordAt(address) >>> (8 * (address & 3))) & maskOf(8 * size);
  }

  private wordAt(address: number): number {
    const register = timerRegisterAt(address);
    if (register === TimerRegister.Count) return this.countIn(this.clock.cycle);
    return register === TimerRegister.Ctrl ? this.fields.ctrl : this.fields.preset;
  }

  load(address: number): number {
    return this.wordAt(address);
  }

  /** At the edge of a store, only the store happens. */
  store(address: number, _size: number, value: number, cycle: number): void {
    const { fields } = this;
    fields.count = this.countIn(cycle);
    fields.since = cycle + 1;
    if (timerRegisterAt(address) === TimerRegister.Ctrl) fields.ctrl = value & CTRL_BITS;
    else fields.preset = value >>> 0;
  }

  save(): Fields {
    return { ...this.fields };
  }

  restore(saved: Fields): void {
    Object.assign(this.fields, saved);
  }
}
