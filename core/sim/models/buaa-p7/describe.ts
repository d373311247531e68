/** What the microsystem adds to the pipeline's description: CP0, the lines, the timers, and the test bench's ports. */
import { hex32 } from "../../../base/bits";
import { msg, sentences, t } from "../../../base/l10n";
import { Reg } from "../../../isa/registers";
import { contains } from "../../../machine/machine";
import type { Execution } from "../../execute/op";
import type { Description, Group, Signal, Wire } from "../../inspect/description";
import { bitFields, bus, control, data, isBus } from "../../inspect/signals";
import { nameOf } from "../../inspect/wording";
import { Cause, CAUSE_NAMES } from "../../trap";
import { previewId, previewMem } from "../five-stage/preview";
import { allowedLines, cp0RegisterOf, Cp0Use, cp0UseOf, epcOf, EXL, IE, Line, SR_BITS } from "./cp0";
import type { MicrosystemCpu } from "./cpu";
import { HANDLER, isDevice, nameOfLine, timerAt, type Exception } from "./exceptions";
import { GENERATOR } from "./generator";
import { CTRL_MODE, type Timer } from "./timer";

const LINES = [Line.Timer0, Line.Timer1, Line.Generator];
const TIMER_STATES = ["IDLE", "LOAD", "CNT", "INT"];

function exceptionNow(cpu: MicrosystemCpu): Exception | undefined {
  return cpu.exceptionAt(cpu.mem.clone());
}

function namesOfLines(lines: number): string | undefined {
  const names = LINES.map((line, index) => (lines & line ? ["Timer0", "Timer1", "interrupt"][index] : ""));
  return names.filter(Boolean).join(", ") || undefined;
}

/** The lines just before the edge, by when the bench has answered a store to the generator. */
function linesNow(cpu: MicrosystemCpu): number {
  const { stored } = previewMem(cpu);
  const isLowered = stored && contains(GENERATOR, stored.address) && !cpu.generator.lineAfterStore(cpu.cycle);
  return isLowered ? cpu.lines & ~Line.Generator : cpu.lines;
}

function cp0Group({ registers }: MicrosystemCpu): Group {
  const [status, cause] = [(): number => registers[Reg.Status], (): number => registers[Reg.Cause]];
  const lines = (name: string, word: () => number): Wire =>
    control(name, 6, () => word() >> 10, { meaning: () => namesOfLines(word()) });
  const flag = (name: string, read: () => number, whenSet: string): Wire =>
    control(name, 1, () => read() !== 0, { meaning: () => (read() ? t(whenSet) : undefined) });
  const code = (): Cause => (cause() >> 2) & 31;
  return {
    name: "CP0",
    signals: [
      bitFields("SR", [
        [10, lines("IM", status)],
        [1, flag("EXL", () => status() & EXL, msg("in the handler"))],
        [0, flag("IE", () => status() & IE, msg("interrupts enabled"))],
      ]),
      bitFields("Cause", [
        [31, flag("BD", () => cause() >>> 31, msg("in a delay slot"))],
        [10, lines("IP", cause)],
        [2, { ...data("ExcCode", 5, code, { meaning: () => CAUSE_NAMES[code()] }), radix: "dec" }],
      ]),
      data("EPC", 32, () => registers[Reg.Epc]),
    ],
  };
}

function lineGroup(cpu: MicrosystemCpu): Group {
  const line = (name: string, bit: Line): Wire => {
    const isHigh = (): boolean => (linesNow(cpu) & bit) !== 0;
    const meaning = (): string | undefined =>
      isHigh() && !(allowedLines(cpu.registers) & bit) ? t("masked") : undefined;
    return control(name, 1, isHigh, { meaning });
  };
  const code = (): string | undefined => CAUSE_NAMES[exceptionNow(cpu)?.code ?? Cause.Fatal];
  return {
    name: msg("Interrupts"),
    signals: [
      data("macroscopic_pc", 32, () => cpu.macroscopicPc, {
        meaning: () => (cpu.slot.isNext ? t("in a delay slot") : undefined),
      }),
      line("Timer0_IRQ", Line.Timer0),
      line("Timer1_IRQ", Line.Timer1),
      line("interrupt", Line.Generator),
      control("Req", 1, () => exceptionNow(cpu) !== undefined, { meaning: code }),
    ],
  };
}

function timerGroup(cpu: MicrosystemCpu, timer: Timer, index: number): Group {
  const { fields } = timer;
  const name = `Timer${index}`;
  const mode = (): string => (fields.ctrl & CTRL_MODE ? t("periodic") : t("one shot"));
  return {
    name,
    signals: [
      bus(`${name}_CTRL`, [
        control("IM", 1, () => fields.ctrl >> 3),
        control("Mode", 2, () => fields.ctrl >> 1, { meaning: mode }),
        control("Enable", 1, () => fields.ctrl),
      ]),
      data(`${name}_PRESET`, 32, () => fields.preset),
      data(`${name}_COUNT`, 32, () => timer.countIn(cpu.cycle)),
      control(`${name}_state`, 2, () => fields.state, { meaning: () => TIMER_STATES[fields.state] }),
      control(`${name}_request`, 1, () => fields.request),
    ],
  };
}

