/** A scan made whole with zeros, for a user who states that nothing radiates where it did not look. */
import { cross, norm, unit, type Vector, vectorAt } from "../common/vector.ts";
import { evenDirections } from "../pattern/directions.ts";
import { measuredRegion } from "../pattern/extent.ts";
import { type Field, type Points, sphericalPoints } from "../pattern/field.ts";
import { detectGrid, type Grid } from "../pattern/grid.ts";
import { inRegion, type Region } from "../pattern/region.ts";
import { readingsByPosition, selectPositions } from "../pattern/select.ts";
import { asSpherical } from "../pattern/spherical.ts";
import { solidAnglesOf } from "./truncation.ts";

/** The readings, then zeros for a polarisation that a position lacks and for the directions outside the scan. */
export function withZeros(field: Field, floor?: boolean): Field {
  const both = withBothPolarisations(field), end = floor ? 90 : 180;
  const whole = asSpherical(both) ?? both, region = measuredRegion(whole, end);
  if (!region) return whole;

  const grid = detectGrid(whole), { positions } = whole;
  const all = grid ? continued(grid, end) : evenDirections(sphereCount(whole), { theta: [0, end] }).angles;
  const radius = whole.zone === "near" ? norm(vectorAt(positions, positions.length / 3 - 1)) : undefined;
  return joined(whole, outside(sphericalPoints(all, radius), region));
}

function withBothPolarisations(field: Field): Field {
  const lone = readingsByPosition(field).flatMap((readings) => readings.length === 1 ? readings : []);
  if (lone.length === 0) return field;

  const { positions, positionOf, polarisations, boresights, values } = field;
  const aim = (reading: number): Vector =>
    boresights ? vectorAt(boresights, reading) : vectorAt(positions, positionOf[reading]);
  const across = lone.flatMap((reading) => unit(cross(aim(reading), vectorAt(polarisations, reading))));
  return {
    ...field,
    positionOf: Uint32Array.from([...positionOf, ...lone.map((reading) => positionOf[reading])]),
    polarisations: Float64Array.from([...polarisations, ...across]),
    boresights: boresights && Float64Array.from([...boresights, ...lone.flatMap(aim)]),
    values: padded(values, values.length + 2 * lone.length),
    times: undefined,
  };
}

/** θ and φ of the same grid, carried on as far as it goes. */
function continued({ thetas, phis, thetaStep, phiStep }: Grid, end: number): Float64Array {
  const angles: number[] = [], first = thetas[0] - thetaStep * Math.floor(thetas[0] / thetaStep + 1e-3);
  for (let row = 0; first + row * thetaStep < end + 1e-3; row++) {
    const theta = Math.max(0, Math.min(end, first + row * thetaStep));
    for (let column = 0; column * phiStep < 360 - phiStep / 2; column++) angles.push(theta, phis[0] + column * phiStep);
  }
  return Float64Array.from(angles);
}

/** How many points the whole sphere has, at the density of these. */
function sphereCount(points: Points): number {
  const cells = solidAnglesOf(points);
  return Math.round(4 * Math.PI * cells.length / cells.reduce((a, b) => a + b));
}

function outside(points: Points, region: Region): Points {
  return selectPositions(points, (i) => !inRegion(region, points.angles![2 * i], points.angles![2 * i + 1]));
}

function joined(field: Field, more: Points): Field {
  const both = (a: Float64Array, b: Float64Array): Float64Array => {
    const all = padded(a, a.length + b.length);
    all.set(b, a.length);
    return all;
  };
  const count = field.positions.length / 3;
  const inward = Array.from(more.positionOf).flatMap((i) => unit(vectorAt(more.positions, i)).map((x) => -x));
  return {
    ...field,
    positions: both(field.positions, more.positions),
    angles: field.angles && both(field.angles, more.angles!),
    positionOf: Uint32Array.from([...field.positionOf, ...more.positionOf.map((i) => i + count)]),
    polarisations: both(field.polarisations, more.polarisations),
    boresights: field.boresights && both(field.boresights, Float64Array.from(inward)),
    values: padded(field.values, field.values.length + 2 * more.positionOf.length),
    times: undefined,
  };
}

function padded(values: Float64Array, length: number): Float64Array {
  const longer = new Float64Array(length);
  longer.set(values);
  return longer;
}
