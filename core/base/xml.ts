/** XML as a plain tree. No entity of the file's own is expanded. */
import sax from "sax";
import { InputError } from "./diagnostics";

export interface Element {
  readonly tag: string;
  readonly attributes: Readonly<Record<string, string | undefined>>;
  readonly children: Element[];
  text: string;
}

/** The files of Logisim and Vivado go under ten deep. */
const MOST_DEPTH = 32;

export function element(tag: string, attributes: Element["attributes"], children: Element[] = [], text = ""): Element {
  return { tag, attributes, children, text };
}

export function childrenOf({ children }: Element, tag: string): Element[] {
  return children.filter((child) => child.tag === tag);
}

/** The outermost element, which must have this tag. `describeDamage` gives the message for an error in a line. */
export function readXml(text: string, root: string, describeDamage: (line: number) => string): Element {
  const parser = sax.parser(true);
  const document = element("", {});
  const open = [document];
  const refuse = (): never => {
    throw new InputError(describeDamage(parser.line + 1));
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
  return childrenOf(document, root).at(0) ?? refuse();
}

function escaped(text: string): string {
  return text.replace(/[&<>"\n]/g, (character) => `&#${character.charCodeAt(0)};`);
}

export function writeXml({ tag, attributes, children, text }: Element): string {
  const pairs = Object.entries(attributes).map(([name, value = ""]) => ` ${name}="${escaped(value)}"`);
  const inside = children.length > 0 ? `\n${children.map(writeXml).join("")}` : escaped(text);
  return `<${tag}${pairs.join("")}>${inside}</${tag}>\n`;
}
