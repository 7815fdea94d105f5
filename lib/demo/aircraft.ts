import type { Vector } from "../common/vector.ts";
import type { Mesh } from "../geometry/mesh.ts";
import { meshSolid } from "./contour.ts";
import type { Solid } from "./solid.ts";

/** An airliner along x, nose at +x and fin towards +z, centred on the origin. Lengths are in metres. */
export interface Aircraft {
  length: number;
  fuselageRadius: number;
  /** Of the wings, the tailplane and the fin. Keep it above 1.5 mesh edges, so that their rims are resolved. */
  wingThickness: number;
}

/** Corners as (x, distance from the axis), in fuselage lengths: leading root, leading tip, trailing tip and root. */
type Planform = readonly (readonly [number, number])[];

const WING: Planform = [[0.13, 0], [-0.1, 0.43], [-0.15, 0.43], [-0.06, 0]];
const TAILPLANE: Planform = [[-0.35, 0], [-0.435, 0.15], [-0.465, 0.15], [-0.44, 0]];
const FIN: Planform = [[-0.3, 0], [-0.425, 0.16], [-0.462, 0.16], [-0.43, 0]];

/** One closed, watertight skin of near-equilateral triangles, with edges of about `edge` metres. */
export function aircraftMesh(aircraft: Aircraft, edge: number): Mesh {
  return meshSolid(aircraftSolid(aircraft), edge, "aircraft");
}

function aircraftSolid({ length, fuselageRadius, wingThickness }: Aircraft): Solid {
  const tailRadius = Math.max(0.3 * fuselageRadius, 0.75 * wingThickness);
  const noseStart = length / 2 - 2 * fuselageRadius, taperStart = -0.15 * length, tailEnd = tailRadius - length / 2;
  const fuselage = ([x, y, z]: Vector): number => {
    const taper = Math.min(1, Math.max(0, (taperStart - x) / (taperStart - tailEnd)));
    const radius = fuselageRadius + (tailRadius - fuselageRadius) * taper * taper * (3 - 2 * taper);
    const beyond = Math.max(0, (x - noseStart) / 2, tailEnd - x);
    return Math.sqrt(beyond * beyond + y * y + z * z) - radius;
  };
  const slab = (planform: Planform, x: number, span: number, height: number): number =>
    Math.sqrt((length * outside(planform, x / length, span / length)) ** 2 + height * height) - wingThickness / 2;
  const distance = (point: Vector): number => {
    const [x, y, z] = point;
    const wings = slab(WING, x, Math.abs(y), z + 0.3 * fuselageRadius);
    const tail = blend(slab(TAILPLANE, x, Math.abs(y), z), slab(FIN, x, z, y), wingThickness / 2);
    return blend(fuselage(point), Math.min(wings, tail), wingThickness / 2);
  };
  const halfSpan = WING[1][1] * length + wingThickness, halfLength = length / 2 + wingThickness;
  return {
    distance,
    low: [-halfLength, -halfSpan, -fuselageRadius - wingThickness],
    high: [halfLength, halfSpan, FIN[1][1] * length + wingThickness],
    thinnest: wingThickness,
  };
}

/** The distance from (x, y) to a convex, anticlockwise polygon; zero inside it. */
function outside(polygon: Planform, x: number, y: number): number {
  let nearest = Infinity, inside = true;
  for (let i = 0; i < polygon.length; i++) {
    const from = polygon[i], to = polygon[(i + 1) % polygon.length];
    const ex = to[0] - from[0], ey = to[1] - from[1], px = x - from[0], py = y - from[1];
    const along = Math.min(1, Math.max(0, (px * ex + py * ey) / (ex * ex + ey * ey)));
    nearest = Math.min(nearest, (px - along * ex) ** 2 + (py - along * ey) ** 2);
    if (ex * py < ey * px) inside = false;
  }
  return inside ? 0 : Math.sqrt(nearest);
}

/** The union of two bodies, with a fillet of about `width` where they meet. */
function blend(a: number, b: number, width: number): number {
  return Math.min(a, b) - Math.max(0, width - Math.abs(a - b)) ** 2 / (4 * width);
}
