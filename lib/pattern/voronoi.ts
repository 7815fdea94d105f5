import { add, cross, dot, norm, scale, subtract, unit, type Vector, vectorAt } from "../common/vector.ts";
import { nearestSite } from "./nearest.ts";

/** Corners in order, measured from the cell's site in its tangent plane. */
type Polygon = Vector[];

/** The points p with p·d ≤ |d|²/2, which are nearer to the site than to a neighbour at d. */
type Bisector = Vector;

/** A cell that reaches this many times as far as the median one borders on a region that was not scanned. */
const EDGE_REACH = 4;

/**
 * The Voronoi area of each distinct site, on the plane with the given normal, or else on the unit sphere.
 * A cell at the edge of the scan is taken to reach as far outward as it does inward.
 */
export function voronoiAreas(sites: Float64Array, plane?: { normal: Vector; extent: number }): Float64Array {
  const nearest = nearestSite(sites);
  // Projected from the centre on to a tangent plane, the sphere's bisectors are straight lines too.
  const start = plane?.extent ?? 10, place = plane ? (point: Vector): Vector => point : unit;
  const cells = Array.from({ length: sites.length / 3 }, (_, index) => {
    const site = vectorAt(sites, index), neighbours = new Set([index]), bisectors: Bisector[] = [];
    let polygon = square(plane?.normal ?? site, start);
    for (let corner = 0; corner < polygon.length; corner++) {
      const rival = nearest(place(add(site, polygon[corner])));
      if (neighbours.has(rival)) continue;
      const bisector = subtract(vectorAt(sites, rival), site);
      if (excess(polygon[corner], bisector) < 1e-9 * dot(bisector, bisector)) continue;
      neighbours.add(rival);
      bisectors.push(bisector);
      polygon = clip(polygon, bisector);
      corner = -1;
    }
    const mirrored = bisectors.reduce((part, bisector) => clip(part, scale(bisector, -1)), polygon);
    const measure = (shape: Polygon): number => plane ? flatArea(shape) : solidAngle(shape, site);
    return { reach: Math.max(...polygon.map(norm)), area: measure(polygon), edgeArea: measure(mirrored) };
  });
  const reaches = Float64Array.from(cells, ({ reach }) => reach).sort();
  const limit = Math.min(EDGE_REACH * reaches[reaches.length >> 1], 0.99 * start);
  return Float64Array.from(cells, ({ reach, area, edgeArea }) => reach > limit ? edgeArea : area);
}

function square(normal: Vector, half: number): Polygon {
  const u = scale(unit(cross(normal, Math.abs(normal[0]) < 0.7 ? [1, 0, 0] : [0, 1, 0])), half), v = cross(normal, u);
  return [add(u, v), subtract(v, u), scale(add(u, v), -1), subtract(u, v)];
}

function excess(point: Vector, bisector: Bisector): number {
  return dot(point, bisector) - dot(bisector, bisector) / 2;
}

function clip(polygon: Polygon, bisector: Bisector): Polygon {
  const kept: Polygon = [];
  polygon.forEach((from, i) => {
    const to = polygon[(i + 1) % polygon.length], before = excess(from, bisector), after = excess(to, bisector);
    if (before <= 0) kept.push(from);
    if (before * after < 0) kept.push(add(from, scale(subtract(to, from), before / (before - after))));
  });
  return kept;
}

function flatArea(polygon: Polygon): number {
  return polygon.reduce((sum, corner, i) => sum + norm(cross(corner, polygon[(i + 1) % polygon.length])) / 2, 0);
}

/** Van Oosterom and Strackee's formula, on a fan of triangles about the site. */
function solidAngle(polygon: Polygon, site: Vector): number {
  const corners = polygon.map((corner) => unit(add(site, corner)));
  return corners.reduce((sum, a, i) => {
    const b = corners[(i + 1) % corners.length];
    return sum + 2 * Math.atan2(Math.abs(dot(site, cross(a, b))), 1 + dot(site, a) + dot(site, b) + dot(a, b));
  }, 0);
}
