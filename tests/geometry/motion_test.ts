import type { Vector } from "../../lib/common/vector.ts";
import { invertMotion, movePoint } from "../../lib/geometry/motion.ts";
import { assertNear } from "../support/meshes.ts";

Deno.test("a motion turns about x, then y, then z, and then shifts", () => {
  // y goes to z about x, z goes to x about y, and x goes to y about z.
  assertNear(movePoint({ rotation: [90, 90, 0], offset: [0, 0, 0] }, [0, 1, 0]), [1, 0, 0]);
  assertNear(movePoint({ rotation: [90, 90, 90], offset: [1, 2, 3] }, [0, 1, 0]), [1, 3, 3]);
});

Deno.test("the inverse undoes a motion, even where two of its axes coincide", () => {
  for (const rotation of [[10, -20, 130], [170, 120, -5], [90, 0, 90], [0, 90, 0], [90, 30, 0]] as Vector[]) {
    const motion = { rotation, offset: [0.1, -2, 3] as Vector };
    assertNear(movePoint(invertMotion(motion), movePoint(motion, [1, 2, -0.5])), [1, 2, -0.5], 1e-9);
  }
});
