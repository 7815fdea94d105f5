/** The room's echoes, taken out of one port's readings. */
import { SPEED_OF_LIGHT, wavenumber } from "../common/constants.ts";
import type { RunOptions } from "../common/run.ts";
import { rowPowers } from "../inference/prior.ts";
import { Matrix } from "../linalg/matrix.ts";
import { multiply } from "../linalg/multiply.ts";
import { decibels } from "../pattern/directivity.ts";
import type { Field } from "../pattern/field.ts";
import { withinCone } from "../pattern/select.ts";
import { type Delays, learnDelays } from "./delays.ts";
import { findEchoes } from "./echoes.ts";
import { arrivalsOutside, checkHolds, type Gate, gatedDelays } from "./gate.ts";
import { type TimeResponse, timeResponse } from "./response.ts";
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
  /** That noise, likewise. */
  noise?: number;
  /** That of its port, which all the frequencies of a sweep share. */
  response?: TimeResponse;
}

export interface RemovalOptions extends RunOptions {
  /** In metres: the size of all that is the antenna's own. */
  size: number;
  /** Readings beyond it teach nothing. */
  thetaMax?: number;
  gate?: Gate;
}

/**
 * @param band Readings at the same points, by rising frequency.
 * @returns A removal for each frequency. With no echo and no gate, its field is the one given.
 */
export async function removeEchoes(band: Field[], options: RemovalOptions): Promise<Removal[]> {
  const { size, thetaMax, gate, signal, onWarning } = options, [{ file, port }] = band;
  const traces = await tracesOf(band.map((field) => withinCone(field, thetaMax)));
  const inside = gate && gatedDelays(traces, gate, file);
  const delays = await learnDelays(traces, signal);
  const variances = new Float64Array(traces.steering.cols);
  delays.used.forEach((delay, i) => variances[delay] = delays.variances[i]);

  if (inside) checkHolds(gate, { traces, variances, inside }, { file, onWarning });
  const arrivals = inside
    ? arrivalsOutside(variances, delays.noise, inside)
    : findEchoes(variances, delays.noise, 2 * size / SPEED_OF_LIGHT / traces.spacing);
  if (!inside && arrivals.length === 0) {
    const response = { port, ...await timeResponse(traces) };
    return band.map((field) => ({ field, echoes: [], doubt: 0, response }));
  }

  const ofEach = arrivals.map(({ delays: taken, valley }) =>
    Float64Array.from(delays.used, (delay) => taken.includes(delay) ? Math.max(0, 1 - valley / variances[delay]) : 0)
  );
  const shares = inside
    ? Float64Array.from(delays.used, (delay) => inside[delay] ? 0 : 1)
    : ofEach.reduce((sum, own) => sum.map((share, i) => share + own[i]));

  const direct = await sizeOf(delays, shares.map((share) => 1 - share));
  const echoes: RoomEcho[] = [];
  for (const [i, { lateness }] of arrivals.entries()) {
    const levelDb = decibels((await sizeOf(delays, ofEach[i]) / direct) ** 2);
    echoes.push({ delayNs: 1e9 * lateness * traces.spacing, levelDb });
  }

  const gated = inside && traces.steering.selectColumns([...inside.keys()].filter((delay) => inside[delay]));
  const { taker, errors } = await roomsPart(delays, shares, gated?.scale(inside!.length ** -0.5));
  const removed = await multiply(atOrigin(band), taker, { right: "T" });
  const response = { port, ...await timeResponse(traces, await multiply(taker, traces.values), gate) };

  const signals = rowPowers(traces.values);
  return band.map((field, i) => {
    const echo = removed.columnRange(i, 1).multiplyRows(pathPhases(field, -wavenumber(field.frequency!)));
    const values = Matrix.vector(field.values).copy().add(echo, -1).data as Float64Array;
    // A reading of exactly zero stands for one that was not taken.
    const taken = values.map((value, at) => field.values[at] === 0 && field.values[at ^ 1] === 0 ? 0 : value);
    const doubt = Math.sqrt(errors[i] / signals[i]), noise = delays.deviations[i] / Math.sqrt(signals[i]);
    return { field: { ...field, values: taken }, echoes, doubt, noise, response };
  });
}

/** The norm of the part of the traces that has these shares of the delays. */
async function sizeOf({ whitened, means, deviations }: Delays, shares: Float64Array): Promise<number> {
  return (await multiply(whitened, means.copy().scaleRows(shares))).scaleRows(deviations).norm();
}

/**
 * The matrix that takes a trace to the posterior mean of the room's part, and that mean's variance at each frequency.
 *
 * The room has the share s of each delay's γ. With the whitened columns A, E = A·s and the estimator M, its mean is
 * E·M·y. That misses by E·(I − M·A) times unit coefficients, and by A·√(s·(1 − s)) where a delay is shared.
 *
 * A gate, with the columns G, also takes the part of the residual that lies outside it: (I − G·Gᴴ)·(I − A·M)·y. That is
 * noise and diffuse reverberation, so that the droop of a plain gate at the band's edges falls on nothing of the antenna.
 */
async function roomsPart(
  { whitened, estimator, deviations }: Delays,
  shares: Float64Array,
  gated?: Matrix,
): Promise<{ taker: Matrix; errors: Float64Array }> {
  const rooms = whitened.copy().scaleColumns(shares), taker = await multiply(rooms, estimator);
  const missed = await multiply(taker, whitened, { into: rooms, alpha: -1, beta: 1 });
  const shared = whitened.copy().scaleColumns(shares.map((s) => Math.sqrt(s * (1 - s))));
  const errors = rowPowers(Matrix.beside([missed, shared]).scaleRows(deviations));

  if (gated) {
    const identity = Matrix.identity(taker.rows, "double");
    const residual = await multiply(whitened, estimator, { into: identity, alpha: -1, beta: 1 });
    const within = await multiply(gated, residual, { left: "C" });
    taker.add(await multiply(gated, within, { into: residual, alpha: -1, beta: 1 }));
  }
  return {
    taker: taker.scaleRows(deviations).scaleColumns(deviations.map((deviation) => 1 / deviation)),
    errors: errors.map((power) => 2 * shares.length * power),
  };
}
