// The two versions of Icarus Verilog that the built-in simulator is held to: the system's own, and 13 from conda-forge.
import { existsSync } from "node:fs";
import path from "node:path";
import { cache } from "./downloads.mjs";
import { findOnPath, run } from "./processes.mjs";

const home = path.join(cache, "iverilog-13");

export const ICARUS_13 = path.join(home, "bin", "iverilog");

export function fetchIcarus13() {
  if (existsSync(ICARUS_13)) return;
  if (!findOnPath("micromamba")) {
    console.error("These tests need micromamba, which fetches Icarus Verilog 13 from conda-forge.");
    process.exit(1);
  }
  console.log(`Fetching Icarus Verilog 13 into ${home} (once)...`);
  run("micromamba", [
    "create",
    "--yes",
    "--quiet",
    "--prefix",
    home,
    "--override-channels",
    "--channel",
    "conda-forge",
    "iverilog=13",
  ]);
}

export { fetchIcarus13 as setup };
