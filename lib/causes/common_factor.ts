/** A factor that is common to all readings cannot be told from the antenna, so no fault's columns may hold one. */
import { Matrix } from "../linalg/matrix.ts";
import { multiply } from "../linalg/multiply.ts";

/** The multiple of `field` that each column holds. */
export function commonFactors(field: Matrix, columns: Matrix): Promise<Matrix> {
  return multiply(field, columns, { left: "C", alpha: field.norm() ** -2 });
}

/** Takes those multiples of `field` out of `columns`, in place. */
export function removeFactors(columns: Matrix, factors: Matrix, field: Matrix): Promise<Matrix> {
  return multiply(field, factors, { into: columns, alpha: -1, beta: 1 });
}

/** The same for the shapes of a gain, in which a common factor is a constant. */
export function removeMeans(shapes: Matrix, factors: Matrix): Promise<Matrix> {
  return removeFactors(shapes, factors, Matrix.vector(new Float32Array(2 * shapes.rows).map((_, at) => 1 - at % 2)));
}
