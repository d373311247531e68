import type { JSX } from "preact";
import { hex } from "../../../../core/base/bits";
import { t } from "../../../../core/base/l10n";
import type { RegistersView, RegisterView } from "../../../../core/view/registers-view";
import type { Snapshot } from "../../../../core/view/snapshot";
import { classes, Instruction, Section } from "../controls";
import { useQuery } from "../query";
import { CellBar, lengthOf, useSheet, Value, type Cell, type Sheet } from "./cells";

/** In characters: a name with the room round it, and a float such as -1.17549435E-38. */
const [NAME_LENGTH, FLOAT_LENGTH] = [8, 14];

function cellOf(register: RegisterView): Cell {
  return { ...register, name: register.alias ? `${register.name} (${register.alias})` : register.name, width: 32 };
}

function Grid(props: { registers: readonly RegisterView[]; length: number; sheet: Sheet }): JSX.Element {
  const { registers, length, sheet } = props;
  return (
    <ul class="register-grid" style={{ columnWidth: `${NAME_LENGTH + length}ch` }}>
      {registers.map((register) => (
        <li key={register.name} class={classes(register.isLastWritten && "last-written")}>
          <span class={classes("name", register.isRead && "read", register.isWritten && "written")}>
            {register.name}
          </span>
          {register.isRead && <span class="spoken">{t("reads")}</span>}
          {register.isWritten && <span class="spoken">{t("writes")}</span>}
          <Value cell={cellOf(register)} sheet={sheet} />
        </li>
      ))}
    </ul>
  );
}

/** The two instructions that the grid's marks are about. It is their legend too. */
function Marks({ view: { pc, current, lastWrite, lastEdit } }: { view: RegistersView }): JSX.Element {
  const last = lastWrite ?? lastEdit;
  return (
    <div class="register-marks">
      <p>
        <span class="pc">pc {hex(pc)}</span>
        {current && <Instruction instruction={current} />}
      </p>
      <p>
        {last && (
          <>
            <span class="last-written" title={t("Cycle {0}", last.cycle)}>
              {t("Last write")}
            </span>
            {lastWrite ? <Instruction instruction={lastWrite.by} /> : <span>{t("your change")}</span>}
          </>
        )}
        {current && (
          <span class="note">
            <span class="read">{t("reads")}</span> <span class="written">{t("writes")}</span>
          </span>
        )}
      </p>
    </div>
  );
}

export function Registers({ snapshot }: { snapshot: Snapshot }): JSX.Element {
  const asked = useQuery("mips-lab/registers", {}).result;
  const view = snapshot.final?.registers ?? asked;
  const sheet = useSheet(view?.radix);
  if (!view) return <></>;
  const { general, special, float, radix } = view;
  const chosen = [...general, ...special, ...float].find(({ expression }) => expression === sheet.selection.expression);
  const usesFloats = float.some(({ value, isRead, isWritten }) => value !== 0 || isRead || isWritten);
  return (
    <>
      <div class="register-groups">
        <Marks view={view} />
        <Grid registers={[...general, ...special]} length={lengthOf(radix, 32)} sheet={sheet} />
        {float.length > 0 && (
          <Section key={usesFloats} title={t("FPU")} isOpenAtFirst={usesFloats}>
            <Grid registers={float} length={FLOAT_LENGTH} sheet={sheet} />
          </Section>
        )}
      </div>
      <CellBar cell={chosen && cellOf(chosen)} sheet={sheet} />
    </>
  );
}
