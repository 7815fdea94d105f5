import { DEGREE } from "../common/constants.ts";
import { InputError } from "../common/errors.ts";
import { dot, norm, subtract, type Vector, vectorAt } from "../common/vector.ts";
import { type Field, type Points, sphericalFrame } from "./field.ts";
import { ANGLE_TOLERANCE, anglesOf, commonRadius, detectGrid, type Grid, gridValues, wrapPhi } from "./grid.ts";
import { nearestSite } from "./nearest.ts";
import { readingsByPosition } from "./select.ts";
import { asSpherical } from "./spherical.ts";

/** Re E_θ, Im E_θ, Re E_φ, Im E_φ at angles in degrees, or nothing outside the grid. */
export type Interpolator = (theta: number, phi: number) => Float64Array | undefined;

/** The weights of consecutive nodes, from node `first` on. */
interface Stencil {
  first: number;
  weights: Float64Array;
}

const POLYNOMIAL_NODES = 8;
const CACHED_STENCILS = 4096;

/**
 * Interpolates a field on its grid. Round a full circle, in φ or through both poles, it is trigonometric, and so
 * exact for a field sampled at its Nyquist rate; elsewhere it is by local polynomials. Calls at one θ in a row are fast.
 */
export function gridInterpolator(field: Field, grid: Grid): Interpolator {
  const { thetas, phis, thetaStep, phiStep, fullCircle } = grid, cells = gridValues(field, grid);
  const width = 4 * phis.length, { nodes, closed } = meridian(grid);
  const phiStencils = new Map<number, Stencil | undefined>();
  const phiStencil = (phi: number): Stencil | undefined => {
    if (phiStencils.size > CACHED_STENCILS) phiStencils.clear();
    if (!phiStencils.has(phi)) {
      const offset = wrapPhi(phi - phis[0]) / phiStep;
      phiStencils.set(phi, stencil(offset, phis.length, fullCircle, ANGLE_TOLERANCE / phiStep));
    }
    return phiStencils.get(phi);
  };
  // The field along one θ: the part that comes from this side of the poles, and the part from beyond them.
  const ring = (theta: number): Float64Array[] | undefined => {
    const along = stencil((theta - nodes[0]) / thetaStep, nodes.length, closed, ANGLE_TOLERANCE / thetaStep);
    if (!along) return undefined;
    const sides: Float64Array[] = [];
    along.weights.forEach((weight, i) => {
      const node = nodes[along.first + i], own = node < 0 ? -node : node > 180 ? 360 - node : node;
      const sum = sides[Number(own !== node)] ??= new Float64Array(width);
      const start = width * Math.round((own - thetas[0]) / thetaStep), signed = own === node ? weight : -weight;
      for (let at = 0; at < width; at++) sum[at] += signed * cells[start + at];
    });
    return sides;
  };
  let lastTheta = NaN, sides: Float64Array[] | undefined;
  return (theta, phi) => {
    if (theta !== lastTheta) [lastTheta, sides] = [theta, ring(theta)];
    if (!sides || !phiStencil(phi)) return undefined;
    const value = new Float64Array(4);
    sides.forEach((side, beyond) => {
      const { first, weights } = phiStencil(phi + 180 * beyond)!;
      for (let i = 0; i < weights.length; i++) {
        for (let part = 0; part < 4; part++) value[part] += weights[i] * side[4 * (first + i) + part];
      }
    });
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

/** For the point `x` among nodes at 0, 1, … `count` − 1, which it may overrun by `slack` unless they are periodic. */
function stencil(x: number, count: number, periodic: boolean, slack: number): Stencil | undefined {
  if (!periodic && (x < -slack || x > count - 1 + slack)) return undefined;
  const node = Math.round(x);
  if (Math.abs(x - node) < 1e-9) return { first: (node + count) % count, weights: Float64Array.of(1) };
  if (periodic) {
    return {
      first: 0,
      weights: Float64Array.from({ length: count }, (_, i) => periodicSinc(x - i, count)),
    };
  }
  const length = Math.min(POLYNOMIAL_NODES, count);
  const first = Math.max(0, Math.min(count - length, Math.ceil(x - length / 2)));
  const weights = new Float64Array(length).fill(1);
  for (let i = 0; i < length; i++) {
    for (let j = 0; j < length; j++) if (j !== i) weights[i] *= (x - first - j) / (i - j);
  }
  return { first, weights };
}

/** The trigonometric polynomial of period `count` that is 1 at x = 0 and 0 at the other whole numbers. */
export function periodicSinc(x: number, count: number): number {
  const half = 180 * DEGREE * x / count;
  if (Math.abs(Math.sin(half)) < 1e-12) return 1;
  return Math.sin(count * half) / (count * (count % 2 ? Math.sin(half) : Math.tan(half)));
}

/**
 * The field's readings at other points on the same surface: interpolated if the field is on a grid, and otherwise
 * looked up, in any order. Points that the field does not reach are refused.
 */
export function interpolate<P extends Points>(field: Field, points: P): P & Field {
  const values = readingsAt(field, points), missing = values.findIndex(Number.isNaN);
  if (missing >= 0) throw unreached(field, points, points.positionOf[missing >> 1]);
  return { ...points, values, frequency: field.frequency };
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

function samePoints(a: Points, b: Points): boolean {
  const same = (x: ArrayLike<number>, y: Float64Array | Uint32Array): boolean =>
    x.length === y.length && y.every((value, i) => Math.abs(value - x[i]) < 1e-9);
  return same(a.positions, b.positions) && same(a.polarisations, b.polarisations) && same(a.positionOf, b.positionOf);
}

function fromGrid(field: Field, grid: Grid, points: Points): Float64Array {
  const at = gridInterpolator(field, grid), values = new Float64Array(2 * points.positionOf.length).fill(NaN);
  const targets = readingsByPosition(points).map((readings, i) => ({ readings, angles: anglesOf(points, i) }));
  for (const { readings, angles } of targets.sort((a, b) => a.angles[0] - b.angles[0])) {
    const value = at(...angles), [, thetaUnit, phiUnit] = sphericalFrame(...angles);
    if (!value) continue;
    for (const reading of readings) {
      const polarisation = vectorAt(points.polarisations, reading);
      const alongTheta = dot(polarisation, thetaUnit), alongPhi = dot(polarisation, phiUnit);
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
      "to .sph, and convert that with --at or --step.",
  });
}
