import { existsSync } from "node:fs";
import { findOnPath } from "./processes.mjs";

const USUAL_PLACES = [
  "C:/Program Files/Google/Chrome/Application/chrome.exe",
  "C:/Program Files (x86)/Microsoft/Edge/Application/msedge.exe",
  "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
];

/** The system's Chromium, Chrome or Edge, if it has one. */
export function findChromium() {
  const onPath = findOnPath("chromium", "chromium-browser", "google-chrome", "microsoft-edge");
  return process.env.MIPS_LAB_CHROMIUM ?? onPath ?? USUAL_PLACES.find(existsSync);
}
