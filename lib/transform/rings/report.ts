/** Which of the faults that a scan's rings show are removed, and what they and the others leave in doubt. */
import { ADMISSION } from "../../causes/cause.ts";
import { channels } from "../../causes/channels.ts";
import { type Corrections, FAULTS } from "../../causes/list.ts";
import { percentBeside } from "../../common/wording.ts";
import type { Posterior } from "../../inference/posterior.ts";
import { rowPowers, total } from "../../inference/prior.ts";
import { Matrix } from "../../linalg/matrix.ts";
import { multiply } from "../../linalg/multiply.ts";
import { cellShares } from "../../measurement/coverage.ts";
import type { Candidate, Rings } from "./candidates.ts";
import { excessOf, OVER_UNEXPLAINED, type Search } from "./search.ts";

/** What a fault that was not removed, or not exactly, leaves in the readings. */
export interface Leftover {
  /** That of the fault that leaves the most. */
  name: keyof Corrections;
  /** Its RMS, relative to theirs. */
  size: number;
  /** What to say if it limits the result. */
  advice: string;
}

/** The faults of a scan, which reads exp(logGain)·(field + added). */
export interface RingFaults {
  corrections: Corrections;
  logGain: Matrix;
  added: Matrix;
  leftover?: Leftover;
}

/** A fault of more than this share of the readings is no small change to them. */
const LARGEST = 0.25;

const HIDDEN_IMBALANCE =
  "Most of it allows for unequal channels, which the rings do not show when the poles are weak. " +
  "Tilt the antenna so that it radiates towards a pole, or fit a model of it.";

/** The faults that are certain and `allowed` are to be removed. */
export async function reportRings(rings: Rings, search: Search, allowed: readonly string[]): Promise<RingFaults> {
  const { samples, fitted } = rings, { posterior, found, absent } = search;
  const weights = cellShares(samples).map(Math.sqrt), signal = fitted.copy().scaleRows(weights).norm();
  const shareOf = async ({ effects }: Candidate, coefficients: Matrix): Promise<number> => {
    const effect = await multiply(effects, coefficients.copy("single"));
    return effect.scaleRows(weights).norm() / Math.sqrt(coefficients.cols) / signal;
  };

  const parts: Leftover[] = [], imbalance = absent.find(({ name }) => name === "channels");
  if (imbalance && !rings.probed) {
    const unseen = Matrix.vector(Float64Array.of(unseenOf(imbalance, channels.usual, posterior), 0));
    parts.push({ name: "channels", size: await shareOf(imbalance, unseen), advice: HIDDEN_IMBALANCE });
  }

  const [logGain, added] = [0, 1].map(() => Matrix.zeros(fitted.rows, 1, "double")), corrections: Corrections = {};
  if (found.length === 0) return { corrections, logGain, added, leftover: combined(parts) };

  const unexplained = excessOf(posterior), errors = await posterior.errors();
  for (const { fault, evidence, rivals } of found) {
    const { name, kind, shapes, find } = fault, { words, remedy } = FAULTS[name], mean = posterior.mean(fault);
    const share = await shareOf(fault, mean), finding = find(mean, share);
    const explained = (await posterior.fitted([fault])).norm() ** 2;
    if (explained < unexplained || share > LARGEST) continue;

    // A small fault and a large one can leave the same residue, so the estimate allows for each that does.
    for (const [rival, coefficients] of rivals) {
      const size = await shareOf(rival, coefficients), other = FAULTS[rival.name];
      if (size > LARGEST || found.some((each) => each.fault.name === rival.name)) continue;
      const either = `${words(finding as never)} from ${other.words(rival.find(coefficients, size) as never)}`;
      parts.push({ name: rival.name, size, advice: `The rings cannot tell ${either}. ${other.remedy}` });
    }

    const doubt = await shareOf(fault, errors.get(fault)!);
    const certain = evidence > ADMISSION && explained > OVER_UNEXPLAINED * unexplained;
    if (certain && allowed.includes(name)) {
      Object.assign(corrections, { [name]: finding });
      (kind === "gain" ? logGain : added).add((await multiply(shapes, mean.copy("single"))).copy("double"));
      parts.push({ name, size: doubt, advice: `Most of it is the ${name} that the rings could not show. ${remedy}` });
    } else {
      const signs = `The rings show ${certain ? "" : "weak "}signs of ${words(finding as never)}`;
      const size = Math.hypot(share, doubt);
      parts.push({
        name,
        size,
        advice: `${signs}, which was not removed and is about ${percentBeside(size)}. ${remedy}`,
      });
    }
  }
  return { corrections, logGain, added, leftover: combined(parts) };
}

/** Independent leftovers as one, which is named for the greatest. */
export function combined(parts: Leftover[]): Leftover | undefined {
  if (parts.length === 0) return undefined;
  return { ...parts.reduce((a, b) => b.size > a.size ? b : a), size: Math.hypot(...parts.map(({ size }) => size)) };
}

/** How large a fault of one coefficient may be though it was not found: its usual size, less what the rings rule out. */
function unseenOf({ columns }: Candidate, usual: number, { prior: { noise } }: Posterior): number {
  const information = total(rowPowers(columns).map((power, i) => power / (noise.variance * noise.shape[i])));
  return (usual ** -2 + information) ** -0.5;
}
