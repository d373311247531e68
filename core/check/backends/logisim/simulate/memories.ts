/** The library Memory. */
import { maskOf } from "../../../../base/bits";
import type { Place } from "../circuit";
import type { Model, Part } from "./part";
import { FLOATING, HIGH, LOW, type Input, type Output } from "./signals";

const REGISTER_DELAY = 8;
const MEMORY_DELAY = 10;
const MOST_ADDRESS_BITS = 24;

/** Says whether the clock has triggered since it was last asked. `forget` clears what the part stores. */
function triggerOf(part: Part, place: Place, forget: () => void): () => boolean {
  const clock = part.input(place);
  const trigger = part.choice("trigger", "rising", "falling", "high", "low");
  const active = trigger === "rising" || trigger === "high" ? HIGH : LOW;
  const isLevel = trigger === "high" || trigger === "low";
  let last: number = LOW;
  part.restart = () => {
    last = LOW;
    forget();
  };
  return () => {
    const before = last;
    last = clock.bit();
    return last === active && (isLevel || before === HIGH + LOW - active);
  };
}

function registerPorts(part: Part): { input: Input; clear: Input; enable: Input; output: Output } {
  part.delay = REGISTER_DELAY;
  const width = part.number("width", 8);
  return {
    input: part.input([-30, 0], width),
    clear: part.input([-10, 20]),
    enable: part.input([-30, 10]),
    output: part.output([0, 0], width),
  };
}

const register: Model = (part) => {
  const { input, clear, enable, output } = registerPorts(part);
  let value = 0;
  const hasTriggered = triggerOf(part, [-20, 20], () => (value = 0));
  return () => {
    const isTriggered = hasTriggered();
    if (clear.bit() === HIGH) value = 0;
    else if (isTriggered && enable.bit() !== LOW && input.isKnown) value = input.high;
    output.put(value);
  };
};

/** With both its load and its enable, it counts down. */
const counter: Model = (part) => {
  const { input, clear, enable, output } = registerPorts(part);
  const [load, carry] = [part.input([-30, -10]), part.output([0, 10])];
  const most = part.word("max", 0xff) & maskOf(input.width);
  const atGoal = part.choice("ongoal", "wrap", "stay", "continue", "load");
  let value = 0;
  const hasTriggered = triggerOf(part, [-20, 20], () => (value = 0));
  const next = (loads: boolean, counts: boolean): number => {
    const loaded = !input.isKnown ? 0 : input.high > most ? input.high & most : input.high;
    if (!counts) return loads ? loaded : value;
    if (value !== (loads ? 0 : most) || atGoal === "continue") return (value + (loads ? -1 : 1)) | 0;
    return atGoal === "wrap" ? (loads ? most : 0) : atGoal === "stay" ? value : loaded;
  };
  return () => {
    const [isTriggered, isCleared] = [hasTriggered(), clear.bit() === HIGH];
    const [loads, counts] = [load.bit() === HIGH, enable.bit() !== LOW];
    value = isCleared ? 0 : isTriggered ? next(loads, counts) & input.mask : value;
    output.put(value);
    carry.put(Number(!isCleared && value === (loads && counts ? 0 : most)));
  };
};

function memoryPorts(part: Part): { address: Input; select: Input; output: Output } {
  part.delay = MEMORY_DELAY;
  return {
    address: part.input([-140, 0], part.number("addrWidth", 8, 1, MOST_ADDRESS_BITS)),
    select: part.input([-90, 40]),
    output: part.output([0, 0], part.number("dataWidth", 8)),
  };
}

/** While its address is not known, a memory goes on giving what it gave. */
const rom: Model = (part) => {
  const { address, select, output } = memoryPorts(part);
  return () => {
    if (select.bit() === LOW) output.fill(FLOATING);
    else if (address.isKnown) output.put(part.surroundings.wordsOf(part.component).get(address.high) ?? 0);
  };
};

const ram: Model = (part) => {
  const { address, select, output } = memoryPorts(part);
  const bus = part.choice("bus", "combined", "asynch", "separate");
  const [load, clear] = [part.input([-50, 40]), part.input([-30, 40])];
  const store = bus === "separate" ? part.input([-110, 40]) : undefined;
  const input = part.input(store ? [-140, 20] : [0, 0], output.width);
  const words = new Map<number, number>();
  part.restart = () => words.clear();
  const hasTriggered = bus === "asynch" ? (): boolean => true : triggerOf(part, [-70, 40], part.restart);
  return () => {
    const [isTriggered, isCleared, loads] = [hasTriggered(), clear.bit() === HIGH, load.bit() !== LOW];
    if (isCleared) words.clear();
    if (select.bit() === LOW) return output.fill(FLOATING);
    if (!address.isKnown) return;
    if (isTriggered && !isCleared && (store ? store.bit() !== LOW : !loads))
      words.set(address.high, input.isKnown ? input.high : -1);
    if (loads) output.put(words.get(address.high) ?? 0);
    else output.fill(FLOATING);
  };
};

export const MEMORIES: Record<string, Model> = { Register: register, Counter: counter, ROM: rom, RAM: ram };
