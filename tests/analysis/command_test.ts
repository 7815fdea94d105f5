import assert from "node:assert/strict";
import { ETA, wavelength, wavenumber } from "../../lib/common/constants.ts";
import { distance } from "../../lib/common/vector.ts";
import { decibels } from "../../lib/pattern/directivity.ts";
import { sphereGrid, writeField } from "../../mod.ts";
import { Folder } from "../support/cli.ts";
import { close } from "../support/close.ts";
import { dipole, dipoleField } from "../support/dipoles.ts";

const BAND = [2.9e9, 3e9, 3.1e9], LAMBDA = wavelength(3e9), GAP = 0.03;
const PLACES = { A: [0.04, -0.03, 0.05], B: [0.04, GAP - 0.03, 0.05] };

/** Two upright dipoles of 1 A·m, side by side and away from the origin. */
function twoPorts(points) {
  return BAND.flatMap((frequency) =>
    Object.entries(PLACES).map(([port, place]) => (
      { ...dipoleField([dipole("electric", place, [0, 0, 1])], frequency, points), port }
    ))
  );
}

Deno.test("the commands give displaced dipoles the figures of their closed forms", async (test) => {
  using folder = new Folder();
  await writeField(folder.file("scan.csv"), twoPorts(sphereGrid(10, 0.5)));
  const asked = "--region 60:90 --delay-direction 90,0";
  const expect = ({ results, combinations }) => {
    assert.equal(results.length, 6);
    for (const { port, region, phase_centre_m, group_delay_ns } of results) {
      // The pattern is 1.5·sin²θ, and its mean from 60° to 90° is 1.5·11/12.
      close(region.mean_dbi, decibels(1.375), 0.002);
      close(region.power_share_db, decibels(1.375 / 4), 0.002);
      close(region.min_dbi, decibels(1.125), 0.002);
      close(region.max_dbi, decibels(1.5), 0.002);
      close(distance(phase_centre_m, PLACES[port]), 0, LAMBDA / 1000);
      close(group_delay_ns / (-1e9 * PLACES[port][0] / (LAMBDA * 3e9)), 1, 1e-3);
    }
    for (const { frequency_hz, envelope_correlation } of combinations) {
      const x = wavenumber(frequency_hz) * GAP;
      const mutual = 1.5 * (Math.sin(x) / x + Math.cos(x) / x ** 2 - Math.sin(x) / x ** 3);
      close(envelope_correlation[0][1], mutual ** 2, 1e-3);
    }
  };
  await test.step("transform", async () =>
    expect(await folder.json(`transform scan.csv -o far.csv --step 10 ${asked}`)));
  await test.step("analyse", async () => expect(await folder.json(`analyse far.csv ${asked}`)));
  await test.step("but not of the scan", async () => {
    const { code, stderr } = await folder.nearfar("analyse scan.csv");
    assert.equal(code, 2);
    assert.match(stderr, /near field.*`transform`/s);
  });
});

Deno.test("a specification that is just met gives status 0, and one just missed 3, with every output", async () => {
  using folder = new Folder();
  await writeField(folder.file("far.csv"), twoPorts(sphereGrid(10)).slice(0, 1));
  for (const [margin, status] of [[0.01, 0], [-0.01, 3]]) {
    const bound = decibels(1.125) - margin;
    folder.write("spec.toml", `region = "60:90"\n[[limit]]\nfigure = "region.min_dbi"\nmin = ${bound}\n`);
    const { code, stdout } = await folder.nearfar(`analyse far.csv --limits spec.toml --report ${status}.html --json`);
    assert.equal(code, status);
    close(JSON.parse(stdout).limits.results[0].margin, margin, 5e-4);
    assert(folder.names().includes(`${status}.html`));
  }
});

Deno.test("a far-field range gives gain by substitution", async () => {
  using folder = new Folder();
  for (const [name, moment] of [["far.csv", 0.5], ["standard.csv", 1]]) {
    await writeField(
      folder.file(name),
      dipoleField([dipole("electric", PLACES.A, [0, 0, 1], [moment, 0])], 3e9, sphereGrid(10)),
    );
  }
  close(
    (await folder.json("analyse far.csv --gain-standard standard.csv --standard-gain 1.761")).efficiency,
    0.25,
    1e-3,
  );
});

Deno.test("the table gives directivity, or gain for a solver's input power", async () => {
  using folder = new Folder();
  await writeField(
    folder.file("far.csv"),
    dipoleField([dipole("electric", [0, 0, 0], [1, 0, 0])], 3e9, sphereGrid(15)),
  );
  await folder.json("analyse far.csv --table plain.csv");
  assert.deepEqual(folder.read("plain.csv").replace(/-\d{3}\.\d+/, "null").split("\n").slice(0, 3), [
    "# Co-polar is that of a dipole along θ = 90° φ = 0°.",
    "theta_deg,phi_deg,directivity_dbi,co_dbi,cross_dbi,axial_ratio_db,sense",
    "0,0,1.761,1.761,null,60.000,linear",
  ]);

  // A moment p radiates η·π/3·(p/λ)² watts, and twice that is put in.
  const dbm = decibels(2e3 * ETA * Math.PI / 3 / LAMBDA ** 2);
  const { efficiency } = await folder.json(`analyse far.csv --input-power ${dbm}dBm --co-pol rhcp --table gain.csv`);
  close(efficiency, 0.5, 1e-4);
  assert.match(folder.read("gain.csv"), /gain_dbi.*\n0,0,-1.249,-4.260,-4.260,/);
});

Deno.test("what a coarse grid cannot give is null with its reason, is said so, and is empty in the table", async () => {
  using folder = new Folder();
  const row = [-9, -4, 1, 7].map((x) => dipole("electric", [x * LAMBDA, 0.7 * x * x * LAMBDA, 0], [1, 0, 0]));
  await writeField(folder.file("far.csv"), dipoleField(row, 3e9, sphereGrid(30)));
  const { directivity_dbi, pattern, phase_centre_m, withheld } = await folder.json("analyse far.csv --table t.csv");
  assert.deepEqual([directivity_dbi, pattern.sense, phase_centre_m], [null, null, null]);
  for (const key of ["directivity_dbi", "sense", "phase_centre_m", "coverage"]) assert.match(withheld[key], /coarse/);
  assert.match(folder.read("t.csv"), /\n0,0,,,,60.000,linear\n/);

  const { stdout } = await folder.nearfar("analyse far.csv --region 0:60");
  assert.match(stdout, /Directivity +withheld/);
  assert.doesNotMatch(stdout + folder.read("t.csv"), /NaN/);
});
