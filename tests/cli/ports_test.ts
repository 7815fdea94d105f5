import assert from "node:assert/strict";
import { readFields, sphereGrid, writeField } from "../../mod.ts";
import { Folder } from "../support/cli.ts";
import { close } from "../support/close.ts";
import { dipole, dipoleField } from "../support/dipoles.ts";

const CASE = `frequency = "3 GHz"\n[box]\ncenter = [0, 0, 0]\nsize = [0.04, 0.04, 0.04]\nmax_edge = 0.02\n`;
const PORTS = { H: [1, 0, 0], V: [0, 1, 1] };

function fields(points) {
  return Object.entries(PORTS).map(([port, direction]) => (
    { ...dipoleField([dipole("electric", [0.005, 0, 0], direction)], 3e9, points), port }
  ));
}

Deno.test("reconstruct fits each port, and removes what --correct allows", async () => {
  using folder = new Folder();
  folder.write("case.toml", CASE);
  const scans = fields(sphereGrid(20, 0.5));
  for (const { values } of scans) values.forEach((value, at) => values[at] = at % 4 < 2 ? value : 1.05 * value);
  await writeField(folder.file("scan.csv"), scans);
  await writeField(folder.file("truth.csv"), fields(sphereGrid(30)));

  const line = "reconstruct case.toml scan.csv -o far.csv --step 30 --reference truth.csv";
  const { results, combinations } = await folder.json(`${line} --correct channels --report ports.html`);
  assert.deepEqual((await readFields(folder.file("far.csv"))).map(({ port }) => port), ["H", "V"]);
  for (const { corrections, strays, directivity_dbi } of results) {
    close(corrections.channels.gain_db, 20 * Math.log10(1.05), 0.01);
    close(directivity_dbi, 1.761, 0.01);
    assert.deepEqual(strays, []);
  }
  close(combinations[0].envelope_correlation[0][1], 0, 1e-4);
  assert.match(folder.read("ports.html"), /Faults of the range.*port V.*by 0\.42\sdB/s);

  assert.deepEqual((await folder.json(`${line} --port H --correct none`)).corrections, {});
  const { code, stderr } = await folder.nearfar(`${line} --currents currents.vtu`);
  assert(code === 2 && /--currents is for one port/.test(stderr), stderr);
});

Deno.test("with --region, the estimate and the verdict of a fit are for that region", async () => {
  using folder = new Folder();
  folder.write("case.toml", CASE);
  await writeField(folder.file("scan.csv"), fields(sphereGrid(10, 0.5))[0]);
  const line = "reconstruct case.toml scan.csv -o far.csv --step 30 --theta-max 40";
  const [whole, seen] = [await folder.json(line), await folder.json(`${line} --region 0:35`)];
  assert(seen.estimated_error < whole.estimated_error / 5, `${seen.estimated_error}, ${whole.estimated_error}`);
  assert.equal(seen.verdict, "enough");
});
