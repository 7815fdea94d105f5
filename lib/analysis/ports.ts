/** Several ports at one frequency, taken together. */
import { InputError } from "../common/errors.ts";
import type { Complex } from "../common/vector.ts";
import type { DensePattern } from "../pattern/dense.ts";
import { decibels } from "../pattern/directivity.ts";
import { withheldFigure } from "../pattern/figures.ts";
import type { Region } from "../pattern/region.ts";
import type { AnalyseOptions } from "./analyse.ts";
import { type Best, bestPort, type ScaledPort, withheldBest } from "./best_port.ts";
import { blindness } from "./blind.ts";
import { regionView } from "./catalogue.ts";
import { correlationsOf, withheldCorrelations } from "./correlation.ts";
import { asGain, withPowers } from "./eirp.ts";
import { patternOf } from "./pattern.ts";
import { analyseSum, withheldSum, ZERO_SUM } from "./port_sum.ts";
import type { Analysis, Combination } from "./result.ts";
import { incoherence } from "./without_phase.ts";

/** How the ports at one frequency are combined. */
export interface CombineOptions extends Pick<AnalyseOptions, "coPolarisation" | "region" | "regions" | "signal"> {
  /** One for each result. They are equal by default. */
  weights?: Complex[];
  /** The band's ports that have no result at this frequency. */
  absent: string[];
}

const RELATIVE = "With no calibration, levels are the strongest port's directivity, and the others' relative to it.";

const ONE_AT_A_TIME = "The ports do not radiate together, so each has its own.";

/** Refuses weights that are not one for each port, or that are all zero. */
export function checkWeights(weights: Complex[], ports: string[]): void {
  if (weights.length === ports.length && Math.hypot(...weights.flat()) > 0 && weights.flat().every(Number.isFinite)) {
    return;
  }
  throw new InputError(`There are ${weights.length} weights for ${ports.length} ports, or the weights are all zero.`, {
    remedy: `Give one for each port, in this order: ${ports.join(", ")}.`,
  });
}

/** The name of the ports' sum or of the best of them, in brackets if one of the `ports` has it. */
export function combinedName(name: string, ports: string[]): string {
  return ports.includes(name) ? combinedName(`(${name})`, ports) : name;
}

/** The best port in each direction, the weighted sum and the envelope correlation. */
export async function combinePorts(results: Analysis[], options: CombineOptions): Promise<Combination> {
  const { region, regions, absent, weights: given = results.map((): Complex => [1, 0]) } = options;
  const names = results.map(({ port }) => port!), count = results.length;
  const [bestName, sumName] = ["best", "sum"].map((name) => combinedName(name, [...names, ...absent]));
  const size = Math.hypot(...given.flat()) || 1, weights = given.map(([re, im]): Complex => [re / size, im / size]);

  const blind = results.map(blindness).find(Boolean);
  const lacking = absent.length > 0 ? `There are no data for port ${absent.join(", ")}.` : blind;
  const patterns = blind ? [] : results.map(patternOf), ports = scaledPorts(results, patterns);
  const finest = patterns.reduce((a, b) => b.powers.length > a.powers.length ? b : a, patterns[0]);
  const powers = ports.map(({ pattern, scale }) => blind ? NaN : scale * pattern.total);

  const bestOf = (views: Analysis[]): Best => {
    const over = (own: Analysis[], region?: Region): Best =>
      lacking ? withheldBest(lacking, count, own[0]) : bestPort(scaledPorts(own, patterns), finest, region);
    const named = regions?.map((each) => {
      const { region, coverage } = over(views.map((view) => regionView(view, each.name!)), each);
      return [each.name, { region, coverage }];
    });
    return { ...over(views, region), ...named && { regions: Object.fromEntries(named) } };
  };
  const best = bestOf(results), inDbm = results.every(({ eirp }) => eirp) ? bestOf(results.map(asGain)) : undefined;
  const eirp = inDbm &&
    {
      scale: NaN,
      peakDbm: inDbm.peakDbi,
      trpDbm: withheldFigure(ONE_AT_A_TIME),
      ...withPowers(inDbm, results[0].floor),
    };

  const incoherent = lacking ?? results.map(incoherence).find(Boolean);
  const sum = incoherent ? undefined : await analyseSum(results, weights, sumName, options);
  const unrelated = blind ?? results.map(({ unseen }) => unseen?.phase).find(Boolean);
  const { withheld, ...correlations } = unrelated
    ? withheldCorrelations(unrelated, count)
    : correlationsOf(ports, finest);
  return {
    frequency: results[0].frequency,
    ports: names,
    scales: ports.map(({ scale }) => scale),
    levelsDb: powers.map((power) => decibels(power / Math.max(...powers))),
    best: {
      ...best,
      port: bestName,
      ...eirp && { eirp },
      ...!results[0].calibration && { notes: { directivity_dbi: RELATIVE } },
    },
    weights,
    sum: sum ?? withheldSum(incoherent ?? ZERO_SUM, sumName, results[0]),
    ...correlations,
    withheld: {
      ...blind && { levels_db: blind },
      ...Number.isNaN(best.shares[0]) && { shares: lacking ?? "Some of the directions were not measured." },
      ...withheld && { envelope_correlation: withheld },
      ...!sum && { sum: incoherent ?? ZERO_SUM },
    },
  };
}

/** One receiver reads every port, so with no calibration they share one scale: that of the strongest. */
function scaledPorts(results: Analysis[], patterns: DensePattern[]): ScaledPort[] {
  const scale = Math.min(...results.map((result) => result.scale));
  const [low, high] = [0, 1].map((end) =>
    Math.min(...results.map((result) => decibels(result.scale / scale) + (result.scaleInterval?.[end] ?? 0)))
  );
  const scaleInterval = low < high ? [low, high] as [number, number] : undefined;
  return results.map((result, i) => ({
    result,
    pattern: patterns[i],
    ...result.calibration ? { scale: result.scale, scaleInterval: result.scaleInterval } : { scale, scaleInterval },
  }));
}
