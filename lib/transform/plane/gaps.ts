/** The cells of a planar scan that were not read: a guess at each, and how wrong it may be. */
import { type Complex, times } from "../../common/vector.ts";
import type { Counts } from "../../waves/fourier_series.ts";
import { powerAt } from "./bins.ts";

/** One polarisation's unread cells. */
export interface Gaps {
  cells: number[];
  /** For every cell of the scan, an error as large and as coherent as the guesses'. */
  errors: Float64Array;
  /** The greatest power on the rim of any hole that is too wide to be guessed. */
  rimPower: number;
}

/**
 * Gives each unread cell beside read ones the value that they predict for it. Cells deeper in a hole stay zero, and
 * may hold as much as its rim. So may the cells that are `padded`, which all stay zero.
 */
export function fillGaps(readings: Float64Array, read: Uint8Array, counts: Counts, padded: Set<number>): Gaps {
  const cells = [...read.keys()].filter((cell) => !read[cell]), errors = new Float64Array(readings.length);
  if (cells.length === 0) return { cells, errors, rimPower: 0 };
  const predict = predictor(readings, read, counts), guessError = errorOfGuesses(readings, read, predict);

  const guesses = readings.slice(), known = read.slice();
  let rimPower = 0;
  for (let rest = cells, depth = 0; rest.length > 0; depth++) {
    const layer = rest.map((cell) => ({ cell, ...predict(guesses, known, cell) })).filter(({ count }) => count > 0);
    for (const { cell, value, size, count } of layer) {
      const guessed = depth === 0 && !padded.has(cell), phase = Math.atan2(value[1], value[0]);
      const error = size * (guessed ? Math.min(1, guessError * 4 / count) : 1);
      if (guessed) readings.set(value, 2 * cell);
      if (depth === 1) rimPower = Math.max(rimPower, size * size);
      guesses.set([size * Math.cos(phase), size * Math.sin(phase)], 2 * cell);
      errors.set([error * Math.cos(phase), error * Math.sin(phase)], 2 * cell);
      known[cell] = 1;
    }
    rest = layer.length > 0 ? rest.filter((cell) => !known[cell]) : [];
  }
  return { cells, errors, rimPower };
}

/** The cells in blocks of zeros, with which a range pads what it did not scan. A null of the field is only a line. */
export function paddedCells(readings: Float64Array, read: Uint8Array, [columns, rows]: Counts): Set<number> {
  const zero = (cell: number): boolean => readings[2 * cell] === 0 && readings[2 * cell + 1] === 0 && read[cell] > 0;
  const padded = new Set<number>();
  for (let cell = 0; cell < columns * (rows - 1); cell++) {
    if (cell % columns === columns - 1 || !zero(cell)) continue;
    const block = [cell, cell + 1, cell + columns, cell + columns + 1];
    if (block.every(zero)) block.forEach((member) => padded.add(member));
  }
  return padded;
}

/** The mean of what the known cells beside a cell predict for it, their RMS, and their number. */
type Predictor = (values: Float64Array, known: Uint8Array, cell: number) => {
  value: Complex;
  size: number;
  count: number;
};

/** A neighbour predicts its own value, turned by the scan's mean step of phase, as a steered beam's is. */
function predictor(readings: Float64Array, read: Uint8Array, [columns]: Counts): Predictor {
  const sameLine = (a: number, b: number): boolean =>
    Math.abs(a - b) === columns || Math.floor(a / columns) === Math.floor(b / columns);
  const neighbours = [1, columns].flatMap((stride) => {
    let re = 0, im = 0;
    for (let cell = 0, next = stride; next < read.length; cell++, next++) {
      if (!sameLine(cell, next)) continue;
      re += readings[2 * cell] * readings[2 * next] + readings[2 * cell + 1] * readings[2 * next + 1];
      im += readings[2 * cell] * readings[2 * next + 1] - readings[2 * cell + 1] * readings[2 * next];
    }
    const phase = Math.atan2(im, re);
    return [1, -1].map((side) => ({
      offset: -side * stride,
      turn: [Math.cos(phase), side * Math.sin(phase)] as const,
    }));
  });

  return (values, known, cell) => {
    let re = 0, im = 0, power = 0, count = 0;
    for (const { offset, turn } of neighbours) {
      const other = cell + offset;
      if (!known[other] || !sameLine(cell, other)) continue;
      const turned = times([values[2 * other], values[2 * other + 1]], turn);
      re += turned[0];
      im += turned[1];
      power += powerAt([values], other);
      count++;
    }
    return { value: [re / count, im / count], size: Math.sqrt(power / count), count };
  };
}

/** The relative error of predicting the cells that were read from their four neighbours. */
function errorOfGuesses(readings: Float64Array, read: Uint8Array, predict: Predictor): number {
  let missed = 0, power = 0;
  read.forEach((isRead, cell) => {
    const { value, size, count } = predict(readings, read, cell);
    if (!isRead || count < 4) return;
    missed += (value[0] - readings[2 * cell]) ** 2 + (value[1] - readings[2 * cell + 1]) ** 2;
    power += size * size;
  });
  return power > 0 ? Math.sqrt(missed / power) : 1;
}
