/** The faults of a range that a scan's rings show with no model, fitted where no antenna can take their place. */
import { ADMISSION } from "../causes/cause.ts";
import { channels } from "../causes/channels.ts";
import { commonFactors, removeFactors, removeMeans } from "../causes/common_factor.ts";
import { type Echo, echoPaths, echoTerm, harmonicsAlong, LEAST_TURN, strongestEcho, turned } from "../causes/echo.ts";
import type { ShapedFault } from "../causes/fault.ts";
import { type Corrections, FAULTS } from "../causes/list.ts";
import { wavenumber } from "../common/constants.ts";
import { median } from "../common/statistics.ts";
import { percentBeside } from "../common/wording.ts";
import { gainOf } from "../inference/candidates.ts";
import { Posterior } from "../inference/posterior.ts";
import { type Block, noBlock, rowPowers, total } from "../inference/prior.ts";
import { retune } from "../inference/retune.ts";
import type { FaultTerm, FittedField } from "../learning/term.ts";
import { Matrix } from "../linalg/matrix.ts";
import { multiply } from "../linalg/multiply.ts";
import { cellShares, meanSquare } from "../measurement/coverage.ts";
import type { Field } from "../pattern/field.ts";
import type { Grid } from "../pattern/grid.ts";
import type { Modes } from "../waves/modes.ts";
import type { Residue } from "../waves/residue.ts";

/** What a fault that was not removed, or not exactly, leaves in the readings. */
export interface Leftover {
  /** Its RMS, relative to theirs. */
  size: number;
  /** What to say if it limits the result. */
  advice: string;
}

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

/** The faults of a scan, which reads exp(logGain)·(field + added). */
export interface RingFaults {
  corrections: Corrections;
  logGain: Matrix;
  added: Matrix;
  leftover?: Leftover;
}

