/** Isotropic remeshing: split long edges, collapse short ones, even out the valences, and relax along the skin. */
import { add, cross, distance, dot, norm, scale, subtract, type Vector } from "../common/vector.ts";
import type { Mesh } from "../geometry/mesh.ts";
import { contour } from "./contour.ts";
import type { Face, Shell } from "./shell.ts";
import { normalAt, ontoSkin, type Solid } from "./solid.ts";

const ROUNDS = 10;

/** A closed mesh of a solid, with near-equilateral triangles whose edges are about `edge` long. */
export function meshSolid(solid: Solid, edge: number, partName: string): Mesh {
  const shell = contour(solid, Math.min(edge, solid.thinnest / 2));
  relax(shell, solid);
  for (let round = 0; round < ROUNDS; round++) {
    splitLongEdges(shell, solid, 4 / 3 * edge);
    collapseShortEdges(shell, solid, 4 / 5 * edge, 4 / 3 * edge);
    evenValences(shell, solid);
    relax(shell, solid);
  }
  for (let round = 0; round < 3; round++) relax(shell, solid);
  return shell.toMesh(partName);
}

function splitLongEdges(shell: Shell, solid: Solid, longest: number): void {
  shell.forEachEdge((a, b, c, d, faces) => {
    if (distance(shell.points[a], shell.points[b]) <= longest) return;
    const m = shell.addPoint(midpoint(shell, solid, a, b));
    shell.replace(faces, [[a, m, c], [m, b, c], [b, m, d], [m, a, d]]);
  });
}

function collapseShortEdges(shell: Shell, solid: Solid, shortest: number, longest: number): void {
  const { points, facesAt } = shell;
  shell.forEachEdge((a, b, _c, _d, faces) => {
    if (distance(points[a], points[b]) >= shortest) return;
    const aroundA = shell.neighbours(a), aroundB = shell.neighbours(b), merged = midpoint(shell, solid, a, b);
    // A third common neighbour would pinch the surface.
    if (aroundA.filter((vertex) => aroundB.includes(vertex)).length !== 2) return;
    if ([...aroundA, ...aroundB].some((vertex) => distance(points[vertex], merged) > longest)) return;
    const old = [...facesAt[a], ...facesAt[b].filter((face) => !faces.includes(face))];
    const moved = (vertex: number): number => vertex === b ? a : vertex;
    const fresh = old.filter((face) => !faces.includes(face)).map(([p, q, r]): Face => [moved(p), moved(q), moved(r)]);
    const before = points[a];
    points[a] = merged;
    if (lieFlat(shell, fresh, normalAt(solid, merged))) shell.replace(old, fresh);
    else points[a] = before;
  });
}

function evenValences(shell: Shell, solid: Solid): void {
  const valence = (vertex: number): number => shell.facesAt[vertex].length;
  shell.forEachEdge((a, b, c, d, faces) => {
    // This is the condition for the flip to lower Σ (valence − 6)².
    if (valence(a) + valence(b) - valence(c) - valence(d) <= 2 || shell.faceAlong(c, d)) return;
    const fresh: Face[] = [[a, d, c], [b, c, d]];
    if (lieFlat(shell, fresh, normalAt(solid, midpoint(shell, solid, a, b)))) shell.replace(faces, fresh);
  });
}

/** Moves each vertex along the skin towards the centre of its neighbours. */
function relax(shell: Shell, solid: Solid): void {
  shell.points.forEach((point, vertex) => {
    const neighbours = shell.neighbours(vertex);
    if (neighbours.length === 0) return;
    const centre = scale(neighbours.map((other) => shell.points[other]).reduce(add), 1 / neighbours.length);
    const normal = normalAt(solid, point);
    shell.points[vertex] = ontoSkin(solid, subtract(centre, scale(normal, dot(subtract(centre, point), normal))));
  });
}

/** Whether no face is turned far from `normal`. */
function lieFlat({ points }: Shell, faces: Face[], normal: Vector): boolean {
  return faces.every(([a, b, c]) => {
    const area = cross(subtract(points[b], points[a]), subtract(points[c], points[a]));
    return dot(area, normal) > 0.3 * norm(area);
  });
}

function midpoint({ points }: Shell, solid: Solid, a: number, b: number): Vector {
  return ontoSkin(solid, scale(add(points[a], points[b]), 0.5));
}
