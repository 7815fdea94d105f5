/** What draws of a field's error do to its figures. */
import type { RunOptions } from "../common/run.ts";
import { inner } from "../common/vector.ts";
import type { DensePattern } from "../pattern/dense.ts";
import { decibels } from "../pattern/directivity.ts";
import { type Direction, sphericalPoints } from "../pattern/field.ts";
import { COVERAGE_FACTOR, type Figure } from "../pattern/figures.ts";
import { powerOf } from "../pattern/lattice.ts";
import type { Radiator } from "../pattern/radiator.ts";

/** Draws of the error, each with Re E_θ, Im E_θ, Re E_φ, Im E_φ for each direction. None if it is not known. */
export type ErrorsAt = (directions: Direction[]) => Promise<Float64Array[] | undefined>;

/** The least and the greatest that something could be. */
export type Interval = [number, number];

/** The error of a pattern's power. */
export interface PowerError {
  /** δP/P of each draw, where P = ∫|F|² dΩ. */
  relative: number[];
  /** The RMS error over the solid angle, in the field's units. */
  rms: number;
}

/** The directions that stand for an integral. They give a standard deviation to about 10 %. */
const NODES = 48;

/** Student's factor for a dozen draws is 2.2, and the nodes add a little doubt of their own. */
const FEW_DRAWS = 2.4;

/** A radiator's errors. It is asked once for all the directions that are wanted before any is awaited. */
export function errorsOf(radiator: Radiator, run: RunOptions & { levels?: boolean }): ErrorsAt {
  let batch: { angles: number[]; draws: Promise<Float64Array[]> } | undefined;
  const flush = (): Promise<Float64Array[]> => {
    const points = sphericalPoints(Float64Array.from(batch!.angles));
    batch = undefined;
    return radiator.errorsAt!(points, run);
  };
  const ask: ErrorsAt = async (directions) => {
    const { angles, draws } = batch ??= { angles: [], draws: Promise.resolve().then(flush) };
    const start = 2 * angles.length, end = 2 * angles.push(...directions.flat());
    const own = (await draws).map((draw) => draw.subarray(start, end));
    return own.length > 0 ? own : undefined;
  };
  const asked = new Map<string, ReturnType<ErrorsAt>>();
  return (directions) =>
    radiator.errorsAt && directions.length > 0
      ? asked.getOrInsertComputed(directions.join(), () => ask(directions))
      : Promise.resolve(undefined);
}

export function rms(values: ArrayLike<number>): number {
  return Math.sqrt(inner(values, values) / values.length);
}

/** The RMS length of the error's vector, over the draws and the directions. */
export function rmsError(draws: Float64Array[]): number {
  return 2 * rms(draws.map(rms));
}

/** The same for each direction by itself. */
export function rmsErrors(draws: Float64Array[]): number[] {
  const squares = new Float64Array(draws[0].length / 4);
  for (const draw of draws) for (let i = 0; i < squares.length; i++) squares[i] += powerOf(draw, 4 * i);
  return Array.from(squares, (square) => Math.sqrt(square / draws.length));
}

/** The half-width of the 95 % interval of a number, from draws of its error. */
export function reachOf(errors: number[]): number {
  return FEW_DRAWS * rms(errors);
}

/** Cells drawn evenly by weight, so that a plain mean over them is a weighted mean over all. NaN counts as zero. */
export function representativeCells(weights: Float64Array): number[] {
  const cells: number[] = [], total = positiveSum(weights);

  // The golden ratio moves each pick within its share, so that the picks do not line up in one column.
  for (let pick = 0, cell = -1, sum = 0; pick < NODES && total > 0; pick++) {
    const mark = total * (pick + (pick + 1) * 0.618034 % 1) / NODES;
    while (sum < mark && cell + 1 < weights.length) if (weights[++cell] > 0) sum += weights[cell];
    cells.push(cell);
  }
  return cells;
}

