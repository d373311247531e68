/** What can be known of a timer by counting instructions, when each may take any number of cycles from one up. */
import {
  CTRL_BITS,
  CTRL_ENABLE,
  CTRL_IM,
  CTRL_MODE,
  isArmed,
  TimerRegister,
  timerRegisterAt,
} from "../../sim/models/buaa-p7/timer";
import type { ExpectedWrite } from "../log/writes";

/** Covers the timer's own three cycles, and the stages between a store and a victim. */
const MARGIN = 8;

/** A value that correct CPUs may differ in: in its `freeBits`, or as any number up to `atMost`. */
export type Reading = Pick<ExpectedWrite, "value" | "freeBits" | "atMost">;

export class TimerBounds {
  /** As last stored. */
  ctrl = 0;
  preset = 0;
  largestPreset = 0;
  wasEnabled = false;
  /** Instructions since the last store to it; and of those, the latest in a row at which it could interrupt. */
  sinceStore = 0;
  allowedFor = 0;

  clone(): TimerBounds {
    return Object.assign(new TimerBounds(), this);
  }

  /** Its state but for the two counts. */
  get key(): string {
    return `${this.ctrl} ${this.preset} ${this.largestPreset} ${+this.wasEnabled}`;
  }

  private get countsOnce(): boolean {
    return (this.ctrl & (CTRL_MODE | CTRL_ENABLE)) === CTRL_ENABLE;
  }

  /** Whether it has counted down for good. */
  get isDone(): boolean {
    return this.countsOnce && this.sinceStore >= this.largestPreset + MARGIN;
  }

  get line(): "low" | "high" | "unknown" {
    if (!(this.ctrl & CTRL_IM) || !this.wasEnabled) return "low";
    return this.isDone ? "high" : "unknown";
  }

  get isOverdue(): boolean {
    return this.allowedFor >= this.largestPreset + MARGIN;
  }

  /** An instruction begins. `isAllowed` is what SR says of this timer's line. */
  count(isAllowed: boolean): void {
    if (this.countsOnce) this.sinceStore++;
    this.allowedFor = isAllowed && isArmed(this.ctrl) ? this.allowedFor + 1 : 0;
  }

  store(address: number, value: number): void {
    if (timerRegisterAt(address) === TimerRegister.Ctrl) this.ctrl = value & CTRL_BITS;
    else this.preset = value >>> 0;
    this.largestPreset = Math.max(this.largestPreset, this.preset);
    this.wasEnabled ||= (this.ctrl & CTRL_ENABLE) !== 0;
    this.sinceStore = this.allowedFor = 0;
  }

  read(address: number): Reading {
    const register = timerRegisterAt(address);
    if (register === TimerRegister.Preset) return { value: this.preset };
    if (register === TimerRegister.Count) {
      return { value: 0, atMost: this.wasEnabled && !this.isDone ? this.largestPreset : undefined };
    }
    if (this.isDone) return { value: this.ctrl & ~CTRL_ENABLE };
    return { value: this.ctrl, freeBits: this.countsOnce ? CTRL_ENABLE : 0 };
  }
}
