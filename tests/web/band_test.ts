import assert from "node:assert/strict";
import { range } from "d3";
import { analyseBand } from "../../lib/analysis/band.ts";
import type { Specification } from "../../lib/analysis/limits/types.ts";
import { seededRandom } from "../../lib/common/random.ts";
import { sphereGrid } from "../../lib/pattern/grid.ts";
import { writeBandReport } from "../../web/mod.ts";
import { expand } from "../../web/pattern/gridded.ts";
import { tabulate } from "../../web/views/table_values.ts";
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
      { name: "Met", figure: "directivity_dbi", min: 1.7, band: [2.9e9, 3.2e9] },
      { name: "Missed", cut: { phi: 22.5 }, component: "total", unit: "dB", upper: [[0, -7], [30, -7]], port: "A" },
    ],
  };
  const band = await exampleBand(FREQUENCIES, { limits });
  const { text, chart, block } = await written((path) => writeBandReport(path, band));
  // At θ = 30° a dipole is 6.02 dB down.
  assert.match(text, /Fail\. +Missed: Missed \(−0\.98 dB at .*port A ?\)/);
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
  assert.match(await report(1.7), /Not judged\. .*within the uncertainty for: Peak \(\+0\.061 dB at 3 GHz\)/);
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
  assert.match(text, /Measure more\. .*3\.2 GHz : It is too sparse.*within 50\.0° of θ = 90°.*Outside the valid cone/);
  const failures = [{ frequency: 4e9, failure: "Out of memory." }];
  assert.match((await written((path) => writeBandReport(path, band, { failures }))).text, /3 of 4.*Out of memory/);
});

Deno.test("201 frequencies at 5° stay under 10 MB, each with its pattern; more ports leave some out", async () => {
  const { normal } = seededRandom(1);
  const sources = range(6).map(() => dipole("electric", [0.05 * normal(), 0.05 * normal(), 0], [normal(), 1, 0]));
  const [one] = (await analyseBand([fieldOf(sources, sphereGrid(5))])).results;
  const report = (ports: string[]) => {
    const results = range(201).flatMap((i) => ports.map((port) => ({ ...one, frequency: 3e9 + 1e6 * i, port })));
    return written((path) =>
      writeBandReport(path, { results, combinations: [], overBand: [] }, { warnings: ["At 3.137 GHz, port B: look."] })
    );
  };
  const { bytes, block } = await report(["A"]), { frequencies } = block("band").band;
  assert.ok(bytes < 1e7, `${bytes} bytes`);
  assert.equal(frequencies.length, 201);
  const { values } = expand(frequencies[200].ports[0].pattern), exact = fieldOf(sources, sphereGrid(1)).values;
  assert.ok(exact.every((value, i) => Math.abs(Math.sqrt(one.scale) * value - values[i]) < 2e-4));

  const several = await report(["A", "B", "C"]);
  assert.ok(several.bytes < 1e7, `${several.bytes} bytes`);
  assert.match(several.text, /\d+ of the 201 frequencies have their patterns/);
  const named = several.block("band").band.frequencies.find(({ name }) => name === "3.137 GHz");
  assert.ok(named?.ports[0].pattern, "The frequency that a warning names has its pattern.");
  assert.ok(several.markup.includes('href="#frequency=3.137+GHz&amp;port=Port+B"'));
});

Deno.test("the valid cone is given as its range over the band, and drawn", async () => {
  const cones = [45, 38.7, 45].map((halfAngle) => ({ axis: [1, 0, 0] as const, halfAngle }));
  const band = await analyseBand(
    FREQUENCIES.map((frequency, i) => radiatorOf(UPRIGHT, { frequency, valid: cones[i] })),
  );
  const origins = cones.map(() => ({ estimate: { total: 0.005, verdict: "enough" as const } }));
  const { text, chart } = await written((path) => writeBandReport(path, band, { origins }));
  assert.match(text, /Valid cone 38\.7° to 45\.0° least at\s+3 GHz.*Accurate enough.*from 38\.7° to 45\.0°/);
  assertNear(chart("Valid cone").series[0].y[1], 38.7, 1e-3);
});

Deno.test("what a band's fits share is listed once, and what one alone has is listed for it", async () => {
  const band = await analyseBand(FREQUENCIES.map((frequency) => radiatorOf(UPRIGHT, { frequency })));
  const origins = [-30, -25, -20].map((levelDb, i) => ({
    corrections: { drift: { gainDb: 0.3, phaseDeg: 16 }, ...i === 1 && { channels: { gainDb: 1, phaseDeg: 2 } } },
    alignment: { offset: [0.002, 0, 0], rotation: [0, 0, 1] },
    strays: [{ position: [0.1, 0, 0], levelDb, evidence: 50 + i }],
  }));
  const { table } = await written((path) => writeBandReport(path, band, { origins }));
  assert.deepEqual(table("Faults of the range").rows.map(([result, fault]) => `${result}: ${fault}`), [
    "All: Drift",
    "All: Model shifted along x, y, z",
    "All: Model turned about x, y, z",
    "3 GHz: Channels",
  ]);
  assert.deepEqual(table("Stray radiation").rows.map(([result, _, ...rest]) => [result, ...rest]), [
    ["All", "100, 0, 0", "−30.0 dB to −20.0 dB", "52"],
  ]);
});

