import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";

export const root = fileURLToPath(new URL("..", import.meta.url));

/** Runs a program to its end, without a shell, and ends this process too if it fails. */
export function run(program, args, options = {}) {
  const { status, error, stderr } = spawnSync(program, args, { cwd: root, stdio: "inherit", ...options });
  if (status === 0) return;
  if (stderr) process.stderr.write(stderr);
  console.error(`Failed: ${[program, ...args].join(" ")}${error ? `\n${error.message}` : ""}`);
  process.exit(status ?? 1);
}

/** The first of these programs that is on the PATH. */
export function findOnPath(...names) {
  const folders = (process.env.PATH ?? "").split(path.delimiter).filter(Boolean);
  const endings = process.platform === "win32" ? [".exe", ".cmd"] : [""];
  const files = names.flatMap((name) => endings.map((ending) => name + ending));
  return files.flatMap((file) => folders.map((folder) => path.join(folder, file))).find(existsSync);
}

/** Runs a program of the PATH. On Windows, npm and code are batch files, which only cmd.exe can start. */
export function runFromPath(name, args, options = {}) {
  const program = findOnPath(name) ?? name;
  if (!program.endsWith(".cmd")) return run(program, args, options);
  run([program, ...args].map((word) => `"${word}"`).join(" "), [], { ...options, shell: true });
}

/** `--global=false`, because the scripts of `npm install --global` inherit that flag. */
export function npm(args, options) {
  runFromPath("npm", [...args, "--global=false", "--no-audit", "--no-fund"], options);
}
