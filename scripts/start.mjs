// Opens the examples in the packaged extension: in the user's VS Code, or else in one served to the browser.
import { randomUUID } from "node:crypto";
import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import path from "node:path";
import { addressOf, installExtension, startServer } from "./browser-editor.mjs";
import { findOnPath, root, runFromPath } from "./processes.mjs";

const vsix = path.join(root, "mips-lab.vsix");
const folder = path.join(root, "examples");
const example = "loongson-multi.asm";

if (findOnPath("code")) {
  runFromPath("code", ["--install-extension", vsix, "--force"]);
  runFromPath("code", ["--new-window", folder, path.join(folder, example)]);
  console.log("MIPS Lab is installed in your VS Code. Press F5 there to debug the example.");
} else {
  const dataFolder = path.join(root, ".cache", "editor");
  const settings = path.join(dataFolder, "data", "Machine", "settings.json");
  mkdirSync(path.dirname(settings), { recursive: true });
  // Or the editor asks about this project's own repository, over the CPU panel.
  if (!existsSync(settings)) writeFileSync(settings, JSON.stringify({ "git.enabled": false }));
  installExtension(dataFolder, vsix);
  // In a file, because other users of this computer can read a process's arguments.
  const token = randomUUID();
  const tokenFile = path.join(dataFolder, "token");
  writeFileSync(tokenFile, token, { mode: 0o600 });
  const { server, origin } = await startServer(dataFolder, ["--connection-token-file", tokenFile]);
  for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => server.kill());
  const address = addressOf(origin, folder, example);
  address.searchParams.set("tkn", token);
  console.log(`\nOpen this address, trust the folder, and press F5. Ctrl+C here stops the editor.\n\n${address}\n`);
}
