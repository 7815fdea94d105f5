/**
 * Runs the tests, several files at once: all, the `--quick` ones, or those under some paths of the checkout.
 *
 * Each file has a process of its own. Deno's `--parallel` would share one, and with it the working folder, the
 * environment and OpenBLAS's count of threads, which tests change.
 */
import { globSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "./programs.ts";

/** A file may take a few GB, and has threads of its own. */
const MOST_AT_ONCE = 4;

/** These build the page script afresh, which the others read. */
const ALONE = /^tests.install.install_test/;

/** The unit tests: these under tests/, but for the files that start programs or solve much. */
const UNIT = `layers_test.ts common linalg inference geometry pattern waves integrals/singular_test.ts
  scatter/physics_test.ts basis formats measurement fit/reconstruct_test.ts transform/transform_test.ts analysis
  web/plots_test.ts`.split(/\s+/);
const SLOW = /(command|cad|convert|kept|grading|incident)_test/;

function testsUnder(paths: string[]): string[] {
  const patterns = paths.map((path) => path.endsWith(".ts") ? path : join(path, "**", "*_test.ts"));
  return globSync(patterns, { cwd: ROOT }).sort();
}

const files = Deno.args.includes("--quick")
  ? testsUnder(UNIT.map((path) => join("tests", path))).filter((file) => !SLOW.test(file))
  : testsUnder(Deno.args.length > 0 ? Deno.args : ["tests"]);

// The worked examples are solved once, and kept here for the rest of the run.
const solved = await Deno.makeTempDir({ prefix: "nearfar-solved-" });
const failures: string[] = [];
let passed = 0, failed = 0;

async function run(file: string): Promise<void> {
  const { success, stdout, stderr } = await new Deno.Command(Deno.execPath(), {
    args: ["test", "-A", "--no-check", join(ROOT, file)],
    cwd: ROOT,
    env: { NO_COLOR: "1", NEARFAR_TEST_SOLVED: solved },
  }).output();
  const [output, messages] = [stdout, stderr].map((bytes) => new TextDecoder().decode(bytes));
  const [closing = "no result", good = 0, bad = 0] = /^\w+ \| (\d+) passed.*?\| (\d+) failed.*/m.exec(output) ?? [];

  passed += Number(good);
  failed += success ? 0 : Math.max(1, Number(bad));
  console.log(`${file} ... ${closing}`);
  if (success) return;
  failures.push(file);
  console.log(output + messages);
}

const start = performance.now();
try {
  const queue = files.filter((file) => !ALONE.test(file));
  const work = async (): Promise<void> => {
    while (queue.length > 0) await run(queue.shift()!);
  };
  await Promise.all(Array.from({ length: Math.min(MOST_AT_ONCE, navigator.hardwareConcurrency) }, work));
  for (const file of files.filter((file) => ALONE.test(file))) await run(file);
} finally {
  await Deno.remove(solved, { recursive: true });
}

const good = failed === 0 && passed > 0, seconds = Math.round((performance.now() - start) / 1000);
for (const file of failures) console.log(`failed: ${file}`);
console.log(`${good ? "ok" : "FAILED"} | ${passed} passed | ${failed} failed (${seconds}s)`);
Deno.exitCode = good ? 0 : 1;
