/**
 * Passes plane waves between cells. In each direction, a target takes the sum of its sources' samples, each times a factor
 * that depends only on where that source lies. Neighbouring targets have nearly the same sources, so one small dense
 * product serves a group of them.
 */
import { timesComplex } from "../../../ffi/direct.ts";
import { ONE } from "../../common/complex.ts";
import type { Complex } from "../../common/vector.ts";
import { Matrix } from "../../linalg/matrix.ts";
import { pairsOf } from "../fast/vectors.ts";

/** A source's image in the floor has its number, plus this. */
export const IMAGE = 2 ** 30;

/** A source of some target, and the place of their factor in a direction's table. */
export type Link = readonly [source: number, factor: number];

/** Consecutive targets. */
export interface Group {
  first: number;
  count: number;
  /** How many sources they have among them, and how many of those are not images, which come last. */
  sources: number;
  direct: number;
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
  const direct = sources.filter((source) => source < IMAGE).length;
  return { first, count: targets.length, sources: sources.length, direct, runs: Uint32Array.from(runs), links };
}

/** The samples on the mirrored ring, whose sources' images they are once each component has its factor. */
export interface Images {
  samples: Matrix[];
  strengths: Complex[];
}

/**
 * Overwrites the targets' samples. Each matrix has a column for each direction. In `from` and `to`, which are the θ and
 * the φ components, a column has the `width` right-hand sides of each cell in turn. Each of the sources' needs one more
 * column, where a group's are gathered.
 */
export function exchange(
  groups: Group[],
  factors: Matrix,
  width: number,
  from: Matrix[],
  to: Matrix[],
  images?: Images,
): void {
  const length = 2 * width, table = pairsOf(factors.data);
  const block = new Float32Array(2 * groups.reduce((most, { sources, count }) => Math.max(most, sources * count), 0));
  const entries = pairsOf(block);

  /** The samples of the runs of a group's sources that lie from `base` up to `base + IMAGE`. */
  const gather = (input: Matrix, direction: number, runs: Uint32Array, base: number): Matrix => {
    const start = input.index(0, direction) - length * base, spare = input.index(0, factors.cols);
    let at = spare;
    for (let i = 0; i < runs.length; i += 2) {
      if ((runs[i] & IMAGE) !== base) continue;
      input.data.copyWithin(at, start + length * runs[i], start + length * runs[i + 1]);
      at += length * (runs[i + 1] - runs[i]);
    }
    return new Matrix(width, (at - spare) / length, input.data.subarray(spare));
  };

  for (let direction = 0; direction < factors.cols; direction++) {
    const column = direction * factors.stride;
    for (const { first, count, sources, direct, runs, links } of groups) {
      block.fill(0, 0, 2 * sources * count);
      for (let i = 0; i < links.length; i += 2) entries[links[i]] = table[column + links[i + 1]];

      const plain = new Matrix(direct, count, block, sources);
      const mirrored = sources > direct && new Matrix(sources - direct, count, block.subarray(2 * direct), sources);
      for (let component = 0; component < 2; component++) {
        const output = to[component];
        const result = new Matrix(width, count, output.data.subarray(output.index(first * width, direction)));
        if (direct === 0) result.data.fill(0, 0, length * count);
        else timesComplex(gather(from[component], direction, runs, 0), plain, "N", result, ONE, 0);
        if (!mirrored) continue;

        const samples = gather(images!.samples[component], direction, runs, IMAGE);
        timesComplex(samples, mirrored, "N", result, images!.strengths[component], 1);
      }
    }
  }
}
