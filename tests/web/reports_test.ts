import assert from "node:assert/strict";
import { provenance } from "../../cli/support/report.ts";
import { analyseBand } from "../../lib/analysis/band.ts";
import { sphereMesh } from "../../lib/geometry/shapes.ts";
import { radiatedPower } from "../../lib/pattern/directivity.ts";
import { type Points, sphericalPoints } from "../../lib/pattern/field.ts";
import { ETA } from "../../lib/common/constants.ts";
import { sphereGrid } from "../../lib/pattern/grid.ts";
import { addNoise } from "../../lib/pattern/noise.ts";
import { withinCone } from "../../lib/pattern/select.ts";
import {
  writeCaseReport,
  writePatternReport,
  writePlacementReport,
  writePlanReport,
  writeReport,
  writeStudyReport,
} from "../../web/mod.ts";
import { colourOf } from "../../web/plots/colours.ts";
import { drawScene, FIRST_VIEW } from "../../web/plots/scene.tsx";
import { dipole } from "../support/dipoles.ts";
import {
  assertNear,
  exampleFit,
  exampleModel,
  examplePlan,
  exampleStudy,
  exampleSurvey,
  fieldOf,
  UPRIGHT,
  writeExampleSweep,
  writeFailedSweep,
} from "./fixtures.ts";
import { expand } from "../../web/pattern/gridded.ts";
import { written } from "./written.ts";

Deno.test("a reconstruction's report gives a dipole's figures, and how far to trust them", async () => {
  const fit = exampleFit(UPRIGHT, {
    thetaMax: 150,
    unmeasuredPowerShare: 0.013,
    poleSpread: 0.004,
    badReadings: [{ reading: 2 * 50 + 1, deviation: 12 }],
    alignment: { offset: [0.001, -0.02, 0], rotation: [0, 0, 3], radius: -0.002 },
  });
  const { text } = await written((path) => writeReport(path, fit, { nextPoints: "next.csv" }));
  // Twice a stray signal of −40 dB is 2 % of the amplitude, or 0.17 dB.
  assert.match(text, /Peak directivity 1\.76 dBi 1\.58 to 1\.93 dBi/);
  assert.match(text, /beamwidth along θ 90\.0°/);
  assert.match(text, /Cross-polar level in the beam none\s+below stray level/);
  assert.match(text, /θ beyond 150°, with 1\.3 % of the power/);
  assert.match(text, /Bad readings .* 30°, 30° Eφ/);
  for (
    const words of [
      "1.0, −20.0, 0.0 mm",
      "radius changed by −2.0 mm",
      "0.4 % spread",
      "level is relative",
      "calibration of gain",
      "next.csv",
      "± 2σ",
    ]
  ) {
    assert.ok(text.includes(words), words);
  }
});

Deno.test("a fit's corrections are listed, and its strays are numbered on the model", async () => {
  const strays = [
    { position: [0.1, -0.05, 0], levelDb: -21, evidence: 3031 },
    { position: [-0.12, 0, 0.01], levelDb: -30, evidence: 72 },
  ];
  const fit = exampleFit(UPRIGHT, { corrections: { drift: { gainDb: 0.3, phaseDeg: 16 } }, strays, spreadDb: -33 });
  const { text, block } = await written((path) => writeReport(path, fit));
  assert.match(text, /Drift .*0\.30 dB and 16\.0°.* 1 100, −50, 0 −21\.0 dB 3000 2 −120, 0, 10 −30\.0 dB 72/);
  assert.match(text, /Spread out no one place −33\.0 dB .*The far field includes it/);
  const without = (await written((path) => writeReport(path, { ...fit, leftOut: [2] }))).text;
  assert.match(without, / 2\s+left out −120.*The far field leaves out stray 2\./);
  assert.doesNotMatch(without, /includes it/);
  assert.deepEqual(drawScene(block("scene").scene, FIRST_VIEW, 400).table(), [
    ["Place", "x (m)", "y (m)", "z (m)", "Share of the power (dB)"],
    ["Stray 1", 0.1, -0.05, 0, -21],
    ["Stray 2", -0.12, 0, 0.01, -30],
  ]);
});

