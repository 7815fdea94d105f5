import assert from "node:assert/strict";
import { Folder } from "../support/cli.ts";

Deno.test("the demo recovers the far field, and ends on the report's path", async () => {
  using folder = new Folder();
  const { code, stdout, stderr } = await folder.nearfar("demo -o shown");
  assert.equal(code, 0, stderr);
  assert.doesNotMatch(stderr, /Warning/);
  assert.ok(Number(/^Error +(\S+)/m.exec(stdout)![1]) < 0.02, stdout);
  assert.match(Deno.readTextFileSync(stdout.trimEnd().split("\n").at(-1)!), /<svg/);

  folder.write("shown/case.toml", `${folder.read("shown/case.toml")}# my own change\n`);
  assert.match((await folder.nearfar("demo -o shown")).stderr, /case\.toml: The demo would overwrite/);
});

Deno.test("the demo does not overwrite a case of the user's", async () => {
  using folder = new Folder();
  folder.write("case.toml", "mine");
  assert.equal((await folder.nearfar("demo -o .")).code, 2);
  assert.equal(folder.read("case.toml"), "mine");
});
