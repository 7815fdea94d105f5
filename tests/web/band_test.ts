import assert from "node:assert/strict";
import { range } from "d3";
import { analyseBand } from "../../lib/analysis/band.ts";
import type { Specification } from "../../lib/analysis/limits/types.ts";
import { seededRandom } from "../../lib/common/random.ts";
import { sphereGrid } from "../../lib/pattern/grid.ts";
import { writeBandReport } from "../../web/mod.ts";
import { expand } from "../../web/pattern/gridded.ts";
import { dipole } from "../support/dipoles.ts";
import { assertNear, exampleBand, exampleFit, fieldOf, radiatorOf, UPRIGHT } from "./fixtures.ts";
import { written } from "./written.ts";

const FREQUENCIES = [2.8e9, 3e9, 3.2e9];

Deno.test("a band's report draws each figure of each port against frequency", async () => {
  const band = await exampleBand(FREQUENCIES, { region: { theta: [60, 120] }, delayDirection: [45, 0] });
  const { text, chart } = await written((path) => writeBandReport(path, band));
  assert.match(text, /Analysis · 2\.8 GHz to 3\.2 GHz.*Frequencies 3 .*, 2 ports/);
  const { series } = chart("Peak directivity");
  assert.deepEqual(series.map(({ name }) => name), ["Port A", "Port B", "Weighted sum", "Best port"]);
  assert.deepEqual([...series[0].x], [2.8, 3, 3.2]);

  const expected = {
    "Peak directivity": 1.761,
    // The mean of 1.5 sin² θ where |cos θ| < ½ is 1.5 · 11/12.
    "Mean over the region": 10 * Math.log10(1.375),
    "Phase centre, z": 30,
    // The source is 30 mm · cos 45° nearer.
    "Group delay": -0.03 * Math.SQRT1_2 / 0.299792458,
  };
  for (const [title, value] of Object.entries(expected)) {
    for (const drawn of chart(title).series[0].y) assertNear(drawn, value, 2e-3 * Math.abs(value));
  }
  const [{ name, y }] = chart("Envelope correlation").series;
  assert.equal(name, "A with B");
  band.combinations.forEach(({ envelopeCorrelation }, i) => assertNear(y[i], envelopeCorrelation[0][1], 1e-5));
});

Deno.test("the coverage curve of a dipole is √(1 − D/1.5)", async () => {
  const band = await analyseBand([radiatorOf(UPRIGHT)]);
  const [{ x, y }] = (await written((path) => writeBandReport(path, band))).chart("Coverage").series;
  for (const i of [10, 50, 90]) assertNear(y[i], 100 * Math.sqrt(1 - 10 ** (x[i] / 10) / 1.5), 0.5);
});

Deno.test("limits are given with their margins, and drawn on the plots", async () => {
  const limits: Specification = {
    limits: [
      { name: "Met", figure: "directivity_dbi", min: 1.7, band: [2.9e9, 4e9] },
      { name: "Missed", cut: { phi: 22.5 }, component: "total", unit: "dB", upper: [[0, -7], [30, -7]], port: "A" },
    ],
  };
  const band = await exampleBand(FREQUENCIES, { limits });
  const { text, chart, block } = await written((path) => writeBandReport(path, band));
  // At θ = 30° a dipole is 6.02 dB down.
  assert.match(text, /Fail\. +Missed: Missed \(−0\.98 dB\)/);
  assert.match(text, /Met .*Pass .*\+0\.061 dB/);
  const bound = chart("Peak directivity").series.at(-1)!;
  assert.deepEqual([bound.name, ...bound.x], ["Lower limit", 2.9, 3.2]);
  assertNear(bound.y[0], 1.7, 1e-4);
  const [level, line] = chart("Missed, φ = 22.5°").series;
  assertNear(line.y.at(-1)! - level.y.at(-1)!, -0.979, 1e-3);
  assert.deepEqual(block("band").band.frequencies[0].ports.map(({ masks }) => masks.length), [1, 0, 0]);
});

Deno.test("a margin that is within the uncertainty says so", async () => {
  const fit = exampleFit(UPRIGHT);
  const report = async (min: number) => {
    const band = await analyseBand([fit], { limits: { limits: [{ name: "Peak", figure: "directivity_dbi", min }] } });
    return (await written((path) => writeBandReport(path, band, { origins: [fit] }))).text;
  };
  assert.match(await report(1.7), /Pass\. .*within the uncertainty for: Peak \(\+0\.061 dB\)/);
  assert.doesNotMatch(await report(1), /within the uncertainty/);
});

Deno.test("a band says how far to trust its transforms, and which frequencies failed", async () => {
  const valid = { axis: [1, 0, 0] as const, halfAngle: 50 };
  const band = await analyseBand(FREQUENCIES.map((frequency) => radiatorOf(UPRIGHT, { frequency, valid })));
  const origins = [0.01, 0.02, 0.4].map((total) => ({
    method: "planar",
    estimate: {
      total,
      verdict: total > 0.1 ? "measure-more" as const : "enough" as const,
      advice: "It is too sparse.",
    },
  }));
  const { text } = await written((path) => writeBandReport(path, band, { origins }));
  assert.match(text, /Measure more\. .*3\.2 GHz: It is too sparse.*Outside the valid cone.*within 50\.0° of θ = 90°/);
  const failures = [{ frequency: 4e9, failure: "Out of memory." }];
  assert.match((await written((path) => writeBandReport(path, band, { failures }))).text, /3 of 4.*Out of memory/);
});

Deno.test("201 frequencies at 5° stay under 10 MB, each with its pattern; more ports leave some out", async () => {
  const { normal } = seededRandom(1);
  const sources = range(6).map(() => dipole("electric", [0.05 * normal(), 0.05 * normal(), 0], [normal(), 1, 0]));
  const [one] = (await analyseBand([fieldOf(sources, sphereGrid(5))])).results;
  const report = (ports: string[]) => {
    const results = range(201).flatMap((i) => ports.map((port) => ({ ...one, frequency: 3e9 + 1e6 * i, port })));
    return written((path) => writeBandReport(path, { results, combinations: [], overBand: [] }));
  };
  const { bytes, block } = await report(["A"]), { frequencies } = block("band").band;
  assert.ok(bytes < 1e7, `${bytes} bytes`);
  assert.equal(frequencies.length, 201);
  const { values } = expand(frequencies[200].ports[0].pattern), exact = fieldOf(sources, sphereGrid(1)).values;
  assert.ok(exact.every((value, i) => Math.abs(Math.sqrt(one.scale) * value - values[i]) < 2e-4));

  const several = await report(["A", "B", "C"]);
  assert.ok(several.bytes < 1e7, `${several.bytes} bytes`);
  assert.match(several.text, /\d+ of the 201 frequencies have their patterns/);
});
