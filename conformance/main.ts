/** Runs the checks on outside data: `conformance DIR [FILTER ...]`. A filter is part of a check's area or name. */
import { join } from "node:path";
import type { Check } from "./check.ts";
import { openContext } from "./context.ts";

const RUNNER = ["check.ts", "context.ts", "main.ts"];

/** The checks of every module in this folder. A module that cannot be loaded counts as one check that fails. */
async function findChecks(): Promise<Check[]> {
  const files = [...Deno.readDirSync(import.meta.dirname!)].map(({ name }) => name);
  const found: Check[] = [];
  for (const file of files.filter((name) => name.endsWith(".ts") && !RUNNER.includes(name)).sort()) {
    const area = file.slice(0, -".ts".length);
    try {
      const { checks = [] }: { checks?: Check[] } = await import(new URL(file, import.meta.url).href);
      found.push(...checks.map((check) => ({ name: `${area}: ${check.name}`, run: check.run.bind(check) })));
    } catch (error) {
      found.push({ name: `${area}: loading`, run: () => Promise.reject(error) });
    }
  }
  return found;
}

async function main([shared, ...filters]: string[]): Promise<number> {
  if (!shared || !await Deno.stat(join(shared, "cases")).catch(() => false)) {
    console.error(
      "Usage: ./task conformance DIR [FILTER ...]\nDIR is the folder that holds cases/, public/ and tools/.",
    );
    return 2;
  }
  const checks = (await findChecks()).filter(({ name }) =>
    filters.length === 0 || filters.some((filter) => name.toLowerCase().includes(filter.toLowerCase()))
  );
  if (checks.length === 0) {
    console.error(`No check matches ${filters.join(" or ")}.`);
    return 2;
  }
  await using context = await openContext(shared);
  let failed = 0;
  for (const check of checks) {
    const start = performance.now();
    let verdict = "ok  ", figures: string;
    try {
      figures = await check.run(context);
    } catch (error) {
      failed++;
      verdict = "FAIL";
      figures = error instanceof Error ? error.message : String(error);
    }
    console.log(`${verdict} ${check.name} (${((performance.now() - start) / 1000).toFixed(1)} s)`);
    if (figures) console.log(figures.replace(/^/gm, "       "));
  }
  console.log(`${checks.length - failed} passed, ${failed} failed`);
  return failed === 0 ? 0 : 1;
}

Deno.exitCode = await main(Deno.args);
