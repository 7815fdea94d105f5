/** The peak, the beam and the lobes of one cut. */
import { type Cut, cutInterpolator } from "./cuts.ts";
import { wrapDegrees } from "./field.ts";
import { powerOf } from "./lattice.ts";
import { widthAt } from "./lobes.ts";

/** Angles are along the cut, in degrees, and amplitudes in the field's units. */
export interface CutFeatures {
  /** The angle of the greatest amplitude, from −180° to 180°, and that amplitude. */
  peak: number;
  top: number;
  /** The peak is at an end of the cut, and may lie beyond it. */
  atEnd: boolean;
  /** The width of the beam at an amplitude; nothing if the cut does not fall so far on both sides. */
  width(level: number): number | undefined;
  /** The step between the cut's points at the peak. */
  step: number;
  /** The tops that a dip below half power parts from the beam. */
  lobes: { angle: number; level: number }[];
  amplitudeAt(angle: number): number | undefined;
}

/** A top that stands less than this ratio of amplitudes, 0.5 dB, above a dip beside it is a ripple. */
const LEAST_PROMINENCE = 1.059;

/** A top that is no more than this share above a point's amplitude is that point's, but for the file's rounding. */
const ROUNDING = 1e-6;

export function cutFeatures(cut: Cut): CutFeatures {
  const { angles, closed, values } = cut, at = cutInterpolator(cut), count = angles.length;
  const amplitudeAt = (angle: number): number | undefined => {
    const field = at(angle);
    return field && Math.sqrt(powerOf(field));
  };
  const levels = angles.map((_, i) => Math.sqrt(powerOf(values, 4 * i)));
  const levelOf = (i: number): number => closed ? levels[(i + 2 * count) % count] : levels[i] ?? NaN;
  const angleOf = (i: number): number =>
    closed
      ? angles[(i + 2 * count) % count] + 360 * Math.floor(i / count)
      : angles[Math.max(0, Math.min(count - 1, i))];

  const summitAt = (i: number): { angle: number; level: number } => {
    // Rounding flattens a top, whose middle then stands for it.
    let [from, to] = [i, i];
    while (to - from < count && levelOf(from - 1) === levels[i]) from--;
    while (to - from < count && levelOf(to + 1) === levels[i]) to++;
    const start = { angle: to - from < count ? (angleOf(from) + angleOf(to)) / 2 : 0, level: levels[i] };
    let best = start;
    for (let step = (angleOf(i + 1) - angleOf(i - 1)) / 4, round = 0; round < 12; step /= 2, round++) {
      for (const angle of [best.angle, best.angle - step, best.angle + step]) {
        const level = amplitudeAt(angle) ?? 0;
        if (level > best.level * (1 + 1e-9)) best = { angle, level };
      }
    }
    const { angle, level } = best.level > (1 + ROUNDING) * start.level ? best : start;
    return { angle: 180 - wrapDegrees(180 - angle), level };
  };

  // Of equal tops, the one nearest to the cut's zero is the beam.
  const offAxis = (i: number): number => Math.abs(wrapDegrees(angles[i] + 180) - 180 - 1e-6);
  const highest = levels.reduce(
    (best, level, i) => (level - levels[best] || offAxis(best) - offAxis(i)) > 0 ? i : best,
    0,
  );
  const { angle: peak, level: top } = summitAt(highest);

  /** The deepest dip on the way from a point to the beam or to a higher one. An end of the cut hides it. */
  const dipFrom = (i: number, side: number): number => {
    let dip = levels[i];
    for (let j = i + side; levelOf(j) <= levels[i] && (j - highest) % count !== 0; j += side) {
      dip = Math.min(dip, levelOf(j));
    }
    return dip;
  };
  const lobes = [...levels.keys()].filter((i) => {
    if (i === highest || levelOf(i - 1) >= levels[i] || levelOf(i + 1) > levels[i] || levels[i] < 1e-6 * top) {
      return false;
    }
    const dips = [-1, 1].filter((side) => closed || side * (highest - i) > 0).map((side) => dipFrom(i, side));
    return Math.max(...dips) < Math.min(Math.SQRT1_2 * top, levels[i] / LEAST_PROMINENCE);
  }).map(summitAt);

  const step = (angleOf(highest + 1) - angleOf(highest - 1)) / 2;
  const width = (level: number): number | undefined =>
    level >= top ? 0 : widthAt((angle) => amplitudeAt(peak + angle), level, step / 2);
  const atEnd = !closed && (highest === 0 || highest === count - 1);
  return { peak, top, atEnd, width, step, lobes, amplitudeAt };
}
