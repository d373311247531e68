/**
 * The life of one launch, as the debug client sees it. core/debug knows how to move through a run, and requests/ what
 * each request means; this file turns the outcome of a move into events.
 *
 * - A session is new, then started, then closed. While started, it is stopped, running a move, or in a move that waits
 *   for input.
 * - There is one move at a time, and a new one replaces the old. Values can be edited only when there is none.
 * - Before every `stopped` event, the console is flushed and a snapshot is sent, so the client never shows a stop with
 *   old output or an old picture.
 * - A fault stops instead of ending the session, as does the program's end with `stopAtEnd`, so that the user can look
 *   around and go back. Going forward from an ending that has been shown ends the session.
 */
import type { DebugProtocol } from "@vscode/debugprotocol";
import { hex32 } from "../core/base/bits";
import { InputError, messageOf } from "../core/base/diagnostics";
import { t } from "../core/base/l10n";
import { formatComparison, summarise } from "../core/compare/report";
import { comparisonViews } from "../core/compare/view";
import { unitPathOf } from "../core/cosim/hierarchy";
import { instanceAt, instancesIn } from "../core/cosim/line-values";
import { refuseEdit } from "../core/cosim/own-memory";
import { WhyChain } from "../core/cosim/why/chain";
import type { VerilogPlace } from "../core/debug/breakpoints";
import type { Assignment } from "../core/debug/edits";
import type { TakenException } from "../core/debug/exceptions";
import type { Stop } from "../core/debug/run-control";
import { WatchScope } from "../core/debug/scope";
import type { Storage } from "../core/debug/storage";
import type { Work } from "../core/debug/timeline";
import { fetchedAddress } from "../core/machine/machine";
import { wordAt } from "../core/machine/program";
import type { Cpu, Ending } from "../core/sim/cpu";
import { describeEnding } from "../core/sim/inspect/endings";
import { bitmapOf } from "../core/view/bitmap";
import { buildSnapshot } from "../core/view/build-snapshot";
import { describeChange } from "../core/view/changed-files";
import { instructionView } from "../core/view/instruction";
import type { Radix } from "../core/view/radix";
import type { Snapshot } from "../core/view/snapshot";
import { Stops } from "../core/view/stops";
import { THREAD_ID, type Client } from "./client";
import { firstStop } from "./comparison";
import { DebugConsole } from "./console";
import { Debuggee } from "./debuggee";
import { finalViews } from "./final-views";
import type { Launch } from "./launch";
import { References } from "./references";
import { Scheduler } from "./scheduler";
import { Screen } from "./screen";
import { Sources } from "./sources";
import { findingsOf, stoppedBodyOf, type Finding } from "./stop-report";

/** `forward` is a move that ends the session when it starts from the program's end. */
export type MoveKind = "forward" | "other";

/** Milliseconds between two reports of how far a long run has got. */
const RUNNING_INTERVAL = 250;
/** The newest lines of typed input that a snapshot holds. */
const SHOWN_LINES = 12;

/** One launch: whether the program is running, waiting or stopped, and the events that say so. */
export class Session {
  readonly console: DebugConsole;
  readonly sources: Sources;
  readonly debuggee: Debuggee;
  readonly stops: Stops;
  readonly screen: Screen;
  readonly why?: WhyChain;
  readonly references = new References();
  /** The memory references that the client has read, to be told of edits. */
  readonly memoryReferences = new Map<string, number>();
  radix: Radix;
  isWaitingForInput = false;
  /** Where the client was last told that the top frame is. */
  shownTop?: string;
  /** The exception that the last stop was for. */
  exception: TakenException | undefined;
  /** The line of the user's Verilog that the last stop is on. It is then the top frame. */
  verilogPlace: VerilogPlace | undefined;
  private readonly scheduler: Scheduler<Stop>;
  private readonly verdictViews?: Pick<Snapshot, "verdict" | "difference">;
  private state: "new" | "started" | "closed" = "new";
  private kind: MoveKind = "forward";
  /** Whether the user has been shown the ending that the run stands at. */
  private hasShownEnding = false;
  private hasExplainedInput = false;
  private lastReport = 0;
  private hasToldOfEdit = false;
  private findings: readonly Finding[] = [];
  private verdictStop?: Stop;

