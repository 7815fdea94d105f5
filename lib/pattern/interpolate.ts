import { InputError } from "../common/errors.ts";
import { sameNumbers } from "../common/remember.ts";
import { dot, norm, subtract, type Vector, vectorAt } from "../common/vector.ts";
import { type Field, type Points, sphericalFrame } from "./field.ts";
import { ANGLE_TOLERANCE, anglesOf, commonRadius, detectGrid, type Grid, gridValues, wrapPhi } from "./grid.ts";
import { levelInterpolator } from "./level_grid.ts";
import { lacksAt, sharesPhase } from "./levels.ts";
import { nearestSite } from "./nearest.ts";
import { withoutSlope, withSlope } from "./phase_slope.ts";
import { readingsByPosition } from "./select.ts";
import { asSpherical } from "./spherical.ts";
import { addWeighted, type Stencil, stencil } from "./stencil.ts";

export { periodicSinc } from "./stencil.ts";

/** Re E_θ, Im E_θ, Re E_φ, Im E_φ at angles in degrees, or nothing outside the grid. */
export type Interpolator = (theta: number, phi: number) => number[] | undefined;

/** Enough for both halves of a circle in steps of 0.05°. */
const CACHED_STENCILS = 16384;

/**
 * Interpolates a field on its grid. Round a full circle, in φ or through both poles, it is trigonometric, and so
 * exact for a field sampled at its Nyquist rate; elsewhere it is by local polynomials. Calls at one θ in a row are fast.
 */
export function gridInterpolator(field: Field, grid: Grid): Interpolator {
  if (field.phaseGroups) return levelInterpolator(field, grid);
  if (field.phaseSlope) return withSlope(gridInterpolator(withoutSlope(field), grid), field.phaseSlope);
  const { thetas, phis, thetaStep, phiStep, fullCircle } = grid, cells = gridValues(field, grid);
  const width = 4 * phis.length, { nodes, closed } = meridian(grid);
  const phiStencils = new Map<number, Stencil | undefined>();
  const phiStencil = (phi: number): Stencil | undefined => {
    if (phiStencils.size > CACHED_STENCILS) phiStencils.clear();
    if (!phiStencils.has(phi)) {
      const offset = wrapPhi(phi - phis[0]) / phiStep;
      // Two half-planes far apart, such as those of one cut, say nothing of what lies between them.
      const between = phis.length < 3 && phiStep >= 90 &&
        Math.abs(offset - Math.round(offset)) * phiStep > ANGLE_TOLERANCE;
      phiStencils.set(phi, between ? undefined : stencil(offset, phis.length, fullCircle, ANGLE_TOLERANCE / phiStep));
    }
    return phiStencils.get(phi);
  };
  // The field along one θ. Rows beyond a pole are half a turn away: with an odd count of columns they are kept apart.
  const ring = (theta: number): Float64Array[] | undefined => {
    const along = stencil((theta - nodes[0]) / thetaStep, nodes.length, closed, ANGLE_TOLERANCE / thetaStep);
    if (!along) return undefined;
    const sides: Float64Array[] = [];
    along.weights.forEach((weight, i) => {
      const node = nodes[along.first + i], own = node < 0 ? -node : node > 180 ? 360 - node : node;
      const beyond = own !== node, apart = beyond && phis.length % 2 === 1, turn = beyond && !apart ? width / 2 : 0;
      const sum = sides[Number(apart)] ??= new Float64Array(width);
      const start = width * Math.round((own - thetas[0]) / thetaStep), signed = beyond ? -weight : weight;
      for (let at = turn; at < width; at++) sum[at - turn] += signed * cells[start + at];
      for (let at = 0; at < turn; at++) sum[at + turn] += signed * cells[start + at];
    });
    return sides;
  };
  let lastTheta = NaN, sides: Float64Array[] | undefined;
  return (theta, phi) => {
    if (theta !== lastTheta) [lastTheta, sides] = [theta, ring(theta)];
    if (!sides) return undefined;
    const value = [0, 0, 0, 0];
    for (let apart = 0; apart < sides.length; apart++) {
      const around = phiStencil(phi + 180 * apart);
      if (!around) return undefined;
      if (sides[apart]) addWeighted(value, sides[apart], 4 * around.first, around.weights, 1);
    }
    return value;
  };
}

/** The rows' θ, continued through each pole where the rows on its other side keep the spacing. */
function meridian({ thetas, thetaStep, fullCircle }: Grid): { nodes: number[]; closed: boolean } {
  const continues = (gap: number): boolean =>
    fullCircle && (gap < ANGLE_TOLERANCE || Math.abs(gap - thetaStep / 2) < ANGLE_TOLERANCE);
  const north = continues(thetas[0]), south = continues(180 - thetas.at(-1)!);
  const inner = [...thetas].filter((theta) => theta > thetaStep / 4 && theta < 180 - thetaStep / 4).reverse();
  const before = north ? inner.map((theta) => -theta) : [];
  const after = south && !north ? inner.map((theta) => 360 - theta) : [];
  return { nodes: [...before, ...thetas, ...after], closed: north && south };
}

/**
 * The field's readings at other points on the same surface: interpolated if the field is on a grid, and otherwise
 * looked up, in any order. Points that the field does not reach are refused.
 */
