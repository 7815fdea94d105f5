/**
 * A dipole very close to bare metal. Its image cancels all but a remnant of an electric moment along the skin, or of a
 * magnetic one across it, and the integrals' own error would swamp that remnant. But the remnant is proportional to the
 * height, and the rest of the field does not depend on it, so a higher dipole can stand for the low one.
 */
import { add, cross, dot, norm, scale, subtract, unit, type Vector } from "../common/vector.ts";
import { areaVector, triangleAt } from "./mesh.ts";
import type { Dipole } from "./model.ts";
import { distanceToTriangle } from "./proximity.ts";
import type { TriangleTree } from "./triangle_tree.ts";

/** The skin must be flat, to a fifth of the new height, for this many times that height all round. */
const FLAT_FOR = 5;

/** The dipole at `height` metres that radiates as one close over triangle `t` does, unless the skin ends or bends there. */
export function raised(source: Dipole, skin: TriangleTree, t: number, height: number): Dipole | undefined {
  const corners = triangleAt(skin.mesh, t), normal = unit(areaVector(corners));
  const above = dot(subtract(source.position, corners[0]), normal);
  const position = add(source.position, scale(normal, Math.sign(above) * height - above));

  const along = unit(subtract(corners[1], corners[0]));
  const around = [along, cross(normal, along)].flatMap((axis) =>
    [-1, 1].map((side) => add(position, scale(axis, side * FLAT_FOR * height)))
  );
  const heightOf = (point: Vector): number =>
    Math.min(...skin.near([point], 2 * height).map((near) => distanceToTriangle(point, triangleAt(skin.mesh, near))));
  if ([position, ...around].some((point) => Math.abs(heightOf(point) - height) > height / 5)) return undefined;

  const across = scale(normal, dot(source.direction, normal)), flat = subtract(source.direction, across);
  const [kept, cancelled] = source.kind === "electric" ? [across, flat] : [flat, across];
  const moment = add(kept, scale(cancelled, Math.abs(above) / height)), [re, im] = source.amplitude;
  return { ...source, position, direction: unit(moment), amplitude: [re * norm(moment), im * norm(moment)] };
}
