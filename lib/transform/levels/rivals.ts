/**
 * The other fields that a scan's levels allow. Starts that agree prove nothing, since all can fall into one wrong
 * minimum. But a wrong phase leaves a misfit that is not noise, and a phase that is loosely held does not come back
 * when it is bent.
 */
import { seededRandom } from "../../common/random.ts";
import { checkpoint, type RunOptions } from "../../common/run.ts";
import { median } from "../../common/statistics.ts";
import { inner } from "../../common/vector.ts";
import { type PhaseGroups, phaseGroupsOf, turnedOnto } from "../../inference/phases.ts";
import { rowPowers, total } from "../../inference/prior.ts";
import { Matrix } from "../../linalg/matrix.ts";
import { DRAWS } from "../../pattern/error_draws.ts";
import { anglesOf } from "../../pattern/grid.ts";
import type { Bend } from "./bend.ts";
import type { Descent } from "./descent.ts";
import type { Surface } from "./surfaces.ts";

/** What the levels leave open. */
export interface Rivals {
  /** Draws of the error of the weighted readings, less one common phase. */
  errors: Matrix;
  /** The share of the readings, in amplitude, that is neither fitted nor noise. */
  unexplained: number;
  /** Whether some attempt that is far from the best fits as well. */
  ambiguous: boolean;
}

/** An attempt fits as well as the best if its misfit is within this share more, and this many times the unexplained. */
const AS_WELL = { share: 0.15, unexplained: 2 };

/** A misfit that is not noise is what is left of an error this many times as large, which the waves took up. */
const HIDDEN = 7;

/** The steps in which a draw refits its noise. */
const STEPS = 40;

/** So many bends, of this size in radians, come back for so many steps. What is left of them is held most loosely. */
const BENDS = { count: 6, size: 0.3, steps: 50 };

/** About this many such directions add up, and together they reach no further than this share of the field. */
const LOOSE = { directions: 20, most: 0.8 };

/** An attempt that is this share of the field away from the best is another antenna. */
const ANOTHER = 0.3;

/** Each draw refits other noise, from one of the attempts that fit as well as the first, and moves where that is loose. */
export async function rivalsOf(found: Descent, surfaces: Surface[], bend: Bend, run: RunOptions): Promise<Rivals> {
  const { model, readings, best } = found, random = seededRandom(2);
  const parts = surfaces.map((surface) => misfitOn(surface, found));
  const rest = total(parts.map(({ unexplained }) => unexplained)), unexplained = Math.sqrt(rest) / readings.norm();
  const powers = rowPowers(best), variances = powers.map((power) => 2 * (HIDDEN * unexplained) ** 2 * power);
  surfaces.forEach((own, i) => own.readings.forEach((at) => variances[at] += parts[i].noise * model.weights[at] ** 2));

  const misfits = found.misfits(), most = (1 + AS_WELL.share) * misfits[0] + AS_WELL.unexplained * rest;
  const good = [...misfits.keys()].filter((j) => misfits[j] <= most);
  const apart = lessBest(found.fitted.selectColumns(good), best).columnNorms();

  checkpoint(run, "Trying other phases", 0);
  const draws = found.select(Array.from({ length: DRAWS }, (_, i) => good[i % good.length]));
  draws.readings = Matrix.gaussian(readings.rows, DRAWS, random).scaleRows(variances.map(Math.sqrt)).add(draws.fitted);
  await draws.settle(STEPS);

  checkpoint(run, "Trying other phases", 0.5);
  const deviation = Math.sqrt(inner(variances, powers) / total(powers) / 2);
  const loose = await looseMoves(found, (columns) => bend(columns, BENDS.size, random), deviation);
  const moved = Array.from({ length: DRAWS }, (_, i) => {
    const own = draws.fitted.columnRange(i, 1), move = loose.columnRange(i % loose.cols, 1);
    return turnedOnto(own, turnedOnto(own, best, onePhase(best)).add(move, i < loose.cols ? 1 : -1), found.groups);
  });
  const errors = lessBest(Matrix.beside(moved), best);
  return { errors, unexplained, ambiguous: Math.max(...apart) > ANOTHER * best.norm() };
}

/**
 * Changes of the best attempt that hardly change its levels, each as large as changes them by a reading's `deviation`.
 * A refit would not find them: it takes too long to go so far, and its prior holds it back.
 */
async function looseMoves(found: Descent, bend: (columns: Matrix) => Matrix, deviation: number): Promise<Matrix> {
  const { best } = found, bent = found.select(Array(BENDS.count).fill(0));
  bent.readings = best;
  bent.gains = bent.gains.map((own) => own.map((gain) => gain / (gain + (1 - gain) / 100)));
  await bent.follow(bend(bent.fitted));
  await bent.settle(BENDS.steps);

  const moves = lessBest(bent.fitted, best), sizes = moves.columnNorms();
  const reaches = bent.misfits().map((misfit) => Math.sqrt(LOOSE.directions / misfit) * deviation);
  return moves.scaleColumns(reaches.map((reach, j) => Math.min(reach, LOOSE.most * best.norm() / sizes[j]) || 0));
}

/** Each column in the common phase of `best`, less that. */
function lessBest(all: Matrix, best: Matrix): Matrix {
  const one = onePhase(best);
  return Matrix.beside(
    Array.from({ length: all.cols }, (_, j) => turnedOnto(all.columnRange(j, 1), best, one).add(best, -1)),
  );
}

function onePhase({ rows }: Matrix): PhaseGroups {
  return phaseGroupsOf(new Uint8Array(rows));
}

/**
 * The variance of one surface's noise, and the weighted power of the misfit that is not noise. Noise is as strong at
 * most readings as at any, and is unlike from one to the next.
 */
function misfitOn({ field, readings, lattice }: Surface, found: Descent): { noise: number; unexplained: number } {
  const { weights, channels } = found.model, fitted = found.best;
  const [measured, own] = [found.turned(fitted), fitted].map((all) => rowPowers(all).map(Math.sqrt));
  const place = (i: number): number => {
    const [theta, phi] = anglesOf(field, field.positionOf[i]);
    return 1e9 * channels[readings[i]] + (lattice?.cellOf[field.positionOf[i]] ?? 360 * Math.round(100 * theta) + phi);
  };
  const places = Array.from(readings.keys(), place);
  const order = [...places.keys()].sort((a, b) => places[a] - places[b]).map((i) => readings[i]).filter((at) =>
    weights[at]
  );
  const left = order.map((at) => (measured[at] - own[at]) / weights[at]), squares = left.map((x) => x * x);

  // The median square of a Gaussian is 0.455 of its variance.
  const areas = order.map((at) => weights[at] ** 2), chance = 3 / Math.sqrt(left.length);
  const power = total(squares.map((square, i) => square * areas[i])), white = median(squares) / 0.455 * total(areas);
  const alike = total(left.map((x, i) => x * (left[i + 1] ?? 0) * areas[i]));
  const unexplained = Math.max(0, power - (1 + 2 * chance) * white, alike - chance * power);
  return { noise: 2 * (power - unexplained) / total(areas) / found.freedom.spare, unexplained };
}
