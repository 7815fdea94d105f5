/** The posterior given every reading of a scan, however many, with the variances that a part of them taught. */
import { checkpoint } from "../common/run.ts";
import type { Complex } from "../common/vector.ts";
import { type Batch, condense } from "../inference/condense.ts";
import { phaseGroupsOf, turnedOnto } from "../inference/phases.ts";
import type { Conditioned } from "../inference/posterior.ts";
import { powerOf, precisionsOf, total } from "../inference/prior.ts";
import { Matrix } from "../linalg/matrix.ts";
import { multiply } from "../linalg/multiply.ts";
import { type BadReading, noiseAt } from "../learning/noise.ts";
import type { Field } from "../pattern/field.ts";
import { gather, selectPositions } from "../pattern/select.ts";
import { findBadReadings, MOST_BAD } from "../causes/bad_readings.ts";
import { exponential, type Learning } from "../learning/learning.ts";
import type { Scene } from "../learning/scene.ts";
import { type Component, isSource } from "../learning/term.ts";
import { learn, type Learned } from "./learn.ts";

/** One port's fit, while it still holds its posterior. */
export interface Solution extends Learned {
  /** All the readings. */
  samples: Field;
  /** They are the conjugates of those that were given. */
  conjugated?: boolean;
  posterior: Conditioned<Component>;
  /** Indices into all the readings, as are the rows of what follows. */
  badReadings: BadReading[];
  /** The readings of the fitted sources, as a faultless range would take them. */
  sources: Matrix;
  /** What the range's faults do: it reads exp(logGain)·(field + added). */
  logGain: Matrix;
  added: Matrix;
}

type Faults = Pick<Solution, "logGain" | "added">;

/** Fits one port's readings, which are at the scene's points. `plain` is as for `learn`. */
export async function solve(scene: Scene, samples: Field, plain?: number): Promise<Solution> {
  const part = scene.view === scene.whole ? timed(samples) : selectPositions(timed(samples), scene.positions);
  return await solutionOf({ ...await learn(scene, part, plain), samples });
}

/** The solution of a fit as it stands. */
export async function solutionOf(fit: Learned & Pick<Solution, "samples">): Promise<Solution> {
  const { learning, samples } = fit;
  const { scene, posterior, badReadings, prior: { blocks } } = learning;
  if (scene.view !== scene.whole) return { ...fit, ...await extend(learning, timed(samples)) };
  const sources = await learning.readings();
  const added = await posterior.fitted(blocks.filter(({ term }) => term.kind === "added"));
  const faults = withPhases(samples, sources, { logGain: await learning.logGain(), added });
  return { ...fit, posterior, badReadings, sources, ...faults };
}

/** The phase that each group of readings lacks is a part of the range's gain too. */
function withPhases(samples: Field, sources: Matrix, { logGain, added }: Faults): Faults {
  if (!samples.phaseGroups) return { logGain, added };
  const read = Matrix.vector(samples.values);
  const fitted = sources.copy().add(added).multiplyRows(exponential(logGain, 1));
  const turned = turnedOnto(read, fitted, phaseGroupsOf(samples.phaseGroups));
  const angleOf = ([re, im]: Complex): number => Math.atan2(im, re);
  const whole = logGain.copy();
  for (let i = 0; i < read.rows; i++) whole.data[2 * i + 1] += angleOf(read.get(i, 0)) - angleOf(turned.get(i, 0));
  return { logGain: whole, added };
}

function timed(samples: Field): Field {
  return { ...samples, times: samples.times ?? Float64Array.from(samples.positionOf) };
}

/** The readings with the range's faults taken out. */
export function corrected({ values }: Field, { logGain, added }: Faults): Matrix {
  return Matrix.vector(values).copy().multiplyRows(exponential(logGain, -1)).add(added, -1);
}

/** Takes the faults as known, and conditions the sources on all the readings, a batch at a time. */
async function extend(learning: Learning, samples: Field): Promise<Omit<Solution, keyof Learned | "samples">> {
  const { scene, prior: { blocks, noise } } = learning;
  const { whole } = scene;
  const predicted = Matrix.vector(await whole.radiate((await learning.radiation()).currents));
  const faults = withPhases(samples, predicted, await faultsAt(learning, samples, predicted));
  const readings = corrected(samples, faults);

  // So many readings average the errors of their positions away, like any other noise.
  const variance = noise.variance + total(blocks.filter(({ owners }) => owners).map(powerOf));
  const white = { ...noiseAt(samples, { byArea: true }), variance };
  const precisions = precisionsOf(white);
  const badReadings = await badAmongAll(learning, samples, readings.copy().add(predicted, -1), precisions, white.shape);

  const sources = blocks.filter(isSource);
  async function* batches(): AsyncGenerator<Batch> {
    let done = 0;
    for (const { part, readings: rows } of whole.parts()) {
      checkpoint(whole.options, "Taking in the whole scan", done / precisions.length);
      const columns = [];
      for (const { term } of sources) columns.push(await part.columnsOf(term));
      yield {
        columns,
        readings: readings.selectRows(rows),
        roots: Float64Array.from(rows, (i) => Math.sqrt(precisions[i])),
        groups: samples.phaseGroups && phaseGroupsOf(gather(samples.phaseGroups, rows, 1)),
      };
      done += rows.length;
    }
  }
  const posterior = await condense<Component>(sources, batches());
  const fitted = await whole.radiate((await learning.radiation(posterior)).currents);
  return { posterior, badReadings, sources: Matrix.vector(fitted), ...faults };
}

async function faultsAt(learning: Learning, samples: Field, predicted: Matrix): Promise<Faults> {
  const { posterior } = learning;
  const field = {
    readings: () => Promise.resolve(predicted),
    waves: () => learning.waves(),
    slopes: () => learning.slopes(),
  };
  const sums = { gain: Matrix.zeros(predicted.rows, 1), added: Matrix.zeros(predicted.rows, 1) };
  for (const block of posterior.prior.blocks) {
    if (block.term.kind === "source" || block.owners) continue;
    using columns = await block.term.columnsAt(samples, field);
    await multiply(columns, posterior.mean(block).copy("single"), { into: sums[block.term.kind], beta: 1 });
  }
  return { logGain: sums.gain, added: sums.added };
}

/** The fit owes little to any one of so many readings, so its residuals are their misses. Bad ones lose their precision. */
async function badAmongAll(
  { signal }: Learning,
  samples: Field,
  residuals: Matrix,
  precisions: Float64Array,
  inflations: Float64Array,
): Promise<BadReading[]> {
  const weigh = (readings: Matrix): Promise<Matrix> => Promise.resolve(readings.scaleRows(precisions));
  const bad: BadReading[] = [];
  while (bad.length < MOST_BAD * precisions.length) {
    const found = await findBadReadings(samples, {
      scores: await weigh(residuals.copy()),
      precisions,
      inflations,
      weigh,
    }, signal);
    if (found.length === 0) break;
    for (const { reading } of found) precisions[reading] = 0;
    bad.push(...found);
  }
  return bad;
}
