import { meshOf } from "../../lib/geometry/mesh.ts";
import { quartered, SEVEN_POINTS, THREE_POINTS } from "../../lib/geometry/quadrature.ts";
import { buildSurface } from "../../lib/geometry/surface.ts";
import { Potentials } from "../../lib/integrals/near/potentials.ts";
import { trianglesOf } from "../../lib/integrals/near/triangles.ts";
import { cosTurns, sinTurns } from "../../lib/integrals/phase.ts";
import { assertNear } from "../support/meshes.ts";

const corners = [0, 0, 0, 1, 0, 0, 0.5, Math.sqrt(3) / 2, 0];
const triangle = trianglesOf(buildSurface(meshOf(corners, [0, 1, 2], "one")));

function potentials(k, point) {
  const result = new Potentials(k);
  result.load(triangle, 0);
  result.at(...point, true);
  return result.values;
}

Deno.test("each rule integrates powers up to its degree", () => {
  for (const [rule, degree] of [[THREE_POINTS, 2], [SEVEN_POINTS, 5], [quartered(SEVEN_POINTS), 5]]) {
    const mean = rule.reduce((sum, x, at) => at % 4 === 0 ? sum + rule[at + 3] * x ** degree : sum, 0);
    assertNear(mean, 2 / ((degree + 1) * (degree + 2)), 1e-14);
  }
});

Deno.test("the quick sine and cosine hold at any phase", () => {
  for (let x = -200; x < 200; x += 0.137) {
    assertNear([cosTurns(x), sinTurns(x)], [Math.cos(2 * Math.PI * x), Math.sin(2 * Math.PI * x)], 1e-10);
  }
});

Deno.test("the static potential at the centre of an equilateral triangle is 4·ln(2 + √3)", () => {
  assertNear(potentials(1e-6, [0.5, Math.sqrt(3) / 6, 0])[0], 4 * Math.log(2 + Math.sqrt(3)), 1e-9);
});

Deno.test("the normal slope jumps by 4π times the density across the triangle", () => {
  const slope = (height) => potentials(0.5, [0.4, 0.3, height])[6];
  assertNear(slope(-1e-6) - slope(1e-6), 4 * Math.PI / (Math.sqrt(3) / 4), 1e-3);
});

Deno.test("close potentials match brute force: above, beside, and on the line of an edge", () => {
  const k = 0.6, rule = [1, 2, 3, 4, 5].reduce(quartered, SEVEN_POINTS);
  for (const point of [[0.4, 0.3, 0.15], [0.5, -0.1, -0.05], [1.3, 0, 0]]) {
    const expected = new Float64Array(14);
    for (let at = 0; at < rule.length; at += 4) {
      const d = point.map((x, axis) => rule[at + 1] * corners[3 + axis] + rule[at + 2] * corners[6 + axis] - x);
      const r = Math.hypot(...d), re = rule[at + 3] * Math.cos(k * r) / r, im = -rule[at + 3] * Math.sin(k * r) / r;
      const parts = [[re, re - k * r * im], [im, im + k * r * re]];
      parts.flatMap(([g, slope]) => [g, ...d.map((x) => g * x), ...d.map((x) => slope * x / r ** 2)])
        .forEach((value, i) => expected[i] += value);
    }
    assertNear(potentials(k, point), expected, 2e-2);
  }
});
