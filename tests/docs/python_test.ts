import assert from "node:assert/strict";
import { delimiter, join } from "node:path";
import { runPython } from "../../scripts/programs.ts";
import { Folder, NEARFAR, ROOT } from "../support/cli.ts";
import { blocksOf } from "../support/scripts.ts";

Deno.test("the manual's Python script runs", async () => {
  using folder = new Folder();
  const start = [Deno.execPath(), ...NEARFAR].map((word) => `'${word.replaceAll("'", "'\\''")}'`).join(" ");
  Deno.writeTextFileSync(folder.file("nearfar"), `#!/bin/sh\nexec ${start} "$@"\n`, { mode: 0o755 });

  const blocks = blocksOf(Deno.readTextFileSync(join(ROOT, "docs/python.md")));
  const { code } = blocks.find(({ language }) => language === "python")!;
  const env = { PATH: folder.path + delimiter + Deno.env.get("PATH") };
  assert.equal(await runPython(["-c", code], { cwd: folder.path, env }), "enough\n");
});
