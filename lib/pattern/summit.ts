/** Finds the greatest value of a smooth function of direction, between the cells of a lattice. */
import { DEGREE } from "../common/constants.ts";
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

/** A top is no ridge while its two curvatures differ by less than this share of their sum. */
const ROUND_TOP = 0.9;

/** The direction `angle` degrees from another along a great circle, on a bearing in degrees from θ̂ towards φ̂. */
export function travel(from: Direction, bearing: number, angle: number): Direction {
  const theta = from[0], phi = from[1];
  const out = cosine(angle), aside = sine(angle), down = aside * cosine(bearing), round = aside * sine(bearing);
  const st = sine(theta), ct = cosine(theta), sp = sine(phi), cp = cosine(phi);
  // These are the components outwards from the z axis and along it.
  const across = out * st + down * ct, up = out * ct - down * st;
  return directionAngles([across * cp - round * sp, across * sp + round * cp, up]);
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

/**
 * A direct search, round a hexagon. Its bearings turn as its step shrinks, so that it can follow a ridge or an edge.
 * Where the hexagon shows a plain top, the search goes there and takes much smaller steps.
 */
function climb(start: Summit, height: Height, firstStep: number, confine?: SummitOptions["confine"]): Summit {
  let best = start, step = firstStep, bearing = 0;
  const visit = (from: Direction, turn: number, angle: number): number => {
    const reached = travel(from, bearing + turn, angle), direction = confine?.(reached) ?? reached;
    const value = height(direction[0], direction[1]);
    if (exceeds(value, best.height)) best = { direction, height: value };
    return Math.abs(direction[0] - reached[0]) + Math.abs((direction[1] - reached[1]) % 360) < 1e-9 ? value : NaN;
  };

  const rises = new Float64Array(6);
  for (let round = 0; round < 200 && step > 1e-3 * firstStep; round++) {
    const from = best;
    for (let corner = 0; corner < 6; corner++) rises[corner] = visit(from.direction, 60 * corner, step) - from.height;
    if (best !== from) continue;

    const top = topOfHexagon(rises);
    if (top) visit(from.direction, top.turn, top.share * step);
    step *= top ? 0.1 : 0.6;
    bearing += 23;
  }
  return best;
}

/**
 * The top of the quadratic that has these rises from a hexagon's middle to its corners: its bearing from the first
 * corner, and its distance as a share of theirs. Nothing if a corner has no value, or if the top is a ridge's.
 */
function topOfHexagon(rises: Float64Array): { turn: number; share: number } | undefined {
  // A rise at the angle α is x·cos α + y·sin α − (mean + plus·cos 2α + cross·sin 2α)/2.
  let x = 0, y = 0, mean = 0, plus = 0, cross = 0;
  for (let corner = 0; corner < 6; corner++) {
    const third = rises[corner] / 3;
    x += third * cosine(60 * corner);
    y += third * sine(60 * corner);
    mean -= third;
    plus -= 2 * third * cosine(120 * corner);
    cross -= 2 * third * sine(120 * corner);
  }
  if (!(Math.sqrt(plus * plus + cross * cross) < ROUND_TOP * mean)) return undefined;

  const determinant = mean * mean - plus * plus - cross * cross;
  const along = ((mean - plus) * x - cross * y) / determinant, across = ((mean + plus) * y - cross * x) / determinant;
  const share = Math.sqrt(along * along + across * across);
  return share < 1 ? { turn: Math.atan2(across, along) / DEGREE, share } : undefined;
}