  constructor(
    private readonly client: Client,
    readonly launch: Launch,
  ) {
    this.radix = launch.attributes.radix ?? "hex";
    this.console = new DebugConsole(client);
    this.sources = new Sources(client, launch);
    this.scheduler = new Scheduler({
      done: (stop) => this.arrive(stop),
      turnTook: (milliseconds) => this.debuggee.timeline.pace(milliseconds),
      yielded: (wakesAt) => this.reportProgress(wakesAt),
      needsInput: () => this.waitForInput(),
      failed: (error) => {
        this.console.say(
          t("MIPS Lab itself has failed, and not your program: {0}", messageOf(error)),
          undefined,
          "stderr",
        );
        this.terminate(1);
      },
    });
    this.debuggee = new Debuggee(
      launch,
      this.console,
      this.sources,
      (milliseconds) => this.scheduler.sleep(milliseconds),
      client,
    );
    const { program, files, comparison, attributes } = launch;
    this.screen = new Screen(
      client,
      this.debuggee.timeline,
      launch.own ? undefined : bitmapOf(program.machine, files.read(program.file)),
    );
    this.stops = new Stops(this.cpu);
    this.why = launch.own && new WhyChain(launch.own, this.debuggee.timeline);
    this.verdictViews = comparison && comparisonViews(comparison, program.file, attributes);
  }

  get cpu(): Cpu {
    return this.debuggee.cpu;
  }

  get isStopped(): boolean {
    return this.state === "started" && !this.scheduler.isBusy;
  }

  get isDebugging(): boolean {
    return !this.launch.attributes.noDebug;
  }

  get isRunning(): boolean {
    return this.scheduler.isBusy && !this.isWaitingForInput;
  }

  /** What names mean on a line of the user's Verilog, or else in a frame. Frames count from 1. */
  scopeOf(frameId = 1, source?: { path: string; line: number }): WatchScope {
    const { sources, launch, verilogPlace } = this;
    const isFile = (file: string): boolean => sources.isSameFile(file, this.client.pathOf(String(source?.path)));
    const instances = source && launch.own ? instancesIn(launch.own.cpu.rig, isFile, verilogPlace?.unit) : [];
    const instance =
      source && instances.length > 0 ? instanceAt(instances, sources.lineOf(source, source.line).line) : undefined;
    const unit = instance ? unitPathOf(instance.place) : this.unitOf(frameId);
    return unit === undefined ? this.debuggee.scope : new WatchScope(this.cpu, unit);
  }

  /** The path of a frame's instance, if it is a frame of the user's Verilog. */
  unitOf(frameId?: number): string | undefined {
    return frameId === 1 ? this.verilogPlace?.unit : undefined;
  }

  start(): void {
    if (this.state !== "new") return;
    this.state = "started";
    const { attributes, comparison } = this.launch;
    const { own } = this.launch;
    const isWanted = !own || (attributes.compareWith !== undefined && own.comparison.difference !== undefined);
    const stop = comparison && isWanted ? firstStop(comparison, attributes) : undefined;
    if (comparison) this.console.say(own ? summarise(comparison) : formatComparison(comparison).trimEnd());
    if (stop && this.isDebugging) this.move(this.toVerdict(stop.cycle, stop.note), "other");
    else this.move(this.debuggee.runControl.enter(this.isDebugging && attributes.stopOnEntry === true), "forward");
  }

