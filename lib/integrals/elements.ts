import { add, cross, distance, scale, subtract, unit, vectorAt } from "../common/vector.ts";
import type { Spheres } from "../geometry/clusters.ts";
import type { Surface } from "../geometry/surface.ts";

/**
 * Real current distributions of one kind, packed for a kernel.
 *
 * - "rwg": the edge's ends a and b, then the free corners p and q, with (p, a, b) anticlockwise.
 * - "rotated": the same, standing for n × f. Its two triangles must be oriented alike.
 * - "dipole": a position and a moment.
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

export function elementCount({ kind, data }: Elements): number {
  return data.length / elementWidth(kind);
}

const known = new WeakMap<Surface, Elements>();

/** A surface's RWG functions, worked out once. */
export function rwgElements(surface: Surface): Elements {
  return known.getOrInsertComputed(surface, cornersOf);
}

function cornersOf({ mesh, rwg }: Surface): Elements {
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

/** A quadrature point holds its position, its weighted current and its weighted divergence. */
export const POINT = 7;

/** One point for each dipole or direction, and three on each triangle of an RWG function. */
export function quadraturePoints({ kind, data }: Elements): Float64Array {
  const points: number[] = [];
  if (isPoint(kind)) {
    for (let at = 0; at < data.length; at += 6) points.push(...data.subarray(at, at + 6), 0);
    return Float64Array.from(points);
  }
  for (let at = 0; at < data.length / 3; at += 4) {
    const a = vectorAt(data, at), b = vectorAt(data, at + 1), length = distance(a, b);
    for (const [free, sign] of [[vectorAt(data, at + 2), 1], [vectorAt(data, at + 3), -1]] as const) {
      const normal = scale(unit(cross(subtract(a, free), subtract(b, free))), sign);
      for (const corner of [a, b, free]) {
        const position = add(scale(add(add(a, b), free), 1 / 6), scale(corner, 1 / 2));
        const current = scale(subtract(position, free), sign * length / 6);
        points.push(...position, ...(kind === "rotated" ? cross(normal, current) : current), sign * length / 3);
      }
    }
  }
  return Float64Array.from(points);
}
