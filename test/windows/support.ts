import { spawnSync, type SpawnSyncOptions } from "node:child_process";
import fs from "node:fs";
import path from "node:path";

export const CLI = path.resolve("dist/cli.js");

/** A new folder with a space and Chinese in its path. Each string is written as one byte for each character. */
export function folderWith(files: Record<string, string>, drive = "C:"): string {
  const parent = `${drive}\\张三 的文档`;
  fs.mkdirSync(parent, { recursive: true });
  const folder = fs.mkdtempSync(`${parent}\\实验 (1)-`);
  for (const [name, text] of Object.entries(files)) {
    fs.mkdirSync(path.dirname(path.join(folder, name)), { recursive: true });
    fs.writeFileSync(path.join(folder, name), text, "latin1");
  }
  return folder;
}

function outcomeOf(program: string, args: string[], options: SpawnSyncOptions): string {
  const { status, stdout, stderr, error } = spawnSync(program, args, { ...options, windowsVerbatimArguments: true });
  if (error) throw error;
  return `${status}|${String(stdout)}|${String(stderr)}`;
}

/** Windows itself splits `line`, as it does what a user types. The result is the exit code, stdout and stderr. */
export function cli(cwd: string, line: string, options: SpawnSyncOptions = {}): string {
  return outcomeOf(process.execPath, [`"${CLI}"`, line], { cwd, argv0: "node", ...options });
}

/** As in the editor's terminal: through cmd, and our batch file on the PATH. */
export function inTerminal(cwd: string, line: string): string {
  const PATH = `${path.resolve("media/terminal")};${process.env.PATH}`;
  const env = { ...process.env, PATH, MIPS_LAB_NODE: process.execPath, MIPS_LAB_CLI: CLI };
  return outcomeOf("cmd.exe", ["/c", line], { cwd, env });
}

/** A Loongson program as a Chinese Windows saves it, with CRLF and GBK. Its words are `WORDS`. */
export const LAB = {
  "主 程序.asm":
    '# machine: cpu\\my.machine.json\r\nstart: addiu $1, $0, 1 # \xbc\xd3\xd2\xbb\r\n.include "LIB\\\\Part.asm"\r\n',
  "lib/part.asm": "addiu $2, $1, 2\r\nbeq $0, $1, start\r\n",
  "cpu/my.machine.json": '{"extends": "loongson-multi"}',
};
export const WORDS = "24010001\n24220002\n1001fffe\n";

/** VS Code writes the letter of a drive in lower case. */
export function asEditorSpells(file: string): string {
  return file[0].toLowerCase() + file.slice(1);
}
