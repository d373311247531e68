/** The project files of Vivado (.xpr) and ISE (.xise). */
import { t } from "../../base/l10n";
import { fileName, folderOf, joinPath } from "../../base/paths";
import { readXml, type Element } from "../../base/xml";

export interface VendorProject {
  /** The files that it uses, which need not exist. */
  readonly files: readonly string[];
  /** The modules that it builds or simulates. The CPU is one of them, or below one. */
  readonly tops: readonly string[];
}

export const PROJECT_FILE = /\.(?:xpr|xise)$/i;

function descendants(parent: Element, tag: string): Element[] {
  return parent.children.flatMap((child) => (child.tag === tag ? child : descendants(child, tag)));
}

function readVivado(path: string, root: Element): VendorProject {
  const sources = `$PPRDIR/${fileName(path).replace(PROJECT_FILE, "")}.srcs`;
  const isDisabled = (file: Element): boolean =>
    descendants(file, "Attr").some(({ attributes }) => attributes.Name === "UserDisabled" && attributes.Val === "1");
  const files = descendants(root, "File").flatMap((file) => (isDisabled(file) ? [] : (file.attributes.Path ?? [])));
  return {
    files: files.map((file) =>
      joinPath(folderOf(path), file.replace("$PSRCDIR", () => sources).replace("$PPRDIR", ".")),
    ),
    tops: descendants(root, "Option").flatMap(
      ({ attributes }) => (attributes.Name === "TopModule" && attributes.Val) || [],
    ),
  };
}

function readIse(path: string, root: Element): VendorProject {
  const [name, value] = ["xil_pn:name", "xil_pn:value"];
  const tops = descendants(root, "property").filter(({ attributes }) =>
    ["Implementation Top", "PROP_BehavioralSimTop"].includes(attributes[name] ?? ""),
  );
  return {
    files: descendants(root, "file").map(({ attributes }) => joinPath(folderOf(path), attributes[name] ?? "")),
    tops: tops.flatMap(({ attributes }) => attributes[value]?.split("|").at(1) ?? []),
  };
}

/** Throws an InputError if it is damaged. */
export function readVendorProject(path: string, text: string): VendorProject {
  const isVivado = /\.xpr$/i.test(path);
  const root = readXml(text, isVivado ? "Project" : "project", (line) =>
    t("{0} is damaged at line {1}, so its list of files was not used.", path, line),
  );
  return isVivado ? readVivado(path, root) : readIse(path, root);
}
