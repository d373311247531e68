import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, truncateSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { afterAll, expect, test } from "vitest";
import { LIMITS } from "../../core/base/limits";
import { decodeText, preferGbk } from "../../core/base/text";
import { diskFiles, pathKey } from "../../host/node/files";
import { expandWildcards } from "../../host/node/wildcards";
import { writeFileSafely } from "../../host/node/write-file";

const folder = mkdtempSync(path.join(tmpdir(), "files-"));
const inFolder = (name: string) => path.join(folder, name);
afterAll(() => rmSync(folder, { recursive: true }));

test.each([
  ["UTF-8", "2320e58aa0e4b880", "# 加一"],
  ["UTF-8 with a mark", "efbbbf2320e58aa0", "# 加"],
  ["UTF-16", "fffe23002000a052", "# 加"],
  ["big-endian UTF-16", "feff0023002052a0", "# 加"],
  ["UTF-16 with no mark", "6e006f007000", "nop"],
  ["GBK", "2320bcd3d2bb", "# 加一"],
  ["Windows-1252 that is valid GBK too", "64e9627574", "début"],
  ...["Digite a opção: ", "Größe für Wert", "résultat créé", "Sää on", "OPÇÃO"].map((text) => [
    `Windows-1252 with two accents in a row: ${text}`,
    Buffer.from(text, "latin1").toString("hex"),
    text,
  ]),
  ["GBK among Latin letters", "23b0d161bcd362", "#把a加b"],
  ["GBK that as UTF-8 is rare letters", "546f6dcdacd1a7", "Tom同学"],
  ["short Russian", "d0b4d0b0", "да"],
  ["one rare GBK character", "22f6ce22", '"鑫"'],
  ...[
    ["a closing quote", '"\xd5\\"', '"誠"'],
    ["a closing quote, after letters", '"Tom\xd5\\" # "a"', '"Tom誠" # "a"'],
    ["an escape", '"\xe5\\\\n"', '"錦\\n"'],
    ["the end of a comment", "# \x9c\\\n", "# 淺\n"],
  ].map(([what, bytes, text]) => [`GBK with 0x5c before ${what}`, Buffer.from(bytes, "latin1").toString("hex"), text]),
  ...['"café\\n"', '"20°\\n"', '"le \\"café\\""', '"\\"à\\" ou"'].map((text) => [
    `Windows-1252 before an escape: ${text}`,
    Buffer.from(text, "latin1").toString("hex"),
    text,
  ]),
  ["UTF-8 with a line of GBK", `${Buffer.from('"计数器加一"\r\n').toString("hex")}2320bacd`, '"计数器加一"\r\n# 和'],
  ["Windows-1252 punctuation", "93619420800a", "“a” €\n"],
])("%s", (_, bytes, text) => expect(decodeText(Buffer.from(bytes, "hex"))).toBe(text));

test("what is no text file is refused with the reason", () => {
  writeFileSync(inFolder("a.exe"), Buffer.from("7f454c4602010100000000000000000003003e00", "hex"));
  writeFileSync(inFolder("huge.asm"), "");
  truncateSync(inFolder("huge.asm"), LIMITS.fileSize + 1);
  const reasons = { "a.exe": "binary", "huge.asm": "size limit", absent: "no such file", ".": "folder" };
  for (const [name, reason] of Object.entries(reasons)) expect(() => diskFiles().read(inFolder(name))).toThrow(reason);
});

test("an open document wins over the disk, and paths keep their spelling", () => {
  const files = diskFiles((file) => (file === "open.asm" ? "nop" : undefined));
  expect(files.read("open.asm")).toBe("nop");
  expect(files.resolve("a.asm", "lib\\b.asm")).toBe(path.join("lib", "b.asm"));
  expect(files.key("lib/../a.asm")).toBe(files.key(path.resolve("a.asm")));
});

test("letter case tells paths apart only off Windows", () => {
  expect(pathKey("c:/实验 一/A.asm", path.win32)).toBe(pathKey("C:\\实验 一\\a.ASM", path.win32));
  expect(pathKey("/A.asm", path.posix)).not.toBe(pathKey("/a.asm", path.posix));
});

test("a write replaces a file whole, and a failed one leaves it as it was", () => {
  const [out, file] = [inFolder("out"), inFolder("out/rom.hex")];
  mkdirSync(out);
  writeFileSafely(file, "first");
  writeFileSafely(file, "second");
  expect(readdirSync(out)).toEqual(["rom.hex"]);
  mkdirSync(`${file}.${process.pid}.tmp`);
  expect(() => writeFileSafely(file, "third")).toThrow("Cannot write");
  expect(readFileSync(file, "utf8")).toBe("second");
});

test("where the system writes GBK, short Chinese is not taken for UTF-8, and real UTF-8 still is", () => {
  const texts = ["café", "25°C ±1", "Привет", "谢谢", "Košice", "π"];
  preferGbk(true);
  const read = [Buffer.from("d0bbd0bb", "hex"), ...texts.map((text) => Buffer.from(text))].map(decodeText);
  preferGbk(false);
  expect(read).toEqual(["谢谢", ...texts]);
});

test("wildcards are expanded in files and folders, and brackets are plain text", () => {
  for (const name of ["[1] 张三", "[10] b", "[2] c"]) mkdirSync(inFolder(`class/${name}`), { recursive: true });
  const logs = ["class/[1] 张三/a.log", "class/[10] b/a.log"].map(inFolder);
  for (const file of [...logs, inFolder("class/[10] b/a.logs")]) writeFileSync(file, "");
  expect(expandWildcards([inFolder("class/[*/?.log"), "-"])).toEqual([...logs, "-"]);
  expect(expandWildcards([inFolder("class\\*\\a.log")])).toEqual(logs);
  expect(() => expandWildcards([inFolder("class/*.vcd")])).toThrow("No file or folder matches");
});
