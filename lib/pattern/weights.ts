import { DEGREE } from "../common/constants.ts";
import { cross, dot, norm, scale, subtract, unit, type Vector, vectorAt } from "../common/vector.ts";
import type { Points } from "./field.ts";
import { commonRadius, detectGrid, type Grid, isPole } from "./grid.ts";
import { voronoiAreas } from "./voronoi.ts";

/**
 * The area that each position stands for, in m², or in steradians for directions. Coincident positions share a cell.
 *
 * On a plane it is the cell's own area. Anywhere else it is r² times the cell's solid angle from the origin: the
 * area that an outgoing wave crosses.
 */
export function cellAreas(points: Points): Float64Array {
  const grid = detectGrid(points), { positions } = points;
  if (grid) return spreadOverRows(grid, rowSolidAngles(grid));
  const all = Array.from({ length: positions.length / 3 }, (_, i) => vectorAt(positions, i));
  if (all.length === 0) return new Float64Array();
  const plane = scanPlane(points);
  const sites = plane ? all : all.map((position): Vector => norm(position) > 0 ? unit(position) : [0, 0, 1]);
  const { distinct, siteOf, shares } = mergeCoincident(sites, 1e-6 * (plane?.extent ?? 1));
  const areas = voronoiAreas(distinct, plane);
  return Float64Array.from(siteOf, (site, i) => areas[site] / shares[site] * (plane ? 1 : dot(all[i], all[i])));
}

/**
 * Weights that integrate a smooth function over the points: Clenshaw-Curtis in θ on a whole sphere, which stays
 * accurate for a narrow beam at a pole, and the cell areas elsewhere.
 */
export function quadratureWeights(points: Points): Float64Array {
  const grid = detectGrid(points);
  if (!grid?.wholeSphere) return cellAreas(points);
  const intervals = grid.thetas.length - 1;
  const rows = grid.thetas.map((theta) => {
    let sum = 1;
    for (let j = 2; j <= intervals; j += 2) sum -= (j < intervals ? 2 : 1) * Math.cos(j * theta * DEGREE) / (j * j - 1);
    return 2 * Math.PI * sum * (isPole(theta) ? 1 : 2) / intervals;
  });
  return spreadOverRows(grid, rows);
}

/** The solid angle of each row of a grid. */
export function rowSolidAngles({ thetas, phis, thetaStep, phiStep }: Grid): Float64Array {
  const cosine = (theta: number): number => Math.cos(Math.min(180, Math.max(0, theta)) * DEGREE);
  const sector = phis.length * phiStep * DEGREE;
  return thetas.map((theta) => sector * (cosine(theta - thetaStep / 2) - cosine(theta + thetaStep / 2)));
}

/** Shares each row's solid angle among its positions, and scales it to the grid's radius. */
export function spreadOverRows({ thetas, phis, cellOf, radius = 1 }: Grid, rows: Float64Array): Float64Array {
  const columns = phis.length, inCell = new Uint32Array(thetas.length * columns);
  const inRow = new Uint32Array(thetas.length);
  for (let i = 0; i < cellOf.length; i++) {
    inCell[cellOf[i]]++;
    inRow[Math.floor(cellOf[i] / columns)]++;
  }

  const areas = new Float64Array(cellOf.length);
  for (let i = 0; i < cellOf.length; i++) {
    const row = Math.floor(cellOf[i] / columns);
    areas[i] = radius * radius * rows[row] / (isPole(thetas[row]) ? inRow[row] : columns * inCell[cellOf[i]]);
  }
  return areas;
}

/** The plane that holds all the points to a hundredth of their extent, if one does and they are not on a sphere. */
export function scanPlane(points: Points): { normal: Vector; extent: number } | undefined {
  if (commonRadius(points, 1e-3) !== undefined) return undefined;
  const { positions } = points, first = vectorAt(positions, 0);
  const offsetOf = (i: number): Vector => subtract(vectorAt(positions, i), first);
  const longest = (of: (offset: Vector) => Vector, best: Vector): Vector => {
    for (let i = 0; i < positions.length / 3; i++) {
      const own = of(offsetOf(i));
      if (dot(own, own) > dot(best, best)) best = own;
    }
    return best;
  };
  const along = longest((offset) => offset, [0, 0, 0]), extent = norm(along);
  if (extent === 0) return { normal: [0, 0, 1], extent: 1 };

  // A straight line is given a normal too.
  const [a, b] = [cross(along, [1e-6 * extent, 0, 0]), cross(along, [0, 1e-6 * extent, 0])];
  const normal = unit(longest((offset) => cross(along, offset), norm(b) > norm(a) ? b : a));
  return norm(longest((offset) => scale(normal, dot(offset, normal)), [0, 0, 0])) < extent / 100
    ? { normal, extent }
    : undefined;
}

function mergeCoincident(
  sites: Vector[],
  resolution: number,
): { distinct: Float64Array; siteOf: number[]; shares: number[] } {
  const known = new Map<string, number>(), distinct: Vector[] = [], shares: number[] = [];
  const siteOf = sites.map((site) => {
    const key = scale(site, 1 / resolution).map(Math.round).join();
    if (!known.has(key)) known.set(key, distinct.push(site) - 1);
    const index = known.get(key)!;
    shares[index] = (shares[index] ?? 0) + 1;
    return index;
  });
  return { distinct: Float64Array.from(distinct.flat()), siteOf, shares };
}
