import { expect, test } from "vitest";
import { withoutFolderOf } from "../core/base/paths";

test.each([
  ["/lab/a.asm", "(ori; /lab/a.asm:3) and /lab/lib/b.asm", "(ori; a.asm:3) and lib/b.asm"],
  ["C:\\实验 1\\a.asm", "C:\\实验 1\\a.log:2", "a.log:2"],
  ["/lab/a.asm", "see /home/lab/b.asm", "see /home/lab/b.asm"],
  ["/a.asm", "HI/LO at /a.asm:1", "HI/LO at a.asm:1"],
  ["a.asm", "at a.asm:1", "at a.asm:1"],
])("the folder of %s is left out of %j", (file, text, expected) => expect(withoutFolderOf(file, text)).toBe(expected));
