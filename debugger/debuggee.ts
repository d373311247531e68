import { messageOf } from "../core/base/diagnostics";
import { t } from "../core/base/l10n";
import type { OpenFiles } from "../core/base/platform";
import { COSIMULATION_LIMITS } from "../core/cosim/open";
import { statementOf } from "../core/debug/accesses";
import type { Hit } from "../core/debug/breakpoints";
import type { Assignment } from "../core/debug/edits";
import { InputQueue } from "../core/debug/input";
import { Moves } from "../core/debug/moves";
import type { InputLine } from "../core/debug/recording";
import { RunControl } from "../core/debug/run-control";
import { WatchScope } from "../core/debug/scope";
import { storageName, type Storage } from "../core/debug/storage";
import { Timeline } from "../core/debug/timeline";
import { formatWrite, WRITE_LOG_INTEREST, writeLogObserver, type Write } from "../core/formats/write-log";
import { takesParts } from "../core/machine-file/part-options";
import type { Program } from "../core/machine/program";
import type { Cpu } from "../core/sim/cpu";
import type { FetchedInstruction } from "../core/sim/inspect/description";
import { createCpu } from "../core/sim/models/registry";
import { SILENT_HOST, type Host } from "../core/sim/system/host";
import { disk, path } from "../host/platform";
import type { Client } from "./client";
import type { DebugConsole } from "./console";
import { Dialogs } from "./dialogs";
import type { Launch } from "./launch";
import type { Sources } from "./sources";
import type { Finding } from "./stop-report";

/** The most lines of the write log in one move. After them it stops listening, and the run regains its full speed. */
const LOGGED_WRITES = 1000;

/** How far a CPU that is clocked on after its ending goes, so that the effects of a difference can be followed. */
const CYCLES_PAST_DIFFERENCE = 32;

/** Hardware has no ending, so a user's CPU may first differ after it. */
function endsBefore(cycle: number, program: Program, input = ""): boolean {
  if (cycle === 0) return false;
  const lines = new InputQueue(input);
  const cpu = createCpu(program, { ...SILENT_HOST, readLine: () => lines.readLine() });
  cpu.run(cycle);
  return cpu.cycle < cycle;
}

/** In the editor, a program has the keyboard with no set-up. Nothing shows of it until the program touches it. */
function withConsole(program: Program): Program {
  const { machine } = program;
  return takesParts(machine) && machine.console === undefined
    ? { ...program, machine: { ...machine, console: true } }
    : program;
}

/** The program on its CPU, with its history, wired to the console and to its folder. */
export class Debuggee {
  readonly timeline: Timeline;
  readonly cpu: Cpu;
  readonly runControl: RunControl;
  readonly moves: Moves;
  readonly scope: WatchScope;
  readonly input: InputQueue;
  readonly dialogs: Dialogs;
  private readonly files: OpenFiles;
  private readonly writeLog?: RunControl["liveListener"];
  private writesLeft = 0;

  constructor(
    { program, attributes, input, comparison, own }: Launch,
    private readonly console: DebugConsole,
    private readonly sources: Sources,
    sleep: (milliseconds: number) => void,
    client: Client,
  ) {
    this.input = new InputQueue(input);
    this.dialogs = new Dialogs(client, console, this.input, attributes.showsDialogs === true && input === undefined);
    this.files = disk.openFilesIn(path.dirname(program.file));
    const differsIn = comparison?.difference?.cycle ?? 0;
    const freeRunning = !own && endsBefore(differsIn, program, input);
    const create = (host: Host): Cpu => {
      const cpu = own?.cpu ?? createCpu(comparison ? program : withConsole(program), host);
      if (own) own.cpu.print = (text) => host.print(new TextEncoder().encode(text), "stdout");
      cpu.breakStage = attributes.breakStage === "IF" ? "fetch" : "commit";
      cpu.freeRunning = freeRunning;
      return cpu;
    };
    const world = this.world(sleep, !attributes.noDebug);
    // What Verilog prints is a log, which must not open the console as a program's output does.
    if (own) world.print = (bytes) => console.note(new TextDecoder().decode(bytes));
    this.timeline = new Timeline(create, world, own && COSIMULATION_LIMITS);
    this.cpu = this.timeline.cpu;
    this.runControl = new RunControl(
      this.timeline,
      (hit) => this.logHit(hit),
      freeRunning ? differsIn + CYCLES_PAST_DIFFERENCE : 0,
    );
    this.moves = new Moves(this.runControl, sources.map);
    this.scope = new WatchScope(this.cpu);
    if (attributes.writeLog ?? (program.machine.traits.logsWrites && !own)) {
      this.writeLog = { observer: writeLogObserver((write) => this.logWrite(write)), interest: WRITE_LOG_INTEREST };
    }
  }

