import { wavenumber } from "../common/constants.ts";
import { InputError } from "../common/errors.ts";
import type { RunOptions } from "../common/run.ts";
import { dot, norm, vectorAt } from "../common/vector.ts";
import { rounded } from "../common/wording.ts";
import type { Dipole } from "../geometry/model.ts";
import type { Field } from "../pattern/field.ts";
import { detectGrid } from "../pattern/grid.ts";
import { checkPhased } from "../pattern/levels.ts";
import { asSpherical } from "../pattern/spherical.ts";
import { fitIrregular } from "./irregular.ts";
import { checkFinite, measuredPart, withoutDeadChannel } from "./measured.ts";
import { innermostRadius, type Modes, powerByDegree } from "./modes.ts";
import type { WaveProblem, WaveSolution } from "./problem.ts";
import { projectOnModes } from "./projection.ts";
import { fitRings } from "./rings.ts";
import { withZeros } from "./zeros.ts";
import { degreeFor, gridTruncation, irregularTruncation, MAX_DEGREE, solidAnglesOf } from "./truncation.ts";

export { degreeFor };

/** How far to take spherical waves, and how the scan was made. */
export interface SphericalWaveOptions extends RunOptions {
  /** The highest degree. With neither this nor `minimumRadius`, it is the highest that the samples hold. */
  degree?: number;
  /** In metres, of the sphere about the origin that holds the antenna and its platform. The degree is then kr + 10. */
  minimumRadius?: number;
  /** The probe to correct for, as dipoles in its own frame. */
  probe?: readonly Dipole[];
  /** In degrees; readings beyond it are left out. */
  thetaMax?: number;
  /** States that the field is zero in the directions and the polarisation that were not measured. */
  unmeasured?: "zero";
}

/** Those options, and whether there is a metal floor in z = 0, under which there are no samples. */
export type SolveOptions = SphericalWaveOptions & { floor?: boolean };

/** A share of the power in the two highest degrees that shows the expansion to be cut short. */
const SUSPECT_TAIL = 3e-3;

/**
 * The classical transform: the spherical waves of a near-field scan, or of a far field. Whole rings of even steps go
 * through an FFT in φ, and any other points through least squares. `transform` also chooses the degree and judges them.
 *
 * @param field Readings about the origin, outside the antenna.
 * @param options The `degree`, or the `minimumRadius` in metres; the `probe`; and `thetaMax` in degrees.
 * @example
 * ```ts
 * import { readField, sphericalWaves } from "nearfar";
 *
 * const modes = await sphericalWaves(await readField("full-scan.csv"), { minimumRadius: 0.1 });
 * console.log(modes.degree);
 * ```
 */
export async function sphericalWaves(field: Field, options: SphericalWaveOptions = {}): Promise<Modes> {
  return (await solveWaves(field, options, 0)).modes;
}

/** The waves, with this many `draws` of their error where the solver makes them; the problem, its real samples, and the degree asked for. */
export async function solveWaves(
  field: Field,
  options: SolveOptions,
  draws: number,
): Promise<
  Omit<WaveSolution, "coefficients"> & { modes: Modes; problem: WaveProblem; measured: Field; wanted?: number }
> {
  const { minimumRadius, probe, floor, unmeasured } = options, { frequency, file } = field;
  checkFinite(field);
  checkPhased(field, "Finding spherical waves");
  const measured = measuredPart(asSpherical(field) ?? field, options);
  const innermost = checkRequest(measured, options);
  const samples = unmeasured ? withZeros(measured, floor) : withoutDeadChannel(measured, options);
  const k = wavenumber(frequency ?? 0), solidAngles = solidAnglesOf(samples);
  const detected = detectGrid(samples);
  const inRings = detected?.fullCircle && detected.phis.length > 2 && (!probe || facesOrigin(samples));
  const grid = inRings ? detected : undefined;

  const wanted = options.degree ?? (minimumRadius === undefined ? undefined : degreeFor(minimumRadius, frequency!));
  const truncation = grid
    ? gridTruncation(grid, wanted, options)
    : irregularTruncation(samples, solidAngles, { wanted, size: k * (innermost ?? Infinity) }, options);
  const problem = { samples, solidAngles, truncation, k, innermost, probe, floor, draws, run: options };
  const { coefficients, ...drawn } = !grid
    ? await fitIrregular(problem)
    : await (grid.wholeSphere && !probe ? projectOnModes : fitRings)(problem, grid);

  const modes = { ...truncation, coefficients, frequency, minimumRadius, file };
  warnOfTail(modes, wanted, options);
  return { modes, ...drawn, problem, measured: unmeasured ? measured : samples, wanted };
}

function warnOfTail(modes: Modes, wanted: number | undefined, { onWarning }: RunOptions): void {
  const { degree } = modes, powers = powerByDegree(modes);
  const tail = (powers.at(-1)! + powers.at(-2)!) / powers.reduce((a, b) => a + b);
  if (!(tail > SUSPECT_TAIL) || degree <= 2 || degree < (wanted ?? 0)) return;
  const cause = wanted === undefined ? "the scan is too sparse for this antenna" : "the degree is too low";
  const share = `${(100 * tail).toFixed(1)} % of the power`;
  onWarning?.(`Degrees ${degree - 1} and ${degree} hold ${share}, so ${cause}, or the readings are noisy.`);
}

/** Refuses what cannot be transformed. Returns the least radius of the samples, unless they are a far field. */
function checkRequest(
  samples: Field,
  { degree, minimumRadius, probe, onWarning }: SphericalWaveOptions,
): number | undefined {
  const refuse = (problem: string, remedy: string): never => {
    throw new InputError(problem, { file: samples.file, remedy });
  };
  const near = samples.zone === "near";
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
    refuse("The frequency is not stated.", "Give it with the option `frequency`.");
  }
  if (probe && !near) {
    refuse("Only a near field can be corrected for a probe.", "Read it with the option `radius`, or give no probe.");
  }
  if (samples.zone === "unstated") {
    onWarning?.(
      "The samples have no radius, and are taken as a far field. Read a near field with the option `radius`.",
    );
  }
  if (!near) return undefined;
  const innermost = innermostRadius(samples);
  if (innermost === 0 || innermost < (minimumRadius ?? 0) * (1 - 1e-9)) {
    refuse(
      `A sample at a radius of ${rounded(innermost, 4)} m is inside the minimum sphere.`,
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
