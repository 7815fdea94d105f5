/** The posterior given every reading of a scan, however many, with the variances that a part of them taught. */
import { checkpoint } from "../common/run.ts";
import { type Batch, condense } from "../inference/condense.ts";
import type { Posterior } from "../inference/posterior.ts";
import { precisionsOf } from "../inference/prior.ts";
import { Matrix } from "../linalg/matrix.ts";
import { multiply } from "../linalg/multiply.ts";
import { noiseAt } from "./noise.ts";
import type { Field } from "../pattern/field.ts";
import { selectPositions } from "../pattern/select.ts";
import { findBadReadings } from "./bad_readings.ts";
import { learn, MOST_BAD } from "./learn.ts";
import { exponential, type Learning } from "./learning.ts";
import { radiationOf } from "./radiation.ts";
import type { BadReading } from "./result.ts";
import type { Scene } from "./scene.ts";
import { type Component, isSource } from "./terms/term.ts";

export interface Solution {
  learning: Learning;
  posterior: Posterior<Component>;
  /** Indices into all the readings, as are the rows of what follows. */
  badReadings: BadReading[];
  /** The readings of the fitted sources, as a faultless range would take them. */
  sources: Matrix;
  /** What the range's faults do: it reads exp(logGain)·(field + echo). */
  logGain: Matrix;
  echo: Matrix;
}

/** Fits one port's readings, which are at the scene's points. */
export async function solve(scene: Scene, readings: Field): Promise<Solution> {
  const samples = { ...readings, times: readings.times ?? Float64Array.from(readings.positionOf) };
  const learning = await learn(scene, scene.view === scene.whole ? samples : selectPositions(samples, scene.positions));
  const { posterior, badReadings, prior: { blocks } } = learning;
  if (scene.view !== scene.whole) return await extend(learning, samples);
  return {
    learning,
    posterior,
    badReadings,
    sources: await posterior.fitted(blocks.filter(isSource)),
    logGain: await learning.logGain(),
    echo: await posterior.fitted(blocks.filter(({ term }) => term.kind === "echo")),
  };
}

/** The readings with the range's faults taken out. */
export function corrected({ values }: Field, { logGain, echo }: Pick<Solution, "logGain" | "echo">): Matrix {
  return Matrix.vector(values).copy().multiplyRows(exponential(logGain, -1)).add(echo, -1);
}

/** Takes the faults as known, and conditions the sources on all the readings, a batch at a time. */
async function extend(learning: Learning, samples: Field): Promise<Solution> {
  const { scene, prior: { blocks, noise } } = learning;
  const { whole } = scene;
  const faults = await faultsAt(learning, samples);
  const readings = corrected(samples, faults);
  const predicted = await whole.radiate((await radiationOf(scene, learning.posterior)).currents);

  const white = { ...noiseAt(samples, { byArea: true }), variance: noise.variance };
  const precisions = precisionsOf(white);
  const badReadings = await badAmongAll(
    learning,
    samples,
    readings.copy().add(Matrix.vector(predicted), -1),
    precisions,
    white.shape,
  );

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
      };
      done += rows.length;
    }
  }
  const posterior = await condense<Component>(sources, batches());
  const fitted = await whole.radiate((await radiationOf(scene, posterior)).currents);
  return { learning, posterior, badReadings, sources: Matrix.vector(fitted), ...faults };
}

async function faultsAt({ scene, posterior }: Learning, samples: Field): Promise<Pick<Solution, "logGain" | "echo">> {
  const sums = { gain: Matrix.zeros(samples.positionOf.length, 1), echo: Matrix.zeros(samples.positionOf.length, 1) };
  for (const block of posterior.prior.blocks) {
    if (block.term.kind === "source") continue;
    using columns = await block.term.columnsAt(samples, (await radiationOf(scene, posterior)).waves);
    await multiply(columns, posterior.mean(block).copy("single"), { into: sums[block.term.kind], beta: 1 });
  }
  return { logGain: sums.gain, echo: sums.echo };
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
