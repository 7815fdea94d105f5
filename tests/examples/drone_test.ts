import assert from "node:assert/strict";
import { join } from "node:path";
import { Folder, ROOT } from "../support/cli.ts";
import { blocksOf } from "../support/scripts.ts";

Deno.test("the manual's drone flies its plan, and its levels give the far field that was forecast", async () => {
  using folder = new Folder();
  const blocks = blocksOf(Deno.readTextFileSync(join(ROOT, "docs", "drone.md")));
  const script = blocks.filter(({ language }) => language === "sh").map(({ code }) => code).join("");

  const printed = {};
  for (const line of script.replaceAll("\\\n", " ").replaceAll('"', "").trim().split("\n")) {
    const [program, ...words] = line.split(/ +/);
    if (program === "nearfar") printed[words[0]] = await folder.json(words.join(" "));
    else {
      const { code, stderr } = await folder.run(Deno.execPath(), words.with(2, join(ROOT, words[2])));
      assert.equal(code, 0, stderr);
    }
  }

  const { plan, reconstruct: fit } = printed;
  assert.ok(plan.travel_m < 2 * plan.samples && plan.warnings.length === 0);
  assert.match(folder.read("drone/waypoints.csv"), /^x_m,y_m,z_m\n/);
  assert.equal(fit.phase, "retrieved");
  assert.ok(fit.error.total < 1.5 * plan.expected_error && fit.error.total < 2 * fit.estimated_error);
  assert.match(folder.read("drone/report.html"), /<svg/);
});
