// What a report shows of levels, of cuts, of materials, and of a laboratory's own records.
import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { analyseBand } from "../../lib/analysis/band.ts";
import { readBudget } from "../../lib/budget/read.ts";
import { traced } from "../../lib/common/provenance.ts";
import { parseField } from "../../lib/formats/field/read.ts";
import { compareMeasurements } from "../../lib/job/compare.ts";
import type { Field } from "../../lib/pattern/field.ts";
import { sphereGrid } from "../../lib/pattern/grid.ts";
import { levelGroups } from "../../lib/pattern/levels.ts";
import { buildModel, readCase } from "../../mod.ts";
import { writeBandReport, writeCaseReport, writePatternReport, writeReport } from "../../web/mod.ts";
import { levelChart } from "../../web/pattern/charts.ts";
import { expand } from "../../web/pattern/gridded.ts";
import { Folder } from "../support/cli.ts";
import { assertNear, exampleFit, fieldOf, HOSTILE, UPRIGHT, writeFailedSweep } from "./fixtures.ts";
import { written } from "./written.ts";

/** A table of one level in dB, at these angles. */
function levelsOf(column: string, directions: number[][], level: (theta: number) => number): Field {
  const rows = directions.map(([theta, phi]) => `${theta},${phi},${level(theta * Math.PI / 180)}`);
  return parseField(new TextEncoder().encode([`theta_deg,phi_deg,${column}`, ...rows].join("\n")), "levels.csv");
}

const SPHERE = Array.from({ length: 19 * 36 }, (_, i) => [10 * Math.floor(i / 36), 10 * (i % 36)]);
const CUT = Array.from({ length: 72 }, (_, i) => [5 * i - 180, 0]);
const cardioid = (power: number) => (theta: number): number => 10 * power * Math.log10(1e-3 + Math.cos(theta / 2) ** 2);

