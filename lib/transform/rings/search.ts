/** Finds the faults of a range that a scan's rings show with no model, where no antenna can take their place. */
import { ADMISSION } from "../../causes/cause.ts";
import { median } from "../../common/statistics.ts";
import { gainOf } from "../../inference/candidates.ts";
import { Posterior } from "../../inference/posterior.ts";
import { type Block, noBlock, rowPowers, total } from "../../inference/prior.ts";
import { retune } from "../../inference/retune.ts";
import type { Matrix } from "../../linalg/matrix.ts";
import type { Residue } from "../../waves/residue.ts";
import { type Candidate, echoCandidates, type Rings, shapedCandidates, SUSPECTED } from "./candidates.ts";

/** What the search found. */
export interface Search {
  posterior: Posterior;
  /** The posterior's faults. */
  found: Found[];
  /** Those of a fixed shape that were tried and not found. */
  absent: Candidate[];
}

/** One fault, with its evidence. */
export interface Found {
  fault: Candidate;
  evidence: number;
  /** The others that explain the same part of the residue, with their coefficients. */
  rivals: [Candidate, Matrix][];
}

/**
 * A fault leaves so little in the residue that whatever else is there, such as a probe that is a little off its axis,
 * can pass for a large one. So to be removed it must explain this many times the power that no fault explains and
 * that is not noise; and to be counted, as much.
 */
export const OVER_UNEXPLAINED = 10;

/** A fault with this share of the best one's evidence explains the same part of the residue. */
const ALIKE = 0.9;

/** Admits the likeliest fault while there is evidence of one in the residue, `data`. No noise is under `least`. */
export async function searchRings(rings: Rings, data: Matrix, least: number): Promise<Search> {
  const { residue } = rings, shaped = await shapedCandidates(rings);
  const none = await conditioned([], data, data, residue, least), admitted = new Map<string, Omit<Found, "fault">>();
  let posterior = none, found: Candidate[] = [];
  const isFound = (name: string): boolean => found.some((each) => each.name === name);
  while (true) {
    const echoes = isFound("echo") ? [] : await echoCandidates(rings, posterior);
    const open = [...shaped.filter(({ name }) => !isFound(name)), ...echoes];
    const gains = await Promise.all(open.map(({ columns }) => gainOf(posterior, columns)));
    const surpluses = gains.map(({ gain }, i) =>
      Math.max(gain, open[i].search?.gain ?? 0) - (open[i].search?.price ?? 0)
    );
    // A symmetric pattern's echo can look just as unequal channels do. Those are the commoner, and come first in the list.
    const [best, ...alike] = [...open.keys()].filter((i) => surpluses[i] >= ALIKE * Math.max(...surpluses));
    if (!(surpluses[best] > (posterior === none ? SUSPECTED : ADMISSION))) break;

    // An echo's turn is bent by any fault that is not yet known, so it is sought again after each.
    const tried = (i: number): Promise<Posterior> => {
      open[i].variances.fill(gains[i].variance);
      const blocks = [...found.filter(({ name }) => name !== "echo"), open[i]];
      return Posterior.of({ blocks, noise: posterior.prior.noise }, data);
    };
    const rivals: [Candidate, Matrix][] = [];
    for (const i of alike) {
      using instead = await tried(i);
      rivals.push([open[i], instead.mean(open[i])]);
    }

    using trial = await tried(best);
    const left = data.copy().add(await trial.fitted(), -1);
    // If the likeliest fault explains so little, all of them together will not explain enough.
    if (posterior === none && excessOf(trial) > (1 - 2 / OVER_UNEXPLAINED) * excessOf(none)) break;
    posterior = await retune(await conditioned(trial.prior.blocks, data, left, residue, least), { rounds: 4 });
    found = posterior.prior.blocks as Candidate[];
    admitted.set(open[best].name, { evidence: surpluses[best], rivals });
  }
  return {
    posterior,
    found: found.map((fault) => ({ fault, ...admitted.get(fault.name)! })),
    absent: shaped.filter(({ name }) => !isFound(name)),
  };
}

/**
 * The faults' posterior. The noise is that of what they leave, and is taken ring by ring: whatever grows with the field,
 * as a positioner's error does, would otherwise lean towards any fault that does too.
 */
function conditioned(
  blocks: Block[],
  data: Matrix,
  left: Matrix,
  { rings }: Residue,
  least: number,
): Promise<Posterior> {
  const powers = rowPowers(left), usual = Math.max(median(powers) / Math.LN2, least);
  const byRing = new Map(
    [...Map.groupBy(powers, (_, i) => rings[i])].map(([ring, own]) => [ring, median(own) / Math.LN2]),
  );
  const shape = Float64Array.from(rings, (ring) => Math.max(byRing.get(ring)!, usual));
  const variance = Math.max(1, total(powers.map((power, i) => power / shape[i])) / powers.length);
  return Posterior.of({
    blocks: blocks.length > 0 ? blocks : [noBlock(data.rows)],
    noise: { shape, variance, known: true },
  }, data);
}

/** The power of the residue that a posterior leaves, beyond that of white noise. */
export function excessOf({ scores, prior: { noise } }: Posterior): number {
  const powers = rowPowers(scores.columnRange(0, 1)).map((power, i) => power * (noise.variance * noise.shape[i]) ** 2);
  const white = powers.length * median(powers) / Math.LN2;
  // The sum of white noise wanders by this much too, and a weak fault is lost in that.
  return Math.max(0, total(powers) - white * (1 + 4 / Math.sqrt(powers.length)));
}
