import { t } from "../../../base/l10n";
import { Reg } from "../../../isa/registers";
import { runtimeOf } from "../../../machine/dialects";
import type { BaseCpu } from "../../base-cpu";
import type { Execution } from "../../execute/op";
import type { Part } from "../../part";
import { Cause, Trap } from "../../trap";
import type { Host } from "../host";
import { CONSOLE } from "./console";
import { DIALOGS } from "./dialogs";
import { FILES } from "./files";
import { JavaRandom } from "./random";
import { Request, type Services, type SystemState } from "./request";
import { SPIM_CONSOLE } from "./spim-console";

export const MAX_GENERATORS = 256;

function allocate(request: Request): void {
  const { state } = request;
  const { base, size } = request.cpu.machine.memory.data;
  const bytes = request.get(Reg.A0);
  const end = state.heap + 4 * Math.ceil(bytes / 4);
  if (bytes < 0 || end >= base + size) {
    throw new Trap(
      Cause.Syscall,
      t("sbrk cannot give {0} bytes: the heap has {1} left.", bytes, Math.max(0, base + size - state.heap - 4)),
    );
  }
  request.set(Reg.V0, state.heap);
  state.heap = end;
}

function seed(request: Request): void {
  const id = request.get(Reg.A0);
  const others = [...request.state.generators].filter(([other]) => other !== id).slice(1 - MAX_GENERATORS);
  request.state.generators = new Map([...others, [id, JavaRandom.seeded(request.get(Reg.A1)).state]]);
}

/** Uses the generator that $a0 names. Programs often leave any value there, so all that have no seed share one. */
function draw(request: Request, take: (generator: JavaRandom) => number): number {
  const { state } = request;
  const id = request.get(Reg.A0);
  const known = state.generators.get(id) ?? state.unseeded;
  const generator = known === undefined ? JavaRandom.seeded(request.host.now()) : new JavaRandom(known);
  const value = take(generator);
  if (state.generators.has(id)) state.generators = new Map(state.generators).set(id, generator.state);
  else state.unseeded = generator.state;
  return value;
}

function drawBelow(request: Request): void {
  const bound = request.get(Reg.A1);
  if (bound <= 0)
    throw new Trap(Cause.Syscall, t("The bound for a random number, in $a1, must be above 0; it is {0}.", bound));
  request.set(
    Reg.A0,
    draw(request, (generator) => generator.below(bound)),
  );
}

function tellTime(request: Request): void {
  const now = request.host.now();
  request.set(Reg.A0, now % 2 ** 32);
  request.set(Reg.A1, Math.floor(now / 2 ** 32));
}

function waitForNote(request: Request): void {
  const milliseconds = request.get(Reg.A1);
  request.host.sleep(milliseconds < 0 ? 1000 : milliseconds);
}

const SERVICES: Services = {
  ...CONSOLE,
  ...FILES,
  ...DIALOGS,
  9: allocate,
  10: ({ cpu, x }) => cpu.finish("exit", x.pc),
  17: (request) => request.cpu.finish("exit", request.x.pc, request.get(Reg.A0)),
  30: tellTime,
  // Notes make no sound, but one that is waited for takes its time, which sets the pace of some games.
  31: () => undefined,
  32: (request) => request.host.sleep(Math.max(0, request.get(Reg.A0))),
  33: waitForNote,
  40: seed,
  41: (request) =>
    request.set(
      Reg.A0,
      draw(request, (generator) => generator.integer()),
    ),
  42: drawBelow,
  43: (request) =>
    request.setFloatResult(
      draw(request, (generator) => generator.float()),
      false,
    ),
  44: (request) =>
    request.setFloatResult(
      draw(request, (generator) => generator.double()),
      true,
    ),
};

const CONSOLES: Record<"mars" | "spim", Services> = { mars: {}, spim: SPIM_CONSOLE };

function unknownService(number: number): Trap {
  const message = t("There is no syscall {0}. Put the number of a service in $v0 first, as in li $v0, 10.", number);
  return new Trap(Cause.Syscall, message);
}

/** MARS's syscalls. */
export class System implements Part<SystemState> {
  private readonly state: SystemState;

  constructor(
    private readonly cpu: BaseCpu,
    private readonly host: Host,
  ) {
    const { heapStart, data } = cpu.machine.memory;
    const heap = heapStart ?? data.base + data.size;
    // MARS would let the heap overwrite static data that reaches this far.
    const staticEnds = cpu.program.data
      .map(({ address, bytes }) => address + bytes.length)
      .filter((end) => end <= data.base + data.size);
    this.state = {
      heap: 4 * Math.ceil(Math.max(heap, ...staticEnds) / 4),
      generators: new Map(),
      unseeded: undefined,
      unread: new Uint8Array(0),
    };
  }

  save(): SystemState {
    return { ...this.state };
  }

  restore(state: SystemState): void {
    Object.assign(this.state, state);
  }

  call(x: Execution): void {
    const request = new Request(this.cpu, x, this.host, this.state);
    const number = request.get(Reg.V0);
    const service = CONSOLES[runtimeOf(this.cpu.machine).console][number] ?? SERVICES[number];
    if (!service) throw unknownService(number);
    service(request);
  }
}
