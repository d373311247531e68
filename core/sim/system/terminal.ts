/**
 * The memory-mapped keyboard and text display of SPIM and MARS: a control word and a data word for each.
 *
 * Its delays are counted in instructions, not cycles, so that a program reads and prints the same on every pipeline.
 * An interrupt is asked for when a ready bit is set, and the request stays until it is taken or its reason has gone.
 *
 * In the editor, keys come as input events. A host with `readKey` has them waiting instead, as a pipe does, and the
 * terminal takes the next when the program looks for one.
 */
import type { AccessSize } from "../access-size";
import type { Device } from "./device";
import { NOT_YET, type Host } from "./host";
import { TextScreen } from "./text-screen";

export const KEYBOARD = "keyboard";

/** As their bits of Cause. */
export enum InterruptLine {
  Keyboard = 0x100,
  Display = 0x200,
}

enum Offset {
  ReceiverControl = 0,
  ReceiverData = 4,
  TransmitterControl = 8,
  TransmitterData = 12,
}

const [READY, INTERRUPT_ENABLE] = [1, 2];
/** In instructions: from a store until the display is ready again, and between two waiting keys that interrupt. */
const [DISPLAY_DELAY, KEY_DELAY] = [5, 1000];

interface SavedTerminal {
  readonly state: Terminal["state"];
  readonly screen: ReturnType<TextScreen["save"]>;
}

export class Terminal implements Device {
  readonly name = KEYBOARD;
  readonly region = { base: 0xffff0000, size: 16 };
  readonly screen = new TextScreen();
  /** `displayDue` and `keyDue` are counts of instructions. `isUsed`: the program has touched one of the four words. */
  // prettier-ignore
  readonly state = {
    receiver: 0, key: 0, transmitter: READY, sent: 0, requests: 0,
    displayDue: Infinity, keyDue: Infinity, isUsed: false, hasInputEnded: false,
  };

  constructor(
    private readonly cpu: { readonly cycle: number; readonly instructions: number },
    private readonly host: Host,
    private readonly bigEndian: boolean,
  ) {}

  /** Whether an interrupt is still to come, so that a program which only waits has not ended. */
  get mayInterrupt(): boolean {
    const { receiver, transmitter, requests, hasInputEnded } = this.state;
    return requests !== 0 || transmitter === INTERRUPT_ENABLE || (receiver >= INTERRUPT_ENABLE && !hasInputEnded);
  }

  /** The shift that brings the bytes at an address to the low end of their word. */
  private laneShift(address: number, size: AccessSize): number {
    return 8 * (this.bigEndian ? 4 - size - (address & 3) : address & 3);
  }

  peek(address: number, size: AccessSize): number {
    const { receiver, key, transmitter, sent } = this.state;
    const offset: Offset = address & 12;
    const controlWord = offset === Offset.ReceiverControl ? receiver : transmitter;
    const word = offset === Offset.ReceiverData ? key : offset === Offset.TransmitterData ? sent : controlWord;
    return size === 4 ? word : (word >>> this.laneShift(address, size)) & (size === 1 ? 0xff : 0xffff);
  }

  load(address: number, size: AccessSize): number {
    const { state } = this;
    const offset: Offset = address & 12;
    state.isUsed = true;
    // Some games never look at the ready bit: they clear the data word, and watch that.
    const looksForKey = offset === Offset.ReceiverControl || (offset === Offset.ReceiverData && state.key === 0);
    if (looksForKey && state.receiver === 0) this.takeWaitingKey();
    if (offset === Offset.ReceiverData) this.setReceiver(state.receiver & ~READY);
    return this.peek(address, size);
  }

  store(address: number, size: AccessSize, stored: number): void {
    const { state } = this;
    const offset: Offset = address & 12;
    const value = size === 4 ? stored : stored & (size === 1 ? 0xff : 0xffff);
    state.isUsed = true;
    if (this.laneShift(address, size) !== 0) return;
    if (offset === Offset.ReceiverData) state.key = value;
    else if (offset === Offset.TransmitterData) this.transmit(value);
    else if (offset === Offset.ReceiverControl) {
      // A program may clear this ready bit, to drop a key, but only a key sets it.
      this.setReceiver(value & (INTERRUPT_ENABLE | (state.receiver & READY)));
    } else {
      state.transmitter = (value & INTERRUPT_ENABLE) | (state.transmitter & READY);
      if (!(value & INTERRUPT_ENABLE)) state.requests &= ~InterruptLine.Display;
    }
  }

  private setReceiver(control: number): void {
    const { state } = this;
    state.receiver = control;
    if (control !== (READY | INTERRUPT_ENABLE)) state.requests &= ~InterruptLine.Keyboard;
    const awaitsKey = control & INTERRUPT_ENABLE && this.host.readKey && !state.hasInputEnded;
    state.keyDue = awaitsKey ? Math.min(state.keyDue, this.cpu.instructions + KEY_DELAY) : Infinity;
  }

  private transmit(word: number): void {
    const { state } = this;
    if (!(state.transmitter & READY)) return;
    state.sent = word;
    state.transmitter &= ~READY;
    state.requests &= ~InterruptLine.Display;
    state.displayDue = this.cpu.instructions + DISPLAY_DELAY;
    this.screen.put(word);
    this.host.print(Uint8Array.of(word), "stdout");
  }

  private takeWaitingKey(): void {
    const key = this.host.readKey && !this.state.hasInputEnded ? this.host.readKey() : NOT_YET;
    if (key === undefined) this.state.hasInputEnded = true;
    else if (key !== NOT_YET) this.receive(key);
  }

  receive(key: number): void {
    const { state } = this;
    state.key = key & 0xff;
    state.receiver |= READY;
    if (state.receiver & INTERRUPT_ENABLE) state.requests |= InterruptLine.Keyboard;
  }

  /** The soonest that it can be: an instruction takes at least a cycle. */
  get nextEvent(): number {
    return this.cpu.cycle + Math.min(this.state.displayDue, this.state.keyDue) - this.cpu.instructions;
  }

  act(): void {
    const { state } = this;
    if (state.displayDue <= this.cpu.instructions) {
      state.displayDue = Infinity;
      state.transmitter |= READY;
      if (state.transmitter & INTERRUPT_ENABLE) state.requests |= InterruptLine.Display;
    }
    if (state.keyDue > this.cpu.instructions) return;
    if (!(state.requests & InterruptLine.Keyboard)) this.takeWaitingKey();
    state.keyDue = state.hasInputEnded ? Infinity : this.cpu.instructions + KEY_DELAY;
  }

  save(): SavedTerminal {
    return { state: { ...this.state }, screen: this.screen.save() };
  }

  restore({ state, screen }: SavedTerminal): void {
    Object.assign(this.state, state);
    this.screen.restore(screen);
  }
}
