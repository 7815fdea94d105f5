import assert from "node:assert/strict";
import { compareFields } from "../../lib/pattern/compare.ts";
import { type Field, type Points, sphericalPoints } from "../../lib/pattern/field.ts";
import { compareOverlap } from "../../lib/pattern/overlap.ts";
import { sphereGrid } from "../../lib/pattern/grid.ts";
import { addNoise } from "../../lib/pattern/noise.ts";
import { selectPositions, withinCone } from "../../lib/pattern/select.ts";
import { dipole, dipoleField, relativeDifference } from "../support/dipoles.ts";

const SOURCES = [
  dipole("electric", [0.1, -0.05, 0.08], [1, 2, 3]),
  dipole("magnetic", [0, 0.1, 0], [0, 1, 1], [0, 300]),
];
const fieldAt = <P extends Points>(points: P) => dipoleField(SOURCES, 3e9, points);

Deno.test("errors are complex, by component, with no fitted scale", () => {
  const reference = fieldAt(sphereGrid(5));
  const turned = reference.values.map((_, at) => (at % 2 ? 1 : -1) * reference.values[at ^ 1]);
  const quadrature = compareFields({ ...reference, values: turned }, reference);
  assert(Math.abs(quadrature.total - Math.SQRT2) < 1e-12 && quadrature.beamErrorDb < 1e-12);
  const { theta, phi } = compareFields(
    { ...reference, values: reference.values.map((v, at) => at & 2 ? 1.1 * v : v) },
    reference,
  );
  assert(theta < 1e-12 && Math.abs(phi - 0.1) < 1e-12);
});

Deno.test("a dipole tilted by α differs by 2·sin(α/2), and a missing component stays finite", () => {
  const tilted = (angle: number) =>
    dipoleField([dipole("electric", [0, 0, 0], [Math.sin(angle), 0, Math.cos(angle)])], 3e9, sphereGrid(2));
  const { total, phi } = compareFields(tilted(0.2), tilted(0));
  assert(Math.abs(total - 2 * Math.sin(0.1)) < 1e-4 && phi < total);
});

Deno.test("fields on different grids agree, to rounding on a whole sphere", () => {
  assert(compareFields(fieldAt(sphereGrid(6)), fieldAt(sphereGrid(5))).total < 1e-9);
  assert(compareFields(fieldAt(sphereGrid([7.2, 360 / 51])), fieldAt(sphereGrid(4))).total < 1e-7);
  const part = (step: number, thetaMax: number) => {
    const field = fieldAt(sphereGrid(step));
    return selectPositions(field, (i) => field.angles[2 * i] <= thetaMax);
  };
  assert(compareFields(part(3, 90), part(2, 90)).total < 1e-4);
  assert.throws(() => compareFields(part(3, 90), part(2, 100)), /no value at θ = 92°/);
});

Deno.test("points off a grid are matched in any order", () => {
  const field = fieldAt(sphericalPoints(new Float64Array(80).map((_, at) => at * at * 7.3 % 180), 2));
  assert.equal(compareFields(field, selectPositions(field, [5, 3, 30, 1])).total, 0);
  assert.throws(() => compareFields(field, fieldAt(sphereGrid(30, 2))), /no value/);
});

function comparePart(field: Field, reference: Field) {
  const warnings: string[] = [];
  const { comparison, reference: part } = compareOverlap(field, reference, {
    onWarning: (text) => warnings.push(text),
  });
  return { total: comparison.total, points: part.positions.length / 3, warnings: warnings.join() };
}

const louder = (field: Field): Field => ({ ...field, values: field.values.map((value) => 1.1 * value) });

Deno.test("scattered points are compared with a grid at their own places", () => {
  const scattered = fieldAt(sphericalPoints(new Float64Array(80).map((_, at) => at * at * 7.3 % 180)));
  const { total, points, warnings } = comparePart(louder(scattered), fieldAt(sphereGrid(6)));
  assert(Math.abs(total - 0.1) < 1e-8 && points === 40);
  assert.match(warnings, /reference is interpolated/);
  assert.equal(comparePart(fieldAt(sphereGrid(6)), scattered).warnings, "");
  assert.throws(() => comparePart(scattered, fieldAt(sphericalPoints(Float64Array.of(1, 2)))), /none of the field's/);
});

Deno.test("part of a sphere, or a grid with a point missing, is compared where it reaches", () => {
  const whole = fieldAt(sphereGrid(10)), upper = comparePart(louder(withinCone(fieldAt(sphereGrid(5)), 90)), whole);
  assert(Math.abs(upper.total - 0.1) < 1e-12);
  assert.match(upper.warnings, /reaches 360 of the reference's 684 points/);
  const holed = comparePart(louder(selectPositions(whole, (i) => i !== 100)), whole);
  assert(Math.abs(holed.total - 0.1) < 1e-12 && holed.points === 683);
});

Deno.test("a field with no radius is compared with a near one on its sphere, with a warning", () => {
  const bare: Field = { ...sphereGrid(10), zone: "unstated", values: fieldAt(sphereGrid(10, 2)).values };
  const { total, warnings } = comparePart(fieldAt(sphereGrid(6, 2)), bare);
  assert(total < 1e-8);
  assert.match(warnings, /The reference gives no radius/);
});

Deno.test("a grid given as free readings is interpolated like any other", () => {
  assert(compareFields({ ...fieldAt(sphereGrid(6, 2)), angles: undefined }, fieldAt(sphereGrid(10, 2))).total < 1e-8);
});

Deno.test("a relative comparison removes one complex factor, and leaves what is orthogonal to it", () => {
  const reference = fieldAt(sphereGrid(10));
  // 2j times the reference.
  const values = reference.values.map((_, at) => at % 2 ? 2 * reference.values[at - 1] : -2 * reference.values[at + 1]);
  const { comparison: { total, factor }, field } = compareOverlap({ ...reference, values }, reference, {
    relative: true,
  });
  assert(total < 1e-12 && Math.abs(factor.db - 20 * Math.log10(2)) < 1e-10 && Math.abs(factor.deg - 90) < 1e-10);
  assert(relativeDifference(field.values, reference.values) < 1e-12);

  // Vectors (1, 0) and (3, 4) make an angle whose sine is 0.8.
  const uniform = (theta, phi) => ({ ...reference, values: values.map((_, at) => [theta, 0, phi, 0][at % 4]) });
  assert(Math.abs(compareFields(uniform(3, 4), uniform(1, 0), { relative: true }).total - 0.8) < 1e-12);
  assert.throws(() => compareFields(uniform(0, 0), reference, { relative: true }), /no factor/);
});

Deno.test("fields of different kinds are refused", () => {
  const near = fieldAt(sphereGrid(30, 2));
  assert.throws(() => compareFields(near, fieldAt(sphereGrid(30))), /near field.*far field/);
  assert.throws(() => compareFields(near, fieldAt(sphereGrid(30, 3))), /radius/);
  assert.throws(() => compareFields(near, { ...near, frequency: 4e9 }), /GHz/);
  assert.throws(() => compareFields(near, { ...near, values: near.values.map(() => 0) }), /zero everywhere/);
});

Deno.test("noise has exactly the level asked for, and follows its seed", () => {
  const field = fieldAt(sphereGrid(15)), noisy = addNoise(field, 40, 7);
  assert(Math.abs(relativeDifference(noisy.values, field.values) - 0.01) < 1e-14);
  assert.deepEqual(addNoise(field, 40, 7).values, noisy.values);
  assert.notDeepEqual(addNoise(field, 40, 8).values, noisy.values);
});
