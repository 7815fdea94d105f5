import { wavenumber } from "../common/constants.ts";
import { InputError } from "../common/errors.ts";
import type { RunOptions } from "../common/run.ts";
import { dot, norm, vectorAt } from "../common/vector.ts";
import type { Dipole } from "../geometry/model.ts";
import { intensities } from "../pattern/directivity.ts";
import type { Field } from "../pattern/field.ts";
import { ANGLE_TOLERANCE, anglesOf, detectGrid, type Grid } from "../pattern/grid.ts";
import { selectPositions } from "../pattern/select.ts";
import { fitIrregular } from "./irregular.ts";
import { type Modes, powerByDegree, type Truncation } from "./modes.ts";
import { projectOnModes } from "./projection.ts";
import { fitRings } from "./rings.ts";

export interface SphericalWaveOptions extends RunOptions {
  /** The highest degree. With neither this nor `minimumRadius`, it is the highest that the samples hold. */
  degree?: number;
  /** In metres, of the sphere about the origin that holds the antenna and its platform. The degree is then kr + 10. */
  minimumRadius?: number;
  /** The probe to correct for, as dipoles in its own frame. */
  probe?: readonly Dipole[];
  /** In degrees; readings beyond it are left out. */
  thetaMax?: number;
}

/** Beyond this degree the Legendre recurrence would start from numbers that underflow. */
const MAX_DEGREE = 1800;

/** A share of the power in the two highest degrees that shows the expansion to be cut short. */
const SUSPECT_TAIL = 3e-3;

/** The degree that sources within `radius` metres need: kr + 10, or more where the spectrum's edge is wider. */
export function degreeFor(radius: number, frequency: number): number {
  const size = wavenumber(frequency) * radius;
  return Math.ceil(size + Math.max(10, 1.8 * Math.cbrt(size)));
}

/**
 * The classical transform: the spherical waves of a near-field scan, or of a far field. Whole rings of even steps go
 * through an FFT in φ, and any other points through least squares.
 */
export async function sphericalWaves(field: Field, options: SphericalWaveOptions = {}): Promise<Modes> {
  const { minimumRadius, probe, onWarning } = options, { frequency, file } = field;
  const samples = measuredPart(field, options), innermost = checkRequest(samples, options);
  const k = wavenumber(frequency ?? 0), detected = detectGrid(samples);
  const grid = detected?.fullCircle && detected.phis.length > 2 && (!probe || facesOrigin(samples))
    ? detected
    : undefined;
  const wanted = options.degree ?? (minimumRadius === undefined ? undefined : degreeFor(minimumRadius, frequency!));
  const truncation = grid
    ? gridTruncation(grid, wanted, options)
    : irregularTruncation(samples, wanted, k * innermost, options);

  const coefficients = !grid
    ? await fitIrregular(samples, truncation, k, probe, options)
    : grid.wholeSphere && !probe
    ? await projectOnModes(samples, grid, truncation, k, options)
    : await fitRings(samples, grid, truncation, k, probe, options);
  const modes = { ...truncation, coefficients, frequency, minimumRadius, file };

  const powers = powerByDegree(modes), tail = (powers.at(-1)! + powers.at(-2)!) / powers.reduce((a, b) => a + b);
  if (tail > SUSPECT_TAIL && modes.degree > 2 && modes.degree >= (wanted ?? 0)) {
    const cause = wanted === undefined ? "the scan is too sparse for this antenna" : "the degree is too low";
    onWarning?.(
      `Degrees ${modes.degree - 1} and ${modes.degree} hold ${
        (100 * tail).toFixed(1)
      } % of the power, so ${cause}, or the readings are noisy.`,
    );
  }
  return modes;
}

/** Leaves out what lies beyond `thetaMax`, and the rows of zeros with which a range pads a cone that it cannot reach. */
function measuredPart(field: Field, { thetaMax = 180, onWarning }: SphericalWaveOptions): Field {
  const thetas = Array.from({ length: field.positions.length / 3 }, (_, i) => anglesOf(field, i)[0]);
  const lastRead = intensities(field).reduce((last, power, i) => power > 0 ? Math.max(last, thetas[i]) : last, 0);
  const padded = field.zone === "near" && lastRead > 0 &&
    thetas.some((theta) => theta > lastRead + ANGLE_TOLERANCE && theta < Math.min(thetaMax, 180 - ANGLE_TOLERANCE));
  if (padded) {
    onWarning?.(`The readings beyond θ = ${+lastRead.toFixed(3)}° are all zero, and are taken as unmeasured.`);
  }
  const limit = (padded ? lastRead : thetaMax) + ANGLE_TOLERANCE;
  return limit > 180 ? field : selectPositions(field, (i) => thetas[i] <= limit);
}

