/** One figure for the error of the pattern, and what lies behind it. */
import { DEGREE } from "../common/constants.ts";
import { anglesOf } from "../pattern/grid.ts";
import { DRAWS, Posterior, whiten } from "../inference/posterior.ts";
import { deviationsOf, rowPowers, total } from "../inference/prior.ts";
import { Matrix } from "../linalg/matrix.ts";
import { multiply } from "../linalg/multiply.ts";
import { cellShares } from "../measurement/coverage.ts";
import { ADMISSION, spuriousEvidence } from "../causes/cause.ts";
import type { Learning } from "../learning/learning.ts";
import type { Scene } from "../learning/scene.ts";
import { type Component, isDiscrepancy, isSource } from "../learning/term.ts";

/** The variance of the noise, relative to the mean square of the readings over the area of the scan. */
export function noiseShare({ samples, prior: { noise } }: Pick<Learning, "samples" | "prior">): number {
  const areas = cellShares(samples).map((area, i) => noise.shape[i] < Infinity ? area : 0);
  const signal = total(rowPowers(Matrix.vector(samples.values)).map((power, i) => power * areas[i]));
  return noise.variance * total(areas) / signal;
}

/**
 * The share of the pattern's power that is a real field which the fit has called noise. A fit that may not allow for a
 * wrong model still asks whether its residual leans towards sources on or round it.
 */
export async function unexplainedShare(learning: Learning): Promise<number> {
  if (learning.scene.correct.includes("model")) return 0;
  const patches = await learning.patches();
  const leaning = patches.length > 0 && patches[0].gain > ADMISSION + Math.log(patches.length);
  return leaning ? noiseShare(learning) : 0;
}

/**
 * The share of the pattern's power that may have passed between the faults and the discrepancy, beyond what the
 * posterior allows for. Spurious evidence E can move ν coefficients by √(E/ν) of their standard deviations each.
 */
export async function confusedShare(learning: Learning): Promise<number> {
  const { posterior, signal } = learning;
  const faults = posterior.prior.blocks.filter(({ term }) => term.kind !== "source" && term.mimicked);
  const evidence = spuriousEvidence(learning);
  if (faults.length === 0 || evidence === 0) return 0;
  const errors = await posterior.errors();
  let share = 0;
  for (const block of faults) {
    const powers = rowPowers(await multiply(block.columns, errors.get(block)!.copy("single")));
    share += total(powers) / powers.length / signal * evidence /
      Math.max(learning.determined((term) => term === block.term), 1);
  }
  return share;
}

/** In power: a lobe stands about 15 dB above its first side lobe. */
const OVER_SIDE_LOBE = 32;

/**
 * The power that may lie in each direction beyond a scan's `edge`, relative to the pattern's mean. If the antenna leaves
 * clearly more of the last ring of readings than of the rest, that is the skirt of a lobe from outside the model.
 */
export async function lobeBeyond({ samples, posterior, prior, signal }: Learning, edge: number): Promise<number> {
  const own = prior.blocks.filter(({ term }) => !isDiscrepancy(term) || term.name === "strays");
  const left = rowPowers((await posterior.fitted(own)).add(posterior.readings, -1));
  const spacing = Math.sqrt(4 * Math.PI / (samples.positions.length / 3)) / DEGREE;
  const taken = [...left.keys()].filter((i) => prior.noise.shape[i] < Infinity);
  const { ring = [], rest = [] } = Object.groupBy(
    taken,
    (i) => anglesOf(samples, samples.positionOf[i])[0] > edge - spacing / 2 ? "ring" : "rest",
  );
  const [atEdge, atLarge] = [ring, rest].map((readings) => total(readings.map((i) => left[i])) / readings.length);
  const clearly = atEdge > atLarge * (2 + ADMISSION / Math.sqrt(ring.length));
  return clearly ? OVER_SIDE_LOBE * (atEdge - atLarge) / signal : 0;
}

/** A larger fit, or one with errors of position, is taken to gain from more readings as a mean of noise does. */
const MOST_WORK = 2e10;

/**
 * The factor by which `count` more positions, spread evenly, would lower the error. Half of the judged directions stand
 * in for them, with `noise` as the variance of a far-field reading, and the other half judge the result.
 */
export async function gainFromMore(
  { judged }: Scene,
  posterior: Posterior<Component>,
  { most, noise }: { most: number; noise: number },
): Promise<{ count: number; factor: number }> {
  const { rows, cols } = posterior.whitened;
  if (!posterior.circular || rows * cols * Math.min(rows, cols) > MOST_WORK) {
    return { count: most, factor: Math.SQRT1_2 };
  }

  const directions = judged.points.positions.length / 3;
  const count = Math.min(most, directions >> 1);
  const chosen = new Set(Array.from({ length: count }, (_, i) => Math.floor(i * directions / count)));
  const [measured, others] = [true, false].map((wanted) =>
    [...Array(2 * directions).keys()].filter((i) => chosen.has(i >> 1) === wanted)
  );
  const blocks = [];
  for (const block of posterior.prior.blocks) {
    const columns = isSource(block)
      ? await judged.columnsOf(block.term)
      : Matrix.zeros(2 * directions, block.columns.cols);
    blocks.push({ ...block, columns });
  }
  using far = whiten(blocks, new Float64Array(2 * directions).fill(1 / Math.sqrt(noise)));
  using columns = Matrix.stacked([posterior.whitened, far.selectRows(measured)]);
  const all = { columns, sizes: [columns.cols], variances: Float64Array.of(1), dispersion: 0 };
  const unit = { shape: new Float64Array(columns.rows).fill(1), variance: 1 };
  using after = await Posterior.of({ blocks: [all], noise: unit }, Matrix.zeros(columns.rows, 1, "double"));

  const before = Matrix.stacked(
    [...await posterior.errors()].map(([block, draws]) => draws.scaleRows(deviationsOf(block).map((size) => 1 / size))),
  );
  const judges = far.selectRows(others);
  const size = async (errors: Matrix): Promise<number> => (await multiply(judges, errors.columnRange(0, DRAWS))).norm();
  return { count, factor: Math.min(1, await size((await after.errors()).get(all)!) / await size(before)) };
}
