/** The envelope correlation of each pair of ports. */
import type { DensePattern } from "../pattern/dense.ts";
import { COVERAGE_FACTOR, type Figure, withheldFigure } from "../pattern/figures.ts";
import { latticeValues } from "../pattern/lattice.ts";
import type { ScaledPort } from "./best_port.ts";
import { errorToward } from "./error_map.ts";
import { intervalOf } from "./errors.ts";
import { evenlyOver } from "./region.ts";
import type { Combination } from "./result.ts";

/** The correlations, with their intervals or the reason that they are withheld. */
export type Correlations = Pick<Combination, "envelopeCorrelation" | "envelopeIntervals"> & { withheld?: string };

/** With a greater share of the power unseen, the interval would take in most of 0 to 1. */
const MOST_HIDDEN = 0.1;

/** ρ = |∫F₁·F₂* dΩ|² / (∫|F₁|² dΩ · ∫|F₂|² dΩ), on the cells of the finest pattern. */
export function correlationsOf(ports: ScaledPort[], { lattice, areas }: DensePattern): Correlations {
  const turns = ports.map(greatestTurn);
  if (turns.includes(Infinity)) {
    return withheldCorrelations("It needs the field in all directions, and some were not measured.", ports.length);
  }

  const fields = ports.map(({ pattern }) => latticeValues(lattice!, pattern.at).map((value) => value || 0));
  const overlap = (a: Float64Array, b: Float64Array): number => {
    let re = 0, im = 0;
    for (let at = 0; at < a.length; at += 2) {
      re += areas[at >> 2] * (a[at] * b[at] + a[at + 1] * b[at + 1]);
      im += areas[at >> 2] * (a[at + 1] * b[at] - a[at] * b[at + 1]);
    }
    return Math.hypot(re, im);
  };
  const powers = fields.map((field) => overlap(field, field));
  const envelopeCorrelation = fields.map((a, i) =>
    fields.map((b, j) => i === j ? 1 : Math.min(1, overlap(a, b) ** 2 / (powers[i] * powers[j])))
  );
  if (turns.every((turn) => turn === 0)) return { envelopeCorrelation };

  // ρ is cos² of the angle between two fields, and an error turns each of them.
  const envelopeIntervals = envelopeCorrelation.map((row, i) =>
    row.map((correlation, j): [number, number] => {
      const angle = Math.acos(Math.sqrt(correlation)), reach = i === j ? 0 : turns[i] + turns[j];
      return [
        angle + reach < Math.PI / 2 ? Math.cos(angle + reach) ** 2 : 0,
        Math.cos(Math.max(0, angle - reach)) ** 2,
      ];
    })
  );
  return { envelopeCorrelation, envelopeIntervals };
}

/** In place of the correlations of `count` ports. */
export function withheldCorrelations(withheld: string, count: number): Correlations {
  const row = (i: number): number[] => Array(count).fill(NaN).with(i, 1);
  return { envelopeCorrelation: Array.from({ length: count }, (_, i) => row(i)), withheld };
}

/** The correlation of each pair of a combination's ports. */
export function pairCorrelations(combination: Combination): { pair: [string, string]; figure: Figure }[] {
  const { ports, envelopeCorrelation, envelopeIntervals, withheld } = combination;
  const figureOf = (i: number, j: number): Figure =>
    withheld?.envelope_correlation
      ? withheldFigure(withheld.envelope_correlation)
      : { value: envelopeCorrelation[i][j], interval: envelopeIntervals?.[i][j], belowStray: false };
  return ports.flatMap((first, i) =>
    ports.flatMap((second, j) => j > i ? [{ pair: [first, second], figure: figureOf(i, j) }] : [])
  );
}

/** The angle in radians by which its error could turn a port's field: asin ‖e‖/‖F‖. Infinite if too much is unknown. */
function greatestTurn({ result, pattern }: ScaledPort): number {
  const { floor, valid, errorMap, figures: { directivityDbi } } = result;
  const errors = evenlyOver({ theta: [0, floor ? 90 : 180] }).map((direction) => errorToward(result, direction) ?? 0);
  const squares = errors.reduce((sum, error) => error < Infinity ? sum + error * error : sum, 0);
  const ofError = COVERAGE_FACTOR * Math.sqrt((floor ? 2 : 4) * Math.PI * squares / errors.length / pattern.total);

  // The low end of the directivity says how much power the directions that were not measured could hold.
  const hidden = errorMap?.known ? 10 ** ((directivityDbi.value - intervalOf(directivityDbi)[0]) / 10) - 1 : 0;
  if (valid || !(hidden <= MOST_HIDDEN)) return Infinity;
  return Math.asin(Math.min(1, Math.hypot(ofError, Math.sqrt(hidden))));
}
