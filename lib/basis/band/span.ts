/** Which of a band's frequencies are solved. Each of the rest is interpolated, and checked on rows of its own matrix. */
import { InputError } from "../../common/errors.ts";
import { checkpoint } from "../../common/run.ts";
import type { Model } from "../../geometry/model.ts";
import { type Basis, type BasisRecord, sumOfRecords } from "../basis.ts";
import type { BasisOptions } from "../estimate.ts";
import { type Blend, distancesOf } from "./blend.ts";
import { currentsOf, type Fit, fitBlend } from "./fit.ts";
import { type Anchor, anchorOf, trialAntennas } from "./trials.ts";

/** Frequencies that share their meshes. */
export interface Span {
  /** At the highest of them. */
  model: Model;
  /** In Hz, rising. */
  frequencies: number[];
}

/** One of a band's frequencies. It was solved unless it has a blend. */
export interface Entry {
  frequency: number;
  blend?: Blend;
}

/** How a span came out. The record is that of its highest frequency, with the times of all its work. */
export interface SolvedSpan {
  entries: Entry[];
  record: BasisRecord;
}

/** The ends and the middle are solved first, and then two more, which put the check itself to the test. */
const ALWAYS_SOLVED = { unchecked: 3, all: 5 };

/** Fewer frequencies than this are all solved. */
export const FEWEST = ALWAYS_SOLVED.all + 2;

/**
 * The estimated error of an interpolated far field may be this many times the basis's tolerance. A platform that is not
 * within the closer limit after so many `solves` has echoes that last, and each further solve mends only its neighbours.
 */
const ALLOWED = { close: 3, wide: 4.5, solves: 12 };

/** The spans of some models, from the lowest. */
export function spansOf(models: Model[]): Span[] {
  const byMesh = Map.groupBy(models.toSorted((a, b) => a.frequency - b.frequency), ({ boxes }) => boxes);
  return Array.from(byMesh.values(), (those) => ({
    model: those.at(-1)!,
    frequencies: those.map(({ frequency }) => frequency),
  }));
}

/** Cuts spans into `count` in all, of nearly equal lengths. None is joined to another. */
export function divided(spans: Span[], count: number): Span[] {
  const most = spans.flatMap(({ frequencies }) => frequencies).length, pieces = spans.map(() => 1);
  if (!(Number.isInteger(count) && count >= 1 && count <= most)) {
    throw new InputError(`The band cannot be shared among ${count} parts.`, {
      remedy: `Give a whole number from 1 to ${most}, the number of its frequencies.`,
    });
  }

  for (let made = spans.length; made < count; made++) {
    const lengths = spans.map(({ frequencies }, i) => frequencies.length / pieces[i]);
    pieces[lengths.indexOf(Math.max(...lengths))]++;
  }
  return spans.flatMap(({ model, frequencies: all }, i) =>
    Array.from(Map.groupBy(all, (_, n) => Math.floor(n * pieces[i] / all.length)).values())
      .map((frequencies) => ({ model: { ...model, frequency: frequencies.at(-1)! }, frequencies }))
  );
}

/**
 * Works through a span, and calls `solve` for each frequency that needs it. The same solves give the same choices, so
 * a run that was stopped asks again for just those that it had.
 */
export async function solveSpan(
  span: Span,
  solve: (model: Model) => Promise<Basis>,
  options: BasisOptions,
): Promise<SolvedSpan> {
  const records = new Map<number, BasisRecord>(), start = performance.now();
  let solving = 0;
  const solveAt = async (frequency: number): Promise<Basis> => {
    const begun = performance.now(), basis = await solve({ ...span.model, frequency });
    records.set(frequency, basis.record);
    solving += performance.now() - begun;
    return basis;
  };

  const isWorthIt = span.model.platform && span.frequencies.length >= FEWEST;
  const blends = isWorthIt ? await interpolate(span, solveAt, options) : undefined;
  if (!blends) { for (const frequency of span.frequencies) await solveAt(frequency); }

  const top = records.get(span.model.frequency)!, interpolating = (performance.now() - start - solving) / 1000;
  return {
    entries: span.frequencies.map((frequency) => ({ frequency, blend: blends?.get(frequency) })),
    record: sumOfRecords(top, [...records.values(), { ...top, seconds: { total: interpolating, interpolating } }]),
  };
}

/**
 * A fit's bound rests on a sample of rows. So each solve is compared with the blend that it replaces, and if its error
 * was above its bound, every bound counts for that much more.
 */
async function interpolate(
  { model, frequencies }: Span,
  solveAt: (frequency: number) => Promise<Basis>,
  options: BasisOptions,
): Promise<Map<number, Blend>> {
  const trials = await trialAntennas(model, options);
  const setting = { trials, distances: distancesOf(model), options };
  const anchors: Anchor[] = [], fits = new Map<number, Fit>();

  let magnification = 1;
  const errorOf = ({ bounds }: Fit): number => magnification * Math.max(...bounds);

  // The wide limit goes first, since only the solves that it takes show whether the close one is in reach.
  for (const limit of [ALLOWED.wide, ALLOWED.close]) {
    const passes = (fit?: Fit): boolean =>
      !!fit && anchors.length >= ALWAYS_SOLVED.all &&
      errorOf(fit) <= (anchors.length < ALLOWED.solves ? limit : ALLOWED.wide) * anchors[0].record.tolerance;
    const unsettled = (): number[] =>
      frequencies.filter((each) => !passes(fits.get(each)) && !anchors.some((anchor) => anchor.frequency === each));

    for (let left = unsettled(); left.length > 0; left = unsettled()) {
      checkpoint(options, "Checking the band", 1 - left.length / frequencies.length);
      const frequency = farthest(left, anchors), isChecked = anchors.length >= ALWAYS_SOLVED.unchecked;
      const fit = isChecked ? await fitBlend({ ...model, frequency }, anchors, setting) : undefined;
      if (passes(fit)) {
        fits.set(frequency, fit!);
        continue;
      }

      using guess = fit && currentsOf(fit, frequency, anchors, setting);
      const { errors = [], ...anchor } = await anchorOf(await solveAt(frequency), trials, guess, options);
      anchors.push(anchor);
      fits.delete(frequency);
      magnification = Math.max(magnification, ...errors.map((error, box) => error / fit!.bounds[box]));
    }
  }

  const blendOf = (fit: Fit): Blend => ({
    from: fit.from,
    paths: fit.paths,
    weights: fit.weights,
    error: errorOf(fit),
  });
  return new Map(Array.from(fits, ([frequency, fit]) => [frequency, blendOf(fit)]));
}

/** Leja's choice: the largest product of distances. It starts at the top, and crowds the ends as interpolation needs. */
function farthest(candidates: number[], anchors: Anchor[]): number {
  const scores = candidates.map((each) =>
    anchors.reduce((sum, { frequency }) => sum + Math.log(Math.abs(each - frequency)), 0)
  );
  return candidates[scores.lastIndexOf(Math.max(...scores))];
}
