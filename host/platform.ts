/** The Platform that this program runs on. One bundle serves both: scripts/build.mjs loads Node's only on Node. */
import { nodePlatform } from "./node/platform";
import { createWebPlatform } from "./web/platform";

export const isBrowser = !("process" in globalThis);
export const platform = isBrowser ? createWebPlatform() : nodePlatform;
export const { disk, path } = platform;
