import path from "node:path";
import { expect, test } from "vitest";
import { isInside } from "../../host/node/files";
import { mendQuotedFolders, windowsDevice } from "../../host/node/windows";

// On the left is what Windows makes of the line in the comment.
test.each([
  // "my CPU\" --machine buaa-single
  [['my CPU" --machine buaa-single'], ["my CPU\\", "--machine", "buaa-single"]],
  // --json ".\my CPU\"
  [
    ["--json", '.\\my CPU"'],
    ["--json", ".\\my CPU\\"],
  ],
  // "my CPU\" --machine "my own.json" --json
  [
    ['my CPU" --machine my', "own.json --json"],
    ["my CPU\\", "--machine", "my own.json", "--json"],
  ],
  // "a b\" "c d\" --top "e f" --keep "g h\"  --json
  [
    ['a b" c', 'd"', "--top", "e f", "--keep", 'g h"  --json'],
    ["a b\\", "c d\\", "--top", "e f", "--keep", "g h\\", "--json"],
  ],
])("%j is mended", (args, mended) => expect(mendQuotedFolders(args)).toEqual(mended));

test.each([[["--define", 'ROM="a b.txt"']], [["--define", 'S=" a"']], [["p.asm", "--", 'a 5" disk']], [["a b", ""]]])(
  "%j has its quotes on purpose",
  (args) => expect(mendQuotedFolders(args)).toEqual(args),
);

test("devices are known by name, in any folder and with any ending, on Windows only", () => {
  const names = ["nul", "NUL:", "out\\Aux.hex", "com1", "null", "console.txt", "nul\\a", "\\\\.\\NUL"];
  expect(names.map((name) => windowsDevice(name, "win32") ?? "").join()).toBe("NUL,NUL,AUX,COM1,,,,");
  expect(windowsDevice("NUL", "linux")).toBeUndefined();
});

test("a folder holds nothing of another drive, or of a neighbour with a longer name", () => {
  const files = ["c:\\LAB\\a.asm", "C:\\lab\\..a\\b.asm", "D:\\lab\\a.asm", "C:\\lab2\\a.asm"];
  expect(files.map((file) => isInside("C:\\lab", file, path.win32))).toEqual([true, true, false, false]);
});
