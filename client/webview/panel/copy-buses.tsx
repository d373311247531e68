import type { JSX } from "preact";
import { renderToString } from "preact-render-to-string";
import { t } from "../../../core/base/l10n";
import { markdownText } from "../../../core/formats/table";
import type { Journey } from "../../../core/view/journey";
import { IconButton } from "./controls";
import { useEditor } from "./editor";

/** Word reads the look of a pasted table from its attributes. */
export function journeyHtml({ caption, rows: [heading, ...rows] }: Journey): string {
  const look = { border: "1", cellspacing: "0", cellpadding: "4", style: "border-collapse: collapse" };
  // This keeps Excel from reading 00000010 as ten, or 1e000000 as a float.
  const asText = { style: "mso-number-format: '\\@'" };
  return renderToString(
    <>
      <p>{caption}</p>
      <table {...look}>
        <tr>
          {heading.map((cell) => (
            <th>{cell}</th>
          ))}
        </tr>
        {rows.map((row) => (
          <tr>
            {row.map((cell) => (
              <td {...asText}>{cell}</td>
            ))}
          </tr>
        ))}
      </table>
    </>,
  );
}

/** Copies the table twice: a word processor takes the HTML, and a text editor the Markdown. */
export function CopyBuses({ stage }: { stage: string }): JSX.Element {
  const { ask, send } = useEditor();
  const copy = async (): Promise<void> => {
    const { result, error } = await ask("mips-lab/journey", { stage });
    if (!result) return send({ kind: "say", text: error ?? "" });
    const text = markdownText(result.rows, result.caption);
    const forms = Object.entries({ "text/html": journeyHtml(result), "text/plain": text });
    try {
      const blobs = forms.map(([type, contents]) => [type, new Blob([contents], { type })] as const);
      await navigator.clipboard.write([new ClipboardItem(Object.fromEntries(blobs))]);
      send({ kind: "say", text: t("Copied the table for {0}", result.caption) });
    } catch {
      // A browser may refuse a page the clipboard. The editor's own takes only text.
      send({ kind: "copy", text });
    }
  };
  return (
    <IconButton
      icon="table"
      label={t("Copy this instruction's signals, stage by stage, as a table")}
      onClick={() => void copy()}
    />
  );
}
