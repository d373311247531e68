import type { ComponentChildren, JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";

interface Props {
  label: string;
  class: string;
  close(): void;
  children: ComponentChildren;
}

/** A small form over the page. It takes the focus, and Escape or a click elsewhere closes it. */
export function Popup({ label, class: className, close, children }: Props): JSX.Element {
  const box = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    const opener = document.activeElement as HTMLElement | null;
    box.current?.querySelector<HTMLElement>("input, button")?.focus();
    // The button that opened it closes it by itself.
    const onPress = ({ target }: PointerEvent): void => {
      if (![box.current, opener?.closest("button")].some((element) => element?.contains(target as Node))) close();
    };
    addEventListener("pointerdown", onPress);
    return () => {
      removeEventListener("pointerdown", onPress);
      if (document.hasFocus()) opener?.focus();
    };
  }, []);
  return (
    <div
      ref={box}
      class={`popup ${className}`}
      role="dialog"
      aria-label={label}
      onKeyDown={({ key }) => key === "Escape" && close()}
    >
      {children}
    </div>
  );
}
