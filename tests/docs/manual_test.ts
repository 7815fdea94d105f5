/**
 * Runs the manual. Each page starts in a fresh copy of the worked example, and its `sh` and `ts` blocks run in order.
 * A block fenced as `sh no-run` or `ts no-run` is skipped, and one fenced with `file=NAME` is written to that file.
 */
import assert from "node:assert/strict";
import { existsSync, globSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { parse } from "smol-toml";
import { createProgram } from "../../cli/program.ts";
import { Folder, NEARFAR, ROOT } from "../support/cli.ts";
import { blocksOf, linked, runScript } from "../support/scripts.ts";
import { workedExample } from "../support/worked_example.ts";

const PAGES = globSync(["*.md", "docs/*.md", "examples/*/*.md"], { cwd: ROOT }).sort().map((name) => ({
  name,
  text: Deno.readTextFileSync(join(ROOT, name)),
}));

const program = await createProgram();

/** Runs shell lines in which `nearfar`, `./task nearfar` and `./task demo` start this checkout's command. */
async function runShell(folder: Folder, code: string): Promise<void> {
  const start = [Deno.execPath(), ...NEARFAR].map((word) => `'${word.replaceAll("'", "'\\''")}'`).join(" ");
  folder.write("nearfar", `#!/bin/sh\nexec ${start} "$@"\n`);
  folder.write("task", `#!/bin/sh\n[ "$1" = nearfar ] && shift\nexec nearfar "$@"\n`);
  for (const name of ["nearfar", "task"]) Deno.chmodSync(folder.file(name), 0o755);
  const PATH = [folder.path, dirname(Deno.execPath()), Deno.env.get("PATH")].join(delimiter);
  const { code: status, stderr } = await folder.run("bash", ["-e", "-c", code], { PATH });
  assert.equal(status, 0, `${code}\n${stderr}`);
}

for (const { name, text } of PAGES) {
  const blocks = blocksOf(text).filter(({ marks }) => !marks.includes("no-run"));
  if (!blocks.some(({ language }) => ["sh", "ts", "toml"].includes(language))) continue;
  Deno.test(`the blocks of ${name} run`, async () => {
    using folder = await workedExample();
    for (const { language, marks, code } of blocks) {
      const file = /file=(\S+)/.exec(marks)?.[1];
      if (language === "toml") parse(code);
      if (file) folder.write(file, language === "ts" ? linked(code) : code);
      else if (language === "sh") await runShell(folder, code);
      else if (language === "ts") await runScript(folder, code);
    }
  });
}

Deno.test("the examples in --help run", async () => {
  using folder = await workedExample();
  // Other tests run these, which are slow, do not end, or need a client.
  for (
    const command of program.commands.filter((each) => !["demo", "measure", "serve", "sweep"].includes(each.name()))
  ) {
    let help = "";
    command.configureOutput({ writeOut: (text) => help += text }).outputHelp();
    assert.match(help, new RegExp(`Examples:\n  nearfar ${command.name()}\\b`));
    await runShell(folder, help.split("Examples:")[1]);
  }
});

Deno.test("every command line in the manual, run or not, uses flags that exist", () => {
  for (const { name, text } of PAGES) {
    const lines = blocksOf(text).filter(({ language }) => language === "sh").map(({ code }) => code).join("");
    for (const [, word, rest] of lines.replaceAll("\\\n", " ").matchAll(/(?:^|task |npx )nearfar ([a-z]+)(.*)/gm)) {
      const command = program.commands.find((each) => each.name() === word);
      assert.ok(command, `${name}: nearfar ${word}`);
      for (const [flag] of rest.matchAll(/(?<= )--[a-z\d-]+/g)) {
        assert.ok(flag === "--help" || command.options.some(({ long }) => long === flag), `${name}: ${word} ${flag}`);
      }
    }
  }
});

Deno.test("the references name every flag and every export", async () => {
  const page = (name: string): string => PAGES.find((each) => each.name === `docs/${name}.md`)!.text;
  const commands = page("commands") + page("sweep");
  const flags = program.commands.flatMap(({ options }) =>
    options.filter(({ hidden }) => !hidden).map(({ long }) => long!)
  );
  assert.deepEqual(flags.filter((flag) => !new RegExp(`${flag}(?![a-z-])`).test(commands)), []);
  const exported = Object.keys({ ...await import("../../mod.ts"), ...await import("../../web/mod.ts") });
  assert.deepEqual(exported.filter((name) => !new RegExp(`\`${name}\\b`).test(page("api"))), []);
});

Deno.test("every link within the repository leads to a file", () => {
  const broken = PAGES.flatMap(({ name, text }) =>
    [...text.matchAll(/\]\((?!\w+:|#)([^)#\s]+)/g)].map(([, target]) => join(dirname(name), target)).filter((path) =>
      !existsSync(join(ROOT, path))
    ).map((path) => `${name}: ${path}`)
  );
  assert.deepEqual(broken, []);
});
