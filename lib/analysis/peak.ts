import type { DensePattern } from "../pattern/dense.ts";
import type { Features, Site } from "../pattern/features.ts";
import { amplitudeDb, COVERAGE_FACTOR, type Figure, figuresOf } from "../pattern/figures.ts";
import { type ErrorsAt, reaching, rmsError, scaledBy, shifted, sumOf } from "./errors.ts";
import { levelOf } from "./levels.ts";
import { highestDb, levelInDoubt, peakMoves, withPeakAnywhere } from "./peak_doubt.ts";
import type { Analysis } from "./result.ts";
import { overTotal, type Scale } from "./scale.ts";

/** The figures of the peak and its beam, and the efficiency. */
export async function peakFigures(
  pattern: DensePattern,
  features: Features,
  scaled: Promise<Scale>,
  errorsAt: ErrorsAt,
): Promise<Pick<Analysis, "figures" | "gainDbi" | "efficiency">> {
  const { top, sites } = features;
  const [scaling, moves, atSites] = await Promise.all([
    scaled,
    peakMoves(pattern, features, errorsAt),
    Promise.all(Object.values(sites).map(errorsAt)),
  ]);
  const errors = new Map(Object.keys(sites).map((site, i) => [site as Site, atSites[i] && rmsError(atSites[i])]));
  const { scale, interval, calibrated, map, hidden } = scaling, atPeak = errors.get("peak");
  const own = figuresOf(features, (site) => errors.get(site));
  const figures = atPeak === undefined ? own : withPeakAnywhere(own, pattern, features, { map, atPeak, moves });

  // The true peak may be where the error is greater, or where nothing was measured.
  const elsewhere = atPeak === undefined ? -Infinity : highestDb(levelInDoubt(pattern, map, atPeak), top);
  const rise = Math.max(elsewhere, amplitudeDb((hidden?.level ?? 0) / top));
  const greatest = (figure: Figure): Figure => rise > 0 ? reaching(figure, figure.value + rise) : figure;
  const ofTotal = overTotal(scaling), directivityDbi = shifted(greatest(figures.directivityDbi), ofTotal);
  const swamped = atPeak !== undefined && COVERAGE_FACTOR * atPeak > top;
  const found = { figures: { ...figures, directivityDbi: { ...directivityDbi, belowStray: swamped } } };
  if (!calibrated) return found;

  const efficiency: Figure = { value: scale * pattern.total / (4 * Math.PI), belowStray: false };
  const reach = sumOf(ofTotal && [-ofTotal[1], -ofTotal[0]], interval);
  return {
    ...found,
    gainDbi: shifted(greatest(levelOf(top, atPeak, scale)), interval),
    efficiency: reach ? scaledBy(efficiency, reach) : efficiency,
  };
}
