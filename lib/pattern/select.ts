import { InputError } from "../common/errors.ts";
import type { Field, Points } from "./field.ts";
import { ANGLE_TOLERANCE, anglesOf, detectGrid } from "./grid.ts";

/** Which to keep: a test of each index, or a list of indices in the order wanted. */
export type Selection = ((index: number) => boolean) | ArrayLike<number>;

/** The chosen positions with all their readings. `known` is `readingsByPosition`, for a caller that selects often. */
export function selectPositions<P extends Points>(points: P, keep: Selection, known?: number[][]): P {
  const positions = indices(keep, points.positions.length / 3);
  if (points.angles) {
    const positionOf = new Uint32Array(2 * positions.length).map((_, reading) => reading >> 1);
    return subset(points, positions, positionOf.map((i, reading) => 2 * positions[i] + reading % 2), positionOf);
  }
  const byPosition = known ?? readingsByPosition(points);
  const positionOf = positions.flatMap((position, i) => byPosition[position].map(() => i));
  return subset(points, positions, positions.flatMap((position) => byPosition[position]), positionOf);
}

/** The chosen readings, with the positions that have any. They are no longer pairs of E_θ and E_φ. */
export function selectReadings<P extends Points>(points: P, keep: Selection): P {
  const readings = indices(keep, points.positionOf.length);
  const positions = [...new Set(readings.map((i) => points.positionOf[i]))];
  const places = new Map(positions.map((position, i) => [position, i]));
  return subset(
    { ...points, angles: undefined },
    positions,
    readings,
    readings.map((i) => places.get(points.positionOf[i])!),
  );
}

/** The points up to θ = `thetaMax` degrees. */
export function withinCone<P extends Points>(points: P, thetaMax: number | undefined): P {
  if (thetaMax === undefined) return points;
  const kept = selectPositions(points, (i) => anglesOf(points, i)[0] <= thetaMax + ANGLE_TOLERANCE);
  if (kept.positions.length > 0) return kept;
  throw new InputError(`No point lies within θ = ${thetaMax}°.`, {
    file: points.file,
    remedy: "Raise the option `thetaMax`, or `theta_max` under [scan] in the case file.",
  });
}

/** For each position, the indices of its readings. */
export function readingsByPosition({ positions, positionOf }: Points): number[][] {
  const readings = Array.from({ length: positions.length / 3 }, (): number[] => []);
  positionOf.forEach((position, reading) => readings[position].push(reading));
  return readings;
}

/**
 * The part of a regular scan that a scan with coarser steps would have taken.
 *
 * @param points A regular grid of θ and φ, with or without readings.
 * @param thetaStep In degrees; a multiple of the grid's own.
 * @param phiStep The same for φ.
 * @example
 * ```ts
 * import { readField, thin } from "nearfar";
 *
 * console.log(thin(await readField("full-scan.csv"), 15, 30).positions.length / 3);
 * ```
 */
export function thin<P extends Points>(points: P, thetaStep: number, phiStep: number = thetaStep): P {
  return selectPositions(points, thinnedPositions(points, thetaStep, phiStep));
}

/** The indices of the positions that `thin` keeps. */
export function thinnedPositions(points: Points, thetaStep: number, phiStep: number = thetaStep): number[] {
  const grid = detectGrid(points), { file } = points;
  if (!grid) {
    throw new InputError("Only a scan on a regular grid of θ and φ can be thinned.", {
      file,
      remedy: "Give a scan with even steps and no missing points.",
    });
  }
  const stride = (step: number, own: number, name: string): number => {
    const ratio = Math.round(step / own);
    if (ratio >= 1 && Math.abs(ratio * own - step) <= ANGLE_TOLERANCE) return ratio;
    throw new InputError(`A step of ${step}° is not a multiple of the scan's ${+own.toFixed(4)}° in ${name}.`, {
      file,
      remedy: `Use steps such as ${[2, 3, 4].map((factor) => +(factor * own).toFixed(4)).join(", ")}.`,
    });
  };
  const rowStride = stride(thetaStep, grid.thetaStep, "θ"), columnStride = stride(phiStep, grid.phiStep, "φ");
  const { cellOf, phis: { length: columns } } = grid;
  return indices(
    (i) => Math.floor(cellOf[i] / columns) % rowStride === 0 && cellOf[i] % columns % columnStride === 0,
    cellOf.length,
  );
}

function indices(keep: Selection, count: number): number[] {
  return typeof keep === "function" ? [...Array(count).keys()].filter((index) => keep(index)) : Array.from(keep);
}

function subset<P extends Points>(
  points: P,
  positions: number[],
  readings: ArrayLike<number>,
  positionOf: ArrayLike<number>,
): P {
  const { angles, boresights, values, times, phaseGroups } = points as Points & Partial<Field>;
  return {
    ...points,
    positions: gather(points.positions, positions, 3),
    positionOf: Uint32Array.from(positionOf),
    polarisations: gather(points.polarisations, readings, 3),
    ...angles && { angles: gather(angles, positions, 2) },
    ...boresights && { boresights: gather(boresights, readings, 3) },
    ...values && { values: gather(values, readings, 2) },
    ...times && { times: gather(times, readings, 1) },
    ...phaseGroups && { phaseGroups: gather(phaseGroups, readings, 1) },
  };
}

/** The chosen groups of `width` numbers. */
export function gather(source: Float64Array, chosen: ArrayLike<number>, width: number): Float64Array {
  const result = new Float64Array(width * chosen.length);
  for (let i = 0; i < chosen.length; i++) {
    for (let part = 0; part < width; part++) result[width * i + part] = source[width * chosen[i] + part];
  }
  return result;
}
