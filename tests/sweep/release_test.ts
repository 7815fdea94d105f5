// fixtures/sweep-0.1 is what release 0.1.0 left of `sweep band.toml band.csv -o band --step 30`, less its fields and
// pages. Each of its bases has a box meshed for its own frequency.
import assert from "node:assert/strict";
import { cpSync } from "node:fs";
import { join } from "node:path";
import { bandErrors, modified, statuses, sweep } from "../support/band.ts";
import { Folder, ROOT } from "../support/cli.ts";

Deno.test("a folder of release 0.1.0 is fitted again on the bases that it has", async () => {
  using folder = new Folder();
  cpSync(join(ROOT, "fixtures", "sweep-0.1"), folder.path, { recursive: true });
  const bases = ["2.2GHz", "3GHz"].map((name) => `band/${name}/model.basis`), built = modified(folder, bases);

  const result = await sweep(folder, "band.toml band.csv -o band --step 10".split(" "));
  assert.deepEqual([result.code, statuses(result)], [0, ["done", "done"]]);
  assert.deepEqual(modified(folder, bases), built);
  assert.doesNotMatch(result.stderr, /: basis/);
  const errors = await bandErrors(folder, "band.toml", "band/farfield.csv");
  assert.ok(errors.length === 2 && errors.every((error) => error < 2e-3), `${errors}`);
});
