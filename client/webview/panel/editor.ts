import { createContext } from "preact";
import { useContext, useState } from "preact/hooks";
import type { Answer, FromPage, Questions } from "../../messages";

/** What a page can ask of the editor around it. */
export interface Editor {
  send(message: FromPage): void;
  ask<Name extends keyof Questions>(
    name: Name,
    args: Questions[Name]["args"],
  ): Promise<Answer<Questions[Name]["result"]>>;
  recall(key: string): unknown;
  remember(key: string, value: unknown): void;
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
export function useRemembered<T>(key: string, initial: T): [T, (value: T) => void] {
  const editor = useEditor();
  const [value, setValue] = useState((editor.recall(key) as T | undefined) ?? initial);
  const change = (next: T): void => {
    editor.remember(key, next);
    setValue(next);
  };
  return [value, change];
}
