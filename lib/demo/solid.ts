import { scale, subtract, type Vector } from "../common/vector.ts";

/** A smooth body, given by a function that is about the distance to its skin and negative inside. */
export interface Solid {
  distance(point: Vector): number;
  /** Opposite corners of a box that holds the body. */
  low: Vector;
  high: Vector;
  /** The thickness of its thinnest part. */
  thinnest: number;
}

/** A point of the skin close to `point`, by Newton's method along the gradient. */
export function ontoSkin(solid: Solid, point: Vector): Vector {
  for (let step = 0; step < 8; step++) {
    const height = solid.distance(point);
    if (Math.abs(height) < 1e-4 * solid.thinnest) break;
    const slope = gradient(solid, point, height);
    const steepness = Math.max(0.25, slope[0] ** 2 + slope[1] ** 2 + slope[2] ** 2);
    point = subtract(point, scale(slope, height / steepness));
  }
  return point;
}

function gradient({ distance, thinnest }: Solid, [x, y, z]: Vector, height: number): Vector {
  const h = 1e-5 * thinnest;
  const slope = (ahead: Vector): number => (distance(ahead) - height) / h;
  return [slope([x + h, y, z]), slope([x, y + h, z]), slope([x, y, z + h])];
}