const PC_SOURCES = ["PC + 4", msg("branch"), msg("handler"), "EPC"];

/** The pipeline leaves next_pc open when MEM flushes it. Here that always has a known target. */
function withNextPc(cpu: MicrosystemCpu, group: Group): Group {
  const source = (): number => {
    const { traps, redirection } = previewMem(cpu);
    return traps ? 2 : redirection !== undefined ? 3 : Number(previewId(cpu).taken);
  };
  const signals = group.signals.flatMap((signal) => {
    if (signal.name !== "next_pc" || isBus(signal)) return signal;
    return [
      data("next_pc", 32, () => previewMem(cpu).redirection ?? signal.read()),
      control("PCSrc", 2, source, { meaning: () => t(PC_SOURCES[source()]) }),
    ];
  });
  return { ...group, signals };
}

/** What only the datapath drawing needs. */
function drawn(cpu: MicrosystemCpu): Signal[] {
  const cp0Uses = (name: string, stage: () => Execution): Signal =>
    bus(name, [
      control("mfc0", 1, () => cp0UseOf(stage().op) === Cp0Use.Read),
      control("mtc0", 1, () => cp0UseOf(stage().op) === Cp0Use.Write),
      control("any", 1, () => cp0UseOf(stage().op) !== Cp0Use.None),
    ]);
  const reaches = (name: string, isThere: (address: number) => boolean): Wire =>
    control(name, 1, () => (cpu.mem.op.loads || cpu.mem.op.stores) && !exceptionNow(cpu) && isThere(cpu.mem.result));
  return [
    cp0Uses("ID_cp0_uses", () => cpu.id),
    cp0Uses("EXE_cp0_uses", () => cpu.exe),
    cp0Uses("MEM_cp0_uses", () => cpu.mem),
    bus("bridge_uses", [
      reaches("device", isDevice),
      reaches("timer0", (address) => timerAt(address) === 0),
      reaches("timer1", (address) => timerAt(address) === 1),
      reaches("generator", (address) => contains(GENERATOR, address)),
    ]),
  ];
}

function explainException(cpu: MicrosystemCpu, exception: Exception): string {
  const { isNext } = cpu.slot;
  const facts = [`${exception.code} (${CAUSE_NAMES[exception.code]})`, hex32(epcOf(cpu.macroscopicPc, isNext))];
  const effect = isNext
    ? t("ExcCode becomes {0}; it is in a delay slot, so BD is 1 and EPC is its branch, {1}.", ...facts)
    : t("ExcCode becomes {0} and EPC {1}, and the handler is fetched next.", ...facts);
  return sentences(exception.why(), cpu.obstacle() ?? effect);
}

/** What the system does in this cycle, if that is more notable than what the pipeline does. */
function explainSystem(cpu: MicrosystemCpu): string | undefined {
  const exception = exceptionNow(cpu);
  if (exception) return explainException(cpu, exception);
  if (cpu.fetching.pc === HANDLER && cpu.macroscopicPc === HANDLER && cpu.registers[Reg.Status] & EXL) {
    return t("The pipeline has been emptied, and IF fetches the handler's first instruction.");
  }
  const { mem, stored } = previewMem(cpu);
  const use = cp0UseOf(mem.op);
  const register = cp0RegisterOf(mem.op);
  if (use === Cp0Use.Return) {
    return t("eret clears EXL and goes to EPC, {0}. It has no delay slot.", hex32(cpu.registers[Reg.Epc]));
  }
  if (use === Cp0Use.Write) {
    if (register === Reg.Status) return t("{0} writes {1} to {2}.", nameOf(mem), hex32(mem.b & SR_BITS), "SR");
    if (register === Reg.Epc) return t("{0} writes {1} to {2}.", nameOf(mem), hex32(mem.b), "EPC");
    return t("mtc0 changes nothing: only SR and EPC can be written.");
  }
  if (stored && linesNow(cpu) !== cpu.lines)
    return t("{0} answers the interrupt generator, whose line falls.", nameOf(mem));
  const risen = cpu.lines & ~cpu.registers[Reg.Cause];
  return risen ? t("The line of {0} has risen, but SR does not allow an interrupt.", nameOfLine(risen)) : undefined;
}

export function describeMicrosystem(cpu: MicrosystemCpu, pipeline: Description): Description {
  const own = [cp0Group(cpu), lineGroup(cpu), ...cpu.timers.map((timer, index) => timerGroup(cpu, timer, index))];
  const shared = pipeline.groups.map((group) => withNextPc(cpu, group));
  const signalsOf = (groups: readonly Group[]): Signal[] => groups.flatMap(({ signals }) => signals);
  return {
    ...pipeline,
    signals: [...signalsOf(shared), ...pipeline.latches.map(({ signal }) => signal), ...signalsOf(own)],
    drawingSignals: [...pipeline.drawingSignals, ...drawn(cpu)],
    groups: [...own.map((group) => ({ ...group, leads: true })), ...shared],
    stages: () =>
      pipeline.stages().map((state) => {
        const isVictim = state.stage === "MEM" && state.fetched && exceptionNow(cpu);
        return isVictim ? { ...state, status: "flushed" } : state;
      }),
    explain: () => explainSystem(cpu) ?? pipeline.explain(),
  };
}
