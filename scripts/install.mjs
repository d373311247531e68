// Installs the locked packages when one is missing or at another version, and otherwise does nothing.
import { existsSync, readFileSync } from "node:fs";
import path from "node:path";
import { npm, root } from "./processes.mjs";

const readJson = (file) => JSON.parse(readFileSync(path.join(root, file), "utf8"));

function isSatisfied([folder, { version, optional }]) {
  if (folder === "" || optional) return true;
  const manifest = path.join(folder, "package.json");
  return existsSync(path.join(root, manifest)) && readJson(manifest).version === version;
}

if (!Object.entries(readJson("package-lock.json").packages).every(isSatisfied)) {
  console.error("Installing the packages of package-lock.json...");
  // No package needs its install script, and ours would start this again. Stdout is left to the caller's own result.
  npm(["ci", "--include=dev", "--ignore-scripts", "--dry-run=false", "--prefix", root], { stdio: ["ignore", 2, 2] });
}
