/**
 * "Why this value?" as the user works with it. A question is followed by itself, through the likeliest operand of each link, and
 * the user can turn the chain to another operand at any link.
 */
import { InputError } from "../../base/diagnostics";
import { t } from "../../base/l10n";
import type { VerilogPlace } from "../../debug/breakpoints";
import type { Storage } from "../../debug/storage";
import type { Timeline } from "../../debug/timeline";
import type { Operand } from "../../verilog/explain/explainer";
import { spanOf } from "../../verilog/syntax/source";
import { onesOf } from "../../verilog/values/logic";
import type { WhyView } from "../../view/why";
import type { Bits } from "../hierarchy";
import type { Cosimulation } from "../open";
import { Guide, type Doubt } from "./likeliest";
import { linkView } from "./link-view";
import { Links, type Link } from "./links";
import { Past } from "./past";
import { questionAbout, startOfDifference, type Start } from "./start";

/** How far a chain goes on by itself, in links and in cycles that are run again. */
const [MAX_LINKS, MAX_REPLAYED] = [16, 200_000];

interface Entry {
  readonly link: Link;
  readonly doubt?: Doubt;
  readonly likeliest?: Operand;
  followed?: Operand;
}

export class WhyChain {
  private entries: Entry[] = [];
  private id = 0;
  private current?: number;
  private shown?: WhyView;
  private readonly past: Past;
  private links: Links;

  constructor(
    private readonly own: Cosimulation,
    private readonly timeline: Timeline,
  ) {
    this.past = new Past(own.cpu, own.reset, (cycle) => timeline.checkpoints.atOrBefore(cycle).checkpoint);
    this.links = new Links(own.cpu.rig, this.past);
  }

  /** Undefined until something has been asked. */
  get view(): WhyView | undefined {
    return this.shown && { ...this.shown, current: this.current };
  }

  private get now(): number {
    return this.past.momentOf(this.own.cpu.cycle);
  }

  askAboutBits({ signal, entry, lsb, width }: Bits): void {
    this.begin(() => ({
      link: this.links.answer({ signal, entry, mask: onesOf(width) << BigInt(lsb), moment: this.now }),
    }));
  }

  askAboutStorage(storage: Storage): void {
    this.begin(() => ({ link: this.links.answer(questionAbout(this.own.cpu, storage, this.now)) }));
  }

  askAboutDifference(): void {
    const { cpu, wrongWrite } = this.own;
    if (!wrongWrite)
      throw new InputError(t("Your CPU makes no wrong write in this program. Name a signal to ask about."));
    this.begin(() => {
      const start = startOfDifference(cpu, this.links, wrongWrite, this.timeline.checkpoints.first.checkpoint);
      if (start) return start;
      throw new InputError(t("Only what your CPU prints is wrong. Ask about a signal of its $display."));
    });
  }

  /** Drops the links after this one, and goes on through one of its operands. */
  follow(index: number, operand: number): void {
    const entry = this.entryAt(index);
    const chosen = entry.link.operands.at(operand);
    if (!chosen) throw new InputError(t("The chain has no such link."));
    this.entries.length = index + 1;
    this.extend(this.through(entry, chosen));
  }

  /** Where a link's line ran: by default its first. */
  visit(index: number, line = 0): { cycle: number; place?: VerilogPlace } {
    const { lines, cycle, origin } = this.entryAt(index).link;
    const chosen = lines.at(line);
    const span = chosen && spanOf(chosen.arm ?? chosen.at);
    this.current = index;
    return {
      cycle: origin === "program" ? this.own.cpu.cycle : Math.max(1, chosen?.cycle ?? cycle),
      place: span && { file: span.file, line: span.line, unit: chosen.unit },
    };
  }

  private entryAt(index: number): Entry {
    if (!Number.isInteger(index) || index < 0 || index >= this.entries.length)
      throw new InputError(t("The chain has no such link."));
    return this.entries[index];
  }

  private begin(findStart: () => Start): void {
    // What was replayed for the last question is let go.
    this.links = new Links(this.own.cpu.rig, this.past);
    const start = findStart();
    [this.entries, this.current] = [[], undefined];
    this.id++;
    this.extend(start);
  }

  private through(entry: Entry, operand: Operand): Start {
    entry.followed = operand;
    return {
      link: this.links.answer(operand),
      doubt: new Guide(this.own.cpu.rig, this.links).doubtOf(entry.link, operand, entry.doubt),
    };
  }

  private extend(start: Start): void {
    const { entries, links, past } = this;
    const guide = new Guide(this.own.cpu.rig, links);
    const [lastLink, lastReplayed] = [entries.length + MAX_LINKS, past.replayed + MAX_REPLAYED];
    for (let { link, doubt } = start; ;) {
      const entry: Entry = { link, doubt, likeliest: guide.likeliest(link, doubt) };
      entries.push(entry);
      const isUnknown = (link.value.bval & link.question.mask) !== 0n;
      // An x is followed much further, to where it began.
      const isLong = entries.length >= lastLink + (isUnknown ? 15 * MAX_LINKS : 0) || past.replayed > lastReplayed;
      if (!entry.likeliest || isLong) break;
      ({ link, doubt } = this.through(entry, entry.likeliest));
    }
    const views = entries.map(({ link, doubt, likeliest, followed }, at) => {
      const isMarked = doubt !== undefined || (link.value.bval & link.question.mask) !== 0n;
      return linkView(link, {
        likeliest: isMarked && likeliest ? link.operands.indexOf(likeliest) : undefined,
        followed: followed && link.operands.indexOf(followed),
        expected: at === 0 ? doubt?.wanted.at(0) : undefined,
      });
    });
    this.shown = { id: this.id, links: views };
  }
}
