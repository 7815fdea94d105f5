/** The signs that a file with no end mark was cut off. */
import { distance, vectorAt } from "../../common/vector.ts";
import { counted } from "../../common/wording.ts";
import { edgeLengths, findEdges, rimSides, sideLength, sideStart } from "../../geometry/edges.ts";
import type { Mesh } from "../../geometry/mesh.ts";
import { repairMesh } from "../../geometry/repair.ts";
import type { LineReader } from "../text.ts";
import { type Place, refuseAt } from "./builder.ts";

/** So many spare vertices are enough to find one beside a rim. */
const MOST_TRIED = 200;

/** A lost face or a misread one has edges of up to this many times the longest that is left. */
const OUTSIZE = 1.5;

/** The vertices that belong to no triangle, and are not among `others`. */
export function spareVertices(mesh: Mesh, others: Iterable<number> = []): number[] {
  const used = new Uint8Array(mesh.vertices.length / 3);
  for (const vertices of [mesh.triangles, others]) for (const v of vertices) used[v] = 1;
  return used.keys().filter((v) => !used[v]).toArray();
}

/** The vertices along a mesh's rims, once its repeated vertices are merged, as x, y, z of each. */
export function rimPoints(original: Mesh): Float64Array {
  const { mesh } = repairMesh(original), sides = rimSides(findEdges(mesh));
  return Float64Array.from([...sides].flatMap((side) => vectorAt(mesh.vertices, sideStart(mesh, side))));
}

/**
 * Refuses a mesh whose `spare` vertices look like those of lost faces: they lie beside a rim, or they are the last in
 * the file and enough for a face. `endMark` is the line by which the user can vouch for the file, if there is one.
 */
export function checkSpareVertices(mesh: Mesh, spare: number[], place: Place, endMark?: string): void {
  if (spare.length === 0) return;
  const endsSpare = spare.at(-3) === mesh.vertices.length / 3 - 3;
  if (!endsSpare && !liesBesideRim(mesh, spare.slice(0, MOST_TRIED))) return;
  throw refuseAt(
    place,
    `No face uses ${counted(spare.length, "vertex", "vertices")}, so the mesh seems to be cut off.`,
    `Export or copy it again. If it is complete, remove them${
      endMark ? `, or end it with the line "${endMark}"` : ""
    }.`,
  );
}

function liesBesideRim(mesh: Mesh, vertices: number[]): boolean {
  const rim = rimPoints(mesh), reach = OUTSIZE * edgeLengths(mesh).longest;
  const points = vertices.map((v) => vectorAt(mesh.vertices, v));
  for (let i = 0; i < rim.length / 3; i++) {
    if (points.some((point) => distance(point, vectorAt(rim, i)) <= reach)) return true;
  }
  return false;
}

/**
 * For a file whose last line has no line break: refuses it if it shows a sign of being cut off there. Lost faces leave
 * vertices unused, and a node number that lost a digit makes an outsize last triangle.
 */
export function checkLastLine(mesh: Mesh, reader: LineReader): void {
  if (!reader.unterminated) return;
  const last = mesh.triangles.length - 3, longest = [0, 0];
  for (let side = 0; side < last + 3; side++) {
    longest[Number(side >= last)] = Math.max(longest[Number(side >= last)], sideLength(mesh, side));
  }
  const ends = new Set(mesh.lines?.flatMap(({ from, to }) => [from.join(), to.join()]));
  const isWhole = spareVertices(mesh).every((v) => ends.has(vectorAt(mesh.vertices, v).join()));
  if (isWhole && (last < 60 || longest[1] <= OUTSIZE * longest[0])) return;
  throw refuseAt(
    reader,
    "The file seems to be cut off in its last line.",
    "Export or copy it again. If it is complete, end it with a line break.",
  );
}
