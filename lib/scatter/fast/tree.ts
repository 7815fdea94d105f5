/** Which cells of the platform's octree exchange plane waves, and which are left to the nested matrix. */
import { extent, sequence } from "../../geometry/clusters.ts";
import { type Cell, octreeLevels } from "../../geometry/octree.ts";
import type { BlockSource } from "../equation.ts";
import { type Level, multipoleLevels } from "../multipole/levels.ts";

/** A cell with more unknowns than this is split. */
export const LEAF_SIZE = 160;

/**
 * Plane waves cannot carry reactive fields, nor those of functions that reach far out of their cell. So at a tolerance of
 * 1e-3, the side of a cell that uses them is at least this many wavelengths, and this many radii of nine functions in ten,
 * and of the largest.
 */
const WAVE_CELL = { wavelengths: 0.4, usual: 3.4, largest: 2.6 };

/** Below this tolerance, their rounding errors in single precision are too large. */
const TIGHTEST = 2e-5;

/** They pay once the platform is this many of those cells long. */
const FEWEST_CELLS = 8;

/** How the product is divided. */
export interface ProductTree {
  /** The levels of the nested matrix, from the finest up. It couples what lies in touching cells of the last. */
  nested: Cell[][];
  /** The levels that couple all the rest, from that last one up. There are none if the platform is small. */
  waves: Level[];
  /** The cells of each of those. */
  waveCells?: Cell[][];
}

/** The division that gives a relative error of about `tolerance`. */
export function productTree(
  { centres, radii, space }: Pick<BlockSource, "centres" | "radii" | "space">,
  tolerance: number,
  leafSize = LEAF_SIZE,
): ProductTree {
  const rising = radii.toSorted(), usual = rising[Math.floor(0.9 * radii.length)];
  const least = Math.max(
    WAVE_CELL.wavelengths * 2 * Math.PI / space.wavenumber,
    WAVE_CELL.usual * usual,
    WAVE_CELL.largest * rising.at(-1)!,
  );
  const side = least * Math.max(1, Math.sqrt(1e-3 / tolerance));
  const { low, high } = extent(centres, sequence(radii.length));
  const across = Math.max(...high.map((x, axis) => x - low[axis])) / side;
  if (across < FEWEST_CELLS || tolerance < TIGHTEST) {
    return { nested: octreeLevels(centres, leafSize).reverse(), waves: [] };
  }

  const depth = Math.floor(Math.log2(across)) + 1, levels = octreeLevels(centres, leafSize, { side, depth });
  const waveCells = levels.slice(0, depth + 1).reverse();
  return { nested: levels.slice(depth).reverse(), waves: multipoleLevels(waveCells, space, tolerance), waveCells };
}
