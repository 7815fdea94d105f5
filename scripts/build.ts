/** Builds what the npm package holds, in dist/npm. npm runs it before it packs, and when it installs from git. */
import { rmSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { bundle, filesUnder } from "./bundle.ts";
import { ROOT, runDeno } from "./programs.ts";

const MODULES = ["mod.ts", "web/mod.ts"];

/** The project's own TypeScript files that `entry` reaches. */
async function sourcesOf(entry: string): Promise<string[]> {
  const { modules }: { modules: { specifier: string }[] } = JSON.parse(await runDeno("info", ["--json", entry]));
  return modules.map(({ specifier }) => specifier)
    .filter((address) => /^file:.*\.tsx?$/.test(address)).map((address) => fileURLToPath(address))
    .filter((path) => !path.startsWith(join(ROOT, "node_modules")));
}

/** Writes a declaration file for each source file of the public modules. */
async function declareTypes(folder: string): Promise<void> {
  const sources = new Set((await Promise.all(MODULES.map(sourcesOf))).flat());
  await runDeno("transpile", ["--declaration", "--outdir", folder, ...sources]);
  for (const script of filesUnder(folder, ".js")) await Deno.remove(script);
  for (const file of filesUnder(folder, ".d.ts")) {
    const text = (await Deno.readTextFile(file))
      .replace(/^\/\/\/ <amd-module .*\r?\n/, "")
      .replace(/((?:from |import\(?\s?)"\.[^"]*)\.tsx?"/g, '$1.js"');
    await Deno.writeTextFile(file, text);
  }
}

const folder = join(ROOT, "dist", "npm");
rmSync(folder, { recursive: true, force: true });
await declareTypes(folder);
await bundle([...MODULES, "cli/main.ts"], folder, "external");
