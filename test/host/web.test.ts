import fc from "fast-check";
import { posix } from "node:path";
import { expect, test } from "vitest";
import { createDisk } from "../../host/web/disk";
import { Mirror, type FileSystem } from "../../host/web/mirror";
import { createPaths } from "../../host/web/paths";

const PLACES = ["vscode-vfs://github/me/lab", "vscode-userdata:/User/globalStorage/mips-lab"];
const pathsWith = (sep: string) => createPaths(() => ({ places: () => PLACES, folder: "/me/lab" }), sep);
const path = pathsWith("/");

const names = fc.array(fc.constantFrom("a", "b.c.asm", ".x", "实验 1", ".."), { minLength: 1, maxLength: 4 });
const anyPath = fc.tuple(fc.constantFrom("", "/me/lab/top/"), names).map(([root, parts]) => root + parts.join("/"));

test.each(["/", "\\"])("paths are worked out as Node does it, with %s", (sep) => {
  const ours = pathsWith(sep);
  const spelt = (file: string) => file.replaceAll("/", sep);
  const property = fc.property(anyPath, anyPath, (a, b) => {
    const [from, to] = [a, b].map((one) => posix.resolve("/me/lab", one));
    expect(ours.resolve(spelt(a), spelt(b))).toBe(spelt(posix.resolve("/me/lab", a, b)));
    expect(ours.relative(spelt(a), spelt(b))).toBe(spelt(posix.relative(from, to)));
    expect(ours.join(spelt(to), "x", "/y")).toBe(spelt(posix.join(to, "x", "/y")));
    expect(ours.dirname(spelt(from))).toBe(spelt(posix.dirname(from)));
    expect(ours.parse(spelt(from)).name).toBe(posix.parse(from).name);
    expect(ours.fromUri(ours.toUri(spelt(a)))).toBe(spelt(from));
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

test("a path has the scheme of the place that holds it, or else the workspace's", () => {
  expect(["/me/lab/a.asm", "/User/globalStorage/mips-lab/b.asm", "/other/c.asm"].map(path.toUri)).toEqual([
    "vscode-vfs://github/me/lab/a.asm",
    "vscode-userdata:/User/globalStorage/mips-lab/b.asm",
    "vscode-vfs://github/other/c.asm",
  ]);
});

/** An editor's files, by their paths from /me/lab. */
function open(initial: Record<string, string>, roots = ["/me/lab"]) {
  const files = new Map(Object.entries(initial).map(([name, text]) => [`/me/lab/${name}`, text]));
  const reads: string[] = [];
  const below = (key: string) => [...files.keys()].filter((file) => file.startsWith(`${key}/`));
  const system: FileSystem = {
    roots: () => roots,
    async stat(key) {
      if (!files.has(key) && below(key).length === 0) throw new Error("not found");
      return { isFolder: !files.has(key), modified: 1, size: files.get(key)?.length ?? 0 };
    },
    list: async (key) =>
      [...new Set(below(key).map((file) => file.slice(key.length + 1).split("/")[0]))].map((name) => ({
        name,
        isFolder: !files.has(`${key}/${name}`),
      })),
    async read(key) {
      reads.push(path.basename(key));
      return new TextEncoder().encode(files.get(key));
    },
    async write(key, bytes) {
      if (key.includes("locked")) throw new Error("it is read-only");
      files.set(key, new TextDecoder().decode(bytes));
    },
    makeFolder: async () => undefined,
    remove: async (key) => [key, ...below(key)].forEach((file) => files.delete(file)),
  };
  const mirror = new Mirror(system);
  return {
    files,
    reads,
    disk: createDisk(
      path,
      () => mirror,
      () => "12345678",
    ),
  };
}

test("only what may be needed is downloaded, and only once", async () => {
  const { disk, reads } = open({ "a.asm": "nop", "cpu/a.v": "", "big.vcd": "", "report.pdf": "x", ".git/b.asm": "" });
  await disk.refresh();
  await disk.refresh();
  expect(reads.sort()).toEqual(["a.asm", "a.v"]);
  expect(disk.list(".").map(({ name }) => name)).toEqual(["a.asm", "big.vcd", "cpu", "report.pdf"]);
  expect(() => disk.readText("report.pdf")).toThrow("Cannot read report.pdf: in a browser, only source and data files");
  await disk.refresh(["report.pdf"]);
  expect(disk.readText("report.pdf")).toBe("x");
});

test("a refresh finds what has changed or gone", async () => {
  const { disk, files } = open({ "a.asm": "nop", "cpu/a.v": "" });
  await disk.refresh();
  files.set("/me/lab/a.asm", "syscall").delete("/me/lab/cpu/a.v");
  await disk.refresh();
  expect([disk.readText("a.asm"), disk.kindOf("cpu"), disk.kindOf("cpu/a.v")]).toEqual([
    "syscall",
    undefined,
    undefined,
  ]);
});

test("a folder that only the copy has stays, if it is hidden or leads to another root", async () => {
  const { disk, files } = open({ "a.asm": "", ".own/a.asm": "" }, ["/me/lab", "/me/lab/User/storage"]);
  await disk.refresh([".own"]);
  disk.makeFolder("User/storage");
  await disk.flush();
  files.delete("/me/lab/.own/a.asm");
  await disk.refresh(["/me/lab"]);
  expect([disk.kindOf(".own/a.asm"), disk.kindOf("User/storage")]).toEqual(["file", "folder"]);
});

test("a write at any moment of a refresh is not undone by it", async () => {
  for (let turns = 0; turns < 40; turns++) {
    const { disk, files } = open({ "a.asm": "old", "cpu/a.v": "" });
    const refreshed = disk.refresh();
    for (let turn = 0; turn < turns; turn++) await Promise.resolve();
    for (const name of ["a.asm", "cpu/new.v"]) disk.writeText(name, "mine");
    await Promise.all([refreshed, disk.flush()]);
    expect([disk.readText("a.asm"), disk.readText("cpu/new.v"), files.get("/me/lab/a.asm")]).toEqual(
      Array(3).fill("mine"),
    );
  }
});

test("a write that fails is reported once, and is not believed", async () => {
  const { disk } = open({ "a.asm": "" });
  disk.writeText("locked.asm", "");
  await expect(disk.flush()).rejects.toThrow("Cannot write /me/lab/locked.asm: it is read-only.");
  await disk.flush();
  await disk.refresh();
  expect(disk.kindOf("locked.asm")).toBeUndefined();
});

test("a program reads, writes and appends in its own folder, and nowhere else", async () => {
  const { disk, files } = open({ "run/In.txt": "abc", "secret.txt": "" });
  await disk.refresh();
  const own = disk.openFilesIn("/me/lab/run");
  const [input, output] = [own.open("in.txt", "read"), own.open("out.txt", "write")];
  for (const length of [2, 5]) own.write(output, own.read(input, length)!);
  own.write(own.open("out.txt", "append"), Uint8Array.of(0x21));
  own.closeAll();
  await disk.flush();
  expect(files.get("/me/lab/run/out.txt")).toBe("abc!");
  expect([
    own.open("absent.txt", "read"),
    own.open("no/folder.txt", "write"),
    own.write(input, Uint8Array.of(1)),
  ]).toEqual([-1, -1, -1]);
  expect(() => own.open("../secret.txt", "read")).toThrow("outside its own folder");
});
