/** Runs the `@example` of each exported function, in a fresh copy of the worked example. */
import assert from "node:assert/strict";
import { join } from "node:path";
import { Folder, ROOT } from "../support/cli.ts";
import { blocksOf, linked, runScript } from "../support/scripts.ts";
import { workedExample } from "../support/worked_example.ts";

const listing = new Deno.Command(Deno.execPath(), { args: ["doc", "--json", "mod.ts", "web/mod.ts"], cwd: ROOT });
const { nodes } = JSON.parse(new TextDecoder().decode(listing.outputSync().stdout));

const FUNCTIONS = Object.values(nodes).flatMap(({ symbols }) => symbols)
  .filter(({ declarations }) => declarations[0].kind === "function")
  .map(({ name, declarations }) => {
    const tags = declarations.flatMap(({ jsDoc }) => jsDoc?.tags ?? []);
    const blocks = tags.filter(({ kind }) => kind === "example").flatMap(({ doc }) => blocksOf(doc));
    const described = tags.filter(({ kind }) => kind === "param").length;
    const complete = declarations.every(({ def }) => def.params.length <= described);
    return { name, complete, examples: blocks.filter(({ language }) => language === "ts").map(({ code }) => code) };
  });

Deno.test("every exported function describes its parameters, and has an example", () => {
  const lacking = FUNCTIONS.filter(({ complete, examples }) => !complete || examples.length === 0);
  assert.deepEqual(lacking.map(({ name }) => name), []);
});

for (const { name, examples } of FUNCTIONS) {
  Deno.test(`the example of ${name} runs`, async () => {
    for (const code of examples) {
      assert.match(code, new RegExp(`\\b${name}\\(`));
      using folder = await workedExample();
      await runScript(folder, code);
    }
  });
}

Deno.test("the examples, and a script of the first release, pass the type check", async () => {
  using folder = new Folder();
  for (const { name, examples } of FUNCTIONS) {
    examples.forEach((code, i) => folder.write(`${name}${i}.ts`, linked(code)));
  }
  folder.write("release.ts", linked(Deno.readTextFileSync(join(ROOT, "fixtures", "release-0.1.ts"))));
  const args = ["check", "--quiet", "--config", join(ROOT, "deno.json"), ...folder.names()];
  const { code, stderr } = await folder.run(Deno.execPath(), args);
  assert.equal(code, 0, stderr);
});
