import assert from "node:assert/strict";
import { meshError } from "../../lib/basis/accuracy.ts";
import { SPEED_OF_LIGHT } from "../../lib/common/constants.ts";
import { sphereMesh } from "../../lib/geometry/shapes.ts";

/** Square wavelengths, the edge in wavelengths, the equation, the far field's error against the Mie series, and a release. */
const SPHERES = [
  [35, 0.1, "efie", 0.0004],
  [35, 0.2, "efie", 0.0017],
  [139, 0.2, "efie", 0.0019],
  [35, 0.125, "cfie", 0.00089],
  [139, 0.2, "cfie", 0.0024],
  [870, 0.2, "cfie", 0.0028],
  [35, 0.125, "cfie", 0.0026, "0.1.0"],
  [139, 0.2, "cfie", 0.0093, "0.1.0"],
  [4500, 0.125, "cfie", 0.0055, "0.1.0"],
];

Deno.test("the error that is allowed for a mesh is that measured on spheres, small and large", () => {
  for (const [area, edge, formulation, measured, version] of SPHERES) {
    const divisions = Math.round(Math.sqrt(area / (5 * Math.sqrt(3) * edge ** 2)));
    const model = {
      frequency: SPEED_OF_LIGHT,
      platform: { mesh: sphereMesh(Math.sqrt(area / (4 * Math.PI)), divisions) },
    };
    const ratio = meshError({ model, record: { formulation, version } }) / measured;
    assert.ok(ratio > 0.85 && ratio < 1.2, `${ratio} times the error of ${formulation} at ${area} λ²`);
  }
});