Deno.test("no line runs across a frequency that failed", async () => {
  const band = await exampleBand([2.8e9, 3.2e9]), failures = [{ frequency: 3e9, failure: "Out of memory." }];
  const { chart } = await written((path) => writeBandReport(path, band, { failures }));
  for (const title of ["Peak directivity", "Envelope correlation", "Where each port", "Phase centre, z"]) {
    for (const { y } of chart(title).series) assert.deepEqual([...y].map(Number.isNaN), [false, true, false], title);
  }
});

Deno.test("a limit that is only unjudged is no failure", async () => {
  const limits = { limits: [{ name: "Gain", figure: "gain_dbi", min: 1, band: [2.45e9, 2.45e9] as [number, number] }] };
  const band = await analyseBand([radiatorOf(UPRIGHT, { frequency: 2.45e9 })], { limits });
  const { text } = await written((path) => writeBandReport(path, band));
  assert.match(text, /Not judged\. /);
  assert.doesNotMatch(text, /Fail|2\.45 GHz to 2\.45 GHz/);
});

Deno.test("the table marks the frequencies that miss, and an efficiency is in per cent throughout", async () => {
  const radiators = FREQUENCIES.map((frequency) => radiatorOf(UPRIGHT, { frequency }));
  const lossless = (await analyseBand(radiators)).results;
  const band = await analyseBand(radiators, {
    calibrations: [0.8, 0.4, 0.7].map((efficiency, i) => ({ scale: efficiency * lossless[i].scale })),
    limits: { limits: [{ name: "Loss", figure: "efficiency", min: 0.5 }] },
  });
  const { text, table } = await written((path) => writeBandReport(path, band));
  assert.match(text, /Loss\s+Fail ≥ 50 % 40 % −10 %/);
  const [header, ...rows] = tabulate(table("3 in all"));
  const column = (name: string) => rows.map((row) => row[header.indexOf(name)]);
  assert.deepEqual(column("Limits"), ["Pass", "Fail: Loss", "Pass"]);
  assert.deepEqual(column("Frequency (GHz)"), [2.8, 3, 3.2]);
  assert.deepEqual(column("Efficiency (%)"), [80, 40, 70]);
});

Deno.test("ports keep their relative level, and one named best stays apart from the best port", async () => {
  const weaker = [dipole("electric", [0, 0, 0], [1, 0, 0], [10 ** (-3.6 / 20), 0])];
  const band = await analyseBand(
    FREQUENCIES.flatMap((frequency) => [
      radiatorOf(UPRIGHT, { frequency, port: "A" }),
      radiatorOf(weaker, { frequency, port: "best" }),
    ]),
    { region: { theta: [60, 120] } },
  );
  const origins = band.results.map(() => ({ estimate: { total: 0.005, verdict: "enough" as const } }));
  const { text, chart, block } = await written((path) => writeBandReport(path, band, { origins }));
  const { series } = chart("Peak directivity");
  assert.deepEqual(series.map(({ name, y }) => `${name} ${y.length}`), [
    "Port A 3",
    "Port best 3",
    "Weighted sum 3",
    "Best port 3",
  ]);
  assertNear(chart("Power of each port").series[1].y[0], -3.6, 1e-3);
  assertNear(block("band").band.frequencies[0].ports[1].levelDb!, -3.6, 1e-3);

  assert.match(text, /Worst estimated error in the region.*This is for the region θ = 60° to 120°/);
  assert.match(text, /Where each port is the best, in the region.*Best in this share of the region/);
  assert.doesNotMatch(text, /300\.0/);
});

Deno.test("a port that one frequency lacks is a gap, and what needs it is withheld", async () => {
  const sideways = [dipole("electric", [0, 0, 0], [1, 0, 0])];
  const radiators = FREQUENCIES.flatMap((frequency) =>
    Object.entries({ A: UPRIGHT, B: sideways, C: sideways }).map(([port, own]) => radiatorOf(own, { frequency, port }))
  );
  const limits = { limits: [{ name: "Peak", figure: "directivity_dbi", min: 1 }] };
  const band = await analyseBand(radiators.toSpliced(5, 1), { limits });
  const { text, chart, table } = await written((path) => writeBandReport(path, band));
  assert.match(text, /Incomplete\.\s+There is no result at\s+3 GHz\s*, port C.*Withheld There are no data for port C/);
  const gaps = chart("Peak directivity").series.slice(0, 5).map(({ y }) => Number.isNaN(y[1]));
  assert.deepEqual(gaps, [false, false, true, true, true]);
  assert.deepEqual(tabulate(table("9 in all")).slice(5, 7).map((row) => row.slice(1, 3)), [["B", "Pass"], [
    "C",
    "Not judged: Peak",
  ]]);
});
