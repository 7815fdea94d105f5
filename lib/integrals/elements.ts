import type { Spheres } from "../geometry/clusters.ts";
import type { Surface } from "../geometry/surface.ts";

/**
 * Real current distributions of one kind, packed for a kernel.
 *
 * - "rwg": the edge's ends a and b, then the free corners p and q, with (p, a, b) anticlockwise.
 * - "rotated": the same, standing for n × f. Its two triangles must be oriented alike.
 * - "dipole": a position and a unit moment.
 * - "direction": a unit direction and a polarisation; a dipole at infinity, scaled by r·exp(jkr).
 */
export interface Elements {
  kind: "rwg" | "rotated" | "dipole" | "direction";
  data: Float64Array;
}

/** Whether elements of this kind are points, rather than pairs of triangles. */
export function isPoint(kind: Elements["kind"]): boolean {
  return kind === "dipole" || kind === "direction";
}

/** How many numbers an element takes. */
export function elementWidth(kind: Elements["kind"]): number {
  return isPoint(kind) ? 6 : 12;
}

/** A surface's RWG functions. */
export function rwgElements({ mesh, rwg }: Surface): Elements {
  const data = new Float64Array(12 * rwg.count);
  const corner = (side: number, turn: number): number =>
    mesh.triangles[3 * rwg.triangles[side] + (rwg.corners[side] + turn) % 3];
  for (let n = 0; n < rwg.count; n++) {
    [corner(2 * n, 1), corner(2 * n, 2), corner(2 * n, 0), corner(2 * n + 1, 0)].forEach((vertex, slot) => {
      for (let axis = 0; axis < 3; axis++) data[12 * n + 3 * slot + axis] = mesh.vertices[3 * vertex + axis];
    });
  }
  return { kind: "rwg", data };
}

/** A sphere round each RWG function, centred on its edge. */
export function rwgSpheres({ data }: Elements): Spheres {
  const count = data.length / 12, centres = new Float64Array(3 * count), radii = new Float64Array(count);
  for (let n = 0; n < count; n++) {
    for (let axis = 0; axis < 3; axis++) centres[3 * n + axis] = (data[12 * n + axis] + data[12 * n + 3 + axis]) / 2;
    for (let at = 12 * n; at < 12 * n + 12; at += 3) {
      const x = data[at] - centres[3 * n], y = data[at + 1] - centres[3 * n + 1], z = data[at + 2] - centres[3 * n + 2];
      radii[n] = Math.max(radii[n], Math.sqrt(x * x + y * y + z * z));
    }
  }
  return { centres, radii };
}

/** A copy of the listed elements. */
export function selectElements({ kind, data }: Elements, indices: Uint32Array): Elements {
  const width = elementWidth(kind), chosen = new Float64Array(width * indices.length);
  for (let i = 0; i < indices.length; i++) {
    for (let slot = 0; slot < width; slot++) chosen[width * i + slot] = data[width * indices[i] + slot];
  }
  return { kind, data: chosen };
}
