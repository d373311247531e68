/** The identifier codes of a value change dump are numbers in base 94, written in printable ASCII. */
export function vcdCodeOf(index: number): string {
  return String.fromCharCode(33 + (index % 94)) + (index < 94 ? "" : vcdCodeOf(Math.floor(index / 94) - 1));
}
