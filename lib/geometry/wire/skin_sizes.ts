/** How fine the skin must be beside wires, whose charge gathers on it within about their distance. */
import { distance, vectorAt } from "../../common/vector.ts";
import { bisect, overlapping, type Spheres } from "../clusters.ts";
import type { Mesh } from "../mesh.ts";
import { between, distanceToSegment } from "../proximity.ts";
import type { Link, WireNode } from "./network.ts";

/** The longest edge, over its distance from a wire, and over the width of a foot that it is beside. */
const BY_DISTANCE = 1, BY_WIDTH = 1.5;

/** In wavelengths: the least that is asked for away from a foot, and the distance beyond which nothing is. */
const FINEST = 0.01, REACH = 0.2;

/** Makes a function that gives the longest edge that is wanted at each vertex of the skin. */
export function skinSizes(
  feet: { node: WireNode; width: number }[],
  links: Link[],
  wavelength: number,
): (mesh: Mesh) => Float64Array {
  const needs = [
    ...feet.map(({ node, width }) => ({ from: node.point, to: node.point, finest: BY_WIDTH * width })),
    ...links.map(({ ends: [a, b], radius }) => (
      { from: a.point, to: b.point, finest: Math.max(FINEST * wavelength, 6 * radius) }
    )),
  ];
  const spheres: Spheres = {
    centres: Float64Array.from(needs.flatMap(({ from, to }) => between(from, to, 0.5))),
    radii: Float64Array.from(needs, ({ from, to }) => distance(from, to) / 2),
  };
  const tree = bisect(spheres, 8);

  return ({ vertices }) =>
    new Float64Array(vertices.length / 3).map((_, v) => {
      const point = vectorAt(vertices, v);
      return overlapping(tree, spheres, point, REACH * wavelength).reduce((size, i) => {
        const { from, to, finest } = needs[i];
        const apart = from === to ? distance(point, from) : distanceToSegment(point, from, to);
        return Math.min(size, Math.max(finest, BY_DISTANCE * apart));
      }, Infinity);
    });
}
