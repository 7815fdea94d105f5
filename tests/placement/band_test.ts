import assert from "node:assert/strict";
import { wavenumber } from "../../lib/common/constants.ts";
import { readFields } from "../../mod.ts";
import { Folder } from "../support/cli.ts";
import { close } from "../support/close.ts";

const CASE = `frequencies = ["2 GHz", "3.2 GHz"]
[ground]
z = 0
[[source]]
kind = "electric"
position = [0, 0, 0.01]
moment = [1, 0, 0]
`;

/** The directivity at the zenith of a level Hertzian dipole over a metal floor (Balanis, section 4.7). */
function zenithDbi(frequency, height) {
  const x = 2 * wavenumber(frequency) * height;
  const resistance = 2 / 3 - Math.sin(x) / x - Math.cos(x) / x ** 2 + Math.sin(x) / x ** 3;
  return 10 * Math.log10(4 * Math.sin(x / 2) ** 2 / resistance);
}

Deno.test("over a band, each placement is ranked by its worst frequency", async () => {
  using folder = new Folder();
  folder.write("case.toml", CASE);
  // The higher place has a null at the zenith near 3.2 GHz.
  const heights = [0.031, 0.04];
  folder.write("places.csv", `offset_x_m,offset_y_m,offset_z_m\n${heights.map((z) => `0,0,${z - 0.01}\n`).join("")}`);

  const flags = "--region 0:1 --step 30 -o far.csv --report places.html";
  const { results } = await folder.json(`simulate case.toml --placements places.csv ${flags}`);
  assert.deepEqual(results.map(({ frequency_hz, rank }) => [frequency_hz, rank]), [[2e9, 1], [2e9, 2], [3.2e9, 1], [
    3.2e9,
    2,
  ]]);
  results.forEach(({ frequency_hz, region }, i) =>
    close(region.mean_dbi, zenithDbi(frequency_hz, heights[i % 2]), 0.05)
  );
  assert.equal((await readFields(folder.file("far.csv"))).length, 4);
});
