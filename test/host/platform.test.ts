import fc from "fast-check";
import fs from "node:fs";
import { tmpdir } from "node:os";
import { afterAll, expect, test } from "vitest";
import { fromBase64, joinBytes, sameBytes, toBase64 } from "../../core/base/bytes";
import { disk, path } from "../../host/platform";
import { walkFolders } from "../../host/walk";

const root = disk.makeUniqueFolder(path.join(tmpdir(), "platform-"));
afterAll(() => disk.remove(root));

test("bytes are joined, compared and spelt as Node does it", () => {
  const property = fc.property(fc.uint8Array(), fc.uint8Array(), (a, b) => {
    const joined = Buffer.concat([a, b]);
    expect(sameBytes(joinBytes(a, b), joined)).toBe(true);
    expect(sameBytes(a, b)).toBe(Buffer.from(a).equals(b));
    expect(toBase64(joined)).toBe(joined.toString("base64"));
    for (const alphabet of ["base64", "base64url"] as const)
      expect([...fromBase64(joined.toString(alphabet))]).toEqual([...joined]);
  });
  fc.assert(property, { seed: 1 });
  expect(() => fromBase64("0x12!")).toThrow("The data must be in base64.");
});

test("a walk goes nearest first, once, past hidden folders, packages, missing folders and links that loop", () => {
  const top = path.join(root, "walk");
  for (const name of ["a/deep/3.asm", "a/2.asm", "1.asm", ".git/x.asm", "node_modules/x.asm"]) {
    disk.makeFolder(path.dirname(path.join(top, name)));
    disk.writeText(path.join(top, name), "");
  }
  fs.symlinkSync(top, path.join(top, "a", "loop"), "junction");
  const files = [...walkFolders([path.join(root, "absent"), top, top])].flatMap((folder) => folder.files);
  expect(files.map((file) => path.basename(file)).filter((name) => name !== "loop")).toEqual([
    "1.asm",
    "2.asm",
    "3.asm",
  ]);
});

test("a refusal of the disk names the path and the cause", async () => {
  const file = path.join(root, "file");
  disk.writeBytes(file, Uint8Array.of(1));
  expect(() => disk.makeFolder(path.join(file, "below"))).toThrow(/^Cannot write .*below: there is no such file/);
  const pieces = disk.readPieces(path.join(root, "absent.vcd"))[Symbol.asyncIterator]();
  await expect(pieces.next()).rejects.toThrow(/^Cannot read .*absent\.vcd: there is no such file/);
});
