import type { Timeline } from "../core/debug/timeline";
import type { BitmapDesign } from "../core/machine/parts";
import { screenView, type ScreenView } from "../core/view/screen";
import type { Client } from "./client";

/** In milliseconds: the least time between two frames, and that for a program that never sleeps. */
const [SHORTEST_FRAME, BUSY_FRAME] = [14, 22];
/** A program that has slept this lately is taken to sleep between its frames. */
const PACED_FOR = 200;
/** Making frames takes at most one part in this many of the time. */
const TIME_SHARE = 4;

/** Sends the client the bitmap display and the console's text, whenever they have changed. */
export class Screen {
  private sent = "{}";
  private lookedAt = 0;
  private cost = 0;
  private wakesAt = -Infinity;

  constructor(
    private readonly client: Client,
    private readonly timeline: Timeline,
    private readonly design: BitmapDesign | undefined,
  ) {}

  get isOn(): boolean {
    return this.design !== undefined || this.timeline.cpu.added?.terminal?.state.isUsed === true;
  }

  /** During a run. A game draws and then sleeps, so a frame taken at any other moment would be half drawn. */
  trickle(wakesAt: number): void {
    if (!this.isOn) return;
    const now = performance.now();
    const isAsleep = wakesAt > this.wakesAt;
    this.wakesAt = Math.max(this.wakesAt, wakesAt);
    if (!isAsleep && now < this.wakesAt + PACED_FOR) return;
    const interval = Math.max(isAsleep ? SHORTEST_FRAME : BUSY_FRAME, TIME_SHARE * this.cost);
    if (Math.max(now, wakesAt) - this.lookedAt >= interval) this.send(false);
  }

  /** It leaves the timeline as it found it. */
  viewAt(cycle: number): ScreenView {
    const { timeline } = this;
    const present = timeline.bookmark();
    timeline.jump(cycle);
    const view = screenView(timeline.cpu, this.design);
    timeline.restore(present);
    return view;
  }

  /** At a stop it is sent even unchanged, since history may have grown. */
  send(isStop = true): void {
    const { cpu, start, frontier } = this.timeline;
    this.lookedAt = performance.now();
    const view = screenView(cpu, this.design);
    const json = JSON.stringify(view);
    if (json !== this.sent || (isStop && this.isOn)) this.client.send("mips-lab/screen", { view, start, frontier });
    this.sent = json;
    this.cost = performance.now() - this.lookedAt;
  }
}
