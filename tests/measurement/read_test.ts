import assert from "node:assert/strict";
import { buildModel, readCalibrations, readMeasurements, sphereGrid, writeField } from "../../mod.ts";
import { Folder } from "../support/cli.ts";
import { dipole, dipoleField } from "../support/dipoles.ts";

const SOURCE = [dipole("electric", [0, 0, 0], [1, 0, 0])];
const BARE = "theta_deg,phi_deg,etheta_re,etheta_im,ephi_re,ephi_im\n90,0,1,0,0,0\n90,90,0,0,1,0\n";

Deno.test("a case gives a scan its radius, probe and cone, and a radius far from the case's is warned of", async () => {
  using folder = new Folder();
  folder.write("bare.csv", BARE);
  const scan = { radius: 0.453, thetaMax: 150, probe: "WR284" };
  const model = await buildModel({ frequencies: [3e9], boxes: [], sources: SOURCE, scan });
  const warnings = [], options = { model, onWarning: (text) => warnings.push(text) };

  const [{ ports: [samples], thetaMax, probe }] = await readMeasurements(folder.file("bare.csv"), options);
  assert.deepEqual([samples.positions[0], samples.frequency, thetaMax, probe.length > 1], [0.453, 3e9, 150, true]);
  const plain = { ...options, model: { ...model, scan: { radius: 0.453 } } };
  await readMeasurements(folder.file("bare.csv"), { ...plain, radius: 0.46 });
  assert.deepEqual(warnings, []);
  await readMeasurements(folder.file("bare.csv"), { ...plain, radius: 453 });
  assert.match(warnings[0], /453 m, but the case says 0\.453 m/);
});

Deno.test("one scan of a standard does not calibrate a whole band", async () => {
  using folder = new Folder();
  const band = [2e9, 3e9].map((frequency) => ({ ports: [dipoleField(SOURCE, frequency, sphereGrid(30, 1))] }));
  folder.write("bare.csv", BARE);
  await writeField(folder.file("one.csv"), band[0].ports[0]);
  await assert.rejects(readCalibrations({ scan: folder.file("bare.csv"), rating: 2 }, band), /which frequency/);
  await assert.rejects(readCalibrations({ scan: folder.file("one.csv"), rating: 2 }, band), /not the frequency 3 GHz/);
});
