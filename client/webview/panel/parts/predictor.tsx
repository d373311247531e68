import type { JSX } from "preact";
import { binary } from "../../../../core/base/bits";
import { t } from "../../../../core/base/l10n";
import type { EntryView } from "../../../../core/view/parts-view";
import type { Snapshot } from "../../../../core/view/snapshot";
import { classes, Instruction } from "../controls";
import { OptionSelect, powersOfTwo } from "./options";
import { grouped, Rate } from "./rate";

function Entry({ view, bits }: { view: EntryView; bits: number }): JSX.Element {
  const { entry, counter, saysTaken, uses, mistakes, branch, stage } = view;
  return (
    <tr class={classes(stage && "chosen", !branch && "quiet")}>
      <td class="quiet">{entry}</td>
      <td class={classes("guess", saysTaken && "taken")}>
        <code>{binary(counter, bits)}</code> {saysTaken ? t("taken") : t("not taken")}
      </td>
      <td class="statement">{branch && <Instruction instruction={branch} />}</td>
      <td class="quiet">{stage !== "RUN" && stage}</td>
      <td>{uses > 0 && `${grouped(mistakes)} / ${grouped(uses)}`}</td>
    </tr>
  );
}

export function Predictor({ snapshot }: { snapshot: Snapshot }): JSX.Element {
  if (!snapshot.parts?.predictor) return <></>;
  const { design, branches, mispredictions, entries } = snapshot.parts.predictor;
  const counts = t("{0} branches, {1} mispredicted", grouped(branches), grouped(mispredictions));
  return (
    <section class="part">
      <div class="design">
        <OptionSelect
          name="predictor.entries"
          label={t("Entries")}
          value={design.entries}
          choices={powersOfTwo(1, 1024)}
        />
        <OptionSelect name="predictor.history" label={t("Bits")} value={design.history} choices={[1, 2]} />
        <OptionSelect
          name="predictor.initial"
          label={t("At first")}
          value={design.initial}
          choices={["not-taken", "taken"]}
          textOf={(initial) => (initial === "taken" ? t("taken") : t("not taken"))}
        />
      </div>
      <Rate label={t("accuracy")} good={branches - mispredictions} all={branches} counts={counts} />
      <table class="part-table">
        <thead>
          <tr>
            <th>#</th>
            <th class="guess">{t("Predicts")}</th>
            <th class="statement">{t("Branch")}</th>
            <th colSpan={2}>{t("Wrong")}</th>
          </tr>
        </thead>
        <tbody>
          {entries.map((view) => (
            <Entry key={view.entry} view={view} bits={design.history} />
          ))}
        </tbody>
      </table>
    </section>
  );
}
