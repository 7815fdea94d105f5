/**
 * No current function crosses a free rim, but a dielectric's current runs to within about its thickness of one.
 * A narrow row of triangles along the rim keeps the sheet from seeming smaller than it is.
 */
import { findEdges, inGround, rimSides, sideEnd, sideLength, sideStart, triangleOf } from "./edges.ts";
import type { Material } from "./material.ts";
import type { Mesh } from "./mesh.ts";
import type { Ground } from "./model.ts";
import { splitEdges } from "./refine.ts";
import { thicknessOf } from "./slab.ts";

/** The row's width, as a share of the triangles that it is cut from. It is never under half the thickness. */
const ROW = 0.2;

/** The mesh with such a row along each free rim of a layered sheet that waves pass. */
export function withRimRows(mesh: Mesh, materials: Material[], ground?: Ground): Mesh {
  const thicknesses = materials.map(({ layers, passes }) => layers && passes ? thicknessOf(layers) : Infinity);
  if (!thicknesses.some(Number.isFinite)) return mesh;

  const edges = findEdges(mesh), thicknessAt = (side: number): number => thicknesses[mesh.parts[triangleOf(side)]];
  const rim = [...rimSides(edges)].filter((side) => thicknessAt(side) < Infinity && !inGround(mesh, side, ground));
  const onRim = new Set(rim.flatMap((side) => [sideStart(mesh, side), sideEnd(mesh, side)]));

  const cuts = new Float64Array(edges.count).map((_, edge) => {
    const sides = [...edges.sides.subarray(edges.starts[edge], edges.starts[edge + 1])], [side] = sides;
    const [start, end] = [sideStart, sideEnd].map((vertexOf) => onRim.has(vertexOf(mesh, side)));
    const share = Math.max(ROW, ...sides.map((own) => thicknessAt(own) / 2 / sideLength(mesh, own)));
    if (start === end || share > 0.5) return 0;
    return start ? share : 1 - share;
  });
  return splitEdges(mesh, edges, cuts) ?? mesh;
}
