/** A sphere's waves, from its readings less the faults of the range that they show. */
import type { Corrections, CorrectOptions } from "../causes/list.ts";
import { wavenumber } from "../common/constants.ts";
import { total } from "../inference/prior.ts";
import { exponential } from "../learning/learning.ts";
import { Matrix } from "../linalg/matrix.ts";
import { meanSquare } from "../measurement/coverage.ts";
import { DRAWS } from "../pattern/error_draws.ts";
import { measuredRegion } from "../pattern/extent.ts";
import type { Field } from "../pattern/field.ts";
import { detectGrid } from "../pattern/grid.ts";
import { expand, type Expansion } from "../waves/expansion.ts";
import { type Modes, powerByDegree } from "../waves/modes.ts";
import { modeOperator } from "../waves/operator.ts";
import { residueOf } from "../waves/residue.ts";
import type { SolveOptions } from "../waves/transform.ts";
import { withoutJitter } from "./jitter.ts";
import { faultsAllowed } from "./result.ts";
import { type Leftover, reportRings } from "./rings/report.ts";
import { searchRings } from "./rings/search.ts";

export interface Corrected {
  expansion: Expansion;
  corrections: Corrections;
  leftover?: Leftover;
}

/** A fault's columns rest on the antenna's field, which each round of Gauss-Newton knows better. */
const ROUNDS = 3;

/** An error under this share of the residual changes nothing. */
const SETTLED = 0.2;

/** No receiver is quieter than this share of its readings. Below it a simulation's own last terms would pass for a fault. */
const QUIETEST = 1e-4;

/** Waves cannot follow a fault's seams, so readings that they fit this well have none. */
const EXACT = QUIETEST / 1000;

/** The orders beyond ±1 that a probe such as an open waveguide has. */
const PROBE_ORDERS = 4;

export async function expandCorrected(field: Field, options: SolveOptions & CorrectOptions): Promise<Corrected> {
  const { probe, floor, unmeasured } = options, allowed = faultsAllowed(options);
  const first = await expand(field, options, DRAWS), grid = detectGrid(first.samples);
  let result: Corrected = { expansion: first, corrections: {} };
  // Zeros that are stated beyond a scan make an edge, which is no antenna's either.
  if (!grid?.fullCircle || (unmeasured && measuredRegion(first.samples, floor ? 90 : 180))) return result;
  if (first.residual < EXACT) return result;

  const samples = { ...first.samples, times: first.samples.times ?? Float64Array.from(first.samples.positionOf) };
  const again = (values: Float64Array): Promise<Expansion> =>
    expand({ ...first.samples, values }, { ...options, onWarning: undefined }, DRAWS);
  const readingsOf = ({ modes }: Expansion): Matrix =>
    Matrix.vector(modeOperator(modes, wavenumber(field.frequency ?? 0), samples, probe).apply(modes.coefficients));

  // With the log gain g and the fitted field f, y = exp(g)·f is linear about the last round as y·exp(−g₀) + g₀·f₀ = f + g·f₀.
  let logGain = Matrix.zeros(samples.positionOf.length, 1, "double"), fitted = readingsOf(first);
  const lessGain = (): Matrix => Matrix.vector(samples.values).copy().multiplyRows(exponential(logGain, -1));
  for (let round = 0; round < ROUNDS; round++) {
    const { modes: waves } = result.expansion;
    const residue = residueOf(samples, grid, round === 0 ? waves.degree : ownDegree(waves), probe ? PROBE_ORDERS : 0);
    if (residue.rings.length === 0) break;

    const linear = lessGain().add(fitted.copy().multiplyRows(logGain.data));
    const data = Matrix.vector(residue.of(linear.data as Float64Array));
    const least = QUIETEST ** 2 * 2 * grid.phis.length * meanSquare(samples);
    if (round === 0 && data.norm() ** 2 < least) break;

    const rings = { samples, grid, residue, waves, fitted, probed: probe !== undefined };
    const { corrections, leftover, ...faults } = await reportRings(
      rings,
      await searchRings(rings, data, least),
      allowed,
    );
    if (Object.keys(corrections).length === 0) {
      fitted = round > 0 ? readingsOf(first) : fitted;
      result = { expansion: first, corrections, leftover };
      break;
    }
    logGain = faults.logGain;
    result = { expansion: await again(lessGain().add(faults.added, -1).data as Float64Array), corrections, leftover };
    fitted = readingsOf(result.expansion);

    // Another round would change only what is of the second order in the faults, or what they left.
    const change = Matrix.vector(result.expansion.samples.values).copy().add(Matrix.vector(samples.values), -1);
    const share = change.norm() / fitted.norm(), { residual } = result.expansion;
    if (Math.max(share ** 2, leftover!.size) < SETTLED * residual) break;
  }
  return allowed.includes("positions") ? await withoutJitter(result, fitted, { probe, again, readingsOf }) : result;
}

/** A fault that is not yet all removed gives the waves a long, weak tail. The antenna's own end soon after its power does. */
function ownDegree(waves: Modes): number {
  const powers = powerByDegree(waves), least = 1e-4 * total(powers);
  return Math.min(waves.degree, powers.findIndex((_, n) => total(powers.subarray(n + 1)) < least) + 2);
}
