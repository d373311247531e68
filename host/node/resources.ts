import { readFileSync } from "node:fs";
import path from "node:path";

export function readResource(name: string): string {
  // Every program of ours is bundled into a file one folder below the package's root.
  return readFileSync(path.join(__dirname, "..", name), "utf8");
}
