/** How a scan's readings change when the antenna is moved a little. */
import { DEGREE, wavenumber } from "../common/constants.ts";
import { norm, type Vector, vectorAt } from "../common/vector.ts";
import { AT_REST, type Motion } from "../geometry/motion.ts";
import { LocalColumns } from "../inference/local.ts";
import { type PhaseGroups, phaseGroupsOf } from "../inference/phases.ts";
import { Matrix } from "../linalg/matrix.ts";
import { pointsInModelFrame, rangePhases } from "../measurement/frame.ts";
import type { Field, Points } from "../pattern/field.ts";

/** In radians of phase: well above the rounding of single precision, and a slope is still right to 2 %. */
const STEP = 0.03;

/** A longer radius changes the readings far less than a shift does, so its step is this many times as long. */
const RADIAL_STEPS = 20;

/**
 * Seven columns: the change for a metre's shift of the antenna along x, y and z, for a radian's turn about each, and for
 * a metre more of the scan's radius, as `furtherOut` reads it. The antenna lies within `radius` of the origin.
 */
export async function slopesOf(
  scan: Points & Pick<Field, "phaseGroups">,
  { frequency, radius }: { frequency: number; radius: number },
  read: (points: Points) => Promise<Float64Array>,
): Promise<Matrix> {
  const shift = STEP / wavenumber(frequency);
  const turn = Math.min(STEP, shift / radius);
  const along = (size: number): Vector[] => [[size, 0, 0], [0, size, 0], [0, 0, size]];
  const motions: Motion[] = [
    AT_REST,
    ...along(shift).map((offset) => ({ ...AT_REST, offset })),
    ...along(turn / DEGREE).map((rotation) => ({ ...AT_REST, rotation })),
  ];
  const further = furtherOut(scan, RADIAL_STEPS * shift, frequency);
  const trials = [
    ...motions.map((motion) => ({
      points: pointsInModelFrame(scan, motion),
      factors: rangePhases(scan, motion, frequency),
    })),
    { ...further, points: pointsInModelFrame(further.points, AT_REST) },
  ];

  const all = new Matrix(scan.positionOf.length, trials.length, await read(joined(trials.map(({ points }) => points))));
  trials.forEach(({ factors }, j) => factors && all.columnRange(j, 1).multiplyRows(factors));
  const steps = [shift, shift, shift, turn, turn, turn, RADIAL_STEPS * shift];
  const [here, own] = [all.columnRange(0, 1), ownPhases(scan)];
  const places = own ?? { owners: scan.positionOf, count: scan.positions.length / 3 };
  steps.forEach((step, j) => difference(all.columnRange(1 + j, 1), here, places, own ? 0 : 1).scale(1 / step));
  return all.columnRange(1, steps.length);
}

/**
 * The change from `here` to `there`, in place. Most of it is a turn ψ of each place's phase, whose chord would pass for
 * a fall of ψ²/2 in the level. So it is taken as exp(−jψ)·there − here, and `seen` times jψ·here.
 */
function difference(there: Matrix, here: Matrix, { owners, count }: PhaseGroups, seen: number): Matrix {
  const { data } = LocalColumns.of(here, owners, count).products(there);
  const turns = Array.from(owners, (place) => Math.atan2(data[2 * place + 1], data[2 * place]));
  return there.multiplyRows(turns.flatMap((turn) => [Math.cos(turn), -Math.sin(turn)]))
    .add(here.copy().multiplyRows(turns.flatMap((turn) => [1, -seen * turn])), -1);
}

/** The groups of unknown phase, if each lies at one position. No turn of a position's phase is then seen. */
function ownPhases({ positionOf, phaseGroups }: Points & Pick<Field, "phaseGroups">): PhaseGroups | undefined {
  const places = new Map<number, number>();
  const local = phaseGroups?.every((group, i) => places.getOrInsert(group, positionOf[i]) === positionOf[i]);
  return local ? phaseGroupsOf(phaseGroups!) : undefined;
}

/**
 * A near scan's points, some metres further from the origin, and the factors that take the longer path out of each
 * reading. No scan can tell that path from the antenna's own gain and phase, so only the front's curvature is left.
 */
export function furtherOut(scan: Points, metres = 0, frequency: number): { points: Points; factors?: Float64Array } {
  if (metres === 0 || scan.zone !== "near" || !scan.angles) return { points: scan };
  const ratio = (position: number): number => 1 + metres / norm(vectorAt(scan.positions, position));
  const phase = wavenumber(frequency) * metres;
  return {
    points: { ...scan, positions: scan.positions.map((value, at) => value * ratio(Math.floor(at / 3))) },
    factors: new Float64Array(2 * scan.positionOf.length)
      .map((_, at) => ratio(scan.positionOf[at >> 1]) * (at % 2 ? Math.sin(phase) : Math.cos(phase))),
  };
}

/** Sets of equally many points, one after another. */
function joined(sets: Points[]): Points {
  const all = (of: (points: Points) => Float64Array): Float64Array =>
    Float64Array.from(sets.flatMap((points) => Array.from(of(points))));
  const count = sets[0].positions.length / 3;
  return {
    zone: sets[0].zone,
    positions: all(({ positions }) => positions),
    positionOf: Uint32Array.from(sets.flatMap(({ positionOf }, set) => Array.from(positionOf, (i) => i + set * count))),
    polarisations: all(({ polarisations }) => polarisations),
    boresights: all(({ boresights }) => boresights!),
  };
}
