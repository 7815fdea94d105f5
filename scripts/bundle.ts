/** Turns the source into JavaScript, since Deno runs no TypeScript from under node_modules. */
import { readdirSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { ROOT, runDeno } from "./programs.ts";

/** Workers are started by address and not imported, so a bundler cannot see them. */
const WORKERS = ["lib/integrals/cpu/worker.ts", "lib/integrals/near/pass_worker.ts", "lib/scatter/fast/crew_worker.ts"];

/** So is the program that holds the GPU. */
const GPU_HOST = "cli/hold_gpu.ts";

/** So is the command line, for each job of a sweep. The single binary starts itself instead. */
const ADDRESSED = [...WORKERS, GPU_HOST, "cli/main.ts"];

/** The name of the file in a bundle that holds its libraries' licences. */
export const LICENCES = "THIRD_PARTY_LICENCES.txt";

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
 * Bundles the entry points, the workers and their libraries into `folder`, and gives the workers' paths. What they
 * share goes into common chunks, so that there is one `InputError` class and one copy of each device.
 */
export async function bundle(entries: string[], folder: string): Promise<string[]> {
  const options = ["--code-splitting", "--outdir", folder];
  await runDeno("bundle", [...options, ...entries, GPU_HOST, ...WORKERS]);
  for (const file of filesUnder(folder, ".js")) {
    const text = await Deno.readTextFile(file);
    const mended = text.replace(/new URL\("(?:\.\.?\/)+([^"]+\.ts)", import\.meta\.url\)/g, (_, name: string) => {
      const source = ADDRESSED.find((path) => `/${path}`.endsWith(`/${name}`));
      if (!source) throw new Error(`${name} is loaded by address. Add it to WORKERS in scripts/bundle.ts.`);
      const path = relative(dirname(file), bundled(folder, source)).replaceAll("\\", "/");
      return `new URL("./${path}", import.meta.url)`;
    });
    if (mended !== text) await Deno.writeTextFile(file, mended);
  }
  await Deno.writeTextFile(join(folder, LICENCES), await licencesOf(folder));
  return WORKERS.map((worker) => bundled(folder, worker));
}

/** The bundler marks each library's code with its path. The page script is minified, so all of d3 is counted. */
async function licencesOf(folder: string): Promise<string> {
  const packages = join(ROOT, "node_modules");
  const names = new Set(readdirSync(packages).filter((name) => /^(d3|internmap)\b/.test(name)));
  for (const file of filesUnder(folder, ".js")) {
    for (const [, name] of (await Deno.readTextFile(file)).matchAll(/^\/\/ .*node_modules\/((@[^/]+\/)?[^/]+)/gm)) {
      names.add(name);
    }
  }
  const texts = [...names].sort().map(async (name) => {
    const file = readdirSync(join(packages, name)).find((entry) => /^licen[cs]e/i.test(entry));
    if (!file) throw new Error(`${name} is bundled, but has no licence file.`);
    return `===== ${name} =====\n\n${await Deno.readTextFile(join(packages, name, file))}`;
  });
  return (await Promise.all(texts)).join("\n");
}
