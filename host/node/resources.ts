import { readFileSync } from "node:fs";
import path from "node:path";

export function resourcePath(name: string): string {
  // Every program of ours is bundled into a file one folder below the package's root.
  return path.join(__dirname, "..", name);
}

export function readResource(name: string): string {
  return readFileSync(resourcePath(name), "utf8");
}
