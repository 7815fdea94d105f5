import assert from "node:assert/strict";
import { selectPositions } from "../../lib/pattern/select.ts";
import { addNoise, compareFields, sphereGrid, transform } from "../../mod.ts";
import { dipole, dipoleField } from "../support/dipoles.ts";
import { cylinderPoints } from "../support/scans.ts";

const FREQUENCY = 3e9;
const ANTENNA = [
  dipole("electric", [0.05, -0.03, 0.04], [1, 2, 3], [1, 0.5]),
  dipole("magnetic", [-0.04, 0.02, -0.05], [0, 1, -1], [-100, 300]),
  dipole("electric", [0, 0.12, 0], [1, 0, 0], [0.3, 0]),
];
const TRUTH = dipoleField(ANTENNA, FREQUENCY, sphereGrid(7.5));
const sphere = (step, frequency = FREQUENCY) => dipoleField(ANTENNA, frequency, sphereGrid(step, 0.4));
const errorOf = async (result, truth = TRUTH) => compareFields(await result.fieldAt(truth), truth).total;

Deno.test("a sphere's estimate is honest, and names the cause", async () => {
  const noisy = addNoise(sphere(10), 40, 1), { angles } = noisy;
  for (
    const [scan, options, cause] of [
      [addNoise(sphere(7.5), 30, 1), {}, /noise/],
      [sphere(22.5), {}, /too sparse/],
      [sphere([10, 40]), {}, /too sparse/],
      [sphere(45), {}, /too sparse/],
      [sphere(10), { degree: 9 }, /beyond degree 9/],
      [{ ports: [noisy], thetaMax: 130 }, {}, /cone beyond θ = 130°/],
      [selectPositions(noisy, (i) => angles[2 * i] !== 80), {}, /enough/],
    ]
  ) {
    const [result] = await transform(scan, options), error = await errorOf(result), { total, advice } = result.estimate;
    assert.equal(result.method, "spherical");
    assert(total > error / 2 && total < 4 * error, `${cause}: ${total} for ${error}`);
    assert.match(advice, cause);
  }
});

Deno.test("the degree is taken from the data, which filters the noise", async () => {
  const scan = addNoise(sphere(5), 30, 1),
    [chosen] = await transform(scan),
    [all] = await transform(scan, { degree: 35 });
  // The sources reach kr = 7.5.
  assert(chosen.modes.degree >= 9 && chosen.modes.degree <= 13);
  assert(await errorOf(chosen) < await errorOf(all) / 2);
  assert(await errorOf((await transform(sphere(7.5)))[0]) < 1e-8);
});

Deno.test("with a region, the estimate is for that region", async () => {
  const scan = { ports: [addNoise(sphere(10), 50, 1)], thetaMax: 120 };
  const [[whole], [upper]] = [await transform(scan), await transform(scan, { region: { theta: [0, 90] } })];
  const error = await errorOf(upper, selectPositions(TRUTH, (i) => TRUTH.angles[2 * i] <= 90));
  assert.deepEqual([whole.estimate.verdict, upper.estimate.verdict], ["measure-more", "enough"]);
  assert(upper.estimate.total > error / 2 && upper.estimate.total < 2 * error);
});

Deno.test("every frequency and port is transformed, and a band's like warnings are given once", async () => {
  const band = [2e9, 2.5e9, 3e9].map((frequency) => {
    const other = dipoleField(ANTENNA.slice(0, 1), frequency, sphereGrid(15, 0.4));
    return { ports: [{ ...sphere(30, frequency), port: "a" }, { ...other, port: "b" }] };
  });
  const warnings = [], results = await transform(band, { onWarning: (text) => warnings.push(text) });
  assert.deepEqual(results.map(({ frequency, port }) => `${frequency / 1e9}${port}`), [
    "2a",
    "2b",
    "2.5a",
    "2.5b",
    "3a",
    "3b",
  ]);
  assert(await errorOf(results[3], dipoleField(ANTENNA.slice(0, 1), 2.5e9, TRUTH)) < 1e-4);
  assert.equal(warnings.length, 1);
  assert.match(warnings[0], /^At 3 frequencies from 2 GHz to 3 GHz.*too sparse/);
});

Deno.test("a channel of zeros counts as not measured, unless the antenna could have given it", async () => {
  const scan = sphere(15), warnings = [], onWarning = (text) => warnings.push(text);
  const upright = dipoleField([dipole("electric", [0, 0, 0.02], [0, 0, 1])], FREQUENCY, scan);
  const [alive, dead] = [upright, scan].map((own) => ({ ...own, values: own.values.map((x, at) => at & 2 ? 0 : x) }));
  assert.equal((await transform(alive, { onWarning }))[0].estimate.verdict, "enough");
  assert.deepEqual(warnings, []);
  const [result] = await transform(dead, { onWarning });
  assert.match(warnings[0], /Eφ is zero/);
  assert(result.estimate.total > await errorOf(result) / 2);
});

Deno.test("a cylinder goes through a box that grows to hold the antenna", async () => {
  const antenna = [
    dipole("electric", [0.07, 0, 0.03], [0, 0, 1]),
    dipole("electric", [-0.03, 0.07, -0.07], [0, 0.3, 1]),
  ];
  const scan = addNoise(dipoleField(antenna, FREQUENCY, cylinderPoints(21, 20, 0.3, 1.2)), 45, 1);
  const [result] = await transform(scan), error = await errorOf(result, dipoleField(antenna, FREQUENCY, TRUTH));
  const [openEnd] = await transform(scan, { region: { theta: [0, 20] } });
  assert.equal(result.method, "box");
  assert(openEnd.estimate.total > 2 * result.estimate.total, `${openEnd.estimate.total} for ${result.estimate.total}`);
  assert(error < 0.02 && result.estimate.total > error / 2, `${result.estimate.total} for ${error}`);
});

Deno.test("what cannot be transformed is refused", async () => {
  const scan = sphere(30);
  await assert.rejects(transform({ ...scan, values: scan.values.map(() => 0) }), /Every reading is zero/);
  await assert.rejects(transform(scan, { method: "box", degree: 3 }), /no meaning/);
  await assert.rejects(transform(TRUTH, { method: "box" }), /needs a near field/);
  await assert.rejects(transform(scan, { signal: AbortSignal.abort() }), { name: "AbortError" });
});
