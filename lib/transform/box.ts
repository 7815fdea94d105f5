/** The transform of a scan of any shape: currents on a box in free space, which grows until it holds the antenna. */
import { buildBasis } from "../basis/build.ts";
import { wavelength } from "../common/constants.ts";
import type { RunOptions } from "../common/run.ts";
import { subtract, type Vector, vectorAt } from "../common/vector.ts";
import { reconstruct, type ReconstructOptions } from "../fit/reconstruct.ts";
import type { Reconstruction } from "../fit/result.ts";
import type { Measurement } from "../measurement/measurement.ts";
import type { Field } from "../pattern/field.ts";
import { faultsAllowed, type Transformation, type TransformOptions } from "./result.ts";

/** In wavelengths. The box's currents need only radiate the antenna's field, so its mesh can be coarse. */
const EDGE = 1 / 3;

/** Half the side of each cube that is tried, in wavelengths. The last has about 8,000 unknowns. */
const HALF_SIDES = [0.5, 0.8, 1.2, 1.7, 2.5];

/** The box reaches at most this share of the way to a sample. */
const CLEARANCE = 0.75;

/** A fit that leaves this much of the readings is of a box that misses part of the antenna. */
export const POOR_RESIDUAL = 0.15;

/** A larger box is taken only if it leaves at most this share of the residual: otherwise it fits noise. */
const WORTHWHILE = 0.7;

/** Whether a box can be had for an antenna within this radius, in metres. */
export function boxCanHold(radius: number, frequency: number): boolean {
  return radius <= HALF_SIDES.at(-1)! * wavelength(frequency);
}

/** Transforms one port's scan through a box about the origin. */
export async function boxTransform(
  samples: Field,
  { probe }: Measurement,
  options: TransformOptions,
): Promise<Transformation> {
  const { minimumRadius, region, target, signal, onProgress, onWarning } = options, frequency = samples.frequency!;
  const halfSides = minimumRadius ? [minimumRadius] : HALF_SIDES.map((half) => half * wavelength(frequency));
  const growth = { centre: [0, 0, 0] as const, cubes: halfSides.map((halfSide) => ({ halfSide, edge: EDGE })) };
  const run = { signal, onProgress, onWarning };
  // A fault would make up for a box that is too small, so they are sought once the box has been chosen.
  const plain = await fitGrowingBox(samples, growth, { probe, region, target, correct: "none", ...run });
  const correct = faultsAllowed(options), worthwhile = correct.length > 0 && plain.residual < POOR_RESIDUAL;
  const mended = worthwhile &&
    await reconstruct(plain.basis, plain.samples, { probe, region, target, correct, signal });
  const better = mended && Object.keys(mended.corrections).length > 0 && mended.estimate.verdict !== "wrong-model" &&
    mended.estimate.total < plain.estimate.total;
  const fit = better ? { ...mended, conjugated: plain.conjugated } : plain;
  return { ...fit, method: "box", model: fit.basis.model };
}

/** The boxes to try, from the smallest. */
export interface Growth {
  centre: Vector;
  /** Half the side in metres, and the mesh's edge in wavelengths. */
  cubes: { halfSide: number; edge: number }[];
  /** A residual at which no larger box is tried. */
  enough?: number;
}

/** The fit, in free space, with the box beyond which a larger one gains little. */
export async function fitGrowingBox(
  samples: Field,
  { centre, cubes, enough = 0 }: Growth,
  options: ReconstructOptions,
): Promise<Reconstruction> {
  const { signal, onProgress } = options;
  let best: { fit: Reconstruction; warnings: string[] } | undefined, last: Vector | undefined;
  for (const { halfSide, edge } of cubes) {
    const size = sizeClearOf(samples, centre, halfSide), warnings: string[] = [];
    if (last?.every((side, axis) => side === size[axis])) break;
    last = size;

    const run: RunOptions = { signal, onProgress, onWarning: (message) => warnings.push(message) };
    const boxes = [{ center: centre, size, maxEdge: { wavelengths: edge } }];
    const basis = await buildBasis({ frequencies: [samples.frequency!], boxes, sources: [], scan: {} }, run);
    const fit = await reconstruct(basis, samples, { ...options, ...run });
    if (!best || fit.residual < WORTHWHILE * best.fit.residual) best = { fit, warnings };
    else if (best.fit.residual < POOR_RESIDUAL) break;
    if (best.fit.residual <= enough) break;
  }
  for (const warning of best!.warnings) options.onWarning?.(warning);
  return best!.fit;
}

/** The sides of a cube about `centre`, each cut back as far as the samples need, the nearest first. */
function sizeClearOf({ zone, positions }: Field, centre: Vector, halfSide: number): Vector {
  const reaches = Array.from(
    { length: zone === "near" ? positions.length / 3 : 0 },
    (_, i) => subtract(vectorAt(positions, i), centre).map((x) => CLEARANCE * Math.abs(x)),
  );
  const half = [halfSide, halfSide, halfSide];
  for (const reach of reaches.sort((a, b) => Math.max(...a) - Math.max(...b))) {
    const farthest = Math.max(...reach);
    if (reach.every((x, axis) => x < half[axis])) half[reach.indexOf(farthest)] = farthest;
  }
  return [2 * half[0], 2 * half[1], 2 * half[2]];
}
