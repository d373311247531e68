import type { JSX } from "preact";
import { t } from "../../../core/base/l10n";
import type { Snapshot } from "../../../core/view/snapshot";
import type { Figure } from "./export";

/** One of the views that share a page. */
export interface Tab {
  readonly id: string;
  /** Pass it through `t`. */
  readonly title: string;
  Body(props: { snapshot: Snapshot }): JSX.Element;
  /** What its export button makes. */
  readonly figure?: Figure;
  /** For a tab that only some machines or programs have. */
  isOffered?(snapshot: Snapshot): boolean;
}

export function Tabs(props: { tabs: readonly Tab[]; chosen: Tab; choose(id: string): void }): JSX.Element {
  const { tabs, chosen, choose } = props;
  const onKeyDown = ({ key, currentTarget }: KeyboardEvent): void => {
    if (key !== "ArrowLeft" && key !== "ArrowRight") return;
    const index = (tabs.indexOf(chosen) + (key === "ArrowRight" ? 1 : tabs.length - 1)) % tabs.length;
    choose(tabs[index].id);
    ((currentTarget as HTMLElement).children[index] as HTMLElement).focus();
  };
  return (
    <div class="tabs" role="tablist" onKeyDown={onKeyDown}>
      {tabs.map((tab) => (
        <button
          key={tab.id}
          role="tab"
          aria-selected={tab === chosen}
          tabIndex={tab === chosen ? 0 : -1}
          onClick={() => choose(tab.id)}
        >
          {t(tab.title)}
        </button>
      ))}
    </div>
  );
}
