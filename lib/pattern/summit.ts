/** Finds the greatest value of a smooth function of direction, between the cells of a lattice. */
import type { DensePattern } from "./dense.ts";
import { type Direction, directionAngles } from "./field.ts";
import { isPole } from "./grid.ts";
import type { Lattice } from "./lattice.ts";
import { cosine, sine } from "./trigonometry.ts";

/** A function of θ and φ in degrees. It is NaN where it has no value. */
export type Height = (theta: number, phi: number) => number;

/** A direction, and the function's value there. */
export interface Summit {
  direction: Direction;
  height: number;
}

/** Where to search. */
export interface SummitOptions {
  /** The cells to start from. By default they are all those that no neighbour overtops. */
  starts?: number[];
  /** Moves a direction to the nearest that is allowed. */
  confine?: (direction: Direction) => Direction;
}

/** A smaller relative gain is rounding, and following it would only move the peak along a ridge or off a pole. */
const LEAST_GAIN = 1e-6;

/** How many of the most promising starts are climbed. */
const CLIMBS = 3;

/** The direction `angle` degrees from another along a great circle, on a bearing in degrees from θ̂ towards φ̂. */
export function travel(from: Direction, bearing: number, angle: number): Direction {
  const theta = from[0], phi = from[1];
  const out = cosine(angle), down = sine(angle) * cosine(bearing), round = sine(angle) * sine(bearing);
  // These are the components outwards from the z axis and along it.
  const across = out * sine(theta) + down * cosine(theta), up = out * cosine(theta) - down * sine(theta);
  return directionAngles([across * cosine(phi) - round * sine(phi), across * sine(phi) + round * cosine(phi), up]);
}

/** The greatest value of `height`, whose values at the cells are `heights`. Nothing if those are all NaN. */
export function highest(
  { lattice, angles }: Pick<DensePattern, "lattice" | "angles">,
  heights: Float64Array,
  height: Height,
  { starts, confine }: SummitOptions = {},
): Summit | undefined {
  const promising: { cell: number; top: number }[] = [];
  for (const cell of starts ?? distinctCells({ lattice, angles }, heights)) {
    const top = lattice ? topNear(lattice, heights, cell) : heights[cell];
    if (Number.isNaN(top)) continue;
    const place = promising.findIndex((other) => exceeds(top, other.top));
    promising.splice(place < 0 ? promising.length : place, 0, { cell, top });
    promising.length = Math.min(promising.length, CLIMBS);
  }

  let best: Summit | undefined;
  for (const { cell } of promising) {
    const start: Summit = { direction: [angles[2 * cell], angles[2 * cell + 1]], height: heights[cell] };
    const summit = lattice ? climb(start, height, Math.max(lattice.theta.step, lattice.phi.step) / 2, confine) : start;
    if (!best || exceeds(summit.height, best.height)) best = summit;
  }
  return best;
}

/**
 * The cells that no neighbour in φ overtops, but for a pole's repeats. Rounding makes those differ, so it is the
 * highest that stands for them.
 */
function distinctCells({ lattice, angles }: Pick<DensePattern, "lattice" | "angles">, heights: Float64Array): number[] {
  if (!lattice) return [...heights.keys()];
  const columns = lattice.phi.count, cells: number[] = [];
  for (let start = 0; start < heights.length; start += columns) {
    const end = start + columns - 1, atPole = isPole(angles[2 * start]);
    cells.push(start);
    for (let cell = start + 1; cell <= end; cell++) {
      const own = heights[cell];
      if (atPole && exceeds(own, heights[cells.at(-1)!])) cells[cells.length - 1] = cell;
      if (atPole || Number.isNaN(own) || exceeds(heights[cell - 1], own)) continue;
      if (cell === end || !exceeds(heights[cell + 1], own)) cells.push(cell);
    }
  }
  return cells;
}

function exceeds(height: number, other: number): boolean {
  return height > other + LEAST_GAIN * Math.abs(other);
}

/** The top of the parabolas through a cell and its neighbours along θ and φ, or NaN if one of those is higher. */
function topNear({ phi, fullCircle }: Lattice, heights: Float64Array, cell: number): number {
  const column = cell % phi.count, own = heights[cell];
  const rise = (before: number, after: number): number => {
    if (exceeds(before, own) || exceeds(after, own)) return NaN;
    const curvature = 2 * own - before - after;
    return curvature > Math.abs(after - before) / 2 ? (after - before) ** 2 / (8 * curvature) : 0;
  };
  const left = column > 0 ? heights[cell - 1] : fullCircle ? heights[cell - 1 + phi.count] : NaN;
  const right = column < phi.count - 1 ? heights[cell + 1] : fullCircle ? heights[cell + 1 - phi.count] : NaN;
  const up = cell >= phi.count ? heights[cell - phi.count] : NaN;
  const down = cell + phi.count < heights.length ? heights[cell + phi.count] : NaN;
  return own + rise(left, right) + rise(up, down);
}

/** A direct search. Its bearings turn as its step shrinks, so that it can follow a ridge or an edge. */
function climb(start: Summit, height: Height, firstStep: number, confine?: SummitOptions["confine"]): Summit {
  let best = start, step = firstStep, bearing = 0;
  for (let round = 0; round < 200 && step > 1e-3 * firstStep; round++) {
    const from = best;
    for (let turn = 0; turn < 360; turn += 60) {
      const reached = travel(from.direction, bearing + turn, step), direction = confine?.(reached) ?? reached;
      const value = height(direction[0], direction[1]);
      if (exceeds(value, best.height)) best = { direction, height: value };
    }
    if (best !== from) continue;
    step *= 0.6;
    bearing += 23;
  }
  return best;
}
