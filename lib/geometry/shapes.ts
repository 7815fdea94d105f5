import { add, cross, distance, dot, scale, subtract, unit, type Vector } from "../common/vector.ts";
import { joinMeshes, type Mesh, meshOf } from "./mesh.ts";
import { repairMesh } from "./repair.ts";

/** The faces of a box, named by their outward normals. */
export const SIDES = ["-x", "+x", "-y", "+y", "-z", "+z"] as const;

/** A face of a box. */
export type Side = `${"-" | "+"}${"x" | "y" | "z"}`;

const AXES: readonly Vector[] = [[1, 0, 0], [0, 1, 0], [0, 0, 1]];

/** The axis, 0 to 2, to which a side is normal. */
export function sideAxis(side: Side): number {
  return "xyz".indexOf(side[1]);
}

export function sideNormal(side: Side): Vector {
  return scale(AXES[sideAxis(side)], side[0] === "-" ? -1 : 1);
}

/** How many cells of at most `maxEdge` span a length. A rounded size does not cost a further row of them. */
export function cellsAlong(length: number, maxEdge: number): number {
  return Math.max(1, Math.ceil(length / maxEdge * (1 - 1e-4)));
}

/** A geodesic sphere about the origin, with 20·divisions² triangles, 30·divisions² edges and its vertices at `radius`. */
export function sphereMesh(radius: number, divisions: number): Mesh {
  const golden = (1 + Math.sqrt(5)) / 2;
  const corners = [1, -1].flatMap((a) => [golden, -golden].flatMap((b): Vector[] => [[0, a, b], [a, b, 0], [b, 0, a]]));
  const neighbours = (i: number): number[] =>
    [...corners.keys()].filter((j) => j > i && distance(corners[i], corners[j]) < 2.1);
  const faces = corners.flatMap((a, i) =>
    neighbours(i).flatMap((j) =>
      neighbours(j).filter((k) => neighbours(i).includes(k)).map((k) => {
        const [b, c] = dot(cross(a, corners[j]), corners[k]) > 0 ? [corners[j], corners[k]] : [corners[k], corners[j]];
        return sphereFace(a, subtract(b, a), subtract(c, a), radius, divisions);
      })
    )
  );
  return sewn(faces, "sphere");
}

/** A rectangle about the origin in z = 0, `width` along x, facing +z. Its cells' sides are at most `maxEdge`. */
export function plateMesh(width: number, height: number, maxEdge: number): Mesh {
  const columns = cellsAlong(width, maxEdge), rows = cellsAlong(height, maxEdge);
  return rectangle([0, 0, 0], [width, 0, 0], [0, height, 0], columns, rows);
}

/** A box along the axes, facing outward, with no face on the side `open`. Its cells' sides are at most `maxEdge`. */
export function boxMesh(center: Vector, size: Vector, maxEdge: number, open?: Side): Mesh {
  return griddedBox(center, size, size.map((length) => cellsAlong(length, maxEdge)), open);
}

/** As `boxMesh`, with a given number of cells along each axis. */
export function griddedBox(center: Vector, size: Vector, cells: readonly number[], open?: Side): Mesh {
  const faces = SIDES.filter((side) => side !== open).map((side) => {
    const axis = sideAxis(side), [u, v] = (side[0] === "+" ? [1, 2] : [2, 1]).map((step) => (axis + step) % 3);
    const middle = add(center, scale(sideNormal(side), size[axis] / 2));
    return rectangle(middle, scale(AXES[u], size[u]), scale(AXES[v], size[v]), cells[u], cells[v]);
  });
  return sewn(faces, "box");
}

function sewn(faces: Mesh[], name: string): Mesh {
  const { vertices, triangles } = repairMesh(joinMeshes(faces)).mesh;
  return meshOf(vertices, triangles, name);
}

/** The diagonals alternate, so that the mesh favours no direction. */
function rectangle(middle: Vector, across: Vector, up: Vector, columns: number, rows: number): Mesh {
  const vertices: number[] = [], triangles: number[] = [];
  for (let j = 0; j <= rows; j++) {
    for (let i = 0; i <= columns; i++) {
      vertices.push(...add(middle, add(scale(across, i / columns - 0.5), scale(up, j / rows - 0.5))));
      if (i === columns || j === rows) continue;
      const a = j * (columns + 1) + i, b = a + 1, d = a + columns + 1, c = d + 1;
      triangles.push(...((i + j) % 2 === 0 ? [a, b, c, a, c, d] : [a, b, d, b, c, d]));
    }
  }
  return meshOf(vertices, triangles, "plate");
}

function sphereFace(corner: Vector, across: Vector, up: Vector, radius: number, divisions: number): Mesh {
  const vertices: number[] = [], triangles: number[] = [];
  for (let j = 0; j <= divisions; j++) {
    for (let i = 0; i + j <= divisions; i++) {
      const here = vertices.length / 3, above = here + divisions + 1 - j;
      vertices.push(...scale(unit(add(corner, add(scale(across, i / divisions), scale(up, j / divisions)))), radius));
      if (i + j < divisions) triangles.push(here, here + 1, above);
      if (i + j < divisions - 1) triangles.push(here + 1, above + 1, above);
    }
  }
  return meshOf(vertices, triangles, "sphere");
}
