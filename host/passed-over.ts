/** Hidden files and packages, which no search of a workspace looks into. */
export function isPassedOver(name: string): boolean {
  return name.startsWith(".") || name === "node_modules";
}
