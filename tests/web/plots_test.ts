import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { crc32, inflateSync } from "node:zlib";
import { sphereGrid } from "../../lib/pattern/grid.ts";
import { pack, unpack } from "../../web/pack.ts";
import { beamChart, levelChart, phaseChart } from "../../web/pattern/charts.ts";
import type { Cut } from "../../web/pattern/pattern.ts";
import { drawChart } from "../../web/plots/chart.tsx";
import { pngAddress } from "../../web/plots/png.ts";
import { drawScene, type Solid } from "../../web/plots/scene.tsx";
import { asWhole, patternOf } from "../../web/reports/sphere.ts";
import { toCsv } from "../../web/views/download.ts";
import { dipole } from "../support/dipoles.ts";
import { fieldOf, UPRIGHT } from "./fixtures.ts";

const MERIDIAN: Cut = { fixed: "φ", angle: 0 };
const SETTINGS = { cuts: [MERIDIAN, MERIDIAN] as [Cut, Cut], coPolarisation: "theta" as const, range: 60 };

function assertNear(actual: number, expected: number, tolerance: number): void {
  assert.ok(Math.abs(actual - expected) <= tolerance, `${actual} is not ${expected}`);
}

Deno.test("a reference 10 % stronger has the same directivity, and a difference 20 dB down", () => {
  const field = fieldOf(UPRIGHT, sphereGrid(5)),
    reference = { ...field, values: field.values.map((value) => 1.1 * value) };
  const pattern = patternOf(asWhole(field, 5)!, { name: "Own", coPolarisation: "theta", reference });
  const row = drawChart(levelChart(pattern, MERIDIAN, 0, SETTINGS), 500).table().find(([theta]) => theta === 90)!;
  [1.761, 1.761, 1.761 - 20].forEach((level, i) => assertNear(row[i + 1] as number, level, 1e-3));
});

Deno.test("the phase of a displaced dipole is k·d·sin θ, straight through the pole", () => {
  const shift = 0.01, field = fieldOf([dipole("electric", [shift, 0, 0], [0, 1, 0])], sphereGrid(5));
  const pattern = patternOf(asWhole(field, 5)!, { name: "Own", coPolarisation: "phi" });
  const [{ x, y }] = phaseChart(pattern, MERIDIAN, { ...SETTINGS, coPolarisation: "phi" }).series;
  const perSine = 360 * shift / (299_792_458 / 3e9);
  x.forEach((theta, i) => assertNear(y[i] - y[x.indexOf(0)], perSine * Math.sin(theta * Math.PI / 180), 1e-3));
});

Deno.test("the close-up of a narrow beam follows the array factor between the grid's points", () => {
  const row = Array.from({ length: 16 }, (_, i) => dipole("electric", [0.05 * (i - 7.5), 0, 0], [0, 1, 0]));
  const pattern = patternOf(asWhole(fieldOf(row, sphereGrid(2)), 2)!, { name: "Own", coPolarisation: 90 });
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

Deno.test("a PNG has zlib's own checksums and gives back its pixels", () => {
  const file = Buffer.from(
    pngAddress({ width: 1, height: 2, pixels: Uint8Array.of(1, 2, 3, 4, 5, 6) }).split(",")[1],
    "base64",
  );
  const chunks = new Map<string, Buffer>();
  for (let at = 8; at < file.length; at += 12 + file.readUInt32BE(at)) {
    const body = file.subarray(at + 4, at + 8 + file.readUInt32BE(at));
    assert.equal(file.readUInt32BE(at + 4 + body.length), crc32(body));
    chunks.set(body.toString("ascii", 0, 4), body.subarray(4));
  }
  assert.deepEqual([...inflateSync(chunks.get("IDAT")!)], [0, 1, 2, 3, 0, 4, 5, 6]);
});

Deno.test("packed data come back, single precision to 16 bits", () => {
  const exact = {
    text: "</script><!--",
    wide: Float64Array.of(Math.PI, NaN, -Infinity),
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
