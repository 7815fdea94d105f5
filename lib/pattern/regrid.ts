/** Far fields on grids of azimuth and elevation, or of u and v, moved to a grid of θ and φ. */
import { DEGREE } from "../common/constants.ts";
import { dot, type Vector, vectorAt } from "../common/vector.ts";
import { densePattern } from "./dense.ts";
import { directionAngles, type SphericalField, sphericalFrame, sphericalPoints } from "./field.ts";
import { detectGrid, distinct, evenlySpaced } from "./grid.ts";
import type { Interpolator } from "./interpolate.ts";
import { type Axis, latticeAngles, latticeOver, latticeValues, sheetInterpolator } from "./lattice.ts";
import { asSpherical } from "./spherical.ts";

/** A field in any direction that its grid covers, and that grid's finer step in degrees. */
interface Chart {
  at: Interpolator;
  step: number;
}

/** In degrees. */
const WIDEST_PHI_STEP = 5;

/** A square grid of u and v holds π/4 of its nodes within the horizon. */
const LEAST_FILL = 0.7;

/** The field in the widest cone about +z that its grid covers. Nothing if it is on no such grid, or +z is outside. */
export function regridded(field: SphericalField): SphericalField | undefined {
  const chart = aboutAxis(field, 1) ?? aboutAxis(field, 0) ?? inSines(field);
  if (!chart) return undefined;
  const step = 180 / Math.ceil(180 / chart.step - 1e-3);
  const rough = coveredRows(chart.at, step, WIDEST_PHI_STEP) * step;
  const phiStep = 90 / Math.ceil(90 / Math.min(WIDEST_PHI_STEP, step / Math.sin(Math.min(rough, 90) * DEGREE)));
  const rows = coveredRows(chart.at, step, phiStep);
  if (rows < 2) return undefined;

  const lattice = latticeOver([0, (rows - 1) * step], [0, 360], [step, phiStep]), { frequency, port, file } = field;
  return {
    ...sphericalPoints(latticeAngles(lattice)),
    values: latticeValues(lattice, chart.at),
    frequency,
    port,
    file,
  };
}

/** How many rows of θ, from the pole on, have the field at every φ. */
function coveredRows(at: Interpolator, step: number, phiStep: number): number {
  const phis = Array.from({ length: Math.round(360 / phiStep) }, (_, i) => i * phiStep);
  let rows = 0;
  while (rows * step < 180 + step / 2 && phis.every((phi) => Number.isFinite(at(rows * step, phi)?.[0]))) rows++;
  return rows;
}

/** Azimuth and elevation are θ and φ about y (`axis` 1) or about x, which renaming the axes makes z. */
function aboutAxis(field: SphericalField, axis: number): Chart | undefined {
  const renamed = (vectors: Float64Array): Float64Array =>
    vectors.map((_, i) => vectors[i - i % 3 + (i + axis + 1) % 3]);
  const { positions, polarisations } = field;
  const own = asSpherical({
    ...field,
    angles: undefined,
    positions: renamed(positions),
    polarisations: renamed(polarisations),
  });
  const grid = own && detectGrid(own);
  if (!grid || grid.phis.length < 3) return undefined;

  const { at } = densePattern(own);
  return {
    step: Math.min(grid.thetaStep, grid.phiStep),
    at(theta, phi) {
      const [radial, thetaUnit] = sphericalFrame(theta, phi).map((v): Vector =>
        vectorAt(renamed(Float64Array.from(v)), 0)
      );
      const angles = directionAngles(radial), [, ownTheta, ownPhi] = sphericalFrame(...angles);
      const value = at(...angles);
      return value && turned(value, Math.atan2(dot(thetaUnit, ownPhi), dot(thetaUnit, ownTheta)));
    },
  };
}

/** On a grid of u = sin θ cos φ and v = sin θ sin φ, it is Ludwig's third components that are smooth. */
function inSines({ positions, angles, values }: SphericalField): Chart | undefined {
  const count = angles.length / 2, sines = positions.map((x) => x / DEGREE);
  const [us, vs] = [0, 1].map((axis) => evenlySpaced(distinct(new Set(sines.filter((_, i) => i % 3 === axis)))));
  if (!us || !vs || count < LEAST_FILL * us.length * vs.length) return undefined;
  if (positions.some((x, i) => i % 3 === 2 && x < -1e-6)) return undefined;

  const [u, v] = [us, vs].map((own): Axis => ({ first: own[0], step: own[1] - own[0], count: own.length }));
  const cells = new Float64Array(4 * u.count * v.count).fill(NaN);
  for (let i = 0; i < count; i++) {
    const [row, column] = [u, v].map(({ first, step }, axis) => Math.round((sines[3 * i + axis] - first) / step));
    cells.set(turned(values.subarray(4 * i, 4 * i + 4), -angles[2 * i + 1] * DEGREE), 4 * (row * v.count + column));
  }
  const at = sheetInterpolator({ theta: u, phi: v, fullCircle: false, values: cells });
  return {
    step: Math.min(u.step, v.step),
    at(theta, phi) {
      const [[x, y]] = sphericalFrame(theta, phi), value = theta <= 90 ? at(x / DEGREE, y / DEGREE) : undefined;
      return value && turned(value, phi * DEGREE);
    },
  };
}

/** Two complex components, along axes that are turned by an angle in radians from the first towards the second. */
function turned(value: ArrayLike<number>, angle: number): number[] {
  const cos = Math.cos(angle), sin = Math.sin(angle);
  return [0, 1, 2, 3].map((i) => i < 2 ? cos * value[i] + sin * value[i + 2] : cos * value[i] - sin * value[i - 2]);
}
