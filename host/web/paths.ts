/**
 * Paths in a browser. The editor names its files by URIs of many schemes; a path here is such a URI's `fsPath`, and
 * `places` lead back to the URI. As in the editor, paths have backslashes if the browser runs on Windows.
 */
import { URI } from "vscode-uri";
import { fileName, joinPath, relativePath } from "../../core/base/paths";
import type { Paths } from "../../core/base/platform";

export interface Surroundings {
  /** The URIs of the folders that hold all files. The first also stands for any path that is in none of them. */
  places(): readonly string[];
  /** Where relative paths count from. */
  readonly folder: string;
}

export function createPaths(surroundings: () => Surroundings, sep = URI.file("/").fsPath): Paths {
  const native = (file: string): string => file.replaceAll("/", sep);
  const absolute = (...parts: string[]): string =>
    joinPath("/", surroundings().folder, ...parts).replace(/^\/\.\.(\/\.\.)*(\/|$)/, "/");
  const relative = (from: string, to: string): string => relativePath(`.${absolute(from)}`, `.${absolute(to)}`);
  const isInside = (folder: string, file: string): boolean => relative(folder, file).split("/")[0] !== "..";
  const isAbsolute = (file: string): boolean => /^([a-z]:)?[\\/]/i.test(file);
  const basename = (file: string): string => fileName(file.replace(/[\\/]+$/, ""));
  const fromUri = (uri: string): string => native(URI.parse(uri).fsPath.replaceAll("\\", "/"));
  return {
    sep,
    delimiter: ":",
    isAbsolute,
    basename,
    dirname: (file) => native(isAbsolute(file) ? absolute(file, "..") : joinPath(file, "..")),
    parse: (file) => ({ root: isAbsolute(file) ? sep : "", name: basename(file).replace(/(?<!^)\.[^.]*$/, "") }),
    join: (...parts) =>
      native(
        joinPath(
          parts
            .filter(Boolean)
            .join("/")
            .replace(/^[\\/]+/, "/"),
        ),
      ),
    resolve: (...parts) => native(absolute(...parts)),
    relative: (from, to) => native(relative(from, to)),
    isInside,
    fromUri,
    toUri(file) {
      const places = surroundings().places();
      const holders = places.filter((place) => isInside(fromUri(place), file));
      const innermost = holders.toSorted((a, b) => fromUri(b).length - fromUri(a).length).at(0);
      const plain = URI.file(absolute(file));
      const place = innermost ?? places.at(0);
      return (place === undefined ? plain : URI.parse(place).with({ path: plain.path })).toString();
    },
    home: () => sep,
  };
}
