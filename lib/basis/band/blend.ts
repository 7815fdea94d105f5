/**
 * The basis at a frequency that was not solved. A current at a distance d from a box lags it by about k·d, so with that
 * phase taken out it changes slowly. The currents of the solved frequencies i are blended as
 *
 *     Σᵢ Σₚ wᵢₚ · exp(−j(k − kᵢ)·p·d) · Yᵢ·ΣVᴴᵢ
 *
 * with a weight w for each of a few multiples p of the distance, and for each box.
 */
import { wavenumber } from "../../common/constants.ts";
import { type Complex, distance, vectorAt } from "../../common/vector.ts";
import { middleOf } from "../../geometry/mesh.ts";
import type { Model } from "../../geometry/model.ts";
import { unknownCount, unknownsOf } from "../../geometry/unknowns.ts";
import { trianglesOf } from "../../integrals/near/triangles.ts";
import { truncatedSvd } from "../../linalg/compress.ts";
import { Matrix } from "../../linalg/matrix.ts";
import { multiply } from "../../linalg/multiply.ts";
import type { Basis } from "../basis.ts";

/** How one frequency's currents are made. */
export interface Blend {
  /** The solved frequencies that it is made of, in Hz, the nearest first. */
  from: number[];
  /** The multiples of the distance. */
  paths: number[];
  /** By box, then by solved frequency, then by path. */
  weights: Complex[][][];
  /** The estimated error of the far field, relative to it. */
  error: number;
}

/** For each box, the distance in metres from its middle to each unknown of the platform. */
export function distancesOf({ platform, ground, boxes }: Model): Float64Array[] {
  const { count, carriers } = unknownsOf(platform!, ground);
  return boxes.map(({ mesh }) => {
    const middle = middleOf(mesh.vertices), sums = new Float64Array(count), terms = new Uint32Array(count);
    for (const { surface, shares } of carriers) {
      const { centres } = trianglesOf(surface), { rwg } = surface;
      for (const { member, element } of shares ?? Array.from(terms, (_, n) => ({ member: n, element: n }))) {
        for (const t of rwg.triangles.subarray(2 * element, 2 * element + 2)) {
          sums[member] += distance(middle, vectorAt(centres, t));
          terms[member]++;
        }
      }
    }
    return sums.map((sum, n) => sum / terms[n]);
  });
}

/** Σₚ wₚ·exp(−j(k − kᵢ)·p·d) for each distance d, real and imaginary, on going `from` one frequency `to` another. */
export function delayFactors(
  distances: Float64Array,
  { from, to }: { from: number; to: number },
  paths: number[],
  weights: Complex[],
): Float64Array {
  const factors = new Float64Array(2 * distances.length);
  paths.forEach((path, p) => {
    const rate = (wavenumber(from) - wavenumber(to)) * path, [re, im] = weights[p];
    for (let n = 0; n < distances.length; n++) {
      const cos = Math.cos(rate * distances[n]), sin = Math.sin(rate * distances[n]);
      factors[2 * n] += re * cos - im * sin;
      factors[2 * n + 1] += re * sin + im * cos;
    }
  });
  return factors;
}

/** The columns of a basis that belong to each box. */
export function boxRanges({ boxes }: Model): [first: number, count: number][] {
  let next = 0;
  return boxes.map(({ rwg }) => [(next += 2 * rwg.count) - 2 * rwg.count, 2 * rwg.count]);
}

/** The basis of a model, from those of the blend's frequencies, in its order. */
export async function blendBases(model: Model, blend: Blend, solved: Basis[]): Promise<Basis> {
  const { record } = solved[0], { values, vh } = await commonExcitation(blend, solved);
  const distances = distancesOf(model), currents = Matrix.zeros(unknownCount(model), vh.rows);

  for (const [box, range] of boxRanges(model).entries()) {
    for (const [i, { platformCurrents, excitation }] of solved.entries()) {
      const step = { from: blend.from[i], to: model.frequency };
      using mix = await multiply(excitation.columnRange(...range), vh.columnRange(...range), { right: "C" });
      using part = await multiply(platformCurrents, mix);
      currents.add(part.multiplyRows(delayFactors(distances[box], step, blend.paths, blend.weights[box][i])));
    }
  }
  return {
    model,
    platformCurrents: currents.scaleColumns(values.map((value) => 1 / value)),
    excitation: vh.scaleRows(values),
    singularValues: values,
    record: { ...record, seconds: { total: 0, fill: 0 }, interpolationError: blend.error },
  };
}

/** The box currents that the solved frequencies answer to, each counted by its weight, and cut as they were. */
async function commonExcitation(blend: Blend, solved: Basis[]): Promise<{ values: Float64Array; vh: Matrix }> {
  const sizes = solved.map((_, i) => Math.hypot(...blend.weights.flatMap((box) => box[i].flat())));
  const whole = Math.hypot(...sizes);
  using stacked = Matrix.stacked(solved.map(({ excitation }, i) => excitation.copy().scale(sizes[i] / whole)));
  return await truncatedSvd(stacked, { tolerance: solved[0].record.tolerance });
}
