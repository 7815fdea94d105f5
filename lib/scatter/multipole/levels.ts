/** What each level of the multipole product does, as plain data that can be sent to a worker. */
import { subtract, type Vector } from "../../common/vector.ts";
import type { Cell } from "../../geometry/octree.ts";
import { batches } from "../../integrals/integrator.ts";
import type { Space } from "../../integrals/medium.ts";
import { type Ring, sphereRings } from "./harmonics.ts";

/** Consecutive cells, whose partners are nearly the same. One product for each direction serves them all. */
export interface Group {
  first: number;
  count: number;
  /** The number of cells that they take fields from. Over a floor, the image of cell i is cell i + `cells`. */
  sources: number;
  /** The first cell and the one after the last, for each run of those. */
  runs: Uint32Array;
  /** For each pair of partners, its place in the matrix of sources × targets, and its place in `offsets`. */
  pairs: Uint32Array;
}

export interface Level {
  cells: number;
  /** Of the harmonics that hold a cell's field. */
  degree: number;
  /** Of the translator, and so of the rings. */
  order: number;
  rings: Ring[];
  /** The vectors from a source's centre to a target's. */
  offsets: Vector[];
  groups: Group[];
  /** The side of a cell. */
  side: number;
  /** Each cell's parent on the next level, and its octant there: bit i is set for the upper half of axis i. */
  parents: Uint32Array;
  octants: Uint8Array;
}

/** Fewer targets make the product inefficient, and more make it mostly zeros. */
const GROUP_SIZE = 16;

/** Song and Chew (2001) take 1.8, for the worst pair of points. This is enough for the mean over a platform. */
const EXCESS = 1.3;

/** The degree that holds the field of sources within a radius of x/k, by the excess-bandwidth formula. */
function bandwidth(x: number, tolerance: number): number {
  return Math.round(x + EXCESS * Math.cbrt(Math.log10(tolerance) ** 2 * x));
}

/** The levels of a tree, which are listed from the finest up, as far as any cell has a partner. */
export function multipoleLevels(tree: Cell[][], { wavenumber, ground }: Space, tolerance: number): Level[] {
  const depth = tree.findLastIndex((cells) => cells.some(({ partners }) => partners.length > 0)) + 1;
  return tree.slice(0, depth).map((cells, height): Level => {
    const side = 2 * cells[0].halfSide, diagonal = wavenumber * Math.sqrt(3) * side;
    const order = bandwidth(diagonal, tolerance), above = tree[height + 1];
    const family = above.flatMap(({ children, centre }, parent) =>
      children.map((child) => ({ parent, offset: subtract(child.centre, centre) }))
    );
    return {
      cells: cells.length,
      degree: bandwidth(diagonal / 2, tolerance),
      order,
      rings: sphereRings(order),
      ...pairUp(cells, above, ground?.z),
      side,
      parents: Uint32Array.from(family, ({ parent }) => parent),
      octants: Uint8Array.from(
        family,
        ({ offset }) => offset.reduce((bits, x, axis) => bits + (x > 0 ? 1 << axis : 0), 0),
      ),
    };
  });
}

/** A cell takes the field of each partner, and of that partner's image in the floor, which is no nearer. */
function pairUp(cells: Cell[], parents: Cell[], floor?: number): Pick<Level, "offsets" | "groups"> {
  const place = new Map(cells.map((cell, i) => [cell, i])), centres = cells.map(({ centre }) => centre);
  if (floor !== undefined) { for (const { centre: [x, y, z] } of cells) centres.push([x, y, 2 * floor - z]); }
  const sourcesOf = ({ partners }: Cell): number[] =>
    partners.flatMap((cell) =>
      floor === undefined ? place.get(cell)! : [place.get(cell)!, place.get(cell)! + cells.length]
    );

  const offsets: Vector[] = [], known = new Map<number, number>();
  const offsetOf = (target: Cell, source: number): number => {
    const offset = subtract(target.centre, centres[source]), mirrored = source >= cells.length;
    // Partners are under four cells apart, and an image is known by its distance along z from the lowest one.
    const steps = subtract(offset, [0, 0, mirrored ? 2 * (cells[0].centre[2] - floor!) : 0]);
    const key = 2 * steps.reduceRight((sum, x) => 8 * sum + Math.round(x / (2 * target.halfSide)), 0) +
      Number(mirrored);
    if (!known.has(key)) known.set(key, offsets.push(offset) - 1);
    return known.get(key)!;
  };

  const groups = batches(parents, GROUP_SIZE, ({ children }) => children.length).map((some): Group => {
    const targets = some.flatMap(({ children }) => children), wanted = targets.map(sourcesOf);
    const sources = [...new Set(wanted.flat())].sort((a, b) => a - b),
      row = new Map(sources.map((cell, i) => [cell, i]));
    const runs = [...Map.groupBy(sources, (cell, i) => cell - i).values()].flatMap((run) => [run[0], run.at(-1)! + 1]);
    const pairs = targets.flatMap((target, j) =>
      wanted[j].flatMap((source) => [row.get(source)! + j * sources.length, offsetOf(target, source)])
    );
    return {
      first: place.get(targets[0])!,
      count: targets.length,
      sources: sources.length,
      runs: Uint32Array.from(runs),
      pairs: Uint32Array.from(pairs),
    };
  });
  return { offsets, groups };
}
