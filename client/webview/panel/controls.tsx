import type { ComponentChildren, JSX } from "preact";
import { hex32 } from "../../../core/base/bits";
import { fileName } from "../../../core/base/paths";
import type { InstructionView } from "../../../core/view/instruction";
import { useEditor, useRemembered } from "./editor";

export { classes } from "../../../core/figures/svg";

/** Strokes on a 16 by 16 grid. */
const ICONS = {
  back: "M5.5 3.5l-3 3 3 3M2.5 6.5H10a3 3 0 0 1 0 6H7",
  clock: "M1.5 12H5V4h6v8h3.5M3 8.5l2-2 2 2",
  play: "M5 3.2v9.6L12.5 8z",
  pause: "M5.5 3.5v9M10.5 3.5v9",
  copy: "M5.5 5.5h8v8h-8zM10.5 3v-.5h-8v8H3",
  save: "M8 2v8M4.5 7 8 10.5 11.5 7M2.5 11.5v2h11v-2",
  expand: "M9.5 2.5h4v4M13.5 2.5 8 8M6.5 3.5h-4v10h10v-4",
  datapath: "M6 2l5.5 3v6L6 14V9.5L7.5 8 6 6.5zM1.5 4.5H6M1.5 11.5H6M11.5 8h3",
  interrupt: "M9.5 1.5 3.5 9H8l-1.5 5.5 6-7.5H8z",
  chevron: "M6 4l4 4-4 4",
  options:
    "M2 5h7M12 5h2M2 11h2M7 11h7M9 5a1.5 1.5 0 1 0 3 0 1.5 1.5 0 1 0-3 0M4 11a1.5 1.5 0 1 0 3 0 1.5 1.5 0 1 0-3 0",
  table: "M2.5 3.5h11v9h-11zM2.5 6.5h11M2.5 9.5h11M6.5 3.5v9",
  waveform: "M1 6.5h3v-4h4v4h4v-4h3M1 9.5h5l3 4h6M1 13.5h5l3-4h6",
  chip: "M3 3h10v10H3zM6 1v2M10 1v2M6 13v2M10 13v2M1 6h2M1 10h2M13 6h2M13 10h2M5 10h2V6h2v4h2",
};

type IconName = keyof typeof ICONS;

export function Icon({ name }: { name: IconName }): JSX.Element {
  return (
    <svg class="icon" viewBox="0 0 16 16" aria-hidden="true">
      <path d={ICONS[name]} />
    </svg>
  );
}

interface IconButtonProps {
  icon: IconName;
  label: string;
  onClick(): void;
  /** It stays focusable, so that the keyboard does not lose its place. */
  unavailable?: boolean;
  pressed?: boolean;
  /** A word beside the icon, which makes this the page's main button. */
  caption?: string;
}

export function IconButton({ icon, label, onClick, unavailable, pressed, caption }: IconButtonProps): JSX.Element {
  return (
    <button
      class={caption ? "primary" : "icon-button"}
      title={label}
      aria-label={caption ?? label}
      aria-disabled={unavailable}
      aria-pressed={pressed}
      onClick={unavailable ? undefined : onClick}
    >
      <Icon name={icon} />
      {caption}
    </button>
  );
}

interface SectionProps {
  title: string;
  class?: string;
  actions?: ComponentChildren;
  isOpenAtFirst?: boolean;
  children: ComponentChildren;
}

/** A part of the page that folds away, and stays so. */
export function Section({
  title,
  class: className,
  actions,
  isOpenAtFirst = true,
  children,
}: SectionProps): JSX.Element {
  const [isOpen, setOpen] = useRemembered<boolean>(`open:${title}`, isOpenAtFirst);
  return (
    <section class={className} aria-label={title}>
      <div class="section-head">
        <h2>
          <button aria-expanded={isOpen} onClick={() => setOpen(!isOpen)}>
            <Icon name="chevron" />
            {title}
          </button>
        </h2>
        {actions}
      </div>
      {isOpen && children}
    </section>
  );
}

export function SourceLink({ source }: { source: { path: string; line: number } }): JSX.Element {
  const { send } = useEditor();
  return (
    <button class="link" onClick={() => send({ kind: "reveal", ...source })}>
      {fileName(source.path)}:{source.line}
    </button>
  );
}

/** An instruction's text, which leads to its line where it has one. */
export function Instruction({ instruction: { pc, text, source } }: { instruction: InstructionView }): JSX.Element {
  const { send } = useEditor();
  const title = `${hex32(pc)}  ${text}`;
  return source ? (
    <button class="instruction" title={title} onClick={() => send({ kind: "reveal", ...source })}>
      {text}
    </button>
  ) : (
    <span class="instruction" title={title}>
      {text}
    </span>
  );
}
