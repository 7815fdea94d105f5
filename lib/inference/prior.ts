/** The model y = Σ D_g·z_g + noise, in which each group's coefficients z_g are complex Gaussian with one variance γ_g. */
import { Matrix } from "../linalg/matrix.ts";
import type { PhaseGroups } from "./phases.ts";

/** Columns of the model, in consecutive groups. */
export interface Block {
  /** Readings × coefficients. */
  columns: Matrix;
  /** The number of columns in each group. */
  sizes: number[];
  /** γ of each group. */
  variances: Float64Array;
  /**
   * The standard deviation of log γ about its mean over the block, before the readings are seen. Zero ties the groups
   * to one variance, and Infinity leaves each free.
   */
  dispersion: number;
  /**
   * Marks a local block, of which a prior may have one: the place of each reading. Each column is then a group, with a
   * real coefficient of variance γ/2 at every place, which only the readings there feel.
   */
  owners?: Uint32Array;
}

/** Independent noise, whose variance at reading i is variance·shape[i]. */
export interface Noise {
  /** A reading with an infinite shape is left out. */
  shape: Float64Array;
  variance: number;
  /**
   * How much of a reading each counts as when the variances are learnt. Repeats at one place count as one: that they
   * agree shows that the receiver is quiet, not that the model is right.
   */
  counts?: Float64Array;
  /** Whether the variance is known, and not to be learnt. */
  known?: boolean;
  /** The variance is not learnt to be less than this. */
  least?: number;
  /** Each group of readings has an unknown phase too. The readings that are given are then turned onto the fit. */
  groups?: PhaseGroups;
}

/** All that is assumed before the readings are seen. */
export interface Prior<B extends Block = Block> {
  blocks: B[];
  noise: Noise;
}

/** A block that explains nothing, for a model that has no other that is not local. */
export function noBlock(readings: number): Block {
  return { columns: Matrix.zeros(readings, 1), sizes: [1], variances: Float64Array.of(1), dispersion: 0 };
}

/** The standard deviation of each column's coefficient. */
export function deviationsOf({ sizes, variances }: Pick<Block, "sizes" | "variances">): Float64Array {
  return Float64Array.from(sizes.flatMap((size, group) => Array(size).fill(Math.sqrt(variances[group]))));
}

/** What a block is expected to add to the mean square of a reading. */
export function powerOf({ columns, sizes, variances, owners }: Block): number {
  const squares = columns.columnNorms().map((size) => size ** 2);
  const powers = owners ? squares.map((square) => square / 2) : groupSums(sizes, squares);
  return total(powers.map((power, group) => power * variances[group])) / columns.rows;
}

/** The sum of `values` over each group. */
export function groupSums(sizes: number[], values: ArrayLike<number>): Float64Array {
  let at = 0;
  return Float64Array.from(sizes, (size) => {
    let sum = 0;
    for (const end = at + size; at < end; at++) sum += values[at];
    return sum;
  });
}

/** One over the noise's variance at each reading. */
export function precisionsOf({ shape, variance }: Noise): Float64Array {
  return shape.map((factor) => 1 / (variance * factor));
}

/** The mean of |entry|² along each row. */
export function rowPowers(matrix: Matrix): Float64Array {
  const powers = new Float64Array(matrix.rows);
  for (let j = 0; j < matrix.cols; j++) {
    const column = matrix.column(j);
    for (let i = 0; i < powers.length; i++) powers[i] += column[2 * i] ** 2 + column[2 * i + 1] ** 2;
  }
  return powers.map((power) => power / matrix.cols);
}

export function total(values: ArrayLike<number>): number {
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += values[i];
  return sum;
}
