import { type DensePattern, patternOver } from "../pattern/dense.ts";
import { decibels } from "../pattern/directivity.ts";
import { powerAt } from "../pattern/features.ts";
import type { Figure } from "../pattern/figures.ts";
import type { Region } from "../pattern/region.ts";
import type { Height } from "../pattern/summit.ts";
import { withError } from "./errors.ts";
import { levelOf } from "./levels.ts";
import { evenlyOver, exceededPowers, regionPower, withinRows } from "./region.ts";
import type { Analysis, Combination } from "./result.ts";

/** The levels of the best port in each direction. `patterns` are the results' own, of which `finest` has most cells. */
export function bestPort(
  results: Analysis[],
  patterns: DensePattern[],
  finest: DensePattern,
  asked?: Region,
): Combination["best"] {
  const powers = patterns.map(powerAt);
  const levels = (theta: number, phi: number): number[] =>
    powers.map((power, i) => results[i].scale * power(theta, phi));
  const best: Height = (theta, phi) => Math.max(...levels(theta, phi));
  const over = (cells: DensePattern): DensePattern => ({
    ...cells,
    powers: cells.powers.map((_, i) => best(cells.angles[2 * i], cells.angles[2 * i + 1])),
  });
  const peakDbi = results.map(({ gainDbi, figures }) => gainDbi ?? figures.directivityDbi)
    .reduce((a, b) => b.value > a.value ? b : a);
  // Whichever port is best, its error is at most that of the least certain.
  const known = results.every(({ error }) => error !== undefined);
  const error = known ? Math.max(...results.map(({ error, scale }) => error! * Math.sqrt(scale))) : undefined;
  const level = (power: number): Figure => levelOf(Math.sqrt(power), error, 1);

  const region = withinRows(finest, asked), wins = results.map(() => 0);
  const inside = asked && region && regionPower(over(patternOver(finest, region)), best, region);
  if (!region || (asked && !inside)) return { peakDbi, shares: wins };
  for (const [theta, phi] of evenlyOver(region)) {
    const own = levels(theta, phi), winner = own.indexOf(Math.max(...own));
    if (winner >= 0) wins[winner]++;
  }
  const shares = wins.map((count) => count / wins.reduce((a, b) => a + b));
  const greatest = inside?.greatest.height ?? 10 ** (peakDbi.value / 10);
  const coverage = exceededPowers(best, region, greatest, inside?.least.height).map(level);
  if (!inside) return { peakDbi, shares, coverage };

  const total = over(finest).powers.reduce((sum, power, i) => sum + (finest.areas[i] * power || 0), 0);
  const figures = {
    region: asked,
    known: Math.min(...results.map((result) => result.region?.known ?? 0)),
    powerShareDb: withError(decibels(inside.integral / total), undefined),
    meanDbi: level(inside.integral / inside.solidAngle),
    minDbi: level(inside.least.height),
    maxDbi: level(inside.greatest.height),
  };
  return { peakDbi, shares, coverage, region: figures };
}
