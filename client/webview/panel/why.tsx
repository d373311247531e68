/** "Why this value?": the chain of the user's own lines that made a value. */
import type { JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { t } from "../../../core/base/l10n";
import { fileName } from "../../../core/base/paths";
import type { Snapshot } from "../../../core/view/snapshot";
import type { LineView, LinkView, OperandView } from "../../../core/view/why";
import { classes } from "./controls";
import { useEditor } from "./editor";

const placeOf = ({ source }: LineView): string => (source ? `${fileName(source.path)}:${source.line}` : "");

function Operand({ operand, follow }: { operand: OperandView; follow(): void }): JSX.Element {
  const { name, value, decides, isLikeliest, isFollowed = false } = operand;
  const title = isLikeliest
    ? t("The likeliest to follow")
    : decides
      ? t("It chooses. Click to follow it.")
      : t("Click to follow it.");
  return (
    <button
      class={classes("operand", decides && "decides", isLikeliest && "likeliest")}
      aria-pressed={isFollowed}
      title={title}
      onClick={follow}
    >
      {isLikeliest && "★ "}
      {name} <b>{value}</b>
    </button>
  );
}

function Link({ link, index, isCurrent }: { link: LinkView; index: number; isCurrent: boolean }): JSX.Element {
  const { send } = useEditor();
  const { name, value, expected, cycle, note, lines, operands } = link;
  const item = useRef<HTMLLIElement>(null);
  useLayoutEffect(() => void (isCurrent && item.current?.scrollIntoView({ block: "nearest" })), [isCurrent]);
  const go = (line: LineView) => (): void => send({ kind: "whyGoTo", link: index, line: lines.indexOf(line) });
  const [packings, assignments, conditions, others] = [
    ["packing"],
    ["assignment"],
    ["condition"],
    ["connection", "declaration"],
  ].map((roles) => lines.filter(({ role }) => roles.includes(role)));
  const code = (line: LineView): JSX.Element => (
    <button class={classes("code", line.role)} title={t("Go to {0}, in this cycle", placeOf(line))} onClick={go(line)}>
      <span class="place">{placeOf(line)}</span>
      {line.text}
      {line.value !== undefined && <b> → {line.value}</b>}
    </button>
  );
  return (
    <li ref={item} class={classes(isCurrent && "current")} data-link={name}>
      <h3>
        <span class="name" title={name}>
          {name}
        </span>
        <b class={classes((expected !== undefined || /[xz]/.test(value)) && "wrong")}>{value}</b>
        {lines.length > 0 && <span class="when">{cycle > 0 ? t("cycle {0}", cycle) : t("reset")}</span>}
      </h3>
      {expected !== undefined && <p class="remark">{t("The model has {0}.", expected)}</p>}
      {packings.map(code)}
      {assignments.map(code)}
      {conditions.map(code)}
      {note && <p class="remark">{note}</p>}
      {others.length > 0 && (
        <p class="ports">
          {others.map((line) => (
            <button class="link" title={line.text} onClick={go(line)}>
              {line.role === "connection" ? t("through {0}", placeOf(line)) : t("declared at {0}", placeOf(line))}
            </button>
          ))}
        </p>
      )}
      <p class="operands">
        {operands.map((operand, at) => (
          <Operand operand={operand} follow={() => send({ kind: "whyGoTo", link: index, operand: at })} />
        ))}
      </p>
    </li>
  );
}

export function Why({ snapshot: { why } }: { snapshot: Snapshot }): JSX.Element {
  return (
    <ol key={why?.id} class="chain" aria-label={t("Why this value?")}>
      {why?.links.map((link, index) => (
        <Link key={index} link={link} index={index} isCurrent={index === why.current} />
      ))}
    </ol>
  );
}
