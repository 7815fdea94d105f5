/** The field on a plane through or before an antenna, carried back from its far field. */
import type { ResponseOptions } from "../basis/response.ts";
import { wavelength, wavenumber } from "../common/constants.ts";
import { InputError } from "../common/errors.ts";
import { checkpoint } from "../common/run.ts";
import { add, distance, dot, scale, type Vector, vectorAt } from "../common/vector.ts";
import { rounded } from "../common/wording.ts";
import { type Antenna, boundsOfAll } from "../geometry/antenna.ts";
import { type Bounds, boundsOf } from "../geometry/mesh.ts";
import { eigenHermitian } from "../linalg/decompose.ts";
import { Matrix } from "../linalg/matrix.ts";
import { gram, multiply } from "../linalg/multiply.ts";
import { evenDirections } from "../pattern/directions.ts";
import { intensities } from "../pattern/directivity.ts";
import type { SphericalField } from "../pattern/field.ts";
import { selectPositions } from "../pattern/select.ts";
import { radiateAlone } from "../source/alone.ts";

/** A plane square to an axis of the model's frame. */
export interface AperturePlane {
  /** The axis that it is square to. */
  axis: "x" | "y" | "z";
  /** Its coordinate along that, in metres. */
  at: number;
}

/** A field on a grid of a plane. */
export interface Aperture extends AperturePlane {
  /** The way along the axis in which the waves that are drawn travel. */
  side: 1 | -1;
  /** The plane's other two axes, and the grid's coordinates along each in metres. The first varies fastest. */
  grid: { axis: AperturePlane["axis"]; coordinates: Float64Array }[];
  /** The size of E in V/m. */
  amplitude: Float64Array;
  /** Of the plane's strongest polarisation, in degrees from that at its peak. */
  phase: Float64Array;
}

const AXES = ["x", "y", "z"] as const;

/** In wavelengths: how far the map reaches beyond the boxes, and its finest step. */
const MARGIN = 0.5, STEP = 0.08;
const MOST_STEPS = 72;

/** The plane square to an axis that some points lie in, if there is just one. */
export function planeThrough(points: Vector[], frequency: number): AperturePlane | undefined {
  const { min, max } = boundsOf(points.flat());
  const flat = [0, 1, 2].filter((axis) => max[axis] - min[axis] < STEP * wavelength(frequency));
  return flat.length === 1 ? { axis: AXES[flat[0]], at: (min[flat[0]] + max[flat[0]]) / 2 } : undefined;
}

/** Refuses a plane that is nowhere near the boxes. */
export function checkAperture({ axis, at }: AperturePlane, { min, max }: Bounds): void {
  const along = AXES.indexOf(axis), reach = distance(min, max);
  if (at >= min[along] - reach && at <= max[along] + reach) return;
  throw new InputError(`The aperture plane ${axis} = ${at} m is far from the antenna.`, {
    remedy: `Its box reaches from ${rounded(min[along])} to ${
      rounded(max[along])
    } m in ${axis}. A bare number is in metres.`,
  });
}

/**
 * The field of an antenna alone on a plane, from the waves that it sends into the stronger half of space:
 * E(r) = −jk/(2π)·∫F(u)·exp(−jk·u·r) dΩ. It holds no evanescent waves, so it resolves about half a wavelength, and the
 * plane may pass through the antenna.
 *
 * @param antenna From `antennaOf` or `loadSource`.
 * @param plane Its coordinate is in metres.
 * @param options The `backend` of the integrals.
 * @example
 * ```ts
 * import { apertureField, loadSource } from "nearfar";
 *
 * const [antenna] = await loadSource("x.source");
 * const { amplitude, phase } = await apertureField(antenna, { axis: "z", at: 0.03 });
 * console.log(Math.max(...amplitude), phase.length);
 * ```
 */
