/**
 * The search for the phases of readings that have none. Its cost yᴴ·K⁻¹·y has many local minima, so many starts go
 * together, as the columns of one matrix. Each alternates between the posterior mean and the phases that suit it.
 */
import { seededRandom } from "../common/random.ts";
import { Matrix } from "../linalg/matrix.ts";
import { multiply } from "../linalg/multiply.ts";
import { type PhaseGroups, turnedOnto } from "./phases.ts";
import { total } from "./prior.ts";
import { chooseStrength, project, type Spectrum } from "./spectrum.ts";

/** Readings with unit noise, whose groups may have any phase. */
export interface Levels {
  readings: Matrix;
  groups: PhaseGroups;
}

/** What a model leaves of each column of readings with unit noise: K⁻¹·y. */
export type Leaves = (readings: Matrix) => Promise<Matrix>;

/** The readings in the phases of each start, its cost, and its number among the starts. The cheapest is first. */
export interface Population {
  readings: Matrix;
  costs: number[];
  order: number[];
}

/** The share of each step that is carried into the next. It takes the starts along flat valleys and over low ridges. */
const MOMENTUM = 0.9;

/** A model grows from this many fields, by this factor at each stage, while this share of the starts goes on. */
const GROWTH = { first: 3, factor: 1.45, kept: 0.72 };

/** At each stage a start wanders for a step for each field, within these bounds, and then settles. */
const STEPS = { least: 15, most: 150, settling: 15 };

/** With 1 a start would never rest in a minimum that leaves a residual, and with much less it would leave none. */
const RELAXATION = 0.95;

/** The starts that begin, and those that always go on. */
const STARTS = { first: 48, least: 6 };

/** Takes so many steps from each column of `starts`. */
export async function descend(levels: Levels, leaves: Leaves, starts: Matrix, steps: number): Promise<Population> {
  let readings = turnedOnto(levels.readings, starts, levels.groups);
  let left = await leaves(readings);
  let before: Matrix | undefined;
  for (let step = 0; step < steps; step++) {
    const fitted = readings.add(left, -1);
    const target = before?.scale(-MOMENTUM).add(fitted, 1 + MOMENTUM) ?? fitted;
    readings = turnedOnto(levels.readings, target, levels.groups);
    left = await leaves(readings);
    before = fitted;
  }

  const costs = Array.from({ length: readings.cols }, (_, j) => {
    const residual = left.column(j);
    return total(readings.column(j).map((value, at) => value * residual[at]));
  });
  const order = [...costs.keys()].sort((a, b) => costs[a] - costs[b]);
  return { readings: readings.selectColumns(order), costs: order.map((j) => costs[j]), order };
}

/**
 * Relaxed averaged alternating reflections (Luke, 2005): x ← P·x − β·K⁻¹·(2·P·x − x), where P gives x the levels that
 * were read. It leaves minima in which the phase winds wrongly round a null.
 */
async function wander(levels: Levels, leaves: Leaves, starts: Matrix, steps: number): Promise<Matrix> {
  let x = starts;
  for (let step = 0; step < steps; step++) {
    const turned = turnedOnto(levels.readings, x, levels.groups);
    x = turned.add(await leaves(turned.copy().scale(2).add(x, -1)), -RELAXATION);
  }
  return x;
}

/**
 * Finds the phases by letting the model grow from its strongest few fields, whose cost has few minima. It grows until
 * the evidence asks for no more.
 */
export async function anneal(levels: Levels, model: Spectrum, signal?: AbortSignal): Promise<Population> {
  const { rows } = levels.readings;
  const count = rows - levels.groups.count / 2;
  let starts = turnedOnto(levels.readings, Matrix.gaussian(rows, STARTS.first, seededRandom(1)), levels.groups);

  for (let fields = GROWTH.first;; fields *= GROWTH.factor) {
    signal?.throwIfAborted();
    const damping = dampingFor(model.values, fields);
    const leaves = leavesOf(model, damping);
    const steps = Math.min(Math.max(fields, STEPS.least), STEPS.most);
    const found = await descend(levels, leaves, await wander(levels, leaves, starts, steps), STEPS.settling);
    starts = found.readings.columnRange(0, Math.max(STARTS.least, Math.round(GROWTH.kept * starts.cols)));

    const best = await project(model, found.readings.columnRange(0, 1).copy("double"));
    const full = GROWTH.factor * fields > Math.min(count, model.values.length);
    if (full || chooseStrength(model.values, best, count).damping > damping) return found;
  }
}

/** The λ at which the readings determine so many of the fields: Σ s²/(s² + λ). */
function dampingFor(values: Float64Array, fields: number): number {
  let damping = 1e3 * values[0] ** 2;
  const determined = (): number => total(values.map((value) => value ** 2 / (value ** 2 + damping)));
  while (determined() < Math.min(fields, 0.9 * values.length)) damping *= 0.8;
  return damping;
}

/** I − U·diag(s²/(s² + λ))·Uᴴ, without the fields that pass under a thousandth. */
function leavesOf({ left, values }: Spectrum, damping: number): Leaves {
  const passed = values.map((value) => value / Math.sqrt(value ** 2 + damping)).filter((share) => share ** 2 > 1e-3);
  const fields = left.columnRange(0, passed.length).copy("single").scaleColumns(passed);
  return async (readings) =>
    await multiply(fields, await multiply(fields, readings, { left: "C" }), {
      into: readings.copy(),
      alpha: -1,
      beta: 1,
    });
}
