/** One component of a circuit, as the function that models its kind sees it. */
import type { Element } from "../../../../base/xml";
import { attributeOf, placeOf, type Place } from "../circuit";
import { Input, Output, type Scheduler } from "./signals";

/** The circuit has something that only Logisim can simulate. */
export class Unsupported extends Error {}

const FACINGS = ["east", "north", "west", "south"] as const;
export type Facing = (typeof FACINGS)[number];

/** What changes from one run to the next. */
export interface Surroundings extends Scheduler {
  readonly ticks: number;
  wordsOf(rom: Element): ReadonlyMap<number, number>;
}

/** Declares the part's ports, and gives what it does when an input changes. */
export type Model = (part: Part) => () => void;

export function facingOf(name = "east"): Facing {
  const facing = FACINGS.find((one) => one === name);
  if (!facing) throw new Unsupported();
  return facing;
}

export function rotated([x, y]: Place, from: Facing, to: Facing): Place {
  const turns: Place[] = [
    [x, y],
    [y, -x],
    [-x, -y],
    [-y, x],
  ];
  return turns[(FACINGS.indexOf(to) - FACINGS.indexOf(from) + 4) % 4];
}

export class Part {
  readonly ports: { readonly place: Place; readonly port: Input | Output }[] = [];
  /** Of the outputs that are declared from now on. */
  delay = 1;
  /** Forgets what it has stored. */
  restart?: () => void;
  private readonly place: Place;

  constructor(
    readonly component: Element,
    readonly surroundings: Surroundings,
  ) {
    this.place = placeOf(component);
  }

  get facing(): Facing {
    return facingOf(attributeOf(this.component, "facing"));
  }

  /** The first of `choices` is the default. */
  choice<const T extends string>(name: string, ...choices: T[]): T {
    const given = attributeOf(this.component, name) ?? choices[0];
    const chosen = choices.find((one) => one === given);
    if (chosen === undefined) throw new Unsupported();
    return chosen;
  }

  flag(name: string, usual: boolean): boolean {
    return this.choice(name, `${usual}`, `${!usual}`) === "true";
  }

  number(name: string, usual: number, least = 1, most = 32): number {
    const value = Number(attributeOf(this.component, name) ?? usual);
    if (!Number.isInteger(value) || value < least || value > most) throw new Unsupported();
    return value;
  }

  word(name: string, usual: number): number {
    return this.number(name, usual, 0, 0xffffffff) | 0;
  }

  /** An offset for a part that faces east, turned with the part. */
  turned(x: number, y = 0): Place {
    return rotated([x, y], "east", this.facing);
  }

  /** The same, for the many kinds whose ports keep their order from the top or the left. */
  upright(x: number, y: number): Place {
    const places: Record<Facing, Place> = { east: [x, y], west: [-x, y], north: [y, -x], south: [y, x] };
    return places[this.facing];
  }

  at([x, y]: Place): Place {
    return [this.place[0] + x, this.place[1] + y];
  }

  input(offset: Place, width = 1): Input {
    const port = new Input(width);
    this.ports.push({ place: this.at(offset), port });
    return port;
  }

  output(offset: Place, width = 1): Output {
    const port = new Output(width, this.delay, this.surroundings);
    this.ports.push({ place: this.at(offset), port });
    return port;
  }
}