export function interpolate<P extends Points>(field: Field, points: P): P & Field {
  const values = readingsAt(field, points), missing = values.findIndex(Number.isNaN);
  if (missing >= 0) throw unreached(field, points, points.positionOf[missing >> 1]);
  return { ...points, values, frequency: field.frequency, ...lacksAt(field, points) };
}

/** The indices of the positions at which `interpolate` can give every reading. */
export function reachedPositions(field: Field, points: Points): number[] {
  const values = readingsAt(field, points);
  return readingsByPosition(points).flatMap((readings, i) =>
    readings.some((r) => Number.isNaN(values[2 * r])) ? [] : i
  );
}

/** NaN where the field does not reach. */
function readingsAt(field: Field, points: Points): Float64Array {
  if (samePoints(field, points)) return field.values;
  const spherical = asSpherical(field) ?? field, grid = detectGrid(spherical), radius = commonRadius(points, 1e-4);
  return grid && radius && (points.zone !== "near" || Math.abs(radius / (grid.radius ?? radius) - 1) < 1e-4)
    ? fromGrid(spherical, grid, points)
    : fromMatches(field, points);
}

/** Whether two sets of points have the same positions and polarisations, in the same order. */
export function samePoints(a: Points, b: Points): boolean {
  return (["positions", "polarisations", "positionOf"] as const).every((key) => sameNumbers(a[key], b[key], 1e-9));
}

function fromGrid(field: Field, grid: Grid, points: Points): Float64Array {
  const at = gridInterpolator(field, grid), values = new Float64Array(2 * points.positionOf.length).fill(NaN);
  const count = points.positions.length / 3, byPosition = points.angles ? undefined : readingsByPosition(points);
  const thetas = new Float64Array(count).map((_, i) => anglesOf(points, i)[0]);
  const order = Uint32Array.from(thetas.keys());
  const unrelated = !sharesPhase(field);
  if (thetas.some((theta, i) => theta < thetas[i - 1])) order.sort((a, b) => thetas[a] - thetas[b]);
  for (const position of order) {
    const angles = anglesOf(points, position), value = at(...angles);
    if (!value) continue;
    if (!byPosition) {
      values.set(value, 4 * position);
      continue;
    }
    const [, thetaUnit, phiUnit] = sphericalFrame(...angles);
    for (const reading of byPosition[position]) {
      const polarisation = vectorAt(points.polarisations, reading);
      const alongTheta = dot(polarisation, thetaUnit), alongPhi = dot(polarisation, phiUnit);
      // Levels tell nothing of a polarisation between those that were read.
      if (unrelated && (field.components || Math.abs(alongTheta * alongPhi) > 1e-4)) continue;
      values[2 * reading] = alongTheta * value[0] + alongPhi * value[2];
      values[2 * reading + 1] = alongTheta * value[1] + alongPhi * value[3];
    }
  }
  return values;
}

function fromMatches(field: Field, points: Points): Float64Array {
  // Directions of unstated radius match near points by direction alone.
  const ratio = field.zone === points.zone ? 1 : (commonRadius(field, 1e-4) ?? 1) / (commonRadius(points, 1e-4) ?? 1);
  const sites = sitesOfReadings(field, 1), targets = sitesOfReadings(points, ratio), nearest = nearestSite(sites);
  const values = new Float64Array(2 * points.positionOf.length).fill(NaN);
  points.positionOf.forEach((_, reading) => {
    const target = vectorAt(targets, reading), match = nearest(target);
    const cosine = dot(vectorAt(field.polarisations, match), vectorAt(points.polarisations, reading));
    if (!(norm(subtract(vectorAt(sites, match), target)) <= 1e-4 * norm(target) && Math.abs(cosine) > 1 - 1e-6)) return;
    for (let part = 0; part < 2; part++) {
      values[2 * reading + part] = Math.sign(cosine) * field.values[2 * match + part];
    }
  });
  return values;
}

/** Each reading's position, nudged by an even function of its polarisation so that readings at one place differ. */
function sitesOfReadings({ positions, positionOf, polarisations }: Points, ratio: number): Float64Array {
  const sites = new Float64Array(3 * positionOf.length), skew: Vector = [0.57, 0.31, 0.76];
  positionOf.forEach((index, reading) => {
    const position = vectorAt(positions, index), u = vectorAt(polarisations, reading), size = 1e-3 * norm(position);
    for (let axis = 0; axis < 3; axis++) {
      const nudge = u[axis] * (dot(u, skew) + u[(axis + 1) % 3]);
      sites[3 * reading + axis] = ratio * (position[axis] + (size || 1e-6) * nudge);
    }
  });
  return sites;
}

function unreached(field: Field, points: Points, position: number): InputError {
  const [theta, phi] = anglesOf(points, position).map((angle) => +angle.toFixed(3));
  const place = points.angles
    ? `θ = ${theta}°, φ = ${phi}°`
    : `(${vectorAt(points.positions, position).map((x) => +x.toFixed(4)).join(", ")})`;
  return new InputError(`The field has no value at ${place}${points.file ? `, a point of ${points.file}` : ""}.`, {
    file: field.file,
    remedy: "A field is interpolated only inside its own regular grid of θ and φ. For other points, convert it " +
      "to .sph first.",
  });
}
