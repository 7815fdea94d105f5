import { InputError } from "../../common/errors.ts";
import type { RunOptions } from "../../common/run.ts";
import { spiralOver } from "../../pattern/directions.ts";
import { type Field, type SphericalField, type SphericalPoints, sphericalPoints } from "../../pattern/field.ts";
import { detectGrid, isPole, wrapPhi } from "../../pattern/grid.ts";
import { gridInterpolator } from "../../pattern/interpolate.ts";
import { selectPositions } from "../../pattern/select.ts";

const FORWARD_DIRECTIONS = 700;
const BACKWARD_DIRECTIONS = 200;

/** Points off a grid in fewer half-planes than this do not describe the pattern between them. */
const LEAST_HALF_PLANES = 12;

/** Directions on a Fibonacci spiral, denser in the hemisphere that the probe faces. */
export function probeDirections(): SphericalPoints {
  const forward = spiralOver({ theta: [0, 90] }, FORWARD_DIRECTIONS);
  const backward = spiralOver({ theta: [90, 180] }, BACKWARD_DIRECTIONS);
  return sphericalPoints(Float64Array.from([...forward, ...backward].flat()));
}

/** A probe's pattern in a few hundred directions, within the range of θ that its file covers. */
export function sampleProbePattern(pattern: Field, { onWarning }: RunOptions = {}): SphericalField {
  const refuse = (problem: string, remedy: string): never => {
    throw new InputError(problem, { file: pattern.file, remedy });
  };
  if (pattern.zone === "near" || !pattern.angles) {
    refuse("A probe's pattern must be a far field of E_θ and E_φ.", "Transform it with `nearfar swe` first.");
  }
  const given = pattern as SphericalField, thetas = given.angles.filter((_, at) => at % 2 === 0).sort();
  if (thetas[0] > 10 || thetas.at(-1)! < 15) {
    refuse(
      "The probe's pattern does not cover its boresight.",
      "Give it with the boresight along +z, to θ = 60° or more.",
    );
  }
  const own = halfPlanes(given), whole = detectGrid(given)?.fullCircle && own.size > 2 ? given : mirrored(given, own);
  const grid = detectGrid(whole);
  if (!grid?.fullCircle || grid.phis.length < 3) {
    if (own.size < LEAST_HALF_PLANES) {
      refuse(
        "The probe's pattern has too few cuts, or uneven ones.",
        "Give at least the cuts at φ = 0 and φ = 90°, with the same steps in θ.",
      );
    }
    const stride = Math.ceil(thetas.length / (2 * FORWARD_DIRECTIONS));
    return selectPositions(given, (i) => i * (Math.sqrt(5) - 1) / 2 % 1 <= 1 / stride);
  }
  if (whole !== given) {
    onWarning?.("The probe's cuts do not go all the way round, so it is taken as symmetric about its E and H planes.");
  }

  const at = gridInterpolator(whole, grid), all = probeDirections();
  const found = Array.from({ length: all.angles.length / 2 }, (_, i) => at(all.angles[2 * i], all.angles[2 * i + 1]));
  const values = Float64Array.from(found.flatMap((value) => [...value ?? []]));
  return { ...selectPositions(all, (i) => found[i] !== undefined), values, file: pattern.file };
}

function halfPlaneKey(phi: number): number {
  return Math.round(100 * wrapPhi(phi));
}

function halfPlanes({ angles }: SphericalField): Set<number> {
  const keys = new Set<number>();
  for (let at = 0; at < angles.length; at += 2) if (!isPole(angles[at])) keys.add(halfPlaneKey(angles[at + 1]));
  return keys;
}

/** Adds the half-planes that symmetry gives: E_θ has that of cos φ, and E_φ that of sin φ. */
function mirrored(pattern: SphericalField, present: Set<number>): SphericalField {
  const angles = [...pattern.angles], values = [...pattern.values];
  for (let i = 0; i < pattern.angles.length / 2; i++) {
    const theta = angles[2 * i], phi = angles[2 * i + 1];
    for (const [image, cosSign, sinSign] of [[-phi, 1, -1], [180 - phi, -1, 1], [180 + phi, -1, -1]]) {
      if (present.has(halfPlaneKey(image))) continue;
      angles.push(theta, wrapPhi(image));
      for (let part = 0; part < 4; part++) values.push((part < 2 ? cosSign : sinSign) * values[4 * i + part]);
    }
  }
  return { ...sphericalPoints(Float64Array.from(angles)), values: Float64Array.from(values) };
}
