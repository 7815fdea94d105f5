/** An antenna from a scan with no model: the smallest box round it that holds its field. */
import type { Correction } from "../causes/list.ts";
import { DEGREE, wavelength, wavenumber } from "../common/constants.ts";
import { InputError } from "../common/errors.ts";
import { add, dot, scale, type Vector, vectorAt } from "../common/vector.ts";
import { rounded } from "../common/wording.ts";
import type { Reconstruction } from "../fit/result.ts";
import type { Antenna } from "../geometry/antenna.ts";
import type { Dipole } from "../geometry/model.ts";
import { factorLu } from "../linalg/factor.ts";
import { Matrix } from "../linalg/matrix.ts";
import { evenDirections } from "../pattern/directions.ts";
import { directionAngles, sphericalFrame, sphericalPoints } from "../pattern/field.ts";
import type { Radiator } from "../pattern/radiator.ts";
import { inCone } from "../pattern/region.ts";
import { fitGrowingBox, POOR_RESIDUAL } from "../transform/box.ts";
import type { Transformation } from "../transform/result.ts";
import { antennaOf, type SeparateOptions } from "./separate.ts";

/** Options of `antennaOfScan`. */
export interface ScanAntennaOptions extends SeparateOptions {
  /** The scan's, as dipoles in its own frame. */
  probe?: Dipole[];
}

/** Half the side of each cube that is tried, in wavelengths. A small box leaves the antenna more places to go. */
const HALF_SIDES = [0.2, 0.3, 0.45, 0.7, 1.1, 1.7, 2.5];

/** A box that leaves this little of the readings holds the antenna, however quiet the scan is. */
const ENOUGH = 0.003;

/**
 * The antenna of a scan that was transformed with no model, as currents on the smallest cube that holds it. All that
 * radiated in the scan counts as the antenna, its mount included.
 *
 * @param result One of those of `transform`.
 * @param options The scan's `probe`, and the range's gain `calibration`.
 * @returns The antenna in the range's frame, in metres.
 * @example
 * ```ts
 * import { antennaOfScan, readMeasurements, saveSource, transform } from "nearfar";
 *
 * const [result] = await transform(await readMeasurements("isolated.csv"));
 * await saveSource("alone.source", await antennaOfScan(result));
 * ```
 */
export async function antennaOfScan(result: Transformation, options: ScanAntennaOptions = {}): Promise<Antenna> {
  return await antennaOf(await fitOfScan(result, options), options);
}

/** A transform's samples, fitted by the smallest box that holds the antenna and the given `places` in it. */
export async function fitOfScan(
  result: Transformation,
  options: ScanAntennaOptions,
  places: Vector[] = [],
): Promise<Reconstruction> {
  const { frequency, samples: { file } } = result;
  if (frequency === undefined) {
    throw new InputError("A source needs its frequency.", { file, remedy: "Give it with the option `frequency`." });
  }
  if (result.floor) {
    throw new InputError("A source cannot be taken from a transform over a floor, which holds the floor's image too.", {
      file,
      remedy: "Give a box and [ground] in a case file, and save the source with `reconstruct`.",
    });
  }
  const zone = result.samples.zone === "near" ? "near" as const : "far" as const;
  // The transform has settled the time convention, and a box that is too coarse could only mistake it.
  const samples = { ...result.samples, zone, conventionStated: true };
  const cubes = HALF_SIDES.map((half) => ({
    halfSide: half * wavelength(frequency),
    edge: Math.min(1 / 3, Math.max(0.15, half / 3)),
  }));
  // A plane's waves say little of depth, so there the antenna is taken to be as far from it as the origin is.
  const found = await radiationCentre(result, options), axis = result.valid?.axis;
  const centre = axis ? add(found, scale(axis, -dot(found, axis))) : found;
  const reach = Math.max(0, ...places.flatMap((place) => place.map((x, i) => Math.abs(x - centre[i]))));
  const holding = cubes.filter(({ halfSide }, i) => halfSide > reach || i === cubes.length - 1);
  // The samples of a box's fit still hold the faults that it found, but for the room's echoes.
  const faults = result.method === "box" ? Object.keys(result.corrections) as Correction[] : [];
  const correct = faults.filter((name) => name !== "room");
  const fit = await fitGrowingBox(samples, { centre, cubes: holding, enough: ENOUGH }, { ...options, correct });
  if (fit.residual < POOR_RESIDUAL) return fit;
  throw new InputError(
    `No box of up to ${2 * HALF_SIDES.at(-1)!} wavelengths holds the antenna: the best leaves a residual of ${
      rounded(fit.residual, 2)
    }.`,
    {
      file,
      remedy: "Give a box that fits it closely in a case file, and save the source with `reconstruct`.",
    },
  );
}

/** The directions of the integrals, and half the step of their differences in radians. */
const DIRECTIONS = 600, HALF_STEP = 0.005;

/**
 * The point c about which the far field varies least, in the sense of ∫|∇(F·exp(−jk·u·c))|² dΩ. With t running over the
 * tangents of each direction u, it solves Σ k·|F|²·t·(t·c) = Σ Im(F*·∂F/∂t)·t.
 */
async function radiationCentre(radiator: Radiator, { signal }: SeparateOptions): Promise<Vector> {
  const { valid, frequency } = radiator, { angles } = evenDirections(DIRECTIONS);
  const pairs = Array.from({ length: DIRECTIONS }, (_, i) => [angles[2 * i], angles[2 * i + 1]] as const)
    .filter(([theta, phi]) =>
      !valid || inCone({ ...valid, halfAngle: valid.halfAngle - HALF_STEP / DEGREE }, theta, phi)
    )
    .flatMap(([theta, phi]) => {
      const [u, ...tangents] = sphericalFrame(theta, phi);
      return tangents.map((tangent) => ({
        tangent,
        ends: [-1, 1].map((side) => add(u, scale(tangent, side * HALF_STEP))),
      }));
    });
  const points = sphericalPoints(Float64Array.from(pairs.flatMap(({ ends }) => ends.flatMap(directionAngles))));
  const { values, polarisations } = await radiator.fieldAt(points, { signal });
  const cartesian = (end: number, part: number): Vector =>
    [2 * end, 2 * end + 1].map((reading) => scale(vectorAt(polarisations, reading), values[2 * reading + part])).reduce(
      add,
    );

  const normal = Matrix.zeros(3, 3, "double"), right = Matrix.zeros(3, 1, "double");
  pairs.forEach(({ tangent }, i) => {
    const [a, b, c, d] = [cartesian(2 * i, 0), cartesian(2 * i, 1), cartesian(2 * i + 1, 0), cartesian(2 * i + 1, 1)];
    const power = a.reduce((sum, _, n) => sum + a[n] * c[n] + b[n] * d[n], 0);
    const turning = a.reduce((sum, _, n) => sum + a[n] * d[n] - b[n] * c[n], 0) / (2 * HALF_STEP);
    for (let row = 0; row < 3; row++) {
      right.data[2 * row] += turning * tangent[row];
      for (let col = 0; col < 3; col++) normal.data[normal.index(row, col)] += power * tangent[row] * tangent[col];
    }
  });
  const { data } = await (await factorLu(normal.scale(wavenumber(frequency!)))).solve(right);
  return [data[0], data[2], data[4]];
}
