import { sequence } from "../../geometry/clusters.ts";
import { sortByKey } from "../../geometry/edges.ts";

/** The faces of a tetrahedron, a pyramid, a prism and a hexahedron, by their number of corners. Bases come first. */
const FACES: Record<number, number[][]> = {
  4: [[0, 2, 1], [0, 1, 3], [1, 2, 3], [2, 0, 3]],
  5: [[0, 3, 2, 1], [0, 1, 4], [1, 2, 4], [2, 3, 4], [3, 0, 4]],
  6: [[0, 2, 1], [3, 4, 5], [0, 1, 4, 3], [1, 2, 5, 4], [2, 0, 3, 5]],
  8: [[0, 3, 2, 1], [4, 5, 6, 7], [0, 1, 5, 4], [1, 2, 6, 5], [2, 3, 7, 6], [3, 0, 4, 7]],
};

/** The faces of some solid elements, each given by its corners. */
export function* facesOf(solids: Iterable<number[]>): Generator<number[]> {
  for (const corners of solids) {
    for (const face of FACES[corners.length]) yield face.map((corner) => corners[corner]);
  }
}

/**
 * For each face, 1 if it is the only one on its corners. A face is known by its three lowest vertices, and counting
 * sorts on those keep the time linear. `faces` is gone through twice.
 */
export function loneFaces(faces: () => Iterable<number[]>, vertexCount: number): Uint8Array {
  let count = 0;
  for (const _ of faces()) count++;
  const keys = [0, 1, 2].map(() => new Uint32Array(count));
  let filled = 0;
  for (const face of faces()) {
    const sorted = face.toSorted((a, b) => a - b);
    keys.forEach((key, i) => key[filled] = sorted[i]);
    filled++;
  }

  const order = keys.reduce((items, key) => sortByKey(items, key, vertexCount), sequence(count));
  const lone = new Uint8Array(count).fill(1);
  for (let i = 1; i < count; i++) {
    if (keys.every((key) => key[order[i]] === key[order[i - 1]])) lone[order[i]] = lone[order[i - 1]] = 0;
  }
  return lone;
}