/** A fault's columns in the residue. */
interface Candidate extends Block {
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
const SUSPECTED = 2.5;

/** No receiver is quieter than this share of its readings. Below it a simulation's own last terms would pass for a fault. */
const QUIETEST = 1e-4;

/**
 * A fault leaves so little in the residue that whatever else is there, such as a probe that is a little off its axis,
 * can pass for a large one. So to be removed it must explain this many times the power that no fault explains and
 * that is not noise; and to be counted, as much.
 */
const OVER_UNEXPLAINED = 10;

/** A fault with this share of the best one's evidence explains the same part of the residue. */
const ALIKE = 0.9;

/** A fault of more than this share of the readings is no small change to them. */
const LARGEST = 0.25;

const SHAPED = Object.entries(FAULTS).filter(([, fault]) => "termOf" in fault) as [
  keyof Corrections,
  ShapedFault<unknown>,
][];

/** `linear` are the readings, made linear in the faults about any that were found before. */
export async function ringFaults(rings: Rings, linear: Matrix, allowed: readonly string[]): Promise<RingFaults> {
  const { samples, residue, fitted } = rings, zeros = (): Matrix => Matrix.zeros(fitted.rows, 1, "double");
  const faults: RingFaults = { corrections: {}, logGain: zeros(), added: zeros() };
  const data = Matrix.vector(residue.of(linear.data as Float64Array));
  const least = QUIETEST ** 2 * 2 * rings.grid.phis.length * meanSquare(samples);
  if (data.norm() ** 2 < least) return faults;

  const shaped = await shapedCandidates(rings), none = await conditioned([], data, data, residue, least);
  let posterior = none, found: Candidate[] = [];
  const surplusOf = new Map<string, number>(), rivalsOf = new Map<string, [Candidate, Matrix][]>();
  const isFound = (name: string): boolean => found.some((each) => each.name === name);
  while (true) {
    const echoes = isFound("echo") ? [] : await echoCandidates(rings, posterior);
    const open = [...shaped.filter(({ name }) => !isFound(name)), ...echoes];
    const gains = await Promise.all(open.map(({ columns }) => gainOf(posterior, columns)));
    const surpluses = gains.map(({ gain }, i) =>
      Math.max(gain, open[i].search?.gain ?? 0) - (open[i].search?.price ?? 0)
    );
    // A symmetric pattern's echo can look just as unequal channels do. Those are the commoner, and come first in the list.
    const [best, ...alike] = [...open.keys()].filter((i) => surpluses[i] >= ALIKE * Math.max(...surpluses));
    if (!(surpluses[best] > (posterior === none ? SUSPECTED : ADMISSION))) break;

    // An echo's turn is bent by any fault that is not yet known, so it is sought again after each.
    const tried = (i: number): Promise<Posterior> => {
      open[i].variances.fill(gains[i].variance);
      const blocks = [...found.filter(({ name }) => name !== "echo"), open[i]];
      return Posterior.of({ blocks, noise: posterior.prior.noise }, data);
    };
    const rivals: [Candidate, Matrix][] = [];
    for (const i of alike) {
      using instead = await tried(i);
      rivals.push([open[i], instead.mean(open[i])]);
    }
    using trial = await tried(best);
    const left = data.copy().add(await trial.fitted(), -1);
    // If the likeliest fault explains so little, all of them together will not explain enough.
    if (posterior === none && excessOf(trial) > (1 - 2 / OVER_UNEXPLAINED) * excessOf(none)) break;
    posterior = await retune(await conditioned(trial.prior.blocks, data, left, residue, least), { rounds: 4 });
    found = posterior.prior.blocks as Candidate[];
    surplusOf.set(open[best].name, surpluses[best]);
    rivalsOf.set(open[best].name, rivals);
  }
  const weights = cellShares(samples).map(Math.sqrt), signal = fitted.copy().scaleRows(weights).norm();
  const shareOf = async ({ effects }: Candidate, coefficients: Matrix): Promise<number> =>
    (await multiply(effects, coefficients.copy("single"))).scaleRows(weights).norm() / Math.sqrt(coefficients.cols) /
    signal;
  const shares = await Promise.all(found.map((block) => shareOf(block, posterior.mean(block))));
  const unexplained = excessOf(posterior), errors = await posterior.errors(), parts: Leftover[] = [];
  const imbalance = shaped.find(({ name }) => name === "channels");
  if (imbalance && !rings.probed && !isFound("channels")) {
    const unseen = unseenOf(imbalance, channels.usual, posterior);
    const size = await shareOf(imbalance, Matrix.vector(Float64Array.of(unseen, 0)));
    const advice = "Most of it allows for unequal channels, which the rings do not show when the poles are weak.";
    parts.push({
      size,
      advice: `${advice} Tilt the antenna so that it radiates towards a pole, or fit a model of it.`,
    });
  }
  for (const [i, block] of found.entries()) {
    const { name, kind, shapes, find } = block, { words, remedy } = FAULTS[name], mean = posterior.mean(block);
    const finding = find(mean, shares[i]), doubt = await shareOf(block, errors.get(block)!);
    const explained = (await posterior.fitted([block])).norm() ** 2;
    if (explained < unexplained || shares[i] > LARGEST) continue;

    // A small fault and a large one can leave the same residue, so the estimate allows for each that does.
    for (const [rival, coefficients] of rivalsOf.get(name)!) {
      const size = await shareOf(rival, coefficients), other = FAULTS[rival.name];
      if (size > LARGEST || isFound(rival.name)) continue;
      const either = `${words(finding as never)} from ${other.words(rival.find(coefficients, size) as never)}`;
      parts.push({ size, advice: `The rings cannot tell ${either}. ${other.remedy}` });
    }

    const certain = surplusOf.get(name)! > ADMISSION && explained > OVER_UNEXPLAINED * unexplained;
    if (certain && allowed.includes(name)) {
      Object.assign(faults.corrections, { [name]: finding });
      (kind === "gain" ? faults.logGain : faults.added).add(
        (await multiply(shapes, mean.copy("single"))).copy("double"),
      );
      parts.push({ size: doubt, advice: `Most of it is the ${name} that the rings could not show. ${remedy}` });
    } else {
      const signs = certain ? "show signs" : "show weak signs", size = Math.hypot(shares[i], doubt);
      const advice = `The rings ${signs} of ${words(finding as never)}, which was not removed and is about ${
        percentBeside(size)
      }.`;
      parts.push({ size, advice: `${advice} ${remedy}` });
    }
  }
  if (parts.length === 0) return faults;
  const { advice } = parts.reduce((a, b) => b.size > a.size ? b : a);
  return { ...faults, leftover: { size: Math.hypot(...parts.map(({ size }) => size)), advice } };
}

/**
 * The faults' posterior. The noise is that of what they leave, and is taken ring by ring: whatever grows with the field,
 * as a positioner's error does, would otherwise lean towards any fault that does too.
 */
function conditioned(
  blocks: Block[],
  data: Matrix,
  left: Matrix,
  { rings }: Residue,
  least: number,
): Promise<Posterior> {
  const powers = rowPowers(left), usual = Math.max(median(powers) / Math.LN2, least);
  const byRing = new Map(
    [...Map.groupBy(powers, (_, i) => rings[i])].map(([ring, own]) => [ring, median(own) / Math.LN2]),
  );
  const shape = Float64Array.from(rings, (ring) => Math.max(byRing.get(ring)!, usual));
  const variance = Math.max(1, total(powers.map((power, i) => power / shape[i])) / powers.length);
  return Posterior.of({
    blocks: blocks.length > 0 ? blocks : [noBlock(data.rows)],
    noise: { shape, variance, known: true },
  }, data);
}

/** How large a fault of one coefficient may be though it was not found: its usual size, less what the rings rule out. */
function unseenOf({ columns }: Candidate, usual: number, { prior: { noise } }: Posterior): number {
  const information = total(rowPowers(columns).map((power, i) => power / (noise.variance * noise.shape[i])));
  return (usual ** -2 + information) ** -0.5;
}

/** The power of the residue that a posterior leaves, beyond that of white noise. */
function excessOf({ scores, prior: { noise } }: Posterior): number {
  const powers = rowPowers(scores.columnRange(0, 1)).map((power, i) => power * (noise.variance * noise.shape[i]) ** 2);
  const white = powers.length * median(powers) / Math.LN2;
  // The sum of white noise wanders by this much too, and a weak fault is lost in that.
  return Math.max(0, total(powers) - white * (1 + 4 / Math.sqrt(powers.length)));
}

async function shapedCandidates(rings: Rings): Promise<Candidate[]> {
  const { samples, fitted, waves } = rings, candidates: Candidate[] = [];
  const field = { readings: () => Promise.resolve(fitted), waves: () => Promise.resolve(waves) } as FittedField;
  for (const [name, { termOf, find }] of SHAPED) {
    const term = termOf(samples);
    if (term) candidates.push(await candidateOf(rings, name, term, await term.columnsAt(samples, field), find));
  }
  return candidates;
}

/** Whole steps of θ show roughly how far round a wall sees the antenna, and its waves then show it exactly. */
async function echoCandidates(rings: Rings, posterior: Posterior): Promise<Candidate[]> {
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
