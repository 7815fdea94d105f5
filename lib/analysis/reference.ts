import { InputError } from "../common/errors.ts";
import type { RunOptions } from "../common/run.ts";
import { comparerWith } from "../pattern/compare.ts";
import type { Field } from "../pattern/field.ts";
import { anglesOf } from "../pattern/grid.ts";
import { aboveGround } from "../pattern/ground.ts";
import { compareOverlap } from "../pattern/overlap.ts";
import type { Radiator } from "../pattern/radiator.ts";
import { inCone } from "../pattern/region.ts";
import { selectPositions } from "../pattern/select.ts";
import { modesField } from "../waves/modes.ts";
import { sphericalWaves } from "../waves/transform.ts";
import { farGridAboutOrigin } from "./pattern.ts";
import type { Analysis } from "./result.ts";
import type { WaveRadiator } from "./write.ts";

/** The errors at those of a reference's points where the radiator is judged. One without a radius is a far field. */
export async function againstReference(
  radiator: Radiator,
  given: Field,
  { signal, onWarning }: RunOptions,
): Promise<Pick<Analysis, "comparison" | "reference">> {
  const { farGrid, floor, valid } = radiator;
  // A phase that was not measured is known only up to one factor.
  const relative = !farGrid?.phaseGroups && !given.phaseGroups && (radiator.phase ?? "measured") !== "measured";
  let reference: Field = given.zone === "near" ? given : { ...given, zone: "far" };
  if (farGrid) {
    const { comparison, reference: shared } = compareOverlap(farGrid, reference, { relative, onWarning });
    return { comparison, reference: shared };
  }
  if (reference.zone === "far" && floor) reference = aboveGround(reference, { z: 0 }, { onWarning });
  if (reference.zone === "far" && valid) {
    const whole = reference;
    reference = selectPositions(whole, (i) => inCone(valid, ...anglesOf(whole, i)));
  }
  if (reference.positions.length === 0) {
    throw new InputError("The reference has no point in the cone where the far field is valid.", {
      file: reference.file,
      remedy: "Give a reference that covers the beam, in the same frame.",
    });
  }
  const { values } = await radiator.fieldAt(reference, { signal });
  return { comparison: comparerWith(reference, { relative })(values), reference };
}

/** The radiator with the far field of the spherical waves that are written of it, from this grid. */
export function asWaves(radiator: WaveRadiator, grid: Field): Radiator {
  if (radiator.modes) return radiator;
  const { floor, valid, phase } = radiator;
  const fieldAt: Radiator["fieldAt"] = async (points, run = {}) => {
    if (points.zone === "near") return await radiator.fieldAt(points, run);
    return modesField(
      await sphericalWaves(grid.phaseSlope ? await farGridAboutOrigin(radiator, run) : grid, run),
      points,
    );
  };
  return { floor, valid, phase, fieldAt };
}
