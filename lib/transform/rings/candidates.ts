/** The faults that a scan's rings could show, as columns in the harmonics that no antenna leaves. */
import { commonFactors, removeFactors, removeMeans } from "../../causes/common_factor.ts";
import {
  type Echo,
  echoPaths,
  echoTerm,
  harmonicsAlong,
  LEAST_TURN,
  strongestEcho,
  turned,
} from "../../causes/echo.ts";
import type { ShapedFault } from "../../causes/fault.ts";
import { type Corrections, FAULTS } from "../../causes/list.ts";
import { wavenumber } from "../../common/constants.ts";
import { gainOf } from "../../inference/candidates.ts";
import type { Posterior } from "../../inference/posterior.ts";
import type { Block } from "../../inference/prior.ts";
import type { FaultTerm, FittedField } from "../../learning/term.ts";
import { Matrix } from "../../linalg/matrix.ts";
import type { Field } from "../../pattern/field.ts";
import type { Grid } from "../../pattern/grid.ts";
import type { Modes } from "../../waves/modes.ts";
import type { Residue } from "../../waves/residue.ts";

/** A scan of whole rings with its times, and the antenna as it is known so far. */
export interface Rings {
  samples: Field;
  grid: Grid;
  residue: Residue;
  waves: Modes;
  /** What those read. */
  fitted: Matrix;
  /** Whether a probe's pattern says what each channel reads. */
  probed: boolean;
}

/** A fault's columns in the residue. */
export interface Candidate extends Block {
  name: keyof Corrections;
  kind: FaultTerm["kind"];
  /** Its term's own columns, and what they add to the readings. */
  shapes: Matrix;
  effects: Matrix;
  /** What was asked of it for being the best of many, and the evidence that one coefficient for both channels has. */
  search?: { price: number; gain: number };
  find(coefficients: Matrix, share: number): unknown;
}

/** The evidence from which a fault counts in the estimate, though it is not removed. Noise gives it in about 2 % of scans. */
export const SUSPECTED = 2.5;

const SHAPED = Object.entries(FAULTS).filter(([, fault]) => "termOf" in fault) as [
  keyof Corrections,
  ShapedFault<unknown>,
][];

export async function shapedCandidates(rings: Rings): Promise<Candidate[]> {
  const { samples, fitted, waves } = rings, candidates: Candidate[] = [];
  const field = { readings: () => Promise.resolve(fitted), waves: () => Promise.resolve(waves) } as FittedField;
  for (const [name, { termOf, find }] of SHAPED) {
    const term = termOf(samples);
    if (term) candidates.push(await candidateOf(rings, name, term, await term.columnsAt(samples, field), find));
  }
  return candidates;
}

/** Whole steps of θ show roughly how far round a wall sees the antenna, and its waves then show it exactly. */
export async function echoCandidates(rings: Rings, posterior: Posterior): Promise<Candidate[]> {
  const { samples, grid, residue, waves, fitted } = rings, { shape, variance } = posterior.prior.noise;
  const scores = posterior.scores.column(0), tries = 360 / grid.thetaStep;
  let rough = { gain: 0, turn: 0 };
  for (const [turn, column] of residue.turned(fitted.data as Float64Array)) {
    let re = 0, im = 0, length = 0;
    for (let at = 0; at < column.length; at += 2) {
      re += column[at] * scores[at] + column[at + 1] * scores[at + 1];
      im += column[at] * scores[at + 1] - column[at + 1] * scores[at];
      length += (column[at] ** 2 + column[at + 1] ** 2) / (variance * shape[at >> 1]);
    }
    const gain = (re * re + im * im) / length;
    if (gain > rough.gain && Math.abs(turn) >= LEAST_TURN) rough = { gain, turn };
  }
  const paths = echoPaths(samples, waves.degree / wavenumber(waves.frequency ?? 0) || 0).filter(({ axis }) =>
    axis === "theta"
  );
  if (rough.gain < Math.log(tries) + SUSPECTED || paths.length === 0) return [];

  const harmonics = await harmonicsAlong(samples, waves, paths);
  let best: { candidate: Candidate; gain: number; echo: Echo } | undefined;
  for (let step = grid.thetaStep; step > grid.thetaStep / 20; step /= 2) {
    const middle = best?.echo.turn ?? rough.turn;
    for (const [i, path] of paths.entries()) {
      for (const turn of best ? [middle - step, middle + step] : [middle, middle - step, middle + step]) {
        const echo = { ...path, turn }, find: Candidate["find"] = (mean, share) => strongestEcho([echo], mean, share);
        const candidate = await candidateOf(rings, "echo", echoTerm([echo]), await turned(harmonics[i], turn), find);
        const { gain } = await gainOf(posterior, candidate.columns);
        if (!best || gain > best.gain) {
          best = { candidate: { ...candidate, search: { price: Math.log(tries), gain: rough.gain - 1 } }, gain, echo };
        }
      }
    }
  }
  return [best!.candidate];
}

async function candidateOf(
  { residue, fitted }: Rings,
  name: keyof Corrections,
  { kind, sizes, dispersion }: FaultTerm,
  shapes: Matrix,
  find: Candidate["find"],
): Promise<Candidate> {
  const effects = kind === "gain" ? shapes.copy().multiplyRows(fitted.data) : shapes;
  if (kind === "gain") {
    const field = fitted.copy("single"), means = await commonFactors(field, effects);
    await removeFactors(effects, means, field);
    await removeMeans(shapes, means);
  }
  const columns = Matrix.zeros(residue.rings.length, effects.cols);
  for (let j = 0; j < effects.cols; j++) columns.column(j).set(residue.of(Float64Array.from(effects.column(j))));
  const variances = new Float64Array(sizes.length);
  return { name, kind, shapes, effects, find, columns, sizes, dispersion, variances };
}
