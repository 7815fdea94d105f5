import assert from "node:assert/strict";
import { range } from "d3";
import { analyse, type AnalyseOptions } from "../../lib/analysis/analyse.ts";
import { ETA } from "../../lib/common/constants.ts";
import { directivityScale } from "../../lib/pattern/directivity.ts";
import { sphereGrid } from "../../lib/pattern/grid.ts";
import type { Radiator } from "../../lib/pattern/radiator.ts";
import { pack, unpack } from "../../web/pack.ts";
import { beamChart, levelChart, phaseChart, polarChart } from "../../web/pattern/charts.ts";
import { expand } from "../../web/pattern/gridded.ts";
import type { Cut, Pattern } from "../../web/pattern/pattern.ts";
import { type Chart, drawChart } from "../../web/plots/chart.tsx";
import { drawPolar } from "../../web/plots/polar.tsx";
import { drawScene, type Solid } from "../../web/plots/scene.tsx";
import { farPattern } from "../../web/reports/sphere.ts";
import { toCsv } from "../../web/views/download.ts";
import { dipole } from "../support/dipoles.ts";
import { assertNear, fieldOf, radiatorOf, UPRIGHT } from "./fixtures.ts";

const MERIDIAN: Cut = { fixed: "φ", angle: 0 };
const SETTINGS = { cuts: [MERIDIAN, MERIDIAN] as [Cut, Cut], coPolarisation: "theta" as const, range: 60 };

async function patternOf(radiator: Radiator, options: AnalyseOptions = {}): Promise<Pattern> {
  return expand(farPattern(await analyse(radiator, options), { name: "Own" })!);
}

Deno.test("a reference 10 % stronger has the same directivity, and a difference 20 dB down", async () => {
  const field = fieldOf(UPRIGHT, sphereGrid(5));
  const reference = { ...field, values: field.values.map((value) => 1.1 * value) };
  const pattern = await patternOf(radiatorOf(UPRIGHT), { reference });
  const row = drawChart(levelChart(pattern, MERIDIAN, 0, SETTINGS), 500).table().find(([theta]) => theta === 90)!;
  [1.761, 1.761, 1.761 - 20].forEach((level, i) => assertNear(row[i + 1] as number, level, 1e-3));
});

Deno.test("beside a gain, the reference is still drawn as its own directivity", async () => {
  const reference = fieldOf(UPRIGHT, sphereGrid(5)), calibration = { scale: directivityScale(reference) / 2 };
  const pattern = await patternOf(radiatorOf(UPRIGHT), { reference, calibration });
  const atHorizon = (chart: Chart) =>
    chart.series.slice(0, 2).map(({ x, y }) => y[x.findIndex((at) => Math.abs(at) === 90)]);
  const [wanted, own] = atHorizon(levelChart(pattern, MERIDIAN, 0, SETTINGS));
  assertNear(wanted, 1.761, 1e-3);
  assertNear(own, 1.761 - 3.010, 1e-3);
  for (const level of atHorizon(beamChart(pattern, MERIDIAN))) assertNear(level, 1.761, 1e-3);
});

Deno.test("a beam along −z has the cross-polar cuts of one along +z", async () => {
  for (const sign of [1, -1]) {
    const huygens = [dipole("electric", [0, 0, 0], [1, 0, 0]), dipole("magnetic", [0, 0, 0], [0, sign, 0], [ETA, 0])];
    const pattern = await patternOf(radiatorOf(huygens)), { coPolarisation } = pattern;
    const { title, series: [{ y }] } = levelChart(pattern, { fixed: "φ", angle: 45 }, 1, {
      ...SETTINGS,
      coPolarisation,
    });
    assert.ok(Math.max(...y) < -80, `${title}: ${Math.max(...y)}`);
  }
});

Deno.test("what lies outside a valid cone is shaded, on whichever axis the cone lies", async () => {
  const pattern = await patternOf(radiatorOf(UPRIGHT, { valid: { axis: [1, 0, 0], halfAngle: 40 } }));
  const [{ name, spans }] = levelChart(pattern, MERIDIAN, 0, SETTINGS).shaded!;
  assert.equal(name, "Outside the valid cone");
  assert.deepEqual(spans.slice(1), [[-230, 50], [130, 360]]);
});

Deno.test("a polar cut has +z at the top, and reads the level at the pointer's angle", async () => {
  const { read } = drawPolar(polarChart(await patternOf(radiatorOf(UPRIGHT)), MERIDIAN, SETTINGS), 400);
  const along = (dx: number, dy: number) => read!(200 + dx, 190 + dy)!;
  assert.deepEqual([along(0, -99), along(99, 0), along(-70, 70)].map(({ heading }) => heading), [
    "θ = 0°",
    "θ = 90°",
    "θ = −135°",
  ]);
  assert.deepEqual([along(99, 0), along(-70, 70)].map(({ values }) => values[0].text), ["1.76 dBi", "−1.25 dBi"]);
});

