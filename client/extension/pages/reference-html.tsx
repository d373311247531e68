/** The instruction reference as a page with no script. Preact escapes the text, which may be from a user's machine file. */
import type { JSX } from "preact";
import { renderToString } from "preact-render-to-string";
import { t } from "../../../core/base/l10n";
import type { MachineReference, ReferenceInstruction, ReferenceTable } from "../../../core/view/reference";

function Instruction({ syntax, fields, does, description, timing }: ReferenceInstruction): JSX.Element {
  const [name, ...operands] = syntax.split(" ");
  return (
    <article>
      <h3>
        <b>{name}</b> {operands.join(" ")}
      </h3>
      <div class="word">
        {fields.map((field) => (
          <span class={field.bits ? "fixed" : "operand"} style={{ flexGrow: field.width }}>
            <small>{field.width > 1 ? `${field.msb}:${field.msb - field.width + 1}` : field.msb}</small>
            {field.bits ?? field.name}
          </span>
        ))}
      </div>
      {does && (
        <p>
          <code>{does}</code>
        </p>
      )}
      <p>{description}</p>
      <p class="timing">{timing}</p>
    </article>
  );
}

function Table({ heading, rows }: ReferenceTable): JSX.Element {
  return (
    <section>
      <h2>{heading}</h2>
      <table>
        {rows.map(([first, ...rest]) => (
          <tr>
            <th scope="row">{first}</th>
            {rest.map((cell) => (
              <td>{cell}</td>
            ))}
          </tr>
        ))}
      </table>
    </section>
  );
}

/** `styleSource` is where the page may load `stylesheet` from. */
export function referenceHtml(
  { name, description, instructions, notes, tables }: MachineReference,
  language: string,
  stylesheet: string,
  styleSource: string,
): string {
  const page = (
    <html lang={language}>
      <head>
        <meta charset="utf-8" />
        <meta
          http-equiv="Content-Security-Policy"
          content={`default-src 'none'; style-src ${styleSource} 'unsafe-inline'`}
        />
        <link rel="stylesheet" href={stylesheet} />
      </head>
      <body data-page="reference">
        <main>
          <h1>{name}</h1>
          <p>{description}</p>
          <h2>{t("Instructions ({0})", instructions.length)}</h2>
          <p class="notes">{notes.join(" ")}</p>
          {instructions.map(Instruction)}
          {tables.map(Table)}
        </main>
      </body>
    </html>
  );
  return `<!doctype html>${renderToString(page)}`;
}