export async function apertureField(
  antenna: Antenna,
  plane: AperturePlane,
  options: ResponseOptions = {},
): Promise<Aperture> {
  const bounds = boundsOfAll(antenna.boxes), lambda = wavelength(antenna.frequency), k = wavenumber(antenna.frequency);
  checkAperture(plane, bounds);
  const normal = AXES.indexOf(plane.axis), across = [0, 1, 2].filter((axis) => axis !== normal);
  const widths = across.map((axis) => bounds.max[axis] - bounds.min[axis] + 2 * MARGIN * lambda);
  const step = Math.max(STEP * lambda, Math.max(...widths) / MOST_STEPS),
    middle = scale(add(bounds.min, bounds.max), 0.5);
  const grid = across.map((axis, i) => {
    const half = Math.round(widths[i] / step / 2);
    return {
      axis: AXES[axis],
      coordinates: new Float64Array(2 * half + 1).map((_, n) => middle[axis] + (n - half) * step),
    };
  });

  // The integrand turns at most as fast as the longest way from a source to a point of the map.
  const longest = distance(bounds.min, bounds.max) + MARGIN * lambda + Math.abs(plane.at - middle[normal]);
  const count = Math.ceil(Math.max(2000, (k * longest) ** 2));
  const whole = await radiateAlone(antenna, options).fieldAt(evenDirections(count), { signal: options.signal });
  const side = strongerSide(whole, normal, antenna);
  const half = selectPositions(whole, (i) => side * whole.positions[3 * i + normal] > 0);

  // exp(−jk·u·r) is a product of one factor for each axis, so each component's map is a product of two matrices.
  const [fast, slow] = grid.map(({ coordinates }, i) => phases(half, across[i], coordinates, k));
  const toPlane = phases(half, normal, Float64Array.of(plane.at), k).scale([0, -2 * k / count]);
  const field = Matrix.zeros(fast.cols * slow.cols, 3, "double");
  for (let axis = 0; axis < 3; axis++) {
    checkpoint(options, "The aperture", axis / 3);
    const waves = slow.copy().multiplyRows(toPlane.data).multiplyRows(component(half, axis));
    field.column(axis).set((await multiply(fast, waves, { left: "T" })).data);
  }
  return { ...plane, side, grid, ...await amplitudeAndPhase(field) };
}

/** An antenna on a skin has only its own side. Otherwise a tie goes to the positive one. */
function strongerSide(field: SphericalField, normal: number, { boxes }: Antenna): 1 | -1 {
  const down = boxes.find((box) => box.down)?.down?.[normal] ?? 0;
  if (Math.abs(down) > 0.9) return down > 0 ? -1 : 1;
  const powers = intensities(field), total = powers.reduce((a, b) => a + b);
  const forward = powers.reduce((sum, power, i) => field.positions[3 * i + normal] > 0 ? sum + power : sum, 0);
  return forward > 0.45 * total ? 1 : -1;
}

/** exp(−jk·u·c) for each direction (a row) and each coordinate c along an axis. */
function phases({ positions }: SphericalField, axis: number, coordinates: Float64Array, k: number): Matrix {
  const matrix = Matrix.zeros(positions.length / 3, coordinates.length, "double");
  coordinates.forEach((coordinate, j) => {
    for (let i = 0; i < matrix.rows; i++) {
      const angle = -k * positions[3 * i + axis] * coordinate;
      matrix.set(i, j, Math.cos(angle), Math.sin(angle));
    }
  });
  return matrix;
}

/** One Cartesian component of a far field in each direction, real and imaginary. */
function component({ values, polarisations }: SphericalField, axis: number): Float64Array {
  const along = [0, 0, 0].with(axis, 1) as unknown as Vector;
  return new Float64Array(values.length / 2).map((_, at) =>
    [at & ~1, at | 1].reduce(
      (sum, reading) => sum + values[2 * reading + at % 2] * dot(vectorAt(polarisations, reading), along),
      0,
    )
  );
}

async function amplitudeAndPhase(field: Matrix): Promise<Pick<Aperture, "amplitude" | "phase">> {
  const { vectors } = await eigenHermitian(await gram(field, "columns"));
  const strongest = await multiply(field, vectors.columnRange(0, 1));
  const amplitude = field.transpose().columnNorms();
  const [re, im] = strongest.get(amplitude.indexOf(Math.max(...amplitude)), 0), { data } = strongest.scale([re, -im]);
  return { amplitude, phase: amplitude.map((_, i) => Math.atan2(data[2 * i + 1], data[2 * i]) * 180 / Math.PI) };
}
