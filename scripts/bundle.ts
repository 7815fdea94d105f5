/** Turns the source into JavaScript, since Deno runs no TypeScript from under node_modules. */
import { readdirSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { runDeno } from "./programs.ts";

/** Workers are started by address and not imported, so a bundler cannot see them. */
const WORKERS = ["lib/integrals/cpu/worker.ts"];

/** The files under `folder` whose names end in `ending`. */
export function filesUnder(folder: string, ending: string): string[] {
  return readdirSync(folder, { recursive: true, encoding: "utf8" })
    .filter((name) => name.endsWith(ending)).map((name) => join(folder, name));
}

/** Where a source file, named from the root of the checkout, lands in a bundle. */
export function bundled(folder: string, source: string): string {
  return join(folder, source.replace(/\.ts$/, ".js"));
}

/**
 * Bundles the entry points and the workers into `folder`, and gives the workers' paths. What the entry points share
 * goes into common chunks, so that there is one `InputError` class and one copy of each device.
 */
export async function bundle(entries: string[], folder: string, packages: "bundle" | "external"): Promise<string[]> {
  const options = ["--code-splitting", "--packages", packages, "--outdir", folder];
  await runDeno("bundle", [...options, ...entries, ...WORKERS]);
  for (const file of filesUnder(folder, ".js")) {
    const text = await Deno.readTextFile(file);
    const mended = text.replace(/new URL\("\.\/([^"]+\.ts)", import\.meta\.url\)/g, (_, name: string) => {
      const worker = WORKERS.find((path) => path.endsWith(`/${name}`));
      if (!worker) throw new Error(`${name} is loaded by address. Add it to WORKERS in scripts/bundle.ts.`);
      const path = relative(dirname(file), bundled(folder, worker)).replaceAll("\\", "/");
      return `new URL("./${path}", import.meta.url)`;
    });
    if (mended !== text) await Deno.writeTextFile(file, mended);
  }
  return WORKERS.map((worker) => bundled(folder, worker));
}
