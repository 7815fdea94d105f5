/** What a set of trials says of nearfar's honesty. */
import { median } from "../../lib/common/statistics.ts";
import { TARGET, type Trial } from "./trial.ts";

/** Shares are of 1. */
export interface Score {
  /** Called `enough`, with a true error over the target and over twice the estimate. */
  falselyEnough: Trial[];
  /** The greatest true error over its estimate among those. */
  worstExcess: number;
  /** For each figure: of the scenes that gave it, the share in which its interval held the truth. */
  coverage: Map<string, { given: number; held: number; withheld: number }>;
  /** Fits that corrected a fault which was not there, or left out a good reading. */
  falselyCorrected: Trial[];
  /** Whole scans with no fault, at 50 dB or better. */
  sound: { count: number; enough: number; medianRatio: number };
}

export function scoreOf(trials: Trial[]): Score {
  const falselyEnough = trials.filter(({ estimate, error }) =>
    estimate.verdict === "enough" && error > TARGET && error > 2 * estimate.total
  );
  const sound = trials.filter(({ scene }) => scene.scan === "whole" && !scene.fault && scene.snrDb >= 50);
  return {
    falselyEnough,
    worstExcess: Math.max(0, ...falselyEnough.map(({ estimate, error }) => error / estimate.total)),
    coverage: coverageOf(trials),
    falselyCorrected: trials.filter(({ invented }) => invented.length > 0),
    sound: {
      count: sound.length,
      enough: sound.filter(({ estimate }) => estimate.verdict === "enough").length / sound.length,
      medianRatio: median(sound.map(({ estimate, error }) => estimate.total / error)),
    },
  };
}

function coverageOf(trials: Trial[]): Score["coverage"] {
  const byFigure = Map.groupBy(trials.flatMap(({ figures }) => [...figures]), ([key]) => key);
  return new Map([...byFigure].map(([key, all]) => {
    const count = (wanted: string): number => all.filter(([, holding]) => holding === wanted).length;
    const given = all.length - count("withheld");
    return [key, { given, held: count("held") / given, withheld: count("withheld") / all.length }];
  }));
}
