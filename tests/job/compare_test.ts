import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import type { Agreement } from "../../lib/analysis/agreement/agreement.ts";
import { analyseBand } from "../../lib/analysis/band.ts";
import { writeField } from "../../lib/formats/field/write.ts";
import type { Dipole } from "../../lib/geometry/model.ts";
import { compareMeasurements } from "../../lib/job/compare.ts";
import { runJob } from "../../lib/job/run.ts";
import { sphereGrid } from "../../lib/pattern/grid.ts";
import { addNoise } from "../../lib/pattern/noise.ts";
import { Folder } from "../support/cli.ts";
import { dipole, dipoleField } from "../support/dipoles.ts";
import { assertNear, HOSTILE, radiatorOf } from "../web/fixtures.ts";
import { written } from "../web/written.ts";

const BAND = [2.9e9, 3e9];

/** An upright dipole that leans by an angle in radians. Its field differs from the upright one's by the sine of that. */
const leaning = (angle: number, size = 1): Dipole[] => [
  dipole("electric", [0, 0, 0], [Math.sin(angle), 0, Math.cos(angle)], [size, size]),
];

/** A scan at an SNR of 50 dB. */
async function scan(folder: Folder, name: string, sources: Dipole[], seed: number, band = BAND): Promise<string> {
  const fields = band.map((frequency, i) => addNoise(dipoleField(sources, frequency, sphereGrid(15, 1)), 50, seed + i));
  await writeField(folder.file(name), fields);
  return folder.file(name);
}

function found({ measurements }: Agreement, unit: number, key: string) {
  return measurements[unit].results[0].differences.find((one) => one.key === key)!;
}

Deno.test("a second run agrees, a unit that leans differs by the sine, and a weaker one only in its level", async () => {
  using folder = new Folder();
  const units = [["again", leaning(0)], ["bent", leaning(0.05)], ["weak", leaning(0, 0.5)], [
    "golden",
    leaning(0),
  ]] as const;
  const files = await Array.fromAsync(units, ([name, sources], i) => scan(folder, `${name}.csv`, sources, 10 * i + 1));

  let agreement!: Agreement;
  const { text, block, chart } = await written(async (report) => {
    agreement = await compareMeasurements(files, { report });
  });
  assert.deepEqual(agreement.measurements.map(({ verdict }) => verdict), ["agrees", "differs", "agrees"]);
  assertNear(found(agreement, 1, "pattern_field").difference, Math.sin(0.05), 0.001);
  assertNear(found(agreement, 2, "peak_level_db").difference, -6.02, 0.02);

  assert.match(text, /Differs\. +bent\.csv differs from golden\.csv/);
  assert.ok(!text.includes(folder.path));
  assert.equal(block("band").band.frequencies[1].ports[0].overlaid!.filter(Boolean).length, 4);
  assertNear(chart("Pattern, with phase").series[1].y[0], 5, 0.1);
});

Deno.test("a scan, its saved job and its report are the same measurement, and nothing of the job is written", async () => {
  using folder = new Folder();
  const [samples, golden] = [await scan(folder, "a.csv", leaning(0.05), 1), await scan(folder, "b.csv", leaning(0), 5)];
  const [report, saveJob, output] = ["a.html", "a.toml", "far.csv"].map((name) => folder.file(name));
  await runJob({ command: "transform", samples, report, saveJob, output, step: 30, label: { Operator: HOSTILE } });
  await Deno.remove(output);

  const html = folder.read("a.html"), digest = createHash("sha256").update(folder.read("a.csv")).digest("hex");
  assert.ok(
    html.includes(`<code>${digest}</code>`) && html.includes("<dt>Operator</dt>") && !html.includes("<img src=x"),
  );

  const agreement = await compareMeasurements([samples, saveJob, report, golden], { frequency: 3e9 });
  for (const key of ["pattern_field", "directivity_dbi"]) {
    const [own, ...others] = [0, 1, 2].map((unit) => found(agreement, unit, key));
    for (const { difference, uncertainty } of others) {
      assertNear(difference, own.difference, 2e-4);
      assertNear(uncertainty! / own.uncertainty!, 1, 0.02);
    }
  }
  assert.deepEqual(folder.names(), ["a.csv", "a.html", "a.toml", "b.csv"]);
  assert.equal(folder.read("a.html"), html);
  await assert.rejects(compareMeasurements([saveJob, report], { coPol: 90 }), /`coPol` would have no effect/);
});

Deno.test("beside a scan that gives its radius, a file that gives none is a far field", async () => {
  using folder = new Folder();
  const samples = await scan(folder, "scan.csv", leaning(0), 1, [3e9]), far = folder.file("far.csv");
  await writeField(far, dipoleField(leaning(0), 3e9, sphereGrid(15)));
  folder.write(
    "case.toml",
    'frequency = "3 GHz"\nbox = { center = [0, 0, 0], size = [0.03, 0.03, 0.03] }\nscan = { radius = 0.3 }',
  );

  const agreement = await compareMeasurements([samples, far], { basis: folder.file("case.toml"), backend: "cpu" });
  assert.ok(found(agreement, 0, "pattern_field").difference < 0.002);
  assertNear(found(agreement, 0, "peak_level_db").difference, 0, 0.02);
});

Deno.test("the beamwidths of a beam on the axis are paired by their planes", async () => {
  // A line of three along x over a reflector has a narrow and a wide plane. It is steered a little in either.
  const steered = async (name: string, alongX: number, alongY: number) => {
    const sources = [-1, 0, 1].flatMap((n) =>
      [[0, 1, 0], [-0.025, 0, 1]].map(([z, re, im]) => {
        const position = [0.04 * n * Math.cos(alongX) + z * alongX, z * alongY, z - 0.04 * n * alongX] as const;
        return dipole("electric", [...position], [0, 1, 0], [re, im]);
      })
    );
    return { name, band: await analyseBand([radiatorOf(sources)]) };
  };
  const agreement = await compareMeasurements([await steered("x", 0.08, 0), await steered("y", 0, 0.4)]);
  for (const key of ["beamwidth_theta_deg", "beamwidth_phi_deg"]) assertNear(found(agreement, 0, key).difference, 0, 5);
  assert.equal(agreement.measurements[0].verdict, "unjudged");
});

Deno.test("the command takes bands, says what they do not share, and keeps its errors for two fields", async () => {
  using folder = new Folder();
  await scan(folder, "a.csv", leaning(0), 1, [...BAND, 3.1e9]);
  await scan(folder, "b.csv", leaning(0), 5);
  await scan(folder, "c.csv", leaning(0), 9, [4e9]);

  const { reference, measurements: [first], warnings, inputs } = await folder.json("compare a.csv b.csv");
  assert.deepEqual([reference, first.verdict, first.results.length, inputs.length], ["b.csv", "agrees", 2, 2]);
  assert.ok(first.results[0].figures.directivity_dbi.ratio < 2);
  assert.match(warnings.join(), /b\.csv lacks 3\.1 GHz/);

  // The noise is set by the mean of sin² θ over the grid's rows, and the error is against that over the sphere.
  const noise = 10 ** -2.5 * Math.sqrt((6 / 13) / (2 / 3));
  assertNear((await folder.json("compare a.csv b.csv --frequency 3GHz")).error.total, Math.SQRT2 * noise, 4e-4);
  assert.match(
    (await folder.nearfar("compare a.csv c.csv")).stderr,
    /c\.csv is at 4 GHz\. They have no result in common/,
  );
});
