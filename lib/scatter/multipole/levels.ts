/** What each level of the multipole product does, as plain data that can be sent to a worker. */
import { type Complex, subtract, type Vector } from "../../common/vector.ts";
import type { Cell } from "../../geometry/octree.ts";
import { batches } from "../../integrals/integrator.ts";
import type { Space } from "../../integrals/medium.ts";
import { type Group, groupOf, IMAGE, type Link } from "./exchange.ts";
import type { Factor } from "./factors.ts";
import { type Ring, sphereRings } from "./harmonics.ts";

export interface Level {
  cells: number;
  /** Of the harmonics that hold a cell's field. */
  degree: number;
  /** Of the translator, and so of the rings. */
  order: number;
  rings: Ring[];
  factors: Factor[];
  /** From the cells to their parents. */
  up: Group[];
  /** To the cells: from the cells, then from their parents, and then from the cells' images if there is a floor. */
  down: Group[];
  /** Over real ground: for each ring, the factors on the θ and the φ part of an image. */
  mirror?: Complex[][];
}

/** The cells in a group. Fewer make its product inefficient, and more make it mostly zeros. */
const GROUP_SIZE = 24;

/** Song and Chew (2001) take 1.8, for the worst pair of points. This is enough for the mean over a platform. */
const EXCESS = 1.15;

/** The degree that holds the field of sources within a radius of x/k, by the excess-bandwidth formula. */
function bandwidth(x: number, tolerance: number): number {
  return Math.round(x + EXCESS * Math.cbrt(Math.log10(tolerance) ** 2 * x));
}

/** The levels of a tree, which are listed from the finest up, as far as any cell has a partner. */
export function multipoleLevels(tree: Cell[][], { wavenumber, ground }: Space, tolerance: number): Level[] {
  const depth = tree.findLastIndex((cells) => cells.some(({ partners }) => partners.length > 0)) + 1;
  return tree.slice(0, depth).map((cells, height): Level => {
    const diagonal = wavenumber * 2 * Math.sqrt(3) * cells[0].halfSide, order = bandwidth(diagonal, tolerance);
    return {
      cells: cells.length,
      degree: bandwidth(diagonal / 2, tolerance),
      order,
      rings: sphereRings(order),
      ...linkCells(cells, tree[height + 1], height + 1 === depth, ground?.z),
    };
  });
}

/** A cell takes the field of each partner, and of that partner's image in the floor, which is no nearer. */
function linkCells(
  cells: Cell[],
  parents: Cell[],
  last: boolean,
  floor?: number,
): Pick<Level, "factors" | "up" | "down"> {
  const place = new Map(cells.map((cell, i) => [cell, i])), [{ centre: [, , height], halfSide }] = cells;
  const factors: Factor[] = [], known = new Map<number, number>();
  /** Less `lift`, an offset is a whole number of half sides, and along x and y under eight of them. */
  const factorOf = (kind: Factor["kind"], to: Vector, from: Vector, lift?: number): number => {
    const offset = subtract(to, from), steps = subtract(offset, [0, 0, lift ?? 0]);
    const key = 2 * steps.reduceRight((sum, x) => 16 * sum + Math.round(x / halfSide), 0) + Number(lift !== undefined);
    if (!known.has(key)) known.set(key, factors.push({ kind, offset }) - 1);
    return known.get(key)!;
  };
  const fromPartners = ({ centre, partners }: Cell): Link[] => {
    const links = partners.map((partner): Link => [place.get(partner)!, factorOf("translate", centre, partner.centre)]);
    if (floor === undefined) return links;
    return links.concat(partners.map(({ centre: [x, y, z] }, i) => [
      IMAGE + links[i][0],
      factorOf("translate", centre, [x, y, 2 * floor - z], 2 * (height - floor)),
    ]));
  };

  const up: Group[] = [], down: Group[] = [];
  let first = 0;
  for (const some of batches(parents, GROUP_SIZE, ({ children }) => children.length)) {
    const downward = some.flatMap(({ centre, children }, i) =>
      children.map((child): Link[] => {
        const links = fromPartners(child);
        return last ? links : [...links, [cells.length + first + i, factorOf("shift", child.centre, centre)]];
      })
    );
    const upward = some.map(({ centre, children }) =>
      children.map((child): Link => [place.get(child)!, factorOf("shift", centre, child.centre)])
    );
    down.push(groupOf(place.get(some[0].children[0])!, downward));
    up.push(groupOf(first, upward));
    first += some.length;
  }
  return { factors, up, down };
}
