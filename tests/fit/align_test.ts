import assert from "node:assert/strict";
import { simulate } from "../../lib/basis/simulate.ts";
import { distance } from "../../lib/common/vector.ts";
import { alignSamples } from "../../lib/fit/align/align.ts";
import { reconstruct } from "../../lib/fit/reconstruct.ts";
import { type Motion, movePoint, rotateVector } from "../../lib/geometry/motion.ts";
import { sphereGrid } from "../../lib/pattern/grid.ts";
import { addNoise } from "../../lib/pattern/noise.ts";
import { errorOf, FREQUENCY, ON_PLATE, onPlate, RADIUS, SOURCES } from "../support/small_antenna.ts";

const MOTION: Motion = { offset: [1.3, -0.8, 0.6], rotation: [3, -2, 4] };
const { basis } = await onPlate(), truth = await inTheRange(FREQUENCY);

/** The plate and its sources really moved, and solved there. */
function inTheRange(frequency: number, motion = MOTION): ReturnType<typeof simulate> {
  const sources = SOURCES.map((source) => ({
    ...source,
    position: movePoint(motion, source.position),
    direction: rotateVector(motion, source.direction),
  }));
  return simulate({
    ...ON_PLATE,
    frequencies: [frequency],
    platform: { ...ON_PLATE.platform!, ...motion },
    boxes: [],
    sources,
  });
}

function assertFound({ offset, rotation }: Motion): void {
  assert.ok(distance(offset, MOTION.offset) < 0.03, `offset ${offset}`);
  assert.ok(distance(rotation, MOTION.rotation) < 0.5, `rotation ${rotation}`);
}

Deno.test("alignment finds a motion several optima away, and the far field is in the range's frame", async () => {
  const fit = await reconstruct(basis, addNoise(await truth.fieldAt(sphereGrid(20, RADIUS)), 50, 1), { align: true });
  assertFound(fit.alignment!);
  assert.ok(await errorOf(fit, truth) < 5e-3);
});

Deno.test("one motion is found for a band, from far-field samples too, and can be applied", async () => {
  const higher = 1.2 * FREQUENCY, samples = await truth.fieldAt(sphereGrid(20));
  const motion = await alignSamples([
    { basis: (await onPlate(higher)).basis, samples: await (await inTheRange(higher)).fieldAt(sphereGrid(20)) },
    { basis, samples },
  ]);
  assertFound(motion);
  assert.ok(await errorOf(await reconstruct(basis, samples, { motion }), truth) < 5e-3);
});

Deno.test("a pose beyond the search is refused, unless it was climbed to and explains the readings", async () => {
  const align = async (motion: Motion) =>
    await alignSamples([{ basis, samples: await (await inTheRange(FREQUENCY, motion)).fieldAt(sphereGrid(20)) }]);
  assert.ok(distance((await align({ ...MOTION, rotation: [6.3, 0, 0] })).rotation, [6.3, 0, 0]) < 0.5);
  await assert.rejects(align({ ...MOTION, rotation: [15, 0, 0] }), /beyond its search/);
  await assert.rejects(align({ ...MOTION, offset: [4, 0, 0] }), /beyond its search/);
});