  /** Replaces any move that is under way. `work` is made only then, as it starts from where that one is left. */
  request(work: () => Work<Stop>, kind: MoveKind): void {
    if (this.state !== "started") throw new InputError(t("The program is not running."));
    const { ending } = this.cpu;
    if (kind === "forward" && this.hasShownEnding && ending) return this.terminate(ending.exitCode);
    this.halt();
    this.move(work(), kind);
  }

  pause(): void {
    if (this.scheduler.isBusy) this.arrive(this.halt() ?? { reason: "pause" });
  }

  /** For after the input queue has got a line, or its end. */
  inputCame(): void {
    if (!this.isWaitingForInput) return;
    this.isWaitingForInput = false;
    this.console.renewBudget();
    this.scheduler.resume();
  }

  /** Changes the CPU. `storage` is what gets a new value, if anything does. */
  edit(assignment: Assignment, storage?: Storage): void {
    if (this.scheduler.isBusy) throw new InputError(t("Pause the program before changing a value."));
    if (this.launch.own) refuseEdit();
    this.tell(this.debuggee.edit(assignment, storage));
    this.hasShownEnding &&= this.debuggee.runControl.isOver;
    this.sendSnapshot();
    this.client.send("invalidated", { areas: ["variables"] });
    if (!storage || !("address" in storage)) return;
    for (const [memoryReference, base] of this.memoryReferences) {
      this.client.send("memory", { memoryReference, offset: storage.address - base, count: storage.size });
    }
  }

  /** Goes on from another instruction, without running those between. */
  setPc(pc: number): void {
    const { program } = this.cpu;
    if (pc % 4 !== 0 || wordAt(program, fetchedAddress(program.machine, pc)) === undefined)
      throw new InputError(t("The program has no instruction at {0}.", hex32(pc)));
    this.edit((cpu) => void cpu.setPc(pc));
    this.debuggee.moves.level = 0;
    this.stopped({ reason: "goto", description: t("Paused at the chosen instruction") });
  }

  /** `text` is what the editor now has for a file. Without it, the disk is asked. */
  noticeEdits(file?: string, text?: string): void {
    const { edited } = this.sources;
    if (file !== undefined && text !== undefined) edited.report(file, text);
    else edited.lookAtDisk();
    const changed = edited.all.find(({ lines }) => lines);
    if (changed && !this.hasToldOfEdit && this.isDebugging) this.console.say(describeChange(changed.path));
    this.hasToldOfEdit = changed !== undefined;
    if (text !== undefined && this.isStopped) this.sendSnapshot();
  }

  terminate(exitCode?: number): void {
    if (this.state === "closed") return;
    this.close();
    if (exitCode !== undefined) this.client.send("exited", { exitCode });
    this.client.send("terminated", undefined);
  }

  close(): void {
    this.state = "closed";
    this.halt();
    this.console.flush();
    this.debuggee.close();
  }

  private *toVerdict(cycle: number, note: string): Work<Stop> {
    yield* this.debuggee.moves.toCycle(cycle);
    return (this.verdictStop = { reason: "goto", note });
  }

  private move(work: Work<Stop>, kind: MoveKind): void {
    this.kind = kind;
    this.hasShownEnding = false;
    this.findings = [];
    this.lastReport = performance.now();
    this.console.renewBudget();
    this.debuggee.renewWriteLog();
    this.debuggee.runControl.replaysInRealTime = this.screen.isOn;
    this.scheduler.start(work);
  }

  private halt(): Stop | undefined {
    this.scheduler.cancel();
    this.isWaitingForInput = false;
    this.debuggee.dialogs.forget();
    return this.debuggee.runControl.abandon();
  }

  private arrive(stop: Stop): void {
    this.console.flush();
    this.noticeEdits();
    this.debuggee.moves.level = stop.level ?? Infinity;
    this.exception = stop.hits?.find(({ exception }) => exception)?.exception;
    this.verilogPlace = stop.place ?? stop.hits?.find(({ sighting }) => sighting?.place)?.sighting?.place;
    const { ending } = this.cpu;
    const findings = findingsOf(this.cpu, stop);
    this.tell(findings);
    // The panel shows a comparison's verdict in full already.
    if (stop === this.verdictStop) this.findings = [];
    this.sendSnapshot();
    if (stop.reason === "ending" && ending) this.end(ending);
    else this.stopped(stoppedBodyOf(stop, findings));
  }

