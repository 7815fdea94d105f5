/**
 * Passes plane waves between cells. In each direction, a target takes the sum of its sources' samples, each times a factor
 * that depends only on where that source lies. Neighbouring targets have nearly the same sources, so one small dense
 * product serves a group of them.
 */
import { timesComplex } from "../../../ffi/direct.ts";
import { Matrix } from "../../linalg/matrix.ts";

/** A source of some target, and the place of their factor in a direction's table. */
export type Link = readonly [source: number, factor: number];

/** Consecutive targets. */
export interface Group {
  first: number;
  count: number;
  /** How many sources they have among them. */
  sources: number;
  /** The first source and the one after the last, for each run of those. */
  runs: Uint32Array;
  /** For each link, its place in the matrix of sources × targets, and its factor. */
  links: Uint32Array;
}

/** The group of the targets from `first` on, given the links of each. */
export function groupOf(first: number, targets: Link[][]): Group {
  const sources = [...new Set(targets.flat().map(([source]) => source))].sort((a, b) => a - b);
  const row = new Map(sources.map((source, i) => [source, i]));
  const runs = [...Map.groupBy(sources, (source, i) => source - i).values()].flatMap((
    run,
  ) => [run[0], run.at(-1)! + 1]);
  const links = new Uint32Array(2 * targets.reduce((sum, { length }) => sum + length, 0));
  let at = 0;
  targets.forEach((own, j) => {
    for (const [source, factor] of own) {
      links[at++] = row.get(source)! + j * sources.length;
      links[at++] = factor;
    }
  });
  return { first, count: targets.length, sources: sources.length, runs: Uint32Array.from(runs), links };
}

/**
 * Overwrites the targets' samples. Each matrix has a column for each direction. In `from` and `to`, which are the θ and
 * the φ components, a column has the `width` right-hand sides of each cell in turn. `from` needs one more column, where a
 * group's sources are gathered.
 */
export function exchange(groups: Group[], factors: Matrix, width: number, from: Matrix[], to: Matrix[]): void {
  const length = 2 * width, table = factors.data, gathered = from.map((samples) => samples.column(factors.cols));
  const block = new Float32Array(2 * groups.reduce((most, { sources, count }) => Math.max(most, sources * count), 0));
  for (let direction = 0; direction < factors.cols; direction++) {
    const column = factors.index(0, direction);
    for (const { first, count, sources, runs, links } of groups) {
      block.fill(0, 0, 2 * sources * count);
      for (let i = 0; i < links.length; i += 2) {
        block[2 * links[i]] = table[column + 2 * links[i + 1]];
        block[2 * links[i] + 1] = table[column + 2 * links[i + 1] + 1];
      }
      for (let component = 0; component < 2; component++) {
        const input = from[component], output = to[component], start = input.index(0, direction);
        for (let i = 0, at = input.index(0, factors.cols); i < runs.length; i += 2) {
          input.data.copyWithin(at, start + length * runs[i], start + length * runs[i + 1]);
          at += length * (runs[i + 1] - runs[i]);
        }
        const result = new Matrix(width, count, output.data.subarray(output.index(first * width, direction)));
        if (sources === 0) result.data.fill(0, 0, length * count);
        else timesComplex(new Matrix(width, sources, gathered[component]), new Matrix(sources, count, block), result);
      }
    }
  }
}
