/** The cells of a pattern's main beam, and the directions that could be its peak in place of the one found. */
import { DEGREE } from "../common/constants.ts";
import { dot, type Vector } from "../common/vector.ts";
import type { DensePattern } from "./dense.ts";
import { decibels } from "./directivity.ts";
import { type Direction, sphericalFrame } from "./field.ts";
import { cellsAbove, greatest, setNeighbours } from "./lobes.ts";
import { type Height, highest, type Summit } from "./summit.ts";

/** A direction whose level is near the peak's. */
export interface Rival {
  direction: Direction;
  /** Its amplitude, in the field's units. */
  level: number;
}

const MOST_RIVALS = 12;

/** A cell that is no summit is a rival only above this share of the peak's power, which is −1 dB. */
const RIDGE = 0.79;

/** At this share of its half-power width from the peak, a plain beam has fallen below `RIDGE`. */
const APART = 0.32;

/** Rivals within this many dB of the peak count as level with it, so that the furthest is taken first. */
const LEVEL_DB = 0.05;

/** The unit vector of a cell. */
export function unitOf({ angles }: Pick<DensePattern, "angles">, cell: number): Vector {
  return sphericalFrame(angles[2 * cell], angles[2 * cell + 1])[0];
}

/** The cells within 3 dB of the peak that no deeper dip parts from it. Points on no grid give all within 3 dB. */
export function beamCells(pattern: DensePattern, peak: Summit): Set<number> {
  const { lattice, powers } = pattern, strong = halfPowerCells(pattern, peak);
  if (!lattice) return new Set(strong);

  const [axis] = sphericalFrame(...peak.direction);
  const nearness = strong.map((cell) => dot(axis, unitOf(pattern, cell)));
  const nearest = nearness.reduce((best, each, i) => each > nearness[best] ? i : best, 0);

  // A set's iterator visits what is added on the way.
  const beam = new Set([strong[nearest]]), around = new Int32Array(8);
  for (const cell of beam) {
    const count = setNeighbours(lattice, cell, around);
    for (let i = 0; i < count; i++) if (powers[around[i]] >= peak.height / 2) beam.add(around[i]);
  }
  return beam;
}

/**
 * The summits of other lobes within 3 dB of the peak, and far-flung points of a ring or a flat top. `width` is the
 * beam's least half-power width in degrees, and `first` a summit that must be among them if it is high enough.
 */
export function rivalsOf(pattern: DensePattern, power: Height, peak: Summit, width: number, first?: Summit): Rival[] {
  const { lattice, powers } = pattern;
  const step = lattice ? Math.max(lattice.theta.step, lattice.phi.step) : 0;
  const apart = Math.max(APART * Math.min(width, 180), step);
  const around = new Int32Array(8);
  const isSummit = (cell: number): boolean => {
    const count = lattice ? setNeighbours(lattice, cell, around) : 0;
    for (let i = 0; i < count; i++) if (powers[around[i]] > powers[cell]) return false;
    return true;
  };

  const candidates = halfPowerCells(pattern, peak)
    .filter((cell) => powers[cell] >= RIDGE * peak.height || isSummit(cell))
    .map((cell) => ({
      cell,
      unit: unitOf(pattern, cell),
      shortfallDb: LEVEL_DB + decibels(peak.height / powers[cell]),
      distance: 180,
    }));
  const keepAwayFrom = ({ direction }: Summit): void => {
    const [taken] = sphericalFrame(...direction);
    for (const each of candidates) each.distance = Math.min(each.distance, angleBetween(taken, each.unit));
  };
  const merit = ({ distance, shortfallDb }: typeof candidates[0]): number =>
    distance > apart ? distance / shortfallDb : 0;

  const rivals = first && first.height >= peak.height / 2 ? [first] : [];
  [peak, ...rivals].forEach(keepAwayFrom);
  while (rivals.length < MOST_RIVALS) {
    const next = candidates.reduce((a, b) => merit(b) > merit(a) ? b : a);
    if (merit(next) === 0) break;
    next.distance = 0;
    rivals.push(topBeside(pattern, power, next.cell, step));
    keepAwayFrom(rivals.at(-1)!);
  }
  return rivals.map(({ direction, height }) => ({ direction, level: Math.sqrt(Math.min(height, peak.height)) }));
}

/** Never empty: on a coarse grid the highest cell may itself be further down. */
function halfPowerCells({ powers }: DensePattern, { height }: Summit): number[] {
  return cellsAbove(powers, Math.min(height / 2, greatest(powers)));
}

/** The top within `reach` degrees of a cell that is a summit, and else the cell itself. */
function topBeside(pattern: DensePattern, power: Height, cell: number, reach: number): Summit {
  const direction: Direction = [pattern.angles[2 * cell], pattern.angles[2 * cell + 1]], unit = unitOf(pattern, cell);
  const confine = (to: Direction): Direction => angleBetween(unit, sphericalFrame(...to)[0]) < reach ? to : direction;
  const top = highest(pattern, pattern.powers, power, { starts: [cell], confine });
  return top ?? { direction, height: pattern.powers[cell] };
}

function angleBetween(a: Vector, b: Vector): number {
  return Math.acos(Math.max(-1, Math.min(1, dot(a, b)))) / DEGREE;
}
