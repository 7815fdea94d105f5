/** Chooses, one at a time, the group of readings that the earlier ones predict worst. */
import type { Matrix } from "../linalg/matrix.ts";
import { gram } from "../linalg/multiply.ts";
import { type Errors, type Forecast, worstOf } from "./forecast.ts";

/** A group, as an index, and the errors at the worst frequency once it has been read. */
export interface Choice extends Errors {
  group: number;
}

/** One frequency's covariance among the listed readings, and the columns of its factor so far. */
interface Shortlist {
  covariance: Matrix;
  variances: Float64Array;
  factor: Matrix[];
}

/** Covariances are followed closely for this many readings, and brought up to date for the rest now and then. */
const SHORTLIST = 768;
/** The shortlist is drawn from this share of the groups, evenly by rank, since the very best are all neighbours. */
const BEST_SHARE = 0.25;
/** It is redrawn when its best falls this far below the best that it began with. */
const FALL = 0.6;
const MOST_READINGS_A_BATCH = 192;

/** Yields choices, best first. The forecasts run ahead of them by up to a batch. */
export async function* chooseGroups(forecasts: Forecast[], groups: number[][]): AsyncGenerator<Choice> {
  const open = new Set(groups.keys());
  while (open.size > 0) {
    const ranked = [...open].map((group) => ({ group, worth: worth(forecasts, groups[group]) })).sort((a, b) =>
      b.worth - a.worth
    );
    const stride = Math.max(1, Math.floor(BEST_SHARE * ranked.length * groups[0].length / SHORTLIST));
    const listed = ranked.filter((_, rank) => rank % stride === 0).slice(0, Math.ceil(SHORTLIST / groups[0].length));
    const batch = (await chooseAmong(forecasts, listed.map(({ group }) => groups[group]))).map((i) => listed[i].group);

    const errors: Errors[][] = [];
    for (const forecast of forecasts) errors.push(await forecast.take(batch.flatMap((group) => groups[group])));
    let last = -1;
    for (const group of batch) {
      open.delete(group);
      last += groups[group].length;
      yield { group, ...worstOf(errors.map((each) => each[last])) };
    }
  }
}

/** Cholesky's factorisation of the groups' covariance, with the pivots chosen by worth. Gives their indices. */
async function chooseAmong(forecasts: Forecast[], groups: number[][]): Promise<number[]> {
  const readings = groups.flat();
  let next = 0;
  const open = new Map(groups.map((group, i) => [i, group.map(() => next++)]));
  const states: Shortlist[] = [];
  for (const { candidates } of forecasts) {
    const covariance = await gram(candidates.selectRows(readings), "rows");
    const variances = Float64Array.from(readings, (_, i) => covariance.get(i, i)[0]);
    states.push({ covariance, variances, factor: [] as Matrix[] });
  }

  const chosen: number[] = [];
  for (let bar = 0; open.size > 0 && states[0].factor.length < MOST_READINGS_A_BATCH;) {
    const best = [...open].map(([group, rows]) => ({ group, rows, worth: worth(states, rows) })).reduce((a, b) =>
      b.worth > a.worth ? b : a
    );
    if (best.worth < bar) break;
    bar ||= FALL * best.worth;
    chosen.push(best.group);
    open.delete(best.group);
    for (const state of states) for (const row of best.rows) eliminate(state, row);
  }
  return chosen;
}

/** Conditions on one reading, whose noise has unit variance. */
function eliminate(
  { covariance, variances, factor }: Shortlist,
  row: number,
): void {
  const column = covariance.columnRange(row, 1).copy("double");
  for (const earlier of factor) {
    const [re, im] = earlier.get(row, 0);
    column.add(earlier, [-re, im]);
  }
  const { data } = column.scale(1 / Math.sqrt(1 + Math.max(variances[row], 0)));
  for (let i = 0; i < variances.length; i++) variances[i] -= data[2 * i] ** 2 + data[2 * i + 1] ** 2;
  factor.push(column);
}

/** A reading's variance in units of the noise, as a mean over the readings and the frequencies. */
function worth(frequencies: { variances: Float64Array }[], readings: number[]): number {
  let sum = 0;
  for (const { variances } of frequencies) for (const i of readings) sum += Math.max(0, variances[i]);
  return sum / (frequencies.length * readings.length);
}
