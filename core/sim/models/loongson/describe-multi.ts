import { hex32 } from "../../../base/bits";
import { msg, t } from "../../../base/l10n";
import { hiLoRegisters } from "../../execute/decode";
import { compute } from "../../execute/phases";
import type { Description, StateMachine, Wire } from "../../inspect/description";
import { data } from "../../inspect/signals";
import { describeAlu, describeJump, describeWrite, nameOf } from "../../inspect/wording";
import { busesAsDrawn, busLatches, MULTI_BUSES } from "./buses";
import { endsInDecode } from "./controls";
import { State } from "./encodings";
import type { LoongsonMultiCpu } from "./multi";
import * as kit from "./signals";

const STATES: StateMachine["states"] = [
  { name: "IDLE", code: "0", next: ["FETCH"] },
  { name: "FETCH", code: "1", next: ["FETCH", "DECODE"] },
  { name: "DECODE", code: "2", next: ["EXE", "FETCH"] },
  { name: "EXE", code: "3", next: ["MEM"] },
  { name: "MEM", code: "4", next: ["MEM", "WB"] },
  { name: "WB", code: "5", next: ["FETCH"] },
];

function executed(cpu: LoongsonMultiCpu): LoongsonMultiCpu["idExe"] {
  const x = cpu.idExe.clone();
  compute(x, cpu.registers);
  return x;
}

function explain(cpu: LoongsonMultiCpu): string {
  const { state, previous } = cpu.control;
  switch (state) {
    case State.Idle:
      return t("The CPU idles for one cycle after reset.");
    case State.Fetch:
      return previous === State.Fetch
        ? t("The ROM answers with {0}, which goes into IF_ID.", nameOf(cpu.fetching))
        : t("The PC sends {0} to the ROM, which answers in the next cycle.", hex32(cpu.fetching.pc));
    case State.Decode: {
      const x = kit.decoded(cpu);
      return endsInDecode(x.op)
        ? describeJump(x)
        : t("{0} is decoded; its operands and controls go into ID_EXE.", nameOf(x));
    }
    case State.Exe:
      return describeAlu(executed(cpu));
    case State.Mem:
      return kit.explainMem(cpu, previous === State.Mem);
    case State.Wb:
      return describeWrite(cpu.program, cpu.memWb);
  }
}

export function describeMulti(cpu: LoongsonMultiCpu): Description {
  const { exeMem, memWb, control } = cpu;
  const isIn = (state: State) => (): boolean => control.state === state;
  const valid = (): number => (32 >> control.state) & 31;
  const over = (): number => {
    const memOver = exeMem.op.loads ? control.previous === State.Mem : control.state === State.Mem;
    return (+(control.previous === State.Fetch) << 4) | (valid() & 0b01101) | (+memOver << 1);
  };
  const stateName = (): string => STATES[control.state].name;
  const state: Wire = { name: "state", width: 3, radix: "dec", read: () => control.state, meaning: stateName };

  const latches = busLatches(cpu, MULTI_BUSES, (stage) => control.state === stage + 1);
  const [stateSignals, counters] = [[state, kit.perStage("over", over)], kit.programCounters(cpu)];
  const jump = kit.jumpBus(cpu, () => true);
  const write = kit.registerWrite(cpu, isIn(State.Wb), () => memWb.value);
  const port = kit.memoryPort(cpu, isIn(State.Mem));
  const [validity, reads] = [kit.perStage("valid", valid), kit.registerReads(cpu)];
  const aluResult = data("alu_result", 32, () => executed(cpu).result);

  return {
    signals: [
      ...stateSignals,
      ...counters,
      jump,
      ...latches.map(({ signal }) => signal),
      ...write,
      ...port,
      validity,
      ...reads,
      aluResult,
    ],
    drawingSignals: [...kit.drawn(cpu), ...busesAsDrawn(cpu, MULTI_BUSES)],
    latches,
    groups: [
      { name: msg("Handshake"), signals: [...stateSignals, validity] },
      { name: msg("Fetch and branch"), signals: [...counters, jump] },
      { name: msg("Register file and ALU"), signals: [...reads, aluResult, ...write] },
      { name: msg("Data RAM"), signals: port },
    ],
    stateMachine: { states: STATES, current: stateName },
    otherNames: kit.OTHER_NAMES,
    specialRegisters: hiLoRegisters(cpu.machine.isa.own),
    stages: () =>
      kit.STAGES.map((stage, index) =>
        control.state === index + 1 && cpu.isWorking
          ? { stage, status: "active", fetched: cpu.current() }
          : { stage, status: "idle" },
      ),
    forwards: () => [],
    explain: () => explain(cpu),
    stallCounts: () => [],
  };
}
