/** A far field that lacks its phase, a polarisation or the sphere, made ready for analysis. */
import { cross, dot, vectorAt } from "../common/vector.ts";
import { findCuts } from "../pattern/cuts.ts";
import { withoutPadding } from "../pattern/dense.ts";
import { intensities } from "../pattern/directivity.ts";
import { measuredRegion } from "../pattern/extent.ts";
import { type Field, type SphericalField, sphericalPoints } from "../pattern/field.ts";
import { anglesOf, detectGrid } from "../pattern/grid.ts";
import { levelReach } from "../pattern/level_grid.ts";
import { levelGroups } from "../pattern/levels.ts";
import type { Unseen } from "../pattern/radiator.ts";
import type { Region } from "../pattern/region.ts";
import { readingsByPosition } from "../pattern/select.ts";
import { asSpherical } from "../pattern/spherical.ts";

/** Why levels give no figure of the phase. */
export const NO_PHASE = "It needs the phase, and the file does not have one for the whole pattern.";

/** With no more values of φ than this, levels are those of cuts. */
const MOST_HALF_PLANES = 4;

/** What a field of cuts alone has not seen, if it is one. */
export function unseenByCuts(field: SphericalField, silent: boolean): Unseen | undefined {
  const count = findCuts(field)?.length;
  if (!count) return undefined;
  const held = count > 1 ? `${count} cuts` : "one cut";
  return { sphere: `It needs the whole pattern, and the file has only ${held}. Scan a sphere.`, silent };
}

/** Whether levels fill a grid that is more than a few cuts. */
export function isLevelGrid(field: Field): boolean {
  const grid = detectGrid(field);
  return !!grid && grid.phis.length > MOST_HALF_PLANES && grid.thetas.length > 2;
}

/** As `measuredRegion`, but levels reach a pole that is one step beyond their last ring. */
export function levelRegion(field: SphericalField, end: number): Region | undefined {
  const measured = withoutPadding(field), region = measuredRegion(measured, end), grid = detectGrid(measured);
  if (!region || !grid) return region;
  const [top, bottom] = levelReach(grid);
  const theta: Region["theta"] = [top === 0 ? 0 : region.theta[0], bottom === 180 ? 180 : region.theta[1]];
  return region.phi || theta[0] > 0 || theta[1] < end ? { ...region, theta } : undefined;
}

/** A field with one reading in each direction, and zero for the polarisation across it. */
export function withOtherZero(field: Field): SphericalField | undefined {
  const { positions, positionOf, polarisations, values, phaseGroups } = field, count = positionOf.length;
  if (3 * count !== positions.length) return undefined;

  const both = { polarisations: new Float64Array(6 * count), values: new Float64Array(4 * count) };
  positionOf.forEach((position, i) => {
    const own = vectorAt(polarisations, i);
    both.polarisations.set([...own, ...cross(vectorAt(positions, position), own)], 6 * i);
    both.values.set(values.subarray(2 * i, 2 * i + 2), 4 * i);
  });
  const paired = { ...field, ...both, positionOf: new Uint32Array(2 * count).map((_, i) => positionOf[i >> 1]) };
  const spherical = asSpherical({ ...paired, times: undefined, phaseGroups: undefined });
  return spherical && phaseGroups ? { ...spherical, phaseGroups: levelGroups(2 * count) } : spherical;
}

/** The total level, if every direction has two readings at right angles, such as two slant polarisations. */
export function asTotal(field: Field): SphericalField | undefined {
  const pairs = readingsByPosition(field), along = (reading: number) => vectorAt(field.polarisations, reading);
  if (!pairs.every((own) => own.length === 2 && Math.abs(dot(along(own[0]), along(own[1]))) < 1e-3)) return undefined;

  const points = sphericalPoints(Float64Array.from(pairs.flatMap((_, i) => anglesOf(field, i))));
  const powers = intensities(field);
  const values = new Float64Array(4 * pairs.length).map((_, at) => at % 4 ? 0 : Math.sqrt(powers[at / 4]));
  return {
    ...field,
    ...points,
    values,
    times: undefined,
    phaseGroups: levelGroups(2 * pairs.length),
    components: "total",
  };
}
