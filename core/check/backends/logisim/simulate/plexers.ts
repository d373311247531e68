/** The library Plexers. */
import type { Place } from "../circuit";
import type { Model, Part } from "./part";
import { ERROR, FLOATING, HIGH, LOW, type Input, type Output } from "./signals";

const DELAY = 3;
const MOST_SELECT_BITS = 5;

const isSideways = ({ facing }: Part): boolean => facing === "east" || facing === "west";
const isTopRight = (part: Part): boolean => part.choice("selloc", "bl", "tr") === "tr";
const disabledBitOf = (part: Part): number => (part.choice("disabled", "Z", "0") === "0" ? LOW : FLOATING);
const unchosenBitOf = (part: Part): number => (part.flag("tristate", false) ? FLOATING : LOW);

/** Gives the number of the chosen port. If none is chosen, it gives the complement of the bit that every output has. */
function selectorOf(part: Part, select: Input, enablePlace: Place): () => number {
  const enable = part.flag("enable", true) ? part.input(enablePlace) : undefined;
  const disabled = disabledBitOf(part);
  return () => {
    if (enable?.bit() === LOW) return ~disabled;
    if (enable?.bit() === ERROR) return ~ERROR;
    return select.isKnown ? select.high : select.hasError ? ~ERROR : ~FLOATING;
  };
}

/** `side` is -1 if the many ports are behind the one, and 1 if they are in front. */
function layOut(part: Part, side: number): { places: Place[]; choose: () => number } {
  part.delay = DELAY;
  const bits = part.number("select", 1, 1, MOST_SELECT_BITS);
  const count = 2 ** bits;
  const places = Array.from({ length: count }, (_, index) =>
    count === 2 ? part.upright(30 * side, 20 * index - 10) : part.upright(40 * side, 10 * index - 5 * count),
  );
  const edge = Math.max(20, 5 * count) * (isTopRight(part) === isSideways(part) ? -1 : 1);
  const select = part.input(part.upright(20 * side, edge), bits);
  return { places, choose: selectorOf(part, select, part.upright(10 * side, edge)) };
}

function distribute(part: Part, outputs: readonly Output[], choose: () => number, input?: Input): () => void {
  const unchosen = unchosenBitOf(part);
  return () => {
    const chosen = choose();
    for (let index = 0; index < outputs.length; index++) {
      if (index !== chosen) outputs[index].fill(chosen < 0 ? ~chosen : unchosen);
      else if (input) outputs[index].copy(input);
      else outputs[index].fill(HIGH);
    }
  };
}

const multiplexer: Model = (part) => {
  const width = part.number("width", 1);
  const { places, choose } = layOut(part, -1);
  const inputs = places.map((place) => part.input(place, width));
  const output = part.output([0, 0], width);
  return () => {
    const chosen = choose();
    if (chosen < 0) output.fill(~chosen);
    else output.copy(inputs[chosen]);
  };
};

const demultiplexer: Model = (part) => {
  const width = part.number("width", 1);
  const { places, choose } = layOut(part, 1);
  const outputs = places.map((place) => part.output(place, width));
  return distribute(part, outputs, choose, part.input([0, 0], width));
};

const decoder: Model = (part) => {
  part.delay = DELAY;
  const select = part.input([0, 0], part.number("select", 1, 1, MOST_SELECT_BITS));
  const count = 2 ** select.width;
  const isBefore = isTopRight(part) !== isSideways(part);
  const outputs = Array.from({ length: count }, (_, index) =>
    part.output(
      count === 2
        ? part.upright(10, 20 * index + (isBefore ? -30 : 10))
        : part.upright(20, 10 * (isBefore ? index - count : index)),
    ),
  );
  return distribute(part, outputs, selectorOf(part, select, part.turned(-10)));
};

const priorityEncoder: Model = (part) => {
  part.delay = DELAY;
  const output = part.output([0, 0], part.number("select", 3, 1, MOST_SELECT_BITS));
  const count = 2 ** output.width;
  const first = 10 - 5 * count;
  const inputs = Array.from({ length: count }, (_, index) => part.input(part.upright(-40, first + 10 * index)));
  const enable = part.input(part.upright(-20, first + 10 * count));
  const [hasNone, hasSome] = [part.output(part.upright(-20, first - 10)), part.output(part.upright(0, 10))];
  const disabled = disabledBitOf(part);
  return () => {
    const isEnabled = enable.bit() !== LOW;
    const highest = isEnabled ? inputs.findLastIndex((input) => input.bit() === HIGH) : -1;
    if (highest >= 0) output.put(highest);
    else output.fill(isEnabled ? FLOATING : disabled);
    hasNone.put(Number(isEnabled && highest < 0));
    hasSome.put(Number(highest >= 0));
  };
};

export const PLEXERS: Record<string, Model> = {
  Multiplexer: multiplexer,
  Demultiplexer: demultiplexer,
  Decoder: decoder,
  "Priority Encoder": priorityEncoder,
};
