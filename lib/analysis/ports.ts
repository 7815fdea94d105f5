/** Several ports at one frequency, taken together. */
import { InputError } from "../common/errors.ts";
import type { Complex } from "../common/vector.ts";
import { decibels } from "../pattern/directivity.ts";
import type { AnalyseOptions } from "./analyse.ts";
import { bestPort, type ScaledPort, withheldBest } from "./best_port.ts";
import { blindness } from "./blind.ts";
import { correlationsOf, withheldCorrelations } from "./correlation.ts";
import { patternOf } from "./pattern.ts";
import { analyseSum, withheldSum, ZERO_SUM } from "./port_sum.ts";
import type { Analysis, Combination } from "./result.ts";

/** How the ports at one frequency are combined. */
export interface CombineOptions extends Pick<AnalyseOptions, "coPolarisation" | "region" | "signal"> {
  /** One for each result. They are equal by default. */
  weights?: Complex[];
  /** The band's ports that have no result at this frequency. */
  absent: string[];
}

const RELATIVE = "With no calibration, levels are the strongest port's directivity, and the others' relative to it.";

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
  const { region, absent, weights: given = results.map((): Complex => [1, 0]) } = options;
  const names = results.map(({ port }) => port!), count = results.length;
  const [bestName, sumName] = ["best", "sum"].map((name) => combinedName(name, [...names, ...absent]));
  const size = Math.hypot(...given.flat()) || 1, weights = given.map(([re, im]): Complex => [re / size, im / size]);

  const ports = scaledPorts(results), powers = ports.map(({ pattern, scale }) => scale * pattern.total);
  const finest = ports.map(({ pattern }) => pattern).reduce((a, b) => b.powers.length > a.powers.length ? b : a);
  const blind = results.map(blindness).find(Boolean);
  const lacking = absent.length > 0 ? `There are no data for port ${absent.join(", ")}.` : blind;

  const best = lacking ? withheldBest(lacking, count, results[0]) : bestPort(ports, finest, region);
  const sum = lacking ? undefined : await analyseSum(results, weights, sumName, options);
  const { withheld, ...correlations } = blind ? withheldCorrelations(blind, count) : correlationsOf(ports, finest);
  return {
    frequency: results[0].frequency,
    ports: names,
    scales: ports.map(({ scale }) => scale),
    levelsDb: powers.map((power) => blind ? NaN : decibels(power / Math.max(...powers))),
    best: { ...best, port: bestName, ...!results[0].calibration && { notes: { directivity_dbi: RELATIVE } } },
    weights,
    sum: sum ?? withheldSum(lacking ?? ZERO_SUM, sumName, results[0]),
    ...correlations,
    withheld: {
      ...blind && { levels_db: blind },
      ...Number.isNaN(best.shares[0]) && { shares: lacking ?? "Some of the directions were not measured." },
      ...withheld && { envelope_correlation: withheld },
      ...!sum && { sum: lacking ?? ZERO_SUM },
    },
  };
}

/** One receiver reads every port, so with no calibration they share one scale: that of the strongest. */
function scaledPorts(results: Analysis[]): ScaledPort[] {
  const scale = Math.min(...results.map((result) => result.scale));
  const [low, high] = [0, 1].map((end) =>
    Math.min(...results.map((result) => decibels(result.scale / scale) + (result.scaleInterval?.[end] ?? 0)))
  );
  const scaleInterval = low < high ? [low, high] as [number, number] : undefined;
  return results.map((result) => ({
    result,
    pattern: patternOf(result),
    ...result.calibration ? { scale: result.scale, scaleInterval: result.scaleInterval } : { scale, scaleInterval },
  }));
}
