import type { JSX } from "preact";
import { binary, hex, hex32 } from "../../../../core/base/bits";
import { msg, t } from "../../../../core/base/l10n";
import type { CacheView, SlotView } from "../../../../core/view/parts-view";
import type { Snapshot } from "../../../../core/view/snapshot";
import { classes, Instruction, Section } from "../controls";
import { CACHE_NAMES, OptionSelect, powersOfTwo } from "./options";
import { grouped, Rate, Share } from "./rate";

const OUTCOMES = { hit: msg("Hit"), miss: msg("Miss"), eviction: msg("Miss, evicts"), bypass: msg("Miss, no fill") };
const PENALTIES = [0, 1, 2, 4, 10, 20, 50, 100];
/** The ways of a set stand side by side, up to this many. */
const MOST_COLUMNS = 4;

type Props = { cache: CacheView };

const tagBits = ({ offsetBits, indexBits }: CacheView): number => 32 - offsetBits - indexBits;
const tagText = (cache: CacheView, tag: number): string => hex(tag, Math.ceil(tagBits(cache) / 4));

function Design({ cache: { name, design } }: Props): JSX.Element {
  const { blocks, blockWords, ways, missPenalty, write } = design;
  const sizes = powersOfTwo(1, 2048);
  return (
    <div class="design">
      <OptionSelect
        name={`${name}.blocks`}
        label={t("Blocks")}
        value={blocks}
        choices={sizes}
        alongWith={(fewer) => (fewer < ways ? [{ name: `${name}.ways`, value: fewer }] : [])}
      />
      <OptionSelect name={`${name}.blockWords`} label={t("Words")} value={blockWords} choices={sizes} />
      <OptionSelect name={`${name}.ways`} label={t("Ways")} value={ways} choices={powersOfTwo(1, blocks)} />
      <OptionSelect name={`${name}.missPenalty`} label={t("Penalty")} value={missPenalty} choices={PENALTIES} />
      {name === "dataCache" && (
        <OptionSelect name={`${name}.write`} label={t("Write")} value={write} choices={["back", "through"]} />
      )}
    </div>
  );
}

function History({ cache: { history, accesses } }: Props): JSX.Element {
  const { step, hitRates } = history;
  const points = hitRates.map(
    (rate, at) => `${((100 * (at + 1) * step) / accesses).toFixed(1)},${(100 - 100 * rate).toFixed(1)}`,
  );
  const label = t("The hit rate over time, from 0 to 100%");
  return (
    <svg class="history" viewBox="0 0 100 100" preserveAspectRatio="none" role="img" aria-label={label}>
      <title>{label}</title>
      <path class="half" d="M0 50H100" />
      {points.length > 0 && <path class="area" d={`M0,100L${points.join("L")}H100V100z`} />}
      {points.length > 0 && <path class="curve" d={`M0,100L${points.join("L")}H100`} />}
    </svg>
  );
}

/** It keeps its size in a cycle with no access, so that the sets below stay where they are. */
function Access({ cache }: Props): JSX.Element {
  const { access, offsetBits, indexBits } = cache;
  const bits = access ? binary(access.address) : "·".repeat(32);
  let from = 0;
  const fields = [
    { id: "tag", label: t("tag"), width: tagBits(cache), textOf: (tag: number) => tagText(cache, tag) },
    { id: "index", label: t("index"), width: indexBits, textOf: String },
    { id: "offset", label: t("offset"), width: offsetBits, textOf: String },
  ].map((field) => ({ ...field, digits: bits.slice(from, (from += field.width)) }));
  return (
    <div class="access">
      <p>
        {access ? (
          <Instruction instruction={access.instruction} />
        ) : (
          <span class="quiet">{t("No access in this cycle")}</span>
        )}
        {access && <code>{hex32(access.address)}</code>}
        {access && <span class={`outcome ${access.outcome}`}>{t(OUTCOMES[access.outcome])}</span>}
      </p>
      <div class="address-fields">
        {fields
          .filter(({ width }) => width > 0)
          .map(({ id, label, width, digits, textOf }) => (
            <div key={id} class={id} style={{ flexGrow: width }} title={t("{0} bits", width)}>
              <code>{digits}</code>
              <span>
                {label} <b>{access && textOf(parseInt(digits, 2))}</b>
              </span>
            </div>
          ))}
      </div>
    </div>
  );
}

function Slot({ cache, slot: { set, way, block, isOldest } }: Props & { slot: SlotView }): JSX.Element {
  const { access, offsetBits } = cache;
  const outcome = access?.set === set && access.way === way && access.outcome;
  const range = block && `${hex32(block.address)} – ${hex32(block.address + 2 ** offsetBits - 1)}`;
  const notes = [range, block?.isDirty && t("Dirty: it must be written back"), isOldest && t("Least recently used")];
  return (
    <span
      class={classes("slot", block && "filled", isOldest && "oldest", outcome)}
      title={notes.filter(Boolean).join("\n")}
    >
      <code>{block ? tagText(cache, block.tag) : "–"}</code>
      {block?.isDirty && <i>D</i>}
    </span>
  );
}

function Sets({ cache }: Props): JSX.Element {
  const { slots, design, access } = cache;
  const sets = [...new Set(slots.map(({ set }) => set))];
  return (
    <>
      <div class={`sets ways${Math.min(design.ways, MOST_COLUMNS)}`}>
        {sets.map((set) => (
          <div key={set} class={classes("set", set === access?.set && "chosen")}>
            <span title={t("Set {0}", set)}>{set}</span>
            <div>
              {slots
                .filter((slot) => slot.set === set)
                .map((slot) => (
                  <Slot key={slot.way} cache={cache} slot={slot} />
                ))}
            </div>
          </div>
        ))}
      </div>
      {slots.length < design.blocks && (
        <p class="quiet">{t("{0} of {1} blocks are shown: those near the one in use.", slots.length, design.blocks)}</p>
      )}
    </>
  );
}

function Lines({ cache: { lines } }: Props): JSX.Element {
  return (
    <table class="part-table">
      <thead>
        <tr>
          <th>{t("Line")}</th>
          <th />
          <th colSpan={2}>{t("Misses / accesses")}</th>
        </tr>
      </thead>
      <tbody>
        {lines.map(({ instruction, misses, accesses }) => (
          <tr key={instruction.pc}>
            <td class="quiet">{instruction.source?.line}</td>
            <td class="statement">
              <Instruction instruction={instruction} />
            </td>
            <td>
              <Share share={misses / lines[0].misses} />
            </td>
            <td>{`${grouped(misses)} / ${grouped(accesses)}`}</td>
          </tr>
        ))}
      </tbody>
    </table>
  );
}

function OneCache({ cache }: Props): JSX.Element {
  const { name, accesses, misses, writeBacks, lines } = cache;
  const counts = t("{0} hits, {1} misses", grouped(accesses - misses), grouped(misses));
  return (
    <Section title={t(CACHE_NAMES[name])} class="part">
      <Design cache={cache} />
      <Rate label={t("hit rate")} good={accesses - misses} all={accesses} counts={counts} />
      <History cache={cache} />
      <Access cache={cache} />
      <Sets cache={cache} />
      {lines.length > 0 && <Lines cache={cache} />}
      {writeBacks > 0 && <p class="quiet">{t("Blocks written back: {0}", grouped(writeBacks))}</p>}
    </Section>
  );
}

export function Caches({ snapshot }: { snapshot: Snapshot }): JSX.Element {
  return (
    <>
      {snapshot.parts?.caches.map((cache) => (
        <OneCache key={cache.name} cache={cache} />
      ))}
    </>
  );
}
