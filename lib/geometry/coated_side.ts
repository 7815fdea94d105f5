/** A plate has no inside, and few people know which way its normals point. So its coating is put towards the antennas. */
import { dot, subtract, type Vector } from "../common/vector.ts";
import { platformOn } from "./assemble.ts";
import { findEdges, findPieces } from "./edges.ts";
import { materialAt } from "./material.ts";
import { areaVector, type Triangle, triangleAt } from "./mesh.ts";
import type { Platform } from "./model.ts";
import { distanceToTriangle, solidAngle } from "./proximity.ts";
import type { ModelContext } from "./spec.ts";

/** The platform with each open, coated piece turned over if every antenna is behind it, and it surrounds none. */
export function withCoatingsFacing(
  platform: Platform,
  antennas: Vector[],
  { ground, onWarning }: ModelContext,
): Platform {
  const { mesh, closed, materials } = platform;
  const isOpenCoating = (t: number): boolean => {
    const { kind, layers } = materialAt(platform, t);
    return kind === "coating" && !!layers && !closed[t];
  };
  if (antennas.length === 0 || !materials || !closed.some((_, t) => isOpenCoating(t))) return platform;

  const { pieceOf } = findPieces(findEdges(mesh)), triangles = mesh.triangles.slice();
  for (const piece of Map.groupBy(closed.keys(), (t) => pieceOf[t]).values()) {
    const corners = (some: number[]): Triangle[] => some.map((t) => triangleAt(mesh, t)),
      coated = piece.filter(isOpenCoating);
    const isBehind = (antenna: Vector): boolean => {
      const gaps = corners(coated).map((own) => distanceToTriangle(antenna, own));
      const nearest = triangleAt(mesh, coated[gaps.reduce((best, gap, i) => gap < gaps[best] ? i : best, 0)]);
      const view = corners(piece).reduce((sum, own) => sum + solidAngle(antenna, own), 0);
      return dot(subtract(antenna, nearest[0]), areaVector(nearest)) < 0 && view < 2 * Math.PI;
    };
    if (coated.length === 0 || !antennas.every(isBehind)) continue;

    for (const t of piece) triangles.subarray(3 * t + 1, 3 * t + 3).reverse();
    onWarning?.(
      `The platform: turned "${mesh.partNames[mesh.parts[coated[0]]]}" over, so that its coating faces the antenna.`,
    );
  }
  return platformOn({ ...mesh, triangles }, materials, ground);
}
