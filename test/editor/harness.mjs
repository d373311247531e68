// Drives the packaged mips-lab.vsix in a real VS Code, through the system's Chromium.
import {
  cpSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  realpathSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { once } from "node:events";
import { tmpdir } from "node:os";
import path from "node:path";
import { chromium } from "playwright-core";
import { addressOf, installExtension, startServer } from "../../scripts/browser-editor.mjs";
import { findChromium } from "../../scripts/chromium.mjs";
import { root } from "../../scripts/processes.mjs";
import { EditorWindow } from "./window.mjs";

const THEMES = {
  dark: "Default Dark Modern",
  light: "Default Light Modern",
  contrast: "Default High Contrast",
  "contrast-light": "Default High Contrast Light",
};

const QUIET_SETTINGS = {
  "workbench.startupEditor": "none",
  "workbench.tips.enabled": false,
  "workbench.reduceMotion": "on",
  "editor.minimap.enabled": false,
  "editor.cursorBlinking": "solid",
  "files.autoSave": "off",
  "git.enabled": false,
  "chat.commandCenter.enabled": false,
  // The terminal then draws its text as elements, which a test can read.
  "terminal.integrated.gpuAcceleration": "off",
  "debug.toolBarLocation": "docked",
};

function writeFiles(folder, files) {
  for (const [name, contents] of Object.entries(files)) {
    mkdirSync(path.dirname(path.join(folder, name)), { recursive: true });
    writeFileSync(path.join(folder, name), contents);
  }
}

/** This editor has a server, and would run the extension there. VS Code for the Web has none, and uses `browser`. */
function forceWebHost(home) {
  const folder = readdirSync(path.join(home, "extensions")).find((name) => name.startsWith("mips-lab."));
  const file = path.join(home, "extensions", folder, "package.json");
  const manifest = JSON.parse(readFileSync(file, "utf8"));
  writeFileSync(file, JSON.stringify({ ...manifest, main: undefined, extensionKind: undefined }));
}

function launchBrowser() {
  const executablePath = findChromium();
  if (!executablePath) throw new Error("Install Chromium, Chrome or Edge, or set MIPS_LAB_CHROMIUM to its path.");
  const args = ["--disable-background-networking", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"];
  return chromium.launch({ executablePath, args: [...args, "--disable-gpu"] });
}

/**
 * Starts an editor with a port and a data folder of its own. `extensions` are further .vsix files; with `restricted`,
 * folders open in Restricted Mode. With `web`, the extension runs in the browser's own worker.
 */
export async function startEditor({
  extensions = [],
  restricted = false,
  web = process.env.MIPS_LAB_HOST === "web",
} = {}) {
  const home = realpathSync(mkdtempSync(path.join(tmpdir(), "mips-lab-editor-")));
  for (const vsix of [path.join(root, "mips-lab.vsix"), ...extensions]) installExtension(home, vsix);
  if (web) forceWebHost(home);
  const browser = await launchBrowser();
  const flags = ["--without-connection-token", ...(restricted ? [] : ["--disable-workspace-trust"])];
  const { server, origin } = await startServer(home, flags);
  process.once("exit", () => server.kill());

  /** Opens a window on a new folder that holds the examples and `files` (contents by name), and shows `file`. */
  async function open({ file, files = {}, examples = true, settings, theme = "dark", locale, ...screen } = {}) {
    const { width = 1440, height = 900, scale, userAgent } = screen;
    const folder = path.join(mkdtempSync(path.join(home, "window-")), "lab");
    if (examples) cpSync(path.join(root, "examples"), folder, { recursive: true });
    writeFiles(folder, files);
    const allSettings = { ...QUIET_SETTINGS, "workbench.colorTheme": THEMES[theme], ...settings };
    writeFiles(home, { "data/Machine/settings.json": JSON.stringify(allSettings) });

    const permissions = ["clipboard-read", "clipboard-write"];
    const context = await browser.newContext({
      viewport: { width, height },
      deviceScaleFactor: scale,
      permissions,
      userAgent,
    });
    context.setDefaultTimeout(60_000);
    // What a language pack would set. Extensions follow it; VS Code's own texts stay in English.
    if (locale) await context.addInitScript((language) => (globalThis._VSCODE_NLS_LANGUAGE = language), locale);
    const page = await context.newPage();
    await page.goto(addressOf(origin, folder, file).href);
    await page
      .locator(file ? ".editor-instance .view-line" : ".explorer-item")
      .first()
      .waitFor();
    return new EditorWindow(page, folder);
  }

  async function close() {
    await browser.close();
    server.kill();
    await once(server, "exit");
    rmSync(home, { recursive: true, force: true, maxRetries: 10 });
  }

  return { open, close, home };
}
