/**
 * Other phases that suit readings which have none. A posterior knows only the minimum that it stands in, and takes its
 * valleys to be straight. But a free antenna has a mirror twin, and can move without changing a level.
 */
import { wavenumber } from "../common/constants.ts";
import { distance, dot, subtract, type Vector, vectorAt } from "../common/vector.ts";
import { boxBounds } from "../geometry/clearance.ts";
import { turnedOnto } from "../inference/phases.ts";
import { DRAWS, Posterior } from "../inference/posterior.ts";
import { powerOf, precisionsOf, total } from "../inference/prior.ts";
import { descend } from "../inference/retrieval.ts";
import type { Learning } from "../learning/learning.ts";
import { type Component, isDiscrepancy, isSource } from "../learning/term.ts";
import { Matrix } from "../linalg/matrix.ts";
import { multiply } from "../linalg/multiply.ts";
import { ADMISSION, type Cause, type Inquiry, LARGE, PRIOR_ERROR } from "./cause.ts";
import { commonFactors, removeFactors } from "./common_factor.ts";
import { settleFaults } from "./fault.ts";

export const phase: Cause = { cheap: true, minute: true, lastResort: true, open };

/** Where a start ended: its readings, what it costs beyond the fit, its distance from it, and its sources' change. */
interface Rival {
  readings: Matrix;
  cost: number;
  distance: number;
  change: Map<Component, Matrix>;
  /** The share of its squared distance that the posterior's own error does not cover. */
  novelty: number;
}

/** With their momentum, these steps take a start's excess cost down by about 10⁵. */
const STEPS = 150;

/**
 * So many starts lie along the fit's own errors, this many times as far out, which is where its valleys lead. One that
 * ends within `covered` times those errors tells nothing new.
 */
const ALONG = { starts: 6, times: 5, covered: 2 };

/** It is prime to the number of draws, so that any few of them hold their share of the rivals. */
const SCATTER = 13;

function open(learning: Learning): Inquiry | undefined {
  if (!learning.prior.noise.groups) return undefined;
  let last: { of: Posterior<Component>; rivals: Rival[] } | undefined;
  const rivalsNow = async (): Promise<Rival[]> =>
    (last = last?.of === learning.posterior ? last : { of: learning.posterior, rivals: await rivalsOf(learning) })
      .rivals;

  return {
    async propose() {
      const [{ readings, cost }] = await rivalsNow();
      const settle = async (trial: Learning): Promise<void> => {
        await trial.adopt(trial.prior, readings);
        await trial.retune();
        await settleFaults(trial);
      };
      return { surplus: -cost - ADMISSION, admit: () => learning.attemptSettled(learning.prior, ADMISSION, settle) };
    },
    review: () => Promise.resolve(false),
    /** Each draw is the change to one rival: the more often the further off it is, and the less if it fits worse. */
    async rivals() {
      const rivals = await rivalsNow();
      // The costs are as rough as the prior is, and the more so the further apart two solutions are.
      const tolerance = ADMISSION + PRIOR_ERROR.reading * learning.count / 2;
      const chances = rivals.map(({ cost, distance, novelty }) =>
        novelty * Math.min(1, Math.exp(4 - 4 * cost / (tolerance * Math.min(1, distance / LARGE))) || 0)
      );
      const odds = rivals.map(({ distance }, k) => chances[k] * distance ** 2);
      const shares = odds.map((own, k) => chances[k] * own / total(odds) || 0);
      const chosen = Array.from({ length: DRAWS }, (_, draw) => {
        let left = ((SCATTER * draw) % DRAWS + 0.5) / DRAWS;
        return rivals[shares.findIndex((share) => (left -= share) <= 0)];
      });
      const drawsOf = (block: Component, none: Matrix): Matrix =>
        Matrix.beside(chosen.map((rival) => rival?.change.get(block) ?? none));
      return new Map([...rivals[0].change].map(([block, one]) => [block, drawsOf(block, one.copy().scale(0))]));
    },
  };
}

