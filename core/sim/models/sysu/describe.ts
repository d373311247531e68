import { binary, hex32, signExtend } from "../../../base/bits";
import { msg, t } from "../../../base/l10n";
import { FIELDS, readField } from "../../../isa/instruction";
import { Reg } from "../../../isa/registers";
import { hiLoRegisters } from "../../execute/decode";
import type { Execution } from "../../execute/op";
import { firstOperand, resolve, secondOperand } from "../../execute/phases";
import { controlWire, links, signExtends } from "../../inspect/controls";
import { usesBus } from "../../inspect/describe-uses";
import type { Description, Latch, Wire } from "../../inspect/description";
import { control, data, registerNumber } from "../../inspect/signals";
import { describeAlu, describeJump, describeWrite, nameOf } from "../../inspect/wording";
import { basys3 } from "./board";
import { State, SYSU_CONTROLS } from "./controls";
import type { SysuCpu } from "./cpu";

/** By code: the state's name, its stage, and the states that can follow. */
const STATES: readonly [string, string, State[]][] = [
  ["IF", "IF", [State.Decode]],
  ["ID", "ID", [State.ExeAlu, State.ExeBranch, State.ExeAddress, State.Fetch]],
  ["EXE_LS", "EXE", [State.Mem]],
  ["MEM", "MEM", [State.WbLoad, State.Fetch]],
  ["WB_LD", "WB", [State.Fetch]],
  ["EXE_BR", "EXE", [State.Fetch]],
  ["EXE_AL", "EXE", [State.WbAlu]],
  ["WB_AL", "WB", [State.Fetch]],
];

/** The instruction as the next-PC logic sees it in this cycle. */
function resolved(cpu: SysuCpu): Execution {
  const x = cpu.now.clone();
  if (x.op.transfers && cpu.latches.state === State.Fetch) {
    [x.a, x.b] = [cpu.registers[x.op.rs], cpu.registers[x.op.rt]];
    resolve(x, cpu.registers);
  }
  x.taken = x.op.routine.resolve ? x.taken : cpu.isTaken(cpu.aluResult);
  return x;
}

function explain(cpu: SysuCpu): string {
  const { now, latches } = cpu;
  const name = nameOf(now);
  switch (latches.state) {
    case State.Fetch:
      return t("IR takes {0} from the ROM at {1}.", name, hex32(now.pc));
    case State.Decode:
      if (now.op.halts) return t("halt is decoded: PCWre stays 0, so the PC never moves again.");
      return cpu.isLastState ? describeJump(now) : t("{0} is decoded; its registers go into ADR and BDR.", name);
    case State.ExeBranch:
      return describeJump(resolved(cpu));
    case State.ExeAlu:
    case State.ExeAddress:
      return describeAlu(Object.assign(now.clone(), { result: cpu.aluResult }));
    case State.Mem:
      return now.op.loads
        ? t("{0} reads {1} from {2} into DBDR.", name, hex32(cpu.ramOutput), hex32(latches.aluOut))
        : t("{0} stores {1} at {2}.", name, hex32(now.b), hex32(latches.aluOut));
    case State.WbAlu:
    case State.WbLoad:
      return describeWrite(cpu.program, now);
  }
}

function dataLatches(cpu: SysuCpu): Latch[] {
  const { now, latches } = cpu;
  const executing = [State.ExeAlu, State.ExeAddress, State.ExeBranch];
  const latch = (signal: Wire, isLive: () => boolean): Latch => ({
    name: signal.name,
    signal,
    isLive,
    fetched: () => (isLive() ? cpu.current() : undefined),
  });
  const isIn =
    (...states: State[]) =>
    (): boolean =>
      states.includes(latches.state);
  return [
    latch(
      data("IR", 32, () => now.op.word, { meaning: () => nameOf(now) }),
      () => true,
    ),
    latch(
      data("ADR", 32, () => now.a),
      isIn(...executing),
    ),
    latch(
      data("BDR", 32, () => now.b),
      () => isIn(...executing)() || (latches.state === State.Mem && now.op.stores),
    ),
    latch(
      data("ALUoutDR", 32, () => latches.aluOut),
      isIn(State.Mem),
    ),
    latch(
      data("DBDR", 32, () => latches.dataBus),
      isIn(State.WbAlu, State.WbLoad),
    ),
  ];
}

