/** The Platform that the editor's programs run on. A build for another system replaces this one import. */
import { nodePlatform } from "./node/platform";

export const platform = nodePlatform;
export const { disk, path } = platform;
