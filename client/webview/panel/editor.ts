import { createContext } from "preact";
import { useContext, useState } from "preact/hooks";
import type { Answer, FromPage, Questions } from "../../messages";

/** How long a choice is kept: until the page's tab is closed, or for good in this workspace. */
type Lifetime = "tab" | "workspace";

/** What a page can ask of the editor around it. */
export interface Editor {
  send(message: FromPage): void;
  ask<Name extends keyof Questions>(
    name: Name,
    args: Questions[Name]["args"],
  ): Promise<Answer<Questions[Name]["result"]>>;
  recall(key: string, lifetime: Lifetime): unknown;
  remember(key: string, value: unknown, lifetime: Lifetime): void;
}

export const EditorContext = createContext<Editor>({
  send() {},
  ask: () => Promise.resolve({}),
  recall() {},
  remember() {},
});

export function useEditor(): Editor {
  return useContext(EditorContext);
}

/** State that outlives the page, which VS Code destroys whenever its tab is hidden. */
export function useRemembered<T>(key: string, initial: T, lifetime: Lifetime = "workspace"): [T, (value: T) => void] {
  const editor = useEditor();
  const [value, setValue] = useState((editor.recall(key, lifetime) as T | undefined) ?? initial);
  const change = (next: T): void => {
    editor.remember(key, next, lifetime);
    setValue(next);
  };
  return [value, change];
}