function controls(cpu: SysuCpu): Wire[] {
  const { now, latches } = cpu;
  const fixed = SYSU_CONTROLS.map((spec) => controlWire(spec, cpu.machine, () => now.op));
  const whenTaken = (wire: Wire): Wire => ({
    ...wire,
    read: () => (resolved(cpu).taken ? wire.read() : 0),
    meaning: () => (resolved(cpu).taken ? wire.meaning?.() : "PC + 4"),
  });
  return [
    control("PCWre", 1, () => cpu.isLastState && !now.op.halts),
    control("RegWre", 1, () => cpu.isLastState && now.dest >= 0),
    control("mWR", 1, () => latches.state === State.Mem && now.op.stores),
    ...fixed.map((wire) => (wire.name === "PCSrc" ? whenTaken(wire) : wire)),
    control("IRWre", 1, () => 1),
  ];
}

export function describeSysu(cpu: SysuCpu): Description {
  const { now, latches, registers, machine } = cpu;
  const stateName = (): string => STATES[latches.state][0];
  const state = control("state", 3, () => latches.state, { meaning: stateName });
  const pc = data("PC", 32, () => now.pc);
  const nextPc = data("nextPC", 32, () => (resolved(cpu).taken ? resolved(cpu).target : now.pc + 4));
  const [rs, rt] = [
    registerNumber("rs", cpu.program, () => now.op.rs),
    registerNumber("rt", cpu.program, () => now.op.rt),
  ];
  const readData = [rs, rt].map((number, index) => data(`ReadData${index + 1}`, 32, () => registers[number.read()]));
  const writtenRegister = (): number => (now.op.destName ? now.writePort : Reg.Ra);
  const result = data("result", 32, () => cpu.aluResult);
  const dataBus = data("DB", 32, () => (now.op.loads ? cpu.ramOutput : cpu.aluResult));

  const registerFile = [
    rs,
    rt,
    registerNumber("rd", cpu.program, () => readField(now.op.word, FIELDS.rd)),
    ...readData,
    registerNumber("WriteReg", cpu.program, writtenRegister),
    data("WriteData", 32, () => (links(now.op) ? now.pc + 4 : latches.dataBus)),
  ];
  const arithmetic = [
    data("extend", 32, () => (signExtends(now.op) ? signExtend(now.op.word, 16) : now.op.word & 0xffff)),
    data("ALU_A", 32, () => firstOperand(now)),
    data("ALU_B", 32, () => secondOperand(now)),
    result,
    control("zero", 1, () => cpu.aluResult === 0),
    control("sign", 1, () => cpu.aluResult < 0),
  ];
  const ram = [
    data("DataOut", 32, () => (now.op.loads ? cpu.ramOutput : 0), { dontCare: () => !now.op.loads }),
    dataBus,
  ];
  const [allLatches, allControls] = [dataLatches(cpu), controls(cpu)];

  return {
    signals: [
      state,
      pc,
      ...allLatches.map(({ signal }) => signal),
      ...allControls,
      nextPc,
      ...registerFile,
      ...arithmetic,
      ...ram,
    ],
    drawingSignals: [usesBus("IR_uses", () => resolved(cpu))],
    latches: allLatches,
    groups: [
      { name: msg("Control signals"), signals: [state, ...allControls] },
      { name: "PC", signals: [pc, nextPc] },
      { name: msg("Register file"), signals: registerFile },
      { name: "ALU", signals: arithmetic },
      { name: msg("Data RAM"), signals: ram },
    ],
    stateMachine: {
      states: STATES.map(([name, , next], code) => ({
        name,
        code: binary(code, 3),
        next: next.map((to) => STATES[to][0]),
      })),
      current: stateName,
    },
    board: basys3([pc, nextPc], [rs, readData[0]], [rt, readData[1]], [result, dataBus]),
    specialRegisters: hiLoRegisters(machine.isa.own),
    stages: () =>
      ["IF", "ID", "EXE", "MEM", "WB"].map((stage) =>
        stage === STATES[latches.state][1] && cpu.isWorking
          ? { stage, status: "active", fetched: cpu.current() }
          : { stage, status: "idle" },
      ),
    forwards: () => [],
    explain: () => explain(cpu),
    stallCounts: () => [],
  };
}
