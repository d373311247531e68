// Packages that are too large to be dependencies. They are fetched when first needed, and kept outside the checkout.
import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync } from "node:fs";
import { homedir } from "node:os";
import path from "node:path";
import { npm, run } from "./processes.mjs";

const userCache = process.env.LOCALAPPDATA ?? process.env.XDG_CACHE_HOME ?? path.join(homedir(), ".cache");
export const cache = path.resolve(process.env.MIPS_LAB_CACHE ?? path.join(userCache, "mips-lab"));

/** Gives its folder. It is unpacked and `prepare`d aside, and then renamed, so an interrupted download never looks complete. */
export function fetchPackage(name, version, prepare) {
  const home = path.join(cache, `${name}-${version}`);
  if (existsSync(home)) return home;
  console.log(`Fetching ${name} into ${home} (once)...`);
  mkdirSync(cache, { recursive: true });
  const cwd = mkdtempSync(path.join(cache, "download-"));
  npm(["pack", `${name}@${version}`, "--loglevel=error"], { cwd });
  run("tar", ["xzf", `${name}-${version}.tgz`], { cwd });
  prepare?.(path.join(cwd, "package"));
  if (!existsSync(home)) renameSync(path.join(cwd, "package"), home);
  rmSync(cwd, { recursive: true });
  return home;
}
