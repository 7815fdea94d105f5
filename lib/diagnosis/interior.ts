/** Sites inside a box, for dipoles that stand for its antenna. */
import { wavelength } from "../common/constants.ts";
import { subtract, type Vector } from "../common/vector.ts";
import { insideBox } from "../geometry/clearance.ts";
import { boundsOf, triangleAt } from "../geometry/mesh.ts";
import type { Model } from "../geometry/model.ts";
import { distanceToTriangle } from "../geometry/proximity.ts";
import { TriangleTree } from "../geometry/triangle_tree.ts";

/** In wavelengths. The spacing grows from the first to the second, until the sites are few enough. */
const SPACING = { least: 0.15, most: 0.42 };

/** In wavelengths. Sites deeper than this could not imitate a source on the wall. */
const DEEPEST = 0.3;

/** Up to this many sites fill a box. A box that would need more has one layer of them under its walls. */
export const FILLING_SITES = 400;

/**
 * x, y, z of a lattice in the model's one box. The sites keep about their own spacing from the walls, so that their
 * field there is smooth.
 */
export function interiorSites({ boxes: [box], ground, frequency }: Model): Float64Array {
  const lambda = wavelength(frequency), { min, max } = boundsOf(box.mesh.vertices), sides = subtract(max, min);
  const reach = Math.min(...sides) / 2;
  const depthFor = (spacing: number): number => Math.min(spacing, reach, DEEPEST * lambda);
  // An open side needs no clearance, as no field is read there.
  const axesFor = (spacing: number): number[][] =>
    [0, 1, 2].map((axis) => {
      const low = ground && axis === 2 ? ground.z + spacing / 2 : min[axis] + depthFor(spacing);
      const span = Math.max(0, max[axis] - depthFor(spacing) - low), steps = Math.round(span / spacing);
      return Array.from({ length: steps + 1 }, (_, i) => low + span * (steps ? i / steps : 0.5));
    });
  const countFor = (spacing: number): number => axesFor(spacing).reduce((count, { length }) => count * length, 1);

  let spacing = Math.min(SPACING.least * lambda, Math.max(reach / 2, Math.max(...sides) / FILLING_SITES));
  while (countFor(spacing) > FILLING_SITES && spacing < SPACING.most * lambda) spacing *= 1.05;
  const [xs, ys, zs] = axesFor(spacing), nearest = 0.7 * depthFor(spacing);
  const deepest = countFor(spacing) > FILLING_SITES ? nearest + spacing : Infinity;

  const tree = new TriangleTree(box.mesh), isInside = insideBox(box);
  const isWithin = (site: Vector, limit: number): boolean =>
    limit === Infinity ||
    tree.near([site], limit).some((t) => distanceToTriangle(site, triangleAt(box.mesh, t)) < limit);
  const sites = xs.flatMap((x) => ys.flatMap((y) => zs.map((z): Vector => [x, y, z])))
    .filter((site) => isWithin(site, deepest) && !isWithin(site, nearest) && isInside(site));
  return Float64Array.from(sites.flat());
}
