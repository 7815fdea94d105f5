import { ETA, wavenumber } from "../../common/constants.ts";
import { InputError } from "../../common/errors.ts";
import type { RunOptions } from "../../common/run.ts";
import { type Complex, cross, scale, type Vector, vectorAt } from "../../common/vector.ts";
import type { Dipole } from "../../geometry/model.ts";
import { solveTriangular } from "../../linalg/decompose.ts";
import { Matrix } from "../../linalg/matrix.ts";
import { intensities, peakDirectivity } from "../../pattern/directivity.ts";
import type { SphericalField } from "../../pattern/field.ts";
import { polarComponents } from "../../pattern/polarisation.ts";
import { dampedLeastSquares } from "../../linalg/damped.ts";
import { focus, type Placement, placeSites, type Reception, type Region } from "./sites.ts";

const AXES: Vector[] = [[1, 0, 0], [0, 1, 0], [0, 0, 1]];

/** The weight of what arrives from behind the probe, where the antenna never is. */
const BACKWARD_WEIGHT = 0.01;

/** How far along the boresight, in wavelengths, the phase centre is looked for. */
const DEEPEST_CENTRE = 20;

/** A pattern that dipoles follow no better than this is suspect. */
const POOR_FIT = 0.03;

/** Beyond this, a correction could be wrong by as much as it corrects. */
const USELESS_FIT = 0.1;

/**
 * A few dipoles whose far field is `pattern` within a relative `tolerance`, or within the pattern's own noise, scaled
 * so that a plane wave on boresight reads its E_x at the origin.
 *
 * By reciprocity they receive as the probe does. They lie about the probe's aperture and have moderate amplitudes, so
 * their near field in front of it is the probe's too.
 */
export async function equivalentDipoles(
  pattern: SphericalField,
  frequency: number,
  tolerance: number,
  run: RunOptions = {},
): Promise<Dipole[]> {
  checkFrame(pattern);
  const directivity = 10 ** (peakDirectivity(pattern).directivityDbi / 10);
  const reception = receptionOf(pattern, directivity, tolerance);
  const placement = await placeSites(reception, regionOf(reception, directivity), tolerance, run);
  if (placement.error > POOR_FIT) {
    const problem = `The probe's model misses its pattern by ${(100 * placement.error).toFixed(0)} %.`;
    const remedy = "The pattern may be noisy, too coarsely sampled, or that of a very large probe.";
    if (placement.error > USELESS_FIT) throw new InputError(problem, { file: pattern.file, remedy });
    run.onWarning?.(`${problem} ${remedy}`);
  }
  const { columns, amplitudes } = await prune(placement, reception, Math.max(tolerance, 1.1 * placement.error));

  // The wave from +z has E = x̂·exp(jkz) and ηH = −ŷ·exp(jkz), so columns 0 and 4 of a site read it.
  const onBoresight = Matrix.zeros(1, 1, "double");
  columns.forEach((column, i) => {
    const z = placement.sites[Math.floor(column / 6)][2];
    if (column % 6 % 4 === 0) onBoresight.add(amplitudes.rowRange(i, 1), [Math.cos(z), Math.sin(z)]);
  });
  const [re, im] = onBoresight.get(0, 0), square = re * re + im * im;
  amplitudes.scale([re / square, -im / square]);
  return columns.map((column, i) => {
    const electric = column % 6 < 3, [ownRe, ownIm] = amplitudes.get(i, 0);
    const amplitude: Complex = electric ? [ownRe, ownIm] : [ETA * ownRe, ETA * ownIm];
    const position = scale(placement.sites[Math.floor(column / 6)], 1 / wavenumber(frequency));
    return { kind: electric ? "electric" : "magnetic", position, direction: AXES[column % 3], amplitude };
  });
}

function checkFrame(pattern: SphericalField): void {
  const powers = intensities(pattern), { angles } = pattern;
  const axis = powers.reduce((best, _, i) => angles[2 * i] < angles[2 * best] ? i : best, 0);
  const [re, im] = polarComponents(pattern, 0).subarray(4 * axis);
  if (re * re + im * im > 0.05 * powers.reduce((a, b) => Math.max(a, b))) return;
  throw new InputError("The probe radiates little along +z with its polarisation along x.", {
    file: pattern.file,
    remedy:
      "Give its pattern in its own frame: +z is the boresight and +x the polarisation. For a probe polarised along y, subtract 90° from φ.",
  });
}

function receptionOf(
  { positions, positionOf, polarisations, angles, values }: SphericalField,
  directivity: number,
  tolerance: number,
): Reception {
  const rows = positionOf.length, directions = new Float64Array(3 * rows), couplings = new Float64Array(6 * rows);
  // A probe is used with the antenna in its main beam. So the weight is full out to 60°, or to one and a half
  // beamwidths of a horn, and tapers off by twice that angle.
  const useful = Math.min(60, Math.max(30, 1.5 * 180 / Math.sqrt(directivity)));
  const weights = Float64Array.from(
    positionOf,
    (i) => BACKWARD_WEIGHT ** Math.min(1, Math.max(0, angles[2 * i] / useful - 1)),
  );
  const response = Matrix.vector(values.slice()).scaleRows(weights), size = response.norm();
  const peak = values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  positionOf.forEach((position, row) => {
    const direction = vectorAt(positions, position),
      electric = scale(vectorAt(polarisations, row), weights[row] * peak / size);
    directions.set(direction, 3 * row);
    couplings.set([...electric, ...cross(direction, electric)], 6 * row);
  });
  // Amplitudes are about 1 in all; ten times that costs as much as the whole tolerance.
  return { directions, couplings, response: response.scale(1 / size), damping: (tolerance / 10) ** 2 };
}

/** About the phase centre, and half again as wide as the aperture that the directivity implies, plus λ/2. */
function regionOf(reception: Reception, directivity: number): Region {
  let depth = 0, sharpest = 0;
  for (let step = 0; step <= 4 * Math.PI * DEEPEST_CENTRE; step++) {
    const z = (step % 2 ? 1 : -1) * Math.ceil(step / 2), score = focus(reception, reception.response, [0, 0, z]);
    if (score > sharpest) [depth, sharpest] = [z, score];
  }
  const aperture = Math.sqrt(directivity);
  return { depth, aperture, radius: 1.5 * aperture + Math.PI };
}

/** Drops the dipole that is least missed, again and again, while the error stays within `limit`. */
async function prune(
  { matrix }: Placement,
  { response, damping }: Reception,
  limit: number,
): Promise<{ columns: number[]; amplitudes: Matrix }> {
  let columns = [...Array(matrix.cols).keys()];
  for (;;) {
    const { solution, residual, factor } = await dampedLeastSquares(matrix.selectColumns(columns), response, damping);
    const inverse = await solveTriangular(factor, Matrix.identity(columns.length, "double"), { triangle: "lower" });
    // Without column i the cost rises by |xᵢ|² over entry (i, i) of the inverse of L·Lᴴ.
    const losses = inverse.columnNorms().map((size, i) => (Math.hypot(...solution.get(i, 0)) / size) ** 2);
    const weakest = losses.indexOf(Math.min(...losses));
    const cost = residual.norm() ** 2 + damping * solution.norm() ** 2 + losses[weakest];
    if (cost > limit ** 2 || columns.length === 1) return { columns, amplitudes: solution };
    columns = columns.toSpliced(weakest, 1);
  }
}
