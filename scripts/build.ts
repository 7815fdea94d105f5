/** Builds what the npm package holds, in dist/npm. npm runs it before it packs, and when it installs from git. */
import { rmSync } from "node:fs";
import { join } from "node:path";
import { bundle, filesUnder } from "./bundle.ts";
import { ROOT, runProgram } from "./programs.ts";

const MODULES = ["mod.ts", "web/mod.ts"];

/**
 * Writes a declaration file for each source file of the public modules. Deno's own emitter fails on text imports, and
 * tsc does not know Deno's globals; it need not, since `deno check` is the check and exports state their types.
 */
async function declareTypes(folder: string): Promise<void> {
  await runProgram("node", [
    join(ROOT, "node_modules/typescript/bin/tsc"),
    ...["--noCheck", "--declaration", "--emitDeclarationOnly", "--ignoreConfig", "--allowImportingTsExtensions"],
    ...["--strict", "--module", "preserve", "--target", "esnext", "--jsx", "react-jsx", "--jsxImportSource", "preact"],
    ...["--rootDir", ".", "--outDir", folder, ...MODULES],
  ]);
  for (const file of filesUnder(folder, ".d.ts")) {
    const text = await Deno.readTextFile(file);
    await Deno.writeTextFile(file, text.replace(/((?:from |import\(?\s?)"\.[^"]*)\.tsx?"/g, '$1.js"'));
  }
}

const folder = join(ROOT, "dist", "npm");
rmSync(folder, { recursive: true, force: true });
await declareTypes(folder);
await bundle([...MODULES, "cli/main.ts"], folder);