Deno.test("the phase of a displaced dipole is k·d·sin θ, straight through the pole", async () => {
  const shift = 0.01, pattern = await patternOf(radiatorOf([dipole("electric", [shift, 0, 0], [0, 1, 0])]));
  const [{ x, y }] = phaseChart(pattern, MERIDIAN, { ...SETTINGS, coPolarisation: "phi" }).series;
  const perSine = 360 * shift / (299_792_458 / 3e9);
  x.forEach((theta, i) => assertNear(y[i] - y[x.indexOf(0)], perSine * Math.sin(theta * Math.PI / 180), 1e-3));
});

Deno.test("the close-up of a narrow beam follows the array factor between the grid's points", async () => {
  const row = Array.from({ length: 16 }, (_, i) => dipole("electric", [0.05 * (i - 7.5), 0, 0], [0, 1, 0]));
  const pattern = await patternOf(radiatorOf(row));
  const [{ x, y }] = beamChart(pattern, MERIDIAN).series;
  assert.ok(x.length > 60);
  x.forEach((theta, i) => {
    const half = Math.PI * 0.05 / (299_792_458 / 3e9) * Math.sin(theta * Math.PI / 180) || 1e-9;
    assertNear(y[i] - pattern.peak, 20 * Math.log10(Math.abs(Math.sin(16 * half) / Math.sin(half)) / 16), 1e-3);
  });
});

Deno.test("in a 3D view the nearer surface hides the farther, and z is up", () => {
  const wall = (name: string, x: number, top: number): Solid => ({
    name,
    colour: "grey",
    vertices: Float32Array.of(x, -1, -1, x, 1, -1, x, 1, top, x, -1, top),
    triangles: Uint32Array.of(0, 1, 2, 0, 2, 3),
  });
  const scene = { solids: [wall("Low, at +x", 0.1, 0), wall("Tall, at −x", -0.1, 1)], metric: true };
  const seen = (azimuth: number, y: number) =>
    drawScene(scene, { azimuth, elevation: 0, zoom: 1 }, 400).read!(200, y)?.heading;
  assert.deepEqual([seen(0, 110), seen(0, 220), seen(180, 220)], ["Tall, at −x", "Low, at +x", "Tall, at −x"]);
});

Deno.test("a place behind a surface is marked so, and is read in place of that surface", () => {
  const wall: Solid = {
    name: "Wall",
    colour: "grey",
    vertices: Float32Array.of(0, -1, -1, 0, 1, -1, 0, 1, 1, 0, -1, 1),
    triangles: Uint32Array.of(0, 1, 2, 0, 2, 3),
  };
  const places = [{ name: "Stray 1", position: [-0.2, 0, 0] as const, level: -21 }];
  const scene = {
    solids: [wall],
    metric: true,
    markers: { name: "Strays", colour: "blue", places, quantity: "Level" },
  };
  const seen = (azimuth: number, x: number, pan?: [number, number]) =>
    drawScene(scene, { azimuth, elevation: 0, zoom: 1, pan }, 400).read!(x, 162)!;
  assert.deepEqual([seen(0, 200), seen(180, 200)].map(({ heading, caution }) => [heading, caution]), [
    ["Stray 1", "Behind a surface"],
    ["Stray 1", undefined],
  ]);
  assert.deepEqual([seen(0, 200, [50, 0]).heading, seen(0, 250, [50, 0]).heading], ["Wall", "Stray 1"]);
});

Deno.test("a long, flat model stays in the frame from any angle", () => {
  const solid: Solid = {
    name: "Plate",
    colour: "grey",
    vertices: Float32Array.of(-1, -1, 0, 1, -1, 0, 1, 1, 0, -1, 1, 0),
    triangles: Uint32Array.of(0, 1, 2, 0, 2, 3),
  };
  for (const [azimuth, elevation] of [[50, 32], [45, 90], [0, 90], [135, -70]]) {
    const { read, height } = drawScene({ solids: [solid], metric: true }, { azimuth, elevation, zoom: 1 }, 500, 1);
    const rim = [
      ...range(500).flatMap((x) => [[x, 23], [x, height - 1]]),
      ...range(23, height).flatMap((y) => [[0, y], [499, y]]),
    ];
    assert.ok(read!(250, 200) && !rim.some(([x, y]) => read!(x, y)), `from ${azimuth}°, ${elevation}°`);
  }
});

Deno.test("packed data come back, single precision to 16 bits", () => {
  const exact = {
    text: "</script><!--",
    wide: Float64Array.of(Math.PI, NaN, -Infinity),
    short: Int16Array.of(-32767, 1),
    whole: Uint32Array.of(0, 2 ** 24 - 1),
  };
  assert.deepEqual(unpack(pack(exact)), exact);
  assert.doesNotMatch(pack(exact), /</);
  const [pi, tiny, gap, nothing] = unpack(pack(Float32Array.of(-Math.PI, 1e-20, NaN, -Infinity))) as Float32Array;
  assertNear(pi / -Math.PI, 1, 2 ** -16);
  assertNear(tiny / 1e-20, 1, 2 ** -16);
  assert.deepEqual([gap, nothing], [NaN, -Infinity]);
});

Deno.test("a name in a CSV is never a formula", () => {
  assert.equal(toCsv([["=1+1", 'a,"b"'], [-1.5, NaN]]), `'=1+1,"a,""b"""\n-1.5,\n`);
});
