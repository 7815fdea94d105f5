/** The room's echoes, taken out of one port's readings. */
import { SPEED_OF_LIGHT } from "../common/constants.ts";
import { rowPowers } from "../inference/prior.ts";
import { Matrix } from "../linalg/matrix.ts";
import { multiply } from "../linalg/multiply.ts";
import { decibels } from "../pattern/directivity.ts";
import type { Field } from "../pattern/field.ts";
import { withinCone } from "../pattern/select.ts";
import { type Delays, learnDelays } from "./delays.ts";
import { findEchoes } from "./echoes.ts";
import { atOrigin, pathPhases, tracesOf } from "./traces.ts";

/** An echo of the room that was removed. */
export interface RoomEcho {
  /** After the direct wave. Steps of Δf tell it only to a multiple of 1/Δf. */
  delayNs: number;
  /** Its RMS level against the direct wave's. */
  levelDb: number;
}

/** What was done to the readings of one frequency and port. */
export interface Removal {
  /** What is left of them. */
  field: Field;
  echoes: RoomEcho[];
  /** The RMS error of the removal, relative to the readings. It leaves out what shows in them as noise. */
  doubt: number;
}

/**
 * @param band Readings at the same points, by rising frequency.
 * @param options The `size` in metres of all that is the antenna's own. Readings beyond `thetaMax` teach nothing.
 * @returns A removal for each frequency, or none if there is no echo.
 */
export async function removeEchoes(
  band: Field[],
  { size, thetaMax, signal }: { size: number; thetaMax?: number; signal?: AbortSignal },
): Promise<Removal[]> {
  const traces = await tracesOf(band.map((field) => withinCone(field, thetaMax)));
  const delays = await learnDelays(traces, signal);
  const variances = new Float64Array(traces.steering.cols);
  delays.used.forEach((delay, i) => variances[delay] = delays.variances[i]);

  const arrivals = findEchoes(variances, delays.noise, 2 * size / SPEED_OF_LIGHT / traces.spacing);
  if (arrivals.length === 0) return [];
  const ofEach = arrivals.map(({ delays: taken, valley }) =>
    Float64Array.from(delays.used, (delay) => taken.includes(delay) ? Math.max(0, 1 - valley / variances[delay]) : 0)
  );
  const shares = ofEach.reduce((sum, own) => sum.map((share, i) => share + own[i]));

  const direct = await sizeOf(delays, shares.map((share) => 1 - share));
  const echoes: RoomEcho[] = [];
  for (const [i, { lateness }] of arrivals.entries()) {
    const levelDb = decibels((await sizeOf(delays, ofEach[i]) / direct) ** 2);
    echoes.push({ delayNs: 1e9 * lateness * traces.spacing, levelDb });
  }

  const { removed, errors } = await roomsPart(delays, shares, atOrigin(band));
  const signals = rowPowers(traces.values);
  return band.map((field, i) => {
    const echo = removed.columnRange(i, 1).multiplyRows(pathPhases(field, -1));
    const values = Matrix.vector(field.values).copy().add(echo, -1).data as Float64Array;
    // A reading of exactly zero stands for one that was not taken.
    const taken = values.map((value, at) => field.values[at] === 0 && field.values[at ^ 1] === 0 ? 0 : value);
    return { field: { ...field, values: taken }, echoes, doubt: Math.sqrt(errors[i] / signals[i]) };
  });
}

/** The norm of the part of the traces that has these shares of the delays. */
async function sizeOf({ whitened, means, deviations }: Delays, shares: Float64Array): Promise<number> {
  return (await multiply(whitened, means.copy().scaleRows(shares))).scaleRows(deviations).norm();
}

/**
 * The posterior mean of the room's part of each reading, as readings × frequencies, and its variance at each frequency.
 *
 * The room has the share s of each delay's γ. With the whitened columns A, E = A·s and the estimator M, its mean is
 * E·M·y. That misses by E·(I − M·A) times unit coefficients, and by A·√(s·(1 − s)) where a delay is shared.
 */
async function roomsPart(
  { whitened, estimator, deviations }: Delays,
  shares: Float64Array,
  readings: Matrix,
): Promise<{ removed: Matrix; errors: Float64Array }> {
  const rooms = [...shares.keys()].filter((i) => shares[i] > 0);
  const all = whitened.copy().scaleColumns(shares).scaleRows(deviations);
  const columns = all.selectColumns(rooms), rows = estimator.selectRows(rooms);

  const amounts = await multiply(rows, readings.scaleRows(deviations.map((deviation) => 1 / deviation)));
  const removed = await multiply(amounts, columns, { left: "T", right: "T" });

  const missed = await multiply(columns, await multiply(rows, whitened), { into: all, alpha: -1, beta: 1 });
  const shared = whitened.copy().scaleColumns(shares.map((s) => Math.sqrt(s * (1 - s)))).scaleRows(deviations);
  return { removed, errors: rowPowers(Matrix.beside([missed, shared])).map((power) => 2 * shares.length * power) };
}