/** The cheapest comes first. */
async function rivalsOf(learning: Learning): Promise<Rival[]> {
  const { posterior, signal, prior: { blocks, noise: { groups, ...noise } } } = learning;
  const faults = await posterior.fitted(blocks.filter((block) => !isSource(block)));
  const own = posterior.readings.copy().add(faults, -1);

  // Levels draw an antenna to the middle of its box, so a core is no evidence against one that lies elsewhere.
  const sources = blocks.filter(isSource).map((block) => {
    const factor = block.term.name === "antenna" ? Math.max(1, signal / 4 / powerOf(block)) : 1;
    return { ...block, variances: block.variances.map((variance) => factor * variance) };
  });
  using known = await Posterior.of<Component>({ blocks: sources, noise }, own, learning.scene.view.options.signal);

  const roots = precisionsOf(noise).map(Math.sqrt);
  const levels = { readings: own.copy().scaleRows(roots), groups: groups! };
  const leaves = (readings: Matrix): Promise<Matrix> => known.leaves(readings);
  const errors = await errorsOf(posterior, own);
  const along = Matrix.beside(Array(ALONG.starts).fill(own)).add(errors, ALONG.times);
  const { moved, others } = startsOf(learning, own);
  const starts = Matrix.beside([own, ...moved, along, ...others]).scaleRows(roots);
  const { readings, costs, order } = await descend(levels, leaves, starts, STEPS);

  const whole = { owners: new Uint32Array(own.rows), count: 1 };
  const home = readings.columnRange(order.indexOf(0), 1);
  const covered = ALONG.covered * errors.norm() / Math.sqrt(errors.cols) / own.norm();
  const rivals: Rival[] = [];
  for (const [k, cost] of costs.entries()) {
    const free = order[k] > 0 && order[k] <= moved.length && isAdrift(learning);
    const end = free ? starts.columnRange(order[k], 1) : readings.columnRange(k, 1);
    const turned = turnedOnto(end, levels.readings, whole);
    const change = turned.copy().add(turnedOnto(home, levels.readings, whole), -1);
    const distance = change.norm() / turned.norm();
    rivals.push({
      readings: turnedOnto(posterior.readings, turned, groups!),
      cost: free ? 0 : cost - costs[order.indexOf(0)],
      distance,
      novelty: distance > covered ? 1 - (covered / distance) ** 2 : 0,
      change: await known.responseTo(change.scaleRows(roots.map((root) => root > 0 ? 1 / root : 0))),
    });
  }
  return rivals;
}

/**
 * Strays seem to pin an antenna down as a platform does. But their places were fitted too, so with no platform all can
 * move together at no cost, unless the phase is known from one position to another.
 */
function isAdrift({ scene, samples, prior: { blocks, noise } }: Learning): boolean {
  const unjoined = noise.groups!.count >= samples.positions.length / 3;
  return !scene.basis.model.platform && unjoined && blocks.some(({ term }) => isDiscrepancy(term));
}

/** A few draws of the error of the sources' readings, less any common factor. */
async function errorsOf(posterior: Posterior<Component>, own: Matrix): Promise<Matrix> {
  const sum = Matrix.zeros(own.rows, ALONG.starts);
  for (const [block, draws] of await posterior.errors()) {
    const some = draws.columnRange(0, ALONG.starts).copy("single");
    if (isSource(block)) await multiply(block.columns, some, { into: sum, beta: 1 });
  }
  const errors = sum.copy("double");
  return await removeFactors(errors, await commonFactors(own, errors), own);
}

/** The first search's other minima, the twin, and the antenna moved about its box. */
function startsOf(learning: Learning, own: Matrix): { moved: Matrix[]; others: Matrix[] } {
  const { others, scene: { basis: { model }, view: { inModel: { zone, positions, positionOf } } } } = learning;
  const { min, max, middle } = boxBounds(model);
  const k = wavenumber(model.frequency);

  /** exp(−jk·R) at each reading, over a path R that is made of the distances from some points. */
  const delays = (path: (range: (from: Vector) => number) => number): Float64Array =>
    Float64Array.from([...positionOf].flatMap((position) => {
      const to = vectorAt(positions, position);
      const angle = -k * path((from) => zone === "near" ? distance(from, to) : -dot(from, to));
      return [Math.cos(angle), Math.sin(angle)];
    }));
  const twin = own.adjoint().transpose().multiplyRows(delays((range) => 2 * range(middle)));
  const moved = [-1, 1].flatMap((sign) =>
    subtract(max, min).map((size, axis) => {
      const place = middle.map((x, i) => i === axis ? x + sign * Math.min(size / 4, 2 / k) : x) as unknown as Vector;
      return own.copy().multiplyRows(delays((range) => range(place) - range(middle)));
    })
  );
  return { moved, others: others ? [others, twin] : [twin] };
}
