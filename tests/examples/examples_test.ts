import assert from "node:assert/strict";
import { join } from "node:path";
import { compareFields, readField } from "../../mod.ts";
import { Folder, ROOT } from "../support/cli.ts";
import { workedExample } from "../support/worked_example.ts";

async function runExample(folder: Folder, script: string, ...args: string[]): Promise<string> {
  const path = join(ROOT, "examples", script);
  const { code, stdout, stderr } = await folder.run(Deno.execPath(), ["run", "--quiet", "-A", path, ...args]);
  assert.equal(code, 0, stderr);
  return stdout;
}

Deno.test("the ten-line example gives the far field and a report", async () => {
  assert.ok(Deno.readTextFileSync(join(ROOT, "examples", "reconstruct.ts")).trimEnd().split("\n").length <= 10);
  using folder = await workedExample();
  await runExample(folder, "reconstruct.ts", "case.toml", "scan.csv");
  const [field, reference] = await Promise.all(["farfield.csv", "reference.csv"].map((f) => readField(folder.file(f))));
  assert.ok(compareFields(field, reference).total < 0.003);
  assert.match(folder.read("report.html"), /<svg/);
});

Deno.test("in each of the thesis's studies, at a small size, the basis needs fewer samples than spherical waves", async () => {
  using folder = new Folder();
  for (
    const [name, ...flags] of [["aircraft", "--small"], ["reflector", "--small"], ["measured", "--from", "reflector"]]
  ) {
    const table = await runExample(folder, "thesis/main.ts", name, name, ...flags);
    const [basis, waves] = ["1", "swe"].map((method) => Number(table.match(`Method ${method}, no noise: (\\d+)`)?.[1]));
    assert.ok(basis < waves, table);
    assert.match(folder.read(`${name}/study.html`), /<svg/);
  }
});

Deno.test("importing the library needs no permission", async () => {
  using folder = new Folder();
  const { code, stderr } = await folder.run(Deno.execPath(), ["run", "--no-prompt", join(ROOT, "mod.ts")]);
  assert.equal(code, 0, stderr);
});
