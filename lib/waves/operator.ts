import type { Dipole } from "../geometry/model.ts";
import type { Points } from "../pattern/field.ts";
import { emptyTerms, setTerms, spreadDegrees, spreadTerms, sumDegrees } from "./degrees.ts";
import type { Truncation } from "./layout.ts";
import { angularFunctions, radialFunctions } from "./special.ts";
import { gatherRings, type Ring } from "./taps.ts";

/** The linear map from mode coefficients to readings, and its conjugate transpose. Neither stores a matrix. */
export interface ModeOperator {
  apply(coefficients: Float64Array): Float64Array;
  applyAdjoint(readings: Float64Array): Float64Array;
}

/** So many rings of one radius share the terms of each order. */
const BLOCK = 64;

/** The readings that a probe, which must be ideal for far points, takes of modes at wavenumber `k`. */
export function modeOperator(
  { degree, order }: Truncation,
  k: number,
  points: Points,
  probe?: readonly Dipole[],
): ModeOperator & { applyEach(sets: Float64Array[]): Float64Array[] } {
  const blocks = blocksOf(gatherRings(points, probe)), angular = angularFunctions(degree);
  const magnetic = blocks.some(([ring]) => ring.magnetic), size = 4 * degree * (degree + 2);
  const emptyHarmonics = (): Float64Array[] =>
    Array.from(
      { length: Math.max(0, ...new Set(blocks.map(({ length }) => length))) },
      () => new Float64Array(6 * (2 * order + 1)),
    );

  const applyEach = (sets: Float64Array[]): Float64Array[] => {
    const work = sets.map((coefficients) => ({
      kinds: [coefficients, magnetic ? quarterTurn(coefficients, 1) : coefficients],
      terms: emptyTerms(degree),
      harmonics: emptyHarmonics(),
      readings: new Float64Array(2 * points.positionOf.length),
    }));
    for (const rings of blocks) {
      const radial = radialFunctions(degree, k, rings[0].radius);
      for (let m = 0; m <= order; m++) {
        for (const { terms, kinds } of work) setTerms(terms, kinds[Number(rings[0].magnetic)], m, radial);
        for (let i = 0; i < rings.length; i++) {
          const functions = angular(m, rings[i].cos, rings[i].sin);
          for (const { terms, harmonics } of work) sumDegrees(terms, harmonics[i], m, functions, rings[i].radial);
        }
      }
      for (const { harmonics, readings } of work) rings.forEach((ring, i) => ring.read(harmonics[i], readings));
    }
    return work.map(({ readings }) => readings);
  };

  const applyAdjoint = (readings: Float64Array): Float64Array => {
    const kinds = [new Float64Array(size), new Float64Array(magnetic ? size : 0)];
    const terms = emptyTerms(degree), harmonics = emptyHarmonics();
    for (const rings of blocks) {
      const radial = radialFunctions(degree, k, rings[0].radius);
      rings.forEach((ring, i) => ring.spread(harmonics[i].fill(0), readings));
      for (let m = 0; m <= order; m++) {
        terms.fill(0);
        rings.forEach(({ cos, sin }, i) => spreadDegrees(terms, harmonics[i], m, angular(m, cos, sin)));
        spreadTerms(terms, kinds[Number(rings[0].magnetic)], m, radial);
      }
    }
    return magnetic ? quarterTurn(kinds[1], -1).map((value, at) => value + kinds[0][at]) : kinds[0];
  };
  return { apply: (coefficients) => applyEach([coefficients])[0], applyEach, applyAdjoint };
}

function blocksOf(rings: Ring[]): Ring[][] {
  const alike = Map.groupBy(rings, ({ radius, magnetic }) => `${radius?.toPrecision(12)} ${magnetic}`);
  return [...alike.values()].flatMap((own) =>
    Array.from({ length: Math.ceil(own.length / BLOCK) }, (_, i) => own.slice(BLOCK * i, BLOCK * (i + 1)))
  );
}

/** With `sign` 1, the modes whose E is these modes' ηH: te′ = −tm and tm′ = te. With −1, the inverse. */
function quarterTurn(coefficients: Float64Array, sign: 1 | -1): Float64Array {
  return coefficients.map((_, at) => (at & 2 ? sign : -sign) * coefficients[at ^ 2]);
}
