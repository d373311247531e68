/** What waits for its time: threads that sleep, values on their way through a delay, and what is printed as a time step ends. */
import type { PendingWrites } from "./storage";

export interface Appointment {
  readonly time: number;
  /** The entry to run, or the non-blocking assignments to make. */
  readonly work: number | PendingWrites;
}

/** Plain data, so that a copy is a checkpoint. */
export interface Agenda {
  time: number;
  /** In order of time, and then of making. */
  future: Appointment[];
  /** The entries of `$strobe`s. */
  strobes: number[];
  monitor?: number;
}

export function copyAgenda(agenda: Agenda): Agenda {
  return { ...agenda, future: [...agenda.future], strobes: [...agenda.strobes] };
}

/** A negative delay is a huge unsigned one. */
export function appoint({ time: now, future }: Agenda, ticks: number, work: Appointment["work"]): void {
  const time = ticks < 0 ? Infinity : now + ticks;
  future.splice(future.findLastIndex((other) => other.time <= time) + 1, 0, { time, work });
}
