#!/usr/bin/env node
// The `nearfar` command: starts Deno on the program, with the permissions that the subcommand needs.
import { spawn } from "node:child_process";
import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { constants } from "node:os";
import process from "node:process";
import { fileURLToPath } from "node:url";
import { denoArguments } from "./permissions.js";

/** @returns {string} */
function findDeno() {
  if (process.versions.deno) return process.execPath;
  try {
    // The binary itself: the package's own launcher does not pass signals on.
    return createRequire(import.meta.url)("deno/install_api.cjs").runInstall();
  } catch (error) {
    console.error(`Deno was not found: ${error.message.split("\n")[0]}`);
    console.error("Install nearfar again, without leaving out optional dependencies.");
    process.exit(1);
  }
}

const pathOf = (relative) => fileURLToPath(new URL(relative, import.meta.url));
const source = pathOf("../cli/main.ts");
const program = existsSync(source) ? source : pathOf("../dist/npm/cli/main.js");
if (!existsSync(program)) {
  console.error("This copy of nearfar was not built: npm did not run its `prepare` script.");
  console.error("Install it again with scripts allowed, or install the tarball.");
  process.exit(1);
}

const deno = findDeno();
const child = spawn(deno, denoArguments(program, process.argv.slice(2), deno), {
  stdio: "inherit",
  env: { ...process.env, DENO_NO_UPDATE_CHECK: "1" },
});
for (const signal of ["SIGTERM", "SIGHUP"]) process.on(signal, () => child.kill(signal));
// A terminal sends Ctrl-C to the program too. A second one at once would end it before it has tidied up.
// On Windows every signal that is passed on ends it outright.
process.on("SIGINT", () => process.platform === "win32" || setTimeout(() => child.kill("SIGINT"), 1000));
child.on("error", (error) => {
  console.error(`Deno could not be started: ${error.message}`);
  process.exit(1);
});
child.on("exit", (code, signal) => {
  // A shell stops a loop of commands only if one ends by the signal.
  const raised = ["SIGINT", "SIGTERM", "SIGHUP"].includes(signal);
  if (raised) process.removeAllListeners(signal).kill(process.pid, signal);
  // Under Deno the signal takes effect on another thread, a little later.
  setTimeout(() => process.exit(code ?? 128 + constants.signals[signal]), raised ? 1000 : 0);
});
