import assert from "node:assert/strict";
import { buildBasis } from "../../lib/basis/build.ts";
import { reconstruct } from "../../lib/fit/reconstruct.ts";
import type { Reconstruction } from "../../lib/fit/result.ts";
import type { Field } from "../../lib/pattern/field.ts";
import { sphereGrid } from "../../lib/pattern/grid.ts";
import { addNoise } from "../../lib/pattern/noise.ts";
import { alone, errorOf, ON_PLATE, onPlate, RADIUS } from "../support/small_antenna.ts";

const antenna = await onPlate(), scan = await antenna.fieldAt(sphereGrid(20, RADIUS));

async function assertHonest(fit: Reconstruction): Promise<void> {
  const ratio = fit.estimate.total / await errorOf(fit, antenna);
  assert.ok(ratio > 0.5 && ratio < 2, `the estimate is ${ratio} of the error`);
}

async function warnedOf(samples: Field, basis = antenna.basis): Promise<[Reconstruction, string]> {
  const warnings: string[] = [];
  return [await reconstruct(basis, samples, { onWarning: (text) => warnings.push(text) }), warnings.join("\n")];
}

Deno.test("noise is measured, and is not blamed on the model", async () => {
  for (const [snr, verdict] of [[50, "enough"], [20, "measure-more"]] as const) {
    const [fit, warnings] = await warnedOf(addNoise(scan, snr, 1));
    await assertHonest(fit);
    assert.deepEqual([fit.estimate.verdict, warnings, fit.badReadings], [verdict, "", []]);
    assert.ok(Math.abs(fit.estimate.snrDb! - snr) < 2);
    assert.ok(Math.abs(fit.poleSpread! / 10 ** (-snr / 20) - 1) < 0.3);
    assert.ok(fit.estimate.strayLevelDb < 20 * Math.log10(fit.estimate.total));
  }
});

Deno.test("too few samples are called that", async () => {
  const fit = await reconstruct(antenna.basis, await antenna.fieldAt(sphereGrid(60, RADIUS)));
  assert.equal(fit.estimate.verdict, "measure-more");
  assert.match(fit.estimate.advice, /too few/);
  assert.ok(fit.estimate.total > await errorOf(fit, antenna) / 2);
});

Deno.test("the band holds the true field, and widens in an unmeasured cone", async () => {
  const fit = await reconstruct(antenna.basis, addNoise(scan, 30, 2), { thetaMax: 80 });
  const truth = await antenna.fieldAt(sphereGrid(15)), { values } = await fit.fieldAt(truth);
  const band = await fit.uncertaintyAt(truth);
  const miss = (i: number): number =>
    Math.hypot(values[2 * i] - truth.values[2 * i], values[2 * i + 1] - truth.values[2 * i + 1]);
  assert.ok(band.filter((deviation, i) => miss(i) < 2 * deviation).length > 0.9 * band.length);
  const at = (theta: number): number => Math.hypot(...band.filter((_, i) => truth.angles[i & ~1] === theta));
  assert.ok(at(120) > 1.5 * at(30));
  await assertHonest(fit);
});

Deno.test("a missing platform and a misplaced box are called a wrong model", async () => {
  const beside = await buildBasis({ ...ON_PLATE, boxes: [{ ...ON_PLATE.boxes[0], offset: [-0.9, 0, 0] }] });
  for (const basis of [(await alone()).basis, beside]) {
    const fit = await reconstruct(basis, addNoise(scan, 40, 3));
    assert.equal(fit.estimate.verdict, "wrong-model");
    assert.match(fit.estimate.advice, /model/);
    await assertHonest(fit);
  }
});

Deno.test("a poor fit says so, and conjugated readings are put right unless their convention is stated", async () => {
  const other = { ...addNoise(scan, 40, 1) };
  other.values = other.values.map((value, i) => i % 2 ? -value : value);
  for (const align of [false, true]) {
    const warnings = [],
      fit = await reconstruct(antenna.basis, other, { align, onWarning: (text) => warnings.push(text) });
    assert.match(warnings.join(), /its readings were conjugated/);
    assert.ok(fit.conjugated && await errorOf(fit, antenna) < (align ? 0.05 : 0.01));
  }
  const [stated, doubt] = await warnedOf({ ...other, conventionStated: true });
  assert.deepEqual([stated.conjugated, stated.estimate.verdict], [undefined, "wrong-model"]);
  assert.match(doubt, /far better conjugated/);
  const [, drowned] = await warnedOf(addNoise(scan, 3, 1));
  assert.match(drowned, /fit is poor.*Likely causes/);
  assert.doesNotMatch(drowned, /conjugated/);
});

Deno.test("bad readings are found and left out, at a pole too", async () => {
  const clean = addNoise(scan, 40, 4), spoilt = [6, 130, 131, 201];
  const [fit, warnings] = await warnedOf({
    ...clean,
    values: clean.values.map((value, i) => spoilt.includes(i >> 1) ? 10 * value : value),
  });
  assert.deepEqual(fit.badReadings.map(({ reading }) => reading).sort((a, b) => a - b), spoilt);
  assert.match(warnings, /4 bad readings.*Eθ at θ = 60°, φ = 220°/);
  assert.ok(await errorOf(fit, antenna) < 1.3 * await errorOf(await reconstruct(antenna.basis, clean), antenna));
});