function positiveSum(weights: Float64Array): number {
  let total = 0;
  for (let cell = 0; cell < weights.length; cell++) if (weights[cell] > 0) total += weights[cell];
  return total;
}

export function directionsOf({ angles }: Pick<DensePattern, "angles">, cells: number[]): Direction[] {
  return cells.map((cell) => [angles[2 * cell], angles[2 * cell + 1]]);
}

/** δP = ∫(2·Re F*·e + |e|²) dΩ. The first term is sampled where the power is, and the second evenly. */
export async function powerError(pattern: DensePattern, errorsAt: ErrorsAt): Promise<PowerError | undefined> {
  const { areas, powers, values, total } = pattern, weights = new Float64Array(areas.length);
  const solidAngle = setJudged(weights, areas, powers), even = representativeCells(weights);
  const strong = representativeCells(multiplied(weights, powers));
  const [atStrong, atEven] = await Promise.all(
    [strong, even].map((cells) => errorsAt(directionsOf(pattern, cells))),
  );
  if (!atStrong || !atEven) return undefined;
  const relative = atStrong.map((draw, d) => {
    let linear = 0;
    strong.forEach((cell, i) => {
      for (let part = 0; part < 4; part++) linear += 2 * values[4 * cell + part] * draw[4 * i + part] / powers[cell];
    });
    return linear / strong.length + rmsError([atEven[d]]) ** 2 * solidAngle / total;
  });
  return { relative, rms: rmsError(atEven) };
}

/** Sets the areas of the cells that have a power, and gives their sum. */
function setJudged(judged: Float64Array, areas: Float64Array, powers: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < areas.length; i++) if (powers[i] >= 0) sum += judged[i] = areas[i];
  return sum;
}

function multiplied(values: Float64Array, factors: Float64Array): Float64Array {
  for (let i = 0; i < values.length; i++) values[i] *= factors[i];
  return values;
}

/** In dB, the interval of a factor of power whose relative errors are these, if they are known. */
export function factorInterval(relativeErrors: number[] | undefined): Interval | undefined {
  const reach = relativeErrors && reachOf(relativeErrors);
  return reach === undefined ? undefined : [-decibels(1 + reach), reach < 1 ? -decibels(1 - reach) : Infinity];
}

/** The interval of a sum, from those of its terms that have one. */
export function sumOf(...terms: (Interval | undefined)[]): Interval | undefined {
  const all = terms.filter((term) => term !== undefined);
  return all.length > 0 ? all.reduce((a, b) => [a[0] + b[0], a[1] + b[1]]) : undefined;
}

/** A figure in dB, with each of these intervals added to its own. */
export function shifted(figure: Figure, ...shifts: (Interval | undefined)[]): Figure {
  const shift = sumOf(...shifts);
  return figure.withheld || !shift ? figure : { ...figure, interval: sumOf(intervalOf(figure), shift) };
}

/** A ratio whose interval is widened by these numbers of dB. */
export function scaledBy(figure: Figure, [down, up]: Interval): Figure {
  const [low, high] = intervalOf(figure);
  return { ...figure, interval: [low * 10 ** (down / 10), high * 10 ** (up / 10)] };
}

/** The figure with an interval that reaches up to `high` at least. */
export function reaching(figure: Figure, high: number): Figure {
  const [low, own] = intervalOf(figure);
  return figure.withheld || !(high > own) ? figure : { ...figure, interval: [low, high] };
}

/** That of a figure with none is its value. */
export function intervalOf({ value, interval }: Figure): Interval {
  return interval ?? [value, value];
}

/** A figure with an RMS error of its own, if that is known. */
export function withError(value: number, error: number | undefined, least = -Infinity): Figure {
  if (error === undefined) return { value, belowStray: false };
  const reach = COVERAGE_FACTOR * error;
  return { value, interval: [Math.max(least, value - reach), value + reach], belowStray: false };
}
