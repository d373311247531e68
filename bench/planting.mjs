// What the parts that put bugs into right CPUs share.
import { createRequire } from "node:module";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { buildSync } from "esbuild";

const pathOf = (relative) => fileURLToPath(new URL(`../${relative}`, import.meta.url));

const OUR_CPUS = [
  ["buaa-single", "examples/verilog"],
  ["buaa-pipeline", "test/hardware/cpus/p6-modules"],
  ["buaa-p7", "test/hardware/cpus/p7"],
  ["sysu-single", "test/hardware/cpus/sysu"],
].map(([machine, folder]) => [machine, pathOf(folder)]);

/** Pairs of a machine and a folder, from flags that are each MACHINE=FOLDER. */
export function cpusOf(flags) {
  const pairOf = (flag) => {
    const [, machine, folder] = /^([^=]+)=(.+)$/.exec(flag) ?? [];
    if (!folder) throw new Error(`--cpu takes MACHINE=FOLDER, not ${flag}.`);
    return [machine, path.resolve(folder)];
  };
  return flags?.map(pairOf) ?? OUR_CPUS;
}

/** All that these files of this folder export. */
export function loadTypeScript(...names) {
  const outfile = pathOf(`.cache/${path.dirname(names[0])}.cjs`);
  const stdin = { contents: names.map((name) => `export * from "./${name}";`).join(""), resolveDir: pathOf("bench") };
  buildSync({ stdin, outfile, bundle: true, platform: "node", mainFields: ["module", "main"] });
  return createRequire(import.meta.url)(outfile);
}
