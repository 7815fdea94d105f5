/** A rule on a triangle: for each point, three barycentric coordinates and a weight. The weights sum to 1. */
export type TriangleRule = Float64Array;

/** The three points that share the coordinates (a, a, 1 − 2a). */
function orbit(a: number, weight: number): number[] {
  const b = 1 - 2 * a;
  return [b, a, a, weight, a, b, a, weight, a, a, b, weight];
}

/** Exact to degree 2. Every regular integral uses it. */
export const THREE_POINTS: TriangleRule = Float64Array.from(orbit(1 / 6, 1 / 3));

/** Radon's rule, exact to degree 5. */
export const SEVEN_POINTS: TriangleRule = Float64Array.from([
  ...[1 / 3, 1 / 3, 1 / 3, 9 / 40],
  ...orbit((6 - Math.sqrt(15)) / 21, (155 - Math.sqrt(15)) / 1200),
  ...orbit((6 + Math.sqrt(15)) / 21, (155 + Math.sqrt(15)) / 1200),
]);

/** A rule applied on each of the four triangles that the edges' midpoints make. */
export function quartered(rule: TriangleRule): TriangleRule {
  const points: number[] = [];
  for (let at = 0; at < rule.length; at += 4) {
    const coordinates = [...rule.subarray(at, at + 3)], weight = rule[at + 3] / 4;
    for (const corner of [0, 1, 2]) points.push(...coordinates.map((x, i) => (x + Number(i === corner)) / 2), weight);
    points.push(...coordinates.map((x) => (1 - x) / 2), weight);
  }
  return Float64Array.from(points);
}