Deno.test("each fault is listed in its own words", async () => {
  const corrections = {
    positions: { thetaDeg: 0.2, phiDeg: 0.15, radiusM: 0.001 },
    leakage: { levelDb: -36 },
    reflections: { levelDb: -28 },
    room: [{ delayNs: 11, levelDb: -16 }],
  };
  const estimate = { ...exampleFit(UPRIGHT).estimate, causes: { noise: 0.004, positions: 0.011 } };
  const { table, text } = await written((path) => writeReport(path, exampleFit(UPRIGHT, { corrections, estimate })));
  assert.match(text, /in quadrature noise 0\.4 %, positions 1\.1 %/);
  const rows = table("Faults of the range").rows.map((row) => row.join(": "));
  assert.equal(rows.length, 4);
  [/0\.20?°.*0\.15°.*1(\.0+)? mm/, /36 dB/, /28 dB/, /16 dB at 11\.0 ns/].forEach((size, i) =>
    assert.match(rows[i], size)
  );
});

Deno.test("with a gain standard, a half-efficient dipole shows 3 dB less", async () => {
  const field = fieldOf(UPRIGHT, sphereGrid(5)), scale = 0.5 * 4 * Math.PI / (2 * ETA * radiatedPower(field));
  const band = await analyseBand([field], { calibrations: [{ scale }] });
  const { text, block } = await written((path) => writePatternReport(path, field, { band }));
  assert.match(text, /Realised gain −1\.25 dBi efficiency 50 %/);
  assert.doesNotMatch(text, /level is relative/);
  assert.ok(Math.abs(block("pattern").pattern.peak - 10 * Math.log10(0.75)) < 1e-6);
});

Deno.test("an efficiency over 100 % is warned of", async () => {
  const field = fieldOf(UPRIGHT, sphereGrid(10)), scale = 1.27 * 4 * Math.PI / (2 * ETA * radiatedPower(field));
  const band = await analyseBand([field], { calibrations: [{ scale }] });
  assert.match((await written((path) => writePatternReport(path, field, { band }))).text, /Warning .*127 %/);
});

Deno.test("what a report would leave unused is refused", async () => {
  const reference = fieldOf(UPRIGHT, sphereGrid(15)), band = await analyseBand([reference]);
  const refusal = /`reference` from its analysis/;
  await assert.rejects(written((path) => writeReport(path, exampleFit(UPRIGHT), { reference })), refusal);
  await assert.rejects(written((path) => writePatternReport(path, reference, { band, reference })), refusal);
});

Deno.test("the points that are counted are those that were asked for, or compared at", async () => {
  const field = fieldOf(UPRIGHT, sphereGrid(5));
  const simulated = { model: exampleModel(), points: sphereGrid(10, 0.45) };
  assert.match(
    (await written((path) => writePatternReport(path, field, simulated))).text,
    /Points 684 at a radius of 450 mm/,
  );
  const reference = fieldOf(UPRIGHT, sphereGrid(30));
  assert.match((await written((path) => writePatternReport(path, field, { reference }))).text, /Points 84 far field/);
});

Deno.test("a field that reaches part of its reference is judged there, as `compare` does", async () => {
  const reference = fieldOf(UPRIGHT, sphereGrid(30)), cone = withinCone(reference, 60);
  const field = { ...cone, values: cone.values.map((value) => 1.1 * value) };
  assert.match((await written((path) => writePatternReport(path, field, { reference }))).text, /reference 10 %/);
});

Deno.test("over a floor, the floor is drawn and nothing under it is plotted or called unmeasured", async () => {
  const model = { ...exampleModel(), ground: { z: -0.05 } };
  const samples = fieldOf(UPRIGHT, withinCone(sphereGrid(15, 0.5), 90));
  const fit = exampleFit(UPRIGHT, { floor: true, thetaMax: 90, samples }, model);
  const { text, block } = await written((path) => writeReport(path, fit));
  assert.match(text, /Peak directivity 4\.77 dBi/);
  assert.doesNotMatch(text, /not measured|whole sphere/i);
  const { values, columns } = expand(block("pattern").pattern);
  assert.equal(values.findIndex(Number.isNaN), 4 * columns * 91);
  assert.ok(values.subarray(4 * columns * 91).every(Number.isNaN));
  assertNear(block("scene").scene.solids.find(({ name }) => name === "Floor")!.vertices[2], -0.05, 1e-6);
});