  private end(ending: Ending): void {
    const text = describeEnding(ending);
    const isFault = ending.stop === "fault";
    this.hasShownEnding = true;
    if (isFault) this.console.say(text, this.sources.locateAddress(ending.address, true), "stderr");
    else this.console.say(text);
    const stays = isFault || this.launch.attributes.stopAtEnd || this.kind !== "forward";
    if (!stays || !this.isDebugging) return this.terminate(ending.exitCode);
    if (isFault && this.debuggee.typedLines.at(-1)?.cycle === this.cpu.cycle)
      this.console.say(t("[To type it again, enter :retype here, or click it in the CPU panel.]"));
    this.debuggee.moves.level = isFault ? Infinity : 0;
    this.stopped(
      isFault
        ? { reason: "exception", description: t("Paused on a fault"), text }
        : { reason: "end", description: t("The program has ended"), text },
    );
  }

  /** In the console, and in the snapshots until the next move or edit. */
  private tell(findings: readonly Finding[]): void {
    this.findings = findings;
    for (const { text, by = this.cpu.current(), isError } of findings) {
      if (isError) this.console.say(text, undefined, "stderr");
      else this.console.say(text, this.sources.locateAddress(by.address, true));
    }
  }

  private stopped(body: DebugProtocol.StoppedEvent["body"]): void {
    this.client.send("stopped", { ...body, threadId: THREAD_ID, allThreadsStopped: true });
  }

  /** `isNewStop` is false where only the answer to a question has changed. */
  sendSnapshot(isNewStop = true): void {
    if (isNewStop) this.stops.note();
    this.screen.send();
    const built = buildSnapshot(this.debuggee.timeline, this.status());
    const { own } = this.launch;
    const snapshot: Snapshot = {
      ...built,
      latches: own?.description.buses?.compared(built.latches, own.wrongWrite !== undefined) ?? built.latches,
      final: this.isDebugging ? undefined : finalViews(this.debuggee, this.stops, this.radix),
      notices: this.findings.map(({ text, by, cycle }) => ({
        text,
        cycle,
        instruction: by && instructionView(this.cpu.program, by),
      })),
      why: this.why?.view,
      typedLines: this.debuggee.typedLines.slice(-SHOWN_LINES),
    };
    if (this.debuggee.dialogs.isShowing)
      Object.assign(snapshot, { isInDialog: true, sentence: t("The program is waiting for its dialog.") });
    this.client.send("mips-lab/snapshot", this.sources.updated({ ...snapshot, ...this.verdictViews }));
  }

  private status(): Snapshot["status"] {
    if (this.isWaitingForInput) return "input";
    if (!this.debuggee.runControl.isOver) return "stopped";
    return this.cpu.ending?.stop === "fault" ? "fault" : "ended";
  }

  private reportProgress(wakesAt: number): void {
    this.console.trickle();
    if (!this.debuggee.runControl.isSearching) this.screen.trickle(wakesAt);
    if (performance.now() - this.lastReport < RUNNING_INTERVAL) return;
    this.lastReport = performance.now();
    this.client.send("mips-lab/running", { cycle: this.cpu.cycle });
  }

  private waitForInput(): void {
    this.isWaitingForInput = true;
    this.console.flush();
    if (this.debuggee.dialogs.isShowing) return this.sendSnapshot();
    const hint = t(
      "[Waiting for input: type a line below. :input alone is an empty line, :eof ends the input, and :retype takes back the last line.]",
    );
    this.console.say(this.hasExplainedInput ? t("[Waiting for input]") : hint);
    this.hasExplainedInput = true;
    this.sendSnapshot();
  }
}
