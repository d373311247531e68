// `npm install --global GIT_URL` builds in a temporary clone, with an inner `npm install` that inherits --global. That
// one links the clone into the global folder, and the package is then unpacked through the link and deleted with the
// clone. Putting a real folder back in the link's place lets the outer install finish as it should.
import { lstatSync, mkdirSync, realpathSync, unlinkSync } from "node:fs";
import path from "node:path";
import { root } from "./processes.mjs";

const { _PACOTE_NO_PREPARE_: isInnerInstall, npm_config_global_prefix: prefix } = process.env;

if (isInnerInstall && prefix) {
  const installed = path.join(prefix, process.platform === "win32" ? "" : "lib", "node_modules", "mips-lab");
  const isLink = lstatSync(installed, { throwIfNoEntry: false })?.isSymbolicLink();
  if (isLink && process.env.npm_config_global === "true" && realpathSync(installed) === realpathSync(root)) {
    unlinkSync(installed);
    mkdirSync(installed);
  }
}
