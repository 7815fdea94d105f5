import { range } from "d3";
import type { Vector } from "../../lib/common/vector.ts";
import type { Solid } from "./scene.tsx";

const SIDES = 72;

/** A level disc that stands for an infinite floor. */
export function floorDisc([x, y, z]: Vector, radius: number): Solid {
  const rim = range(SIDES).flatMap((i) => {
    const angle = 2 * Math.PI * i / SIDES;
    return [x + radius * Math.cos(angle), y + radius * Math.sin(angle), z];
  });
  return {
    name: "Floor",
    vertices: Float32Array.of(...rim, x, y, z),
    triangles: Uint32Array.from(range(SIDES).flatMap((i) => [SIDES, i, (i + 1) % SIDES])),
    colour: "#efe9dc",
  };
}