Deno.test("a printed plan gives its band, its radius and every position in order", async () => {
  const { text } = await written((path) => writePlanReport(path, examplePlan(), { frequencies: [3.2e9, 2.8e9, 3e9] }));
  assert.match(text, /Measurement plan · 2\.8 GHz to 3\.2 GHz.*Planned positions 40 at a radius of 500 mm/);
  assert.match(text, / 1 10\.00 23\.00 0\.5000 2 14\.00 69\.00 .* 40 166\.00 17\.00 0\.5000/);
});

Deno.test("co-polar is the antenna's own polarisation unless another is asked for", async () => {
  const turnstile = [dipole("electric", [0, 0, 0], [1, 0, 0]), dipole("electric", [0, 0, 0], [0, 1, 0], [0, -1])];
  const backed = [
    ...turnstile,
    dipole("magnetic", [0, 0, 0], [0, 1, 0], [ETA, 0]),
    dipole("magnetic", [0, 0, 0], [1, 0, 0], [0, ETA]),
  ];
  const field = fieldOf(backed, sphereGrid(5));
  assert.match(
    (await written((path) => writePatternReport(path, field))).text,
    /4\.77 dBi.*Co-polar: right-hand circular/,
  );
  assert.match(
    (await written((path) => writePatternReport(path, field, { coPolarisation: 45 }))).text,
    /Co-polar \(Ludwig-3 at 45°.*\), φ = 45°/,
  );
});

Deno.test("a reference too coarse to interpolate is shown at its own points", async () => {
  const pair = [...UPRIGHT, dipole("electric", [0.3, 0, 0], [0, 0, 1])], field = fieldOf(pair, sphereGrid(3));
  const against = (step: number) =>
    written((path) => writePatternReport(path, field, { reference: fieldOf(pair, sphereGrid(step)) }));
  assert.ok((await against(5)).block("pattern").pattern.reference);
  const coarse = await against(30);
  assert.equal(coarse.block("pattern").pattern.reference, undefined);
  assert.deepEqual(coarse.block("scan").scan.names, ["Reference", "Field"]);
});

Deno.test("a planar scan is drawn in its rows, and scattered points in their order", async () => {
  const places = Array.from({ length: 35 }, (_, i) => [0.01 * (i % 7), 0.02 * Math.floor(i / 7), 0.3]);
  const plane: Points = {
    zone: "near",
    positions: Float64Array.from(places.flat()),
    positionOf: Uint32Array.from(places.keys()),
    polarisations: Float64Array.from(places.flatMap(() => [1, 0, 0])),
  };
  const { lines } = (await written((path) => writePatternReport(path, fieldOf(UPRIGHT, plane)))).block("scan").scan;
  assert.deepEqual(lines.map(({ name }) => name), [0, 20, 40, 60, 80].map((y) => `y = ${y} mm`));
  assert.deepEqual(lines[0].components.map(({ name, x }) => [name, x.length]), [["Ex", 7]]);
  const scattered = fieldOf(UPRIGHT, sphericalPoints(Float64Array.of(10, 20, 70, 31, 130, 250)));
  assert.match((await written((path) => writePatternReport(path, scattered))).text, /Eθ, in the order of the file/);
});

Deno.test("a near field on a sphere, and a field of zeros, claim no directivity", async () => {
  const near = fieldOf(UPRIGHT, sphereGrid(10, 0.5)), far = fieldOf(UPRIGHT, sphereGrid(30));
  for (const field of [near, { ...far, values: far.values.map(() => 0) }]) {
    assert.doesNotMatch((await written((path) => writePatternReport(path, field))).text, /dBi/);
  }
});

Deno.test("50,000 unknowns, a full scan and a reference stay under 5 MB", async () => {
  const model = exampleModel(sphereMesh(0.3, 41)), sources = [...UPRIGHT, dipole("electric", [0.3, 0.2, 0], [1, 0, 0])];
  assert.ok(model.platform!.rwg.count > 50_000);
  const fit = exampleFit(sources, { samples: fieldOf(sources, sphereGrid(2.25, 0.5)) }, model);
  const reference = addNoise(await fit.farField(), 30, 1);
  const band = await analyseBand([fit], { references: [reference] });
  const { bytes } = await written((path) => writeReport(path, fit, { band }));
  assert.ok(bytes < 5e6, `${bytes} bytes`);
});

