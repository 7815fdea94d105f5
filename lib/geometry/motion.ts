import { DEGREE } from "../common/constants.ts";
import { add, dot, scale, type Vector, vectorAt } from "../common/vector.ts";

/** The rigid motion p′ = Rz·Ry·Rx·p + offset: right-handed, about the fixed axes through the origin. */
export interface Motion {
  /** In degrees about x, y and z. */
  rotation: Vector;
  /** In metres. */
  offset: Vector;
}

/** The motion that moves nothing. */
export const AT_REST: Motion = { rotation: [0, 0, 0], offset: [0, 0, 0] };

/** The rows of Rz·Ry·Rx. */
function rotationMatrix(rotation: Vector): [Vector, Vector, Vector] {
  const [sx, sy, sz] = rotation.map((angle) => Math.sin(angle * DEGREE));
  const [cx, cy, cz] = rotation.map((angle) => Math.cos(angle * DEGREE));
  return [
    [cz * cy, cz * sy * sx - sz * cx, cz * sy * cx + sz * sx],
    [sz * cy, sz * sy * sx + cz * cx, sz * sy * cx - cz * sx],
    [-sy, cy * sx, cy * cx],
  ];
}

/** A direction, turned by the motion's rotation alone. */
export function rotateVector(motion: Motion, vector: Vector): Vector {
  const [x, y, z] = rotationMatrix(motion.rotation);
  return [dot(x, vector), dot(y, vector), dot(z, vector)];
}

/** A point, turned and then shifted. */
export function movePoint(motion: Motion, point: Vector): Vector {
  return add(rotateVector(motion, point), motion.offset);
}

/** A moved copy of x, y, z triples. */
export function movePoints(motion: Motion, points: Float64Array): Float64Array {
  const rows = rotationMatrix(motion.rotation), moved = new Float64Array(points.length);
  for (let i = 0; i < points.length / 3; i++) {
    const point = vectorAt(points, i);
    for (let axis = 0; axis < 3; axis++) moved[3 * i + axis] = dot(rows[axis], point) + motion.offset[axis];
  }
  return moved;
}

/** A turned copy of x, y, z triples that are directions, which the offset does not affect. */
export function rotateVectors(motion: Motion, vectors: Float64Array): Float64Array {
  return movePoints({ ...motion, offset: AT_REST.offset }, vectors);
}

/** The motion that undoes `motion`, in the same form. */
export function invertMotion(motion: Motion): Motion {
  // The inverse rotation is the transpose, so these rows are its columns.
  const [x, y, z] = rotationMatrix(motion.rotation);
  const cosine = Math.hypot(x[0], x[1]), pitch = Math.atan2(-x[2], cosine);
  // At a pitch of ±90° the turns about x and z are the same turn.
  const radians: Vector = cosine < 1e-8
    ? [0, pitch, Math.atan2(-y[0], y[1])]
    : [Math.atan2(y[2], z[2]), pitch, Math.atan2(x[1], x[0])];
  const turn = { ...AT_REST, rotation: scale(radians, 1 / DEGREE) };
  return { ...turn, offset: scale(rotateVector(turn, motion.offset), -1) };
}
