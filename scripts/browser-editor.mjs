// A real VS Code that runs in a browser, for the editor test and for people who have no `code` command.
import { spawn } from "node:child_process";
import { existsSync } from "node:fs";
import path from "node:path";
import { cache, fetchPackage } from "./downloads.mjs";
import { npm, run } from "./processes.mjs";

const VERSION = "4.100.3";

const home = path.join(cache, `code-server-${VERSION}`);

export function fetchEditor() {
  fetchPackage("code-server", VERSION, (folder) => {
    const vscode = path.join(folder, "lib", "vscode");
    npm(["install", "--omit=dev", "--ignore-scripts", "--loglevel=error", "--prefix", vscode], { cwd: vscode });
  });
}

/** The editor's terminal needs a native module, and so Python, make and a C++ compiler. Everything else works without it. */
export function buildTerminal() {
  fetchEditor();
  const cwd = path.join(home, "lib", "vscode", "node_modules", "node-pty");
  if (existsSync(path.join(cwd, "build", "Release", "pty.node"))) return;
  // npm's own node-gyp, since the package's scripts would download more.
  npm(["exec", "--call", "node-gyp rebuild"], { cwd, stdio: "pipe" });
}

const env = { ...process.env, EXTENSIONS_GALLERY: "{}" };

function serverArguments(dataFolder) {
  return [
    path.join(home, "lib", "vscode", "out", "server-main.js"),
    ...["--server-data-dir", dataFolder, "--extensions-dir", path.join(dataFolder, "extensions")],
    ...["--accept-server-license-terms", "--telemetry-level", "off"],
  ];
}

export function installExtension(dataFolder, vsix) {
  fetchEditor();
  const args = [...serverArguments(dataFolder), "--install-extension", vsix, "--force"];
  run(process.execPath, args, { env, stdio: "pipe" });
}

/** Serves the editor on a free loopback port. Resolves to the server's process and its address. */
export function startServer(dataFolder, flags) {
  const args = [...serverArguments(dataFolder), "--host", "127.0.0.1", "--port", "0", ...flags];
  const server = spawn(process.execPath, args, { env, stdio: ["ignore", "pipe", "pipe"] });
  return new Promise((resolve, reject) => {
    let output = "";
    const listen = (chunk) => {
      if (output === undefined) return;
      output += chunk;
      const port = /listening on (\d+)\s/.exec(output)?.[1];
      if (!port) return;
      output = undefined;
      resolve({ server, origin: `http://127.0.0.1:${port}` });
    };
    server.stdout.on("data", listen);
    server.stderr.on("data", listen);
    server.on("exit", () => reject(new Error(`VS Code for the browser did not start:\n${output}`)));
  });
}

/** The address that opens a folder and, if one is given, a file in it. */
export function addressOf(origin, folder, file) {
  const remotePath = (local) => local.replaceAll(path.sep, "/").replace(/^(?!\/)/, "/");
  const address = new URL(origin);
  address.searchParams.set("folder", remotePath(folder));
  if (file) {
    const uri = `vscode-remote://${address.host}${encodeURI(remotePath(path.join(folder, file)))}`;
    address.searchParams.set("payload", JSON.stringify([["openFile", uri]]));
  }
  return address;
}
