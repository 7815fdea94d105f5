// The library's messages say "the option `name`", and the command line spells that as a flag.
import assert from "node:assert/strict";
import { globSync } from "node:fs";
import { join } from "node:path";
import { createProgram } from "../../cli/program.ts";
import { withFlags } from "../../cli/support/command.ts";
import { ROOT } from "../support/cli.ts";

const { commands } = await createProgram();
const FLAGS = new Set(commands.flatMap(({ options }) => options.map(({ long }) => long)));

/** The lines of the library that are not comments, but for the folder that writes Slurm's own flags. */
const LINES = globSync("lib/**/*.ts", { cwd: ROOT }).filter((file) => !file.includes("engine")).flatMap((file) =>
  Deno.readTextFileSync(join(ROOT, file)).split("\n").filter((line) => !/^\s*(\/\/|\/?\*)/.test(line))
    .map((line) => `${file}: ${line.replaceAll("\\`", "`").trim()}`)
);
const flagsIn = (line) => line.match(/--[a-z][a-z-]+/g) ?? [];

Deno.test("no message of the library names a flag", () => {
  assert.deepEqual(LINES.filter((line) => flagsIn(line).some((flag) => FLAGS.has(flag))), []);
});

Deno.test("every option that a message names is a flag of some command", () => {
  assert.deepEqual(LINES.filter((line) => flagsIn(withFlags(line)).some((flag) => !FLAGS.has(flag))), []);
});
