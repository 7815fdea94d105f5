/**
 * Narrow rows of triangles along two kinds of rim. No current function crosses a free rim, but a dielectric sheet's
 * current runs to within about its thickness of one, so the sheet would seem smaller than it is. And where metal ends
 * on a solid, the field on the solid's face is singular, and a coarse mesh would lose power there.
 */
import { type Edges, findEdges, inGround, sideEnd, sideLength, sideStart, triangleOf } from "./edges.ts";
import type { Material } from "./material.ts";
import type { Mesh } from "./mesh.ts";
import type { Ground } from "./model.ts";
import { splitEdges } from "./refine.ts";
import { thicknessOf } from "./slab.ts";

/** A row's width, as a share of the triangles that it is cut from. It is never under half a sheet's thickness. */
const ROW = 0.2;

/** The mesh with a row on each side of such rims. */
export function withRimRows(mesh: Mesh, materials: Material[], ground?: Ground): Mesh {
  if (!materials.some(({ passes }) => passes)) return mesh;
  const edges = findEdges(mesh), materialOf = (side: number): Material => materials[mesh.parts[triangleOf(side)]];

  const onRim = new Set<number>();
  for (let edge = 0; edge < edges.count; edge++) {
    const sides = sidesOf(edges, edge), [side] = sides;
    if (inGround(mesh, side, ground) || !needsRows(sides.map(materialOf))) continue;
    onRim.add(sideStart(mesh, side)).add(sideEnd(mesh, side));
  }

  const cuts = new Float64Array(edges.count).map((_, edge) => {
    const sides = sidesOf(edges, edge), [side] = sides;
    const [start, end] = [sideStart, sideEnd].map((vertexOf) => onRim.has(vertexOf(mesh, side)));
    if (start === end) return 0;

    const thickness = Math.max(...sides.map((own) => thicknessOf(materialOf(own).layers ?? [])));
    const share = Math.max(ROW, thickness / 2 / sideLength(mesh, side));
    return share > 0.5 ? 0 : start ? share : 1 - share;
  });
  return splitEdges(mesh, edges, cuts) ?? mesh;
}

function sidesOf({ sides, starts }: Edges, edge: number): number[] {
  return [...sides.subarray(starts[edge], starts[edge + 1])];
}

/** From the materials of an edge's triangles. */
function needsRows(meeting: Material[]): boolean {
  if (meeting.length === 1) return !!(meeting[0].layers && meeting[0].passes);
  const count = (wanted: string): number => meeting.filter(({ kind }) => kind === wanted).length;
  return count("metal") === 1 && count("solid") > 0;
}
