/** How a real ground enters a multipole product, which passes the fields of images as plane waves. */
import { plus, scaled } from "../../common/complex.ts";
import { type Complex, times, type Vector } from "../../common/vector.ts";
import { indexOf } from "../../geometry/medium.ts";
import { dampedLeastSquares } from "../../linalg/damped.ts";
import { Matrix } from "../../linalg/matrix.ts";
import type { Space } from "../medium.ts";
import { type Reflection, reflectionAt, soilOf } from "./fresnel.ts";
import { reflected, wavesFor } from "./sommerfeld.ts";

/** A higher degree gains nothing: the product then differs from the matrix only by their rules of quadrature. */
const DEGREE = 6;

/** It keeps the factors small in the directions that no pair uses, where they multiply the product's own error. */
const DAMPING = 1e-6;

/**
 * The factors on the θ and the φ part of a metal floor's image, by the cosine of θ. A plane wave's own would be
 * Fresnel's, but the product needs them smooth over the whole sphere. So they are the polynomials of low degree whose
 * field is nearest to Sommerfeld's, between these pairs of points.
 */
export async function mirrorFactors(space: Space, pairs: [Vector, Vector][]): Promise<(cos: number) => Complex[]> {
  const soil = soilOf(space)!, { wavenumber: k, ground } = space, count = shapesAt([1, 0]).length;
  const columns = Matrix.zeros(4 * pairs.length, count, "double"), wanted = Matrix.zeros(columns.rows, 1, "double");

  pairs.forEach(([a, b], pair) => {
    const rho = k * Math.hypot(a[0] - b[0], a[1] - b[1]), height = k * (a[2] + b[2] - 2 * ground!.z);
    const waves = wavesFor(rho, height, indexOf(soil)), size = 4 * Math.PI * Math.hypot(rho, height);
    const field = (reflections: Reflection[]): Float64Array =>
      reflected(waves, reflections, true).map((part) => size * part / Math.sqrt(pairs.length));

    wanted.column(0).set(field(waves.map(({ q }) => reflectionAt(soil, "electric", q))), 8 * pair);
    const shapes = waves.map(({ q }) => shapesAt(q));
    for (let j = 0; j < count; j++) columns.column(j).set(field(shapes.map((own) => own[j])), 8 * pair);
  });

  const { solution } = await dampedLeastSquares(columns, wanted, DAMPING);
  return (cos) => {
    const sum = (part: number): Complex =>
      shapesAt([cos, 0]).map((shape, j) => times(shape[part], solution.get(j, 0))).reduce(plus);
    return [sum(1), scaled(sum(0), -1)];
  };
}

/** Powers of q. Straight up and down there is no plane of incidence, so there the two parts must be opposite. */
function shapesAt(q: Complex): Reflection[] {
  const powers: Complex[] = [[1, 0]];
  while (powers.length <= DEGREE) powers.push(times(powers.at(-1)!, q));
  return [
    ...powers.map((power): Reflection => [scaled(power, -1), power]),
    ...powers.slice(2).map((power, n): Reflection => {
      const difference = plus(powers[n], scaled(power, -1));
      return [difference, difference];
    }),
  ];
}
