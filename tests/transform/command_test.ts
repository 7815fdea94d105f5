import assert from "node:assert/strict";
import { ETA } from "../../lib/common/constants.ts";
import { readField, sphereGrid, writeField, writePoints } from "../../mod.ts";
import { Folder } from "../support/cli.ts";
import { dipole, dipoleField, relativeDifference } from "../support/dipoles.ts";
import { planePoints, taperedArray } from "../support/scans.ts";

Deno.test("transform gives the gain and efficiency of every frequency and port, from a certificate", async () => {
  using folder = new Folder();
  const points = sphereGrid(15, 0.5), band = [2e9, 3e9], at = [0.01, 0, 0.02];
  // A Huygens source of these moments radiates half of the standard's power, and a dipole of 0.5 a quarter.
  const ports = {
    huygens: [dipole("electric", at, [1, 0, 0], [0.5, 0]), dipole("magnetic", at, [0, 1, 0], [ETA / 2, 0])],
    dipole: [dipole("electric", at, [0, 1, 0], [0.5, 0])],
  };
  const scans = band.flatMap((f) =>
    Object.entries(ports).map(([port, own]) => ({ ...dipoleField(own, f, points), port }))
  );
  await writeField(folder.file("scan.csv"), scans);
  await writeField(
    folder.file("standard.csv"),
    band.map((f) => dipoleField([dipole("electric", at, [0, 0, 1])], f, points)),
  );
  folder.write(
    "standard.ref",
    "1st column=frequency [MHz]\n2nd column=Reference efficiency [dB]\n2000\t0\n3000\t-3.0103\n",
  );

  const { results } = await folder.json(
    "transform scan.csv -o far.csv --step 30 --gain-standard standard.csv --standard-gain standard.ref --report band.html",
  );
  assert.deepEqual(results.map(({ port, method }) => `${port} ${method}`).slice(2), [
    "huygens spherical",
    "dipole spherical",
  ]);
  assert(relativeDifference(results.map(({ efficiency }) => efficiency), [0.5, 0.25, 0.25, 0.125]) < 1e-4);
  assert(Math.abs(results[0].gain_dbi - 10 * Math.log10(1.5)) < 1e-3);
  const written = await readField(folder.file("far.csv"), { frequency: 3e9, port: "dipole" });
  assert(relativeDifference(written.values, dipoleField(ports.dipole, 3e9, written).values) < 1e-6);
  assert.match(folder.read("band.html"), /huygens/);
});

Deno.test("transform judges a plane in its valid cone, and writes another plane", async () => {
  using folder = new Folder();
  const antenna = taperedArray(6, 0.05), other = planePoints(5, 0.1, 0.6);
  await writeField(folder.file("plane.csv"), dipoleField(antenna, 3e9, planePoints(31, 0.045, 0.3)));
  await writeField(folder.file("truth.csv"), dipoleField(antenna, 3e9, sphereGrid(5)));
  await writePoints(folder.file("other.csv"), other);
  const result = await folder.json("transform plane.csv --at other.csv -o near.csv --reference truth.csv");
  assert(result.method === "planar" && result.error.total < 0.01 && result.valid_cone.half_angle_deg > 50);
  const near = await readField(folder.file("near.csv"));
  assert(relativeDifference(near.values, dipoleField(antenna, 3e9, near).values) < 0.005);
});