  /** The lines that the user has given the program. A launch's own input cannot be corrected here. */
  get typedLines(): InputLine[] {
    return this.input.isTyped ? this.timeline.inputLines : [];
  }

  /** Changes the CPU, which drops the future. Gives what the user must know of that. */
  edit(assignment: Assignment, storage?: Storage): Finding[] {
    const { program } = this.cpu;
    const findings: Finding[] = [];
    let missedBy: FetchedInstruction | undefined;
    const wroteFiles = this.timeline.edit((cpu) => void (missedBy = assignment(cpu)), storage);
    this.runControl.forgetTallies();
    if (missedBy && storage) {
      const text = t(
        '"{0}" has already read {1}, and keeps the old value. To give it the new one, go back a few clocks and change it there.',
        statementOf(program, missedBy),
        storageName(program, storage),
      );
      findings.push({ text, by: missedBy });
    }
    if (wroteFiles) findings.push({ text: t("What the program wrote to files after this cycle stays written.") });
    return findings;
  }

  /** For just after an edit: every line from this cycle on is asked for again. */
  forgetLaterInput(): void {
    this.timeline.forgetUnreadLines();
    this.input.reopen();
  }

  renewWriteLog(): void {
    this.writesLeft = LOGGED_WRITES;
    this.runControl.liveListener = this.writeLog;
  }

  close(): void {
    this.files.closeAll();
  }

  private world(sleep: Host["sleep"], isDebugging: boolean): Host {
    const { console, dialogs, files, input, sources } = this;
    return {
      print: (bytes, stream) => console.print(bytes, stream),
      readLine: (dialog) => (dialog ? dialogs.ask(dialog) : input.readLine()),
      tell: (dialog) => dialogs.tell(dialog),
      now: Date.now,
      sleep,
      open: (path, mode) => files.open(path, mode),
      read: (descriptor, length) => files.read(descriptor, length),
      write: (descriptor, bytes) => files.write(descriptor, bytes),
      close: (descriptor) => files.close(descriptor),
      warn: (address, message, isSerious) => {
        console.log(t("Warning: {0}", message), sources.locateAddress(address), "stderr");
        if (isSerious && isDebugging) this.runControl.stopBeforeThisClock(t("This jump leaves the program."));
      },
    };
  }

  private logWrite(write: Write): void {
    if (this.writesLeft-- > 0) {
      this.console.log(formatWrite(write), this.sources.locateAddress(write.by.address));
    } else if (this.runControl.liveListener) {
      this.runControl.liveListener = undefined;
      this.cpu.interrupt();
      this.console.say(
        t(
          "[The write log is cut off after {0} lines, until the next stop. mips-lab run --writes gives all of it.]",
          LOGGED_WRITES,
        ),
      );
    }
  }

  private logHit({ breakpoint, start, sighting }: Hit): void {
    const line = sighting?.place ?? (start && this.sources.map.linesAt(start.address).at(start.level));
    const location = line && this.sources.locate(line);
    try {
      this.console.log(sighting?.message ?? breakpoint.message?.() ?? "", location);
    } catch (error) {
      this.console.log(messageOf(error), location, "stderr");
    }
  }
}
