/** The XML of a .circ file as a plain tree. No entity of the file's own is expanded. */
import sax from "sax";
import { InputError } from "../../base/diagnostics";
import { t } from "../../base/l10n";

export interface Element {
  readonly tag: string;
  readonly attributes: Readonly<Record<string, string | undefined>>;
  readonly children: Element[];
  text: string;
}

/** Logisim's own files go five deep. */
const MOST_DEPTH = 32;

export function element(tag: string, attributes: Element["attributes"], children: Element[] = [], text = ""): Element {
  return { tag, attributes, children, text };
}

export function childrenOf({ children }: Element, tag: string): Element[] {
  return children.filter((child) => child.tag === tag);
}

export function readXml(file: string, text: string): Element {
  const parser = sax.parser(true);
  const document = element("", {});
  const open = [document];
  const refuse = (): never => {
    throw new InputError(
      t(
        "{0} is damaged at line {1}, or is not a Logisim circuit. Open it in Logisim, and save it.",
        file,
        parser.line + 1,
      ),
    );
  };
  parser.onerror = refuse;
  parser.onopentag = ({ name, attributes }) => {
    const opened = element(name, attributes as Record<string, string>);
    open[open.length - 1].children.push(opened);
    if (open.push(opened) > MOST_DEPTH) refuse();
  };
  parser.onclosetag = () => open.pop();
  parser.ontext = (piece) => (open[open.length - 1].text += piece);
  parser.write(text).close();
  return childrenOf(document, "project").at(0) ?? refuse();
}

function escaped(text: string): string {
  return text.replace(/[&<>"\n]/g, (character) => `&#${character.charCodeAt(0)};`);
}

export function writeXml({ tag, attributes, children, text }: Element): string {
  const pairs = Object.entries(attributes).map(([name, value = ""]) => ` ${name}="${escaped(value)}"`);
  const inside = children.length > 0 ? `\n${children.map(writeXml).join("")}` : escaped(text);
  return `<${tag}${pairs.join("")}>${inside}</${tag}>\n`;
}
