/** Makes the single binary, for the host or a `--target`, and prints its path. BLAS stays the system's. */
import { rmSync } from "node:fs";
import { join, resolve } from "node:path";
import { parseArgs } from "node:util";
import { bundle, bundled, LICENCES } from "./bundle.ts";
import { ROOT, runDeno } from "./programs.ts";

const ENTRY = "bin/binary.ts";
const PERMISSIONS = ["read", "write", "env", "sys", "ffi", "run", "net"].map((name) => `--allow-${name}`);

const { values } = parseArgs({
  args: Deno.args,
  options: { target: { type: "string" }, output: { type: "string", short: "o" } },
});
const target = values.target ?? Deno.build.target;
const folder = resolve(values.output ?? join(ROOT, "dist"));
const binary = join(folder, `nearfar-${target}${target.includes("windows") ? ".exe" : ""}`);

// Compiling the source would embed all of node_modules, a second Deno included. A bundle holds only what is used.
const scripts = join(folder, "nearfar-bundle");
rmSync(scripts, { recursive: true, force: true });
const workers = await bundle([ENTRY], scripts);
try {
  await runDeno("compile", [
    ...["--no-config", "--no-check", "--no-npm", "--node-modules-dir=none", "--no-remote", "--no-prompt"],
    ...PERMISSIONS,
    ...workers.flatMap((worker) => ["--include", worker]),
    ...["--target", target, "--output", binary, bundled(scripts, ENTRY)],
  ], { cwd: scripts, env: { DENO_NO_PACKAGE_JSON: "1" } });
} catch {
  console.error("No binary was made. Check the target, and that Deno can download its runtime, denort.");
  console.error("Without a network, set DENORT_BIN to a copy of denort for this version of Deno.");
  Deno.exit(1);
}
await Deno.copyFile(join(scripts, LICENCES), join(folder, `nearfar-${LICENCES}`));
console.log(binary);