Deno.test("a larger platform is drawn with fewer triangles, in the same shape", async () => {
  const { block, text } = await written((path) => writeCaseReport(path, exampleModel(sphereMesh(0.3, 50))));
  const [{ triangles, vertices }] = block("scene").scene.solids;
  assert.ok(triangles.length / 3 <= 36_000 && triangles.length / 3 > 10_000);
  for (let i = 0; i < vertices.length; i += 3) {
    assert.ok(Math.abs(Math.hypot(...vertices.subarray(i, i + 3)) - 0.3) < 1e-3);
  }
  assert.match(text, /Platform unknowns 75,000/);
});

Deno.test("a study's report marks both Nyquist steps, and a method that misses the target", async () => {
  const { text } = await written((path) => writeStudyReport(path, exampleStudy()));
  assert.match(text, /Nyquist, mounted Nyquist, alone Target/);
  assert.match(text, /Spherical waves SNR 30 dB – not met/);
  assert.match(text, /Method 1 1,860 samples 6° steps, SNR 30 dB .*Target 1 %/);
});

Deno.test("a sweep's report links to each frequency, and survives every one failing", async () => {
  const { markup, text } = await written((path) => writeExampleSweep(path, "a:b #1/r.html", "Out of memory."));
  assert.ok(markup.includes('href="./a%3Ab%20%231/r.html"'));
  assert.match(text, /Frequencies 1 of 2.*no result at 4 GHz.*Out of memory/);
  assert.match((await written(writeFailedSweep)).text, /0 of 1/);
});

Deno.test("a fit's region is named beside its error, whatever was asked of the figures", async () => {
  const { text } = await written((path) => writeReport(path, exampleFit(UPRIGHT, { region: { theta: [60, 120] } })));
  assert.match(text, /Estimated error in the region 1\.2 %.*This is for the region θ = 60° to 120°/);
});

Deno.test("a page names files without their folders, and options in words", async () => {
  const flags = { region: { theta: [60, 120] }, inputPower: 1, frequency: 2.45e9, weights: [[1, 0], [0, 0.5]] };
  const inputs = { Field: "/home/a b/run 1/field.csv", Reference: "/home/a b/run 2/field.csv" };
  const warnings = [
    `${inputs.Field}: odd.`,
    "/opt/probes/wr90.csv, line 3: 1 V/m.",
    "Try the option `align`.",
    "Try --align.",
  ];
  const made = provenance(inputs, flags, { warnings, run: {} });
  const { text, html } = await written((path) => writePatternReport(path, fieldOf(UPRIGHT, sphereGrid(15)), made));
  assert.equal(text.match(/Try (the|--align)/g)?.join(), "Try --align");
  assert.doesNotMatch(html, /\/home\/a|\/opt\/probes/);
  assert.match(text, / run 1\/field\.csv: odd\. wr90\.csv, line 3: 1 V\/m\..* Reference run 2\/field\.csv/);
  assert.match(text, /--region θ = 60° to 120° --input-power 1 W --frequency 2\.45 GHz --weights 1 at 0°, 0\.5 at 90°/);
});

Deno.test("the best placement is the brightest, whichever end is best, and the CSV holds the places", async () => {
  for (const best of ["least", "greatest"] as const) {
    const survey = await exampleSurvey(best);
    const { block, text } = await written((path) => writePlacementReport(path, survey)), { scene } = block("scene");
    const [first, last] = [1, 4].map((rank) =>
      colourOf(scene.scale!, survey.results.find((each) => each.rank === rank)!.score!)
    );
    assert.ok(first[1] > 200 && last[1] < 20, `${first}; ${last}`);
    assert.deepEqual(drawScene(scene, FIRST_VIEW, 400).table().find(([name]) => name === "far"), [
      "far",
      0.1,
      0,
      0.03,
      -10,
    ]);
    assert.doesNotMatch(text, /300\.0/);
  }
});
