/** The axis of the dipole or the loop whose polarisation is nearest to a field's. */
import { add, dot, norm, scale, type Vector } from "../common/vector.ts";
import type { DensePattern } from "./dense.ts";
import { sphericalFrame } from "./field.ts";

type Cells = Pick<DensePattern, "angles" | "values" | "areas">;

/** A loop's electric field has no part along its axis, and nor has a dipole's magnetic field. */
export function ringAxis({ angles, values, areas }: Cells, kind: "dipole" | "loop"): Vector {
  let moments: Vector[] = [[0, 0, 0], [0, 0, 0], [0, 0, 0]];
  areas.forEach((area, cell) => {
    const [, thetaUnit, phiUnit] = sphericalFrame(angles[2 * cell], angles[2 * cell + 1]);
    const [first, second] = kind === "loop" ? [thetaUnit, phiUnit] : [phiUnit, scale(thetaUnit, -1)];
    for (const at of [4 * cell, 4 * cell + 1]) {
      const field = add(scale(first, values[at]), scale(second, values[at + 2]));
      moments = moments.map((row, i) => add(row, scale(field, area * field[i])));
    }
  });
  // Of the axis's two ends, the one towards +z; or for a level axis, +x; or +y.
  const axis = leastEigenvector(moments), lead = [2, 0, 1].find((i) => Math.abs(axis[i]) > 1e-3)!;
  return scale(axis, Math.sign(axis[lead]));
}

/** Of a symmetric 3 × 3 matrix M with no negative eigenvalue. It is what high powers of tr M − M leave. */
function leastEigenvector(matrix: Vector[]): Vector {
  const traceOf = (rows: Vector[]): number => rows[0][0] + rows[1][1] + rows[2][2];
  const trace = traceOf(matrix);
  const identity: Vector[] = [[1, 0, 0], [0, 1, 0], [0, 0, 1]];
  let power = matrix.map((row, i) => add(identity[i], scale(row, -1 / trace)));
  for (let round = 0; round < 30; round++) {
    const rows = power.map((row) => scale(row, 1 / traceOf(power)));
    power = rows.map((row): Vector => [dot(row, rows[0]), dot(row, rows[1]), dot(row, rows[2])]);
  }
  return power.reduce((a, b) => norm(b) > norm(a) ? b : a);
}
