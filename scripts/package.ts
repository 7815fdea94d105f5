/** Makes the npm tarball and prints its path. */
import { join, resolve } from "node:path";
import { parseArgs } from "node:util";
import manifest from "../package.json" with { type: "json" };
import { ROOT, runProgram } from "./programs.ts";

const { values } = parseArgs({ args: Deno.args, options: { output: { type: "string", short: "o" } } });
const folder = resolve(values.output ?? join(ROOT, "dist"));
await Deno.mkdir(folder, { recursive: true });
// npm builds dist/npm by the `prepare` script, as it does for an install from git.
await runProgram("npm", ["pack", "--loglevel=error", "--ignore-scripts=false", "--pack-destination", folder]);
console.log(join(folder, `${manifest.name}-${manifest.version}.tgz`));