/** Refuses what cannot be transformed. Returns the least radius of the samples, which is infinite for a far field. */
function checkRequest(samples: Field, { degree, minimumRadius, probe, onWarning }: SphericalWaveOptions): number {
  const refuse = (problem: string, remedy: string): never => {
    throw new InputError(problem, { file: samples.file, remedy });
  };
  const near = samples.zone === "near", { positions } = samples;
  if (degree !== undefined && minimumRadius !== undefined) {
    refuse("Both a degree and a minimum radius were given.", "Give one: the radius only serves to choose the degree.");
  }
  if (degree !== undefined && !(Number.isInteger(degree) && degree >= 1 && degree <= MAX_DEGREE)) {
    refuse(`A degree of ${degree} cannot be used.`, `Give a whole number from 1 to ${MAX_DEGREE}.`);
  }
  if (minimumRadius !== undefined && !(minimumRadius > 0)) {
    refuse(`A minimum radius of ${minimumRadius} m cannot be used.`, "Give that of the sphere that holds the antenna.");
  }
  if (samples.positionOf.length < 6) refuse("There are too few readings for spherical waves.", "Give at least six.");
  if (samples.frequency === undefined && (near || minimumRadius !== undefined)) {
    refuse("The frequency is not stated.", "Give it with --frequency.");
  }
  if (probe && !near) refuse("Only a near field can be corrected for a probe.", "Give --scan-radius, or no probe.");
  if (samples.zone === "unstated") {
    onWarning?.("The samples have no radius, and are taken as a far field. For a near field, give --scan-radius.");
  }
  let innermost = Infinity;
  for (let i = 0; near && i < positions.length / 3; i++) innermost = Math.min(innermost, norm(vectorAt(positions, i)));
  if (innermost === 0 || innermost < (minimumRadius ?? 0) * (1 - 1e-9)) {
    refuse(
      `A sample at a radius of ${+innermost.toPrecision(4)} m is inside the minimum sphere.`,
      "Spherical waves need the antenna about the origin and every sample outside it. Check the radii and their units.",
    );
  }
  return innermost;
}

function facesOrigin({ boresights, positions, positionOf }: Field): boolean {
  return !boresights || positionOf.every((index, reading) => {
    const position = vectorAt(positions, index);
    return dot(vectorAt(boresights, reading), position) < -(1 - 1e-8) * norm(position);
  });
}

function gridTruncation(grid: Grid, wanted: number | undefined, { onWarning }: RunOptions): Truncation {
  const held = Math.max(1, Math.min(MAX_DEGREE, Math.ceil(180 / grid.thetaStep - 1e-6) - 1));
  const degree = Math.min(wanted ?? held, held), order = Math.min(degree, (grid.phis.length - 1) >> 1);
  if (wanted !== undefined && order < wanted) {
    const steps = `${+grid.thetaStep.toFixed(3)}° in θ and ${+grid.phiStep.toFixed(3)}° in φ`;
    onWarning?.(
      `The scan is too sparse for degree ${wanted}, which needs steps under ${+(180 / wanted).toFixed(2)}°. ` +
        `Its ${steps} hold degree ${degree} and order ${order}; any higher modes are aliased.`,
    );
  }
  return { degree, order };
}

/** `size` is kr at the innermost sample, which bounds that of the antenna. */
function irregularTruncation(
  { positionOf: { length: readings } }: Field,
  wanted: number | undefined,
  size: number,
  { onWarning }: RunOptions,
): Truncation {
  // Degree N has 2N(N + 2) modes.
  const heldBy = (count: number): number => Math.max(1, Math.floor(Math.sqrt(count / 2 + 1) - 1));
  // A scan of part of the sphere can use more modes than it has readings, but not without limit.
  const degree = Math.min(
    wanted ?? Math.min(heldBy(readings / 2), Math.ceil(size || Infinity) + 10),
    2 * heldBy(readings),
  );
  if (wanted !== undefined && wanted > heldBy(readings)) {
    onWarning?.(
      `The scan is too sparse for degree ${wanted}, which has ${2 * wanted * (wanted + 2)} modes. ` +
        `Its ${readings} readings determine degree ${heldBy(readings)} at most.`,
    );
  }
  return { degree, order: degree };
}
