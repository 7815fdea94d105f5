import assert from "node:assert/strict";
import { SPEED_OF_LIGHT } from "../../lib/common/constants.ts";
import { sphereGrid } from "../../lib/pattern/grid.ts";
import { classicalCount } from "../../lib/pattern/nyquist.ts";

Deno.test("a classical scan's count is that of the coarsest whole grid that meets its step", () => {
  // In wavelengths and degrees. The Nyquist steps of these radii are 16.9°, 11.05° and 2.99°.
  for (const [radius, step] of [[0.1, 180 / 11], [1, 180 / 17], [8, 180 / 61]]) {
    assert.equal(classicalCount(radius, SPEED_OF_LIGHT), sphereGrid(step).positions.length / 3);
  }
});
