/**
 * An array's excitations a, from a scan. The elements are taken to share one pattern g, which is not known either, so
 * the array alone has the far field g(u)·Σ aₙ·exp(jk·u·rₙ). That is linear in a and in g, which are fitted in turn.
 * It is carried to the readings through the box currents that radiate it, so the platform's echo is allowed for.
 */
import { respondToDipoles } from "../basis/response.ts";
import { standAlone } from "../basis/stand_alone.ts";
import { wavelength, wavenumber } from "../common/constants.ts";
import { add, dot, scale, subtract, type Vector, vectorAt } from "../common/vector.ts";
import { meanPoint } from "../geometry/foot.ts";
import { invertMotion, movePoint } from "../geometry/motion.ts";
import { sideNormal, SIDES } from "../geometry/shapes.ts";
import { dampedLeastSquares } from "../linalg/damped.ts";
import { Matrix } from "../linalg/matrix.ts";
import { multiply } from "../linalg/multiply.ts";
import { directionsFor } from "../source/alone.ts";
import { imitate } from "../basis/core.ts";
import type { Separation } from "../source/separate.ts";

/** A fit of the array. */
export interface Excitation {
  /** A column, known up to one complex factor. */
  amounts: Matrix;
  /** The weighted residual, relative to the readings. */
  misfit: number;
}

/** What the fit works with. */
interface Problem {
  /** Weighted readings × far-field readings of the array alone. */
  transfer: Matrix;
  readings: Matrix;
  /** Far-field readings × elements: exp(jk·u·rₙ). */
  phases: Matrix;
  signal?: AbortSignal;
}

/** In wavelengths. Six more sites this far from an element's middle give it the pattern of a patch or a long dipole. */
const ELEMENT_REACH = 0.12;

/** The fuller pattern could take up part of the excitations, so it must leave at most this share of the misfit. */
const WORTHWHILE = 0.8;

/** The penalty on the box currents, relative to the mean power of a reading. */
const PENALTY = 1e-7;

const MOST_ROUNDS = 40, SETTLED = 1e-4;

/** The excitations of elements at these positions, in metres in the model's frame. */
export async function fitExcitation(
  { antenna, view, readings, precisions }: Separation,
  positions: Vector[],
): Promise<Excitation> {
  const { model, turn } = standAlone(antenna), upright = invertMotion(turn), directions = directionsFor(model);
  const options = { backend: view.options.backend, signal: view.options.signal }, roots = precisions.map(Math.sqrt);
  const sites = positions.map((position) => movePoint(upright, position)), centre = meanPoint(sites);

  const count = directions.positionOf.length, phases = Matrix.zeros(count, sites.length);
  sites.forEach((site, n) => {
    const shift = scale(subtract(site, centre), wavenumber(model.frequency));
    directions.positionOf.forEach((position, i) => {
      const angle = dot(vectorAt(directions.positions, position), shift);
      phases.set(i, n, Math.cos(angle), Math.sin(angle));
    });
  });
  using box = (await imitate(model, directions, Matrix.identity(count), PENALTY, options)).copy("single");
  using transfer = await view.readingsOf({ box, platform: await multiply(view.basis.excitation, box) });
  const problem = {
    transfer: transfer.scaleRows(roots),
    readings: readings.copy("single").scaleRows(roots),
    phases,
    ...options,
  };

  const around = SIDES.map((side) => add(centre, scale(sideNormal(side), ELEMENT_REACH * wavelength(model.frequency))));
  const patterns = await respondToDipoles(model, Float64Array.from([centre, ...around].flat()), directions, options);
  const starts: Excitation[] = [];
  for (let dipole = 0; dipole < 6; dipole++) starts.push(await withPattern(problem, patterns.columnRange(dipole, 1)));
  const simple = await alternate(
    problem,
    patterns.columnRange(0, 6),
    starts.reduce((a, b) => b.misfit < a.misfit ? b : a),
  );
  const fuller = await alternate(problem, patterns, simple);
  return fuller.misfit < WORTHWHILE * simple.misfit ? fuller : simple;
}

async function alternate(problem: Problem, patterns: Matrix, start: Excitation): Promise<Excitation> {
  let best = start;
  for (let round = 0; round < MOST_ROUNDS; round++) {
    problem.signal?.throwIfAborted();
    const arrayFactor = await multiply(problem.phases, best.amounts);
    const { amounts: shares } = await leastSquares(problem, patterns.copy().multiplyRows(arrayFactor.data));
    const before = best.misfit;
    best = await withPattern(problem, await multiply(patterns, shares));
    if (best.misfit > (1 - SETTLED) * before) break;
  }
  return best;
}

function withPattern(problem: Problem, pattern: Matrix): Promise<Excitation> {
  return leastSquares(problem, problem.phases.copy().multiplyRows(pattern.column(0)));
}

/** The sum of some far fields that explains the readings best. */
async function leastSquares({ transfer, readings }: Problem, fields: Matrix): Promise<Excitation> {
  const columns = (await multiply(transfer, fields)).copy("double"), target = readings.copy("double");
  const damping = 1e-9 * columns.norm() ** 2 / columns.cols || 1;
  const { solution, residual } = await dampedLeastSquares(columns, target, damping);
  return { amounts: solution.copy("single"), misfit: residual.norm() / target.norm() };
}