Deno.test("a total EIRP is drawn in dBm, with each named region, and with no phase or components", async () => {
  const field = levelsOf("eirp_dbm", SPHERE, (theta) => 10 + 10 * Math.log10(1e-6 + 1.5 * Math.sin(theta) ** 2));
  const band = await analyseBand([field], { region: ["sky=0:90", "belt=60:120"] });
  const { text, block, chart, table } = await written((path) => writeBandReport(path, band));

  assert.match(text, /TRP 10\.00 dBm.*Peak EIRP 11\.76 dBm.*Phase Unknown/s);
  assert.doesNotMatch(text, / phase, |θ component|Axial ratio \(dB\)/);
  assert.match(JSON.stringify(table("Region: sky").rows), /"Power in the region",\{"text":"6\.99 dBm"/);
  assert.equal(chart("Coverage: belt").x.unit, "dBm");

  const pattern = expand(block("pattern").pattern);
  const [{ x, y }] = levelChart(pattern, { fixed: "φ", angle: 0 }, "total", { ...pattern, range: 60 }).series;
  assertNear(y[x.indexOf(45)], 10 + 10 * Math.log10(0.75), 0.01);

  assert.doesNotMatch((await written((path) => writePatternReport(path, field))).text, / phase, /);
});

Deno.test("one cut is drawn as it is, and compared with another by its levels", async () => {
  const [narrow, wide] = await Array.fromAsync(
    [4, 2],
    (power) => analyseBand([levelsOf("gain_dbi", CUT, cardioid(power))]),
  );
  const { text, chart } = await written((path) => writeBandReport(path, narrow));
  assert.match(text, /beamwidth along θ 94\.\d°/);
  assert.doesNotMatch(text, /Whole sphere|3D pattern|Coverage/);
  const [{ x, y }] = chart("Level, φ = 0°").series;
  assertNear(y[x.indexOf(-90)], cardioid(4)(Math.PI / 2), 0.01);

  const sources = [{ name: HOSTILE, band: narrow }, { name: "Wide", band: wide }];
  const { block, html } = await written(async (report) => void await compareMeasurements(sources, { report }));
  const difference = block("band").band.frequencies[0].ports[0].blocks.findLast((own) => own.type === "chart")!.chart;
  assertNear(difference.series[0].y[difference.series[0].x.indexOf(90)], cardioid(2)(Math.PI / 2), 0.01);
  assert.ok(!html.includes("<img src=x"));
});

Deno.test("a fit of levels says whether it found the phase, and draws none that was not read or found", async () => {
  const read = fieldOf(UPRIGHT, sphereGrid(15, 0.5)), fit = exampleFit(UPRIGHT);
  const samples = { ...fit.samples, phaseGroups: levelGroups(read.positionOf.length) };
  const estimate = { ...fit.estimate, levels: 0.004, phaseDeg: 1.5 };

  const retrieved = await written((path) => writeReport(path, { ...fit, samples, estimate, phase: "retrieved" }));
  assert.match(retrieved.text, /Phase Retrieved to 1\.5° RMS.*Error of the levels alone 0\.4 %/s);
  assert.match(retrieved.text, /component phase, /);
  assert.doesNotMatch(retrieved.text, /Eθ phase/);

  const unknown = { ...fit, samples, estimate, phase: "unknown" as const, unseen: { phase: "Others fit as well." } };
  assert.doesNotMatch((await written((path) => writeReport(path, unknown))).text, / phase, |Error of the phase/);
});

Deno.test("a folder's files print as one checksum, which their own give", async () => {
  const digest = (text: string): string => createHash("sha256").update(text).digest("hex");
  const inputs = Array.from({ length: 30 }, (_, i) => ({ file: `cuts/${i}.s2p`, sha256: digest(`${i}`) }));
  const { table } = await written((path) => traced({ inputs }, () => writeFailedSweep(path)));

  const together = digest(inputs.map(({ sha256 }) => sha256).sort().join("\n") + "\n");
  assert.deepEqual(table("Files read").rows, [["30 files, cuts/0.s2p to cuts/29.s2p", { text: together, code: true }]]);
  assert.equal(table("Each of those files").rows.length, 30);
});

Deno.test("a budget's table gives each term, and a total that is theirs in quadrature", async () => {
  using folder = new Folder();
  const term = (name: string, db: number): string => `[[term]]\nterm = "${name}"\nname = "Ours"\ndb = ${db}\nk = 1\n`;
  folder.write("budget.toml", term("gain_standard", 0.3) + term("mismatch", 0.4));
  const budget = await readBudget(folder.file("budget.toml"));
  const band = await analyseBand([levelsOf("gain_dbi", SPHERE, cardioid(2))], { budget });

  const { header, rows } = (await written((path) => writeBandReport(path, band))).table("Uncertainty budget");
  const gain = rows.map((row) => row[header!.indexOf("Peak realised gain")]);
  assert.deepEqual([gain[2], gain[5], gain[18], gain[20]], ["0.30 dB", "0.40 dB", "0.50 dB", "1.0 dB"]);
  assert.match(JSON.stringify(rows[0]), /not assessed/);
});

Deno.test("a model's materials and wires are drawn apart, and listed", async () => {
  using folder = new Folder();
  const square = (x: number): string =>
    [[x, 0], [x + 1, 0], [x + 1, 1], [x, 1]].map(([x, y]) => `v ${x} ${y} 1\n`).join("");
  folder.write("two.obj", `${square(0)}${square(1)}g roof\nf 1 2 3 4\ng window\nf 5 6 7 8\n`);
  folder.write(
    "case.toml",
    `frequency = "100 MHz"
    platform = { mesh = "two.obj", units = "m" }
    material = [{ parts = ["window"], layers = [{ permittivity = 6.5, thickness = "4 mm" }] }]
    wire = [{ points = [[0.5, 0.5, 1], [0.5, 0.5, 1.7]], radius = "1 mm" }]`,
  );
  const model = await buildModel(await readCase(folder.file("case.toml")));
  const ground = { z: 0, medium: { permittivity: 9, conductivity: 0.02 } };
  const { table, block } = await written((path) => writeCaseReport(path, { ...model, ground }));

  assert.deepEqual(table("Materials").rows, [
    ["roof", "metal"],
    ["window", "a sheet, 4 mm of ε = 6.5"],
    ["Wires", "metal"],
    ["Floor at z = 0 mm", "ε = 9 and σ = 0.02 S/m"],
  ]);
  const [metal, glass, wires] = block("scene").scene.solids;
  assert.ok(glass.vertices.every((x, i) => i % 3 !== 0 || x >= 1) && glass.colour !== metal.colour && wires.outline);
});
