/** A gate: the delays that the user keeps, in place of those that the evidence would. */
import { InputError } from "../common/errors.ts";
import type { RunOptions } from "../common/run.ts";
import { median } from "../common/statistics.ts";
import { rounded } from "../common/wording.ts";
import { total } from "../inference/prior.ts";
import { type Arrival, LEVELS, OVER_MEDIAN } from "./echoes.ts";
import { delayAxis, OVERSAMPLING, type Traces } from "./traces.ts";

/** The first and the last delay to keep, in seconds, as a network analyser shows them: the cables' delay is in them. */
export type Gate = readonly [start: number, stop: number];

/** A gate, or text such as "5ns:12ns". */
export type GateLike = Gate | string;

const SECONDS: Record<string, number> = { ps: 1e-12, ns: 1e-9, us: 1e-6, μs: 1e-6, s: 1 };

/** An arrival takes up this many resolved delays, so a narrower gate would cut into it. */
const NARROWEST = 2;

/** A gate with less of the power than this has missed the antenna. */
const LEAST_KEPT = 1e-4;

/** Of what a gate leaves out, no more arrivals than this are named. */
const MOST_NAMED = 6;

/** The gate in seconds. A start with no unit has that of the stop. */
export function asGate(given: GateLike): Gate {
  const gate = typeof given === "string" ? parseEnds(given) : given;
  // A millisecond is 300 km, so such a number was meant in another unit.
  if (gate.length === 2 && gate[0] < gate[1] && gate.every((end) => Math.abs(end) < 1e-3)) return [gate[0], gate[1]];
  throw new InputError(`"${given}" is not a gate.`, {
    remedy: "Give the first and the last delay to keep, with their unit, such as 5ns:12ns.",
  });
}

function parseEnds(text: string): number[] {
  const plain = text.normalize("NFKC").toLowerCase().replaceAll("−", "-").replaceAll(",", ".");
  const ends = plain.split(":").map((end) => /^\s*([-+]?[\d.]+(?:e[-+]?\d+)?) ?([pnuμ]?s)?\s*$/.exec(end) ?? []);
  return ends.map(([, number, unit = ends.at(-1)![2] ?? "s"]) => Number(number) * SECONDS[unit]);
}

/** Such as "5 to 12 ns". */
export function gateName(gate: Gate): string {
  return `${gate.map((end) => rounded(1e9 * end, 5)).join(" to ")} ns`;
}

/** Whether the gate holds each delay of the traces. Refuses one that their band cannot tell. */
export function gatedDelays(traces: Traces, gate: Gate, file?: string): boolean[] {
  const { spacing, steering } = traces, period = spacing * steering.cols, [start, stop] = gate;
  if (stop - start >= period) {
    throw new InputError(`The gate of ${gateName(gate)} would keep everything.`, {
      file,
      remedy: `The steps of frequency tell a delay only modulo ${inNs(period)}. Narrow the gate, or take finer steps.`,
    });
  }
  const narrowest = NARROWEST * OVERSAMPLING * spacing;
  if (stop - start < narrowest) {
    throw new InputError(`The gate of ${gateName(gate)} is narrower than the band can tell.`, {
      file,
      remedy: `Make it at least ${inNs(narrowest)} wide, or measure a wider band.`,
    });
  }

  const { first, turn } = delayAxis(traces, gate), inside = new Array<boolean>(steering.cols);
  for (let i = 0; i < inside.length; i++) {
    const delay = first + i * spacing;
    inside[(i + turn) % inside.length] = start <= delay && delay <= stop;
  }
  return inside;
}

/** Refuses a gate that holds nothing, and warns of one that leaves out the strongest arrival. */
export function checkHolds(
  gate: Gate,
  { traces, variances, inside }: { traces: Traces; variances: Float64Array; inside: boolean[] },
  { file, onWarning }: RunOptions & { file?: string },
): void {
  const peak = variances.indexOf(Math.max(...variances));
  if (inside[peak]) return;

  const { first, turn } = delayAxis(traces);
  const strongest = inNs(first + traces.spacing * ((peak - turn + inside.length) % inside.length));
  if (total(variances.filter((_, i) => inside[i])) > LEAST_KEPT * total(variances)) {
    onWarning?.(`The gate of ${gateName(gate)} leaves out the strongest arrival, which is at ${strongest}.`);
    return;
  }
  throw new InputError(`Nothing arrives within the gate of ${gateName(gate)}.`, {
    file,
    remedy: `The strongest arrival is at ${strongest}, with the cables' delay. Put the gate round it; or if the ` +
      "readings are in exp(−iωt), which reverses time, give the option `timeConvention`.",
  });
}

/** The strongest arrivals outside a gate, in their order. One that comes before the antenna's is early, not late. */
export function arrivalsOutside(variances: Float64Array, noise: number, inside: boolean[]): Arrival[] {
  const all = [...variances.keys()], kept = all.filter((i) => inside[i]);
  const powerIn = (delays: number[]): number => total(delays.map((i) => variances[i]));
  const meanOf = (delays: number[]): number => total(delays.map((i) => i * variances[i])) / powerIn(delays);
  const around = (peak: number, some: number[]): number[] => some.filter((i) => Math.abs(i - peak) <= 2 * OVERSAMPLING);
  const strongest = (some: number[]): number => some.reduce((a, b) => variances[b] > variances[a] ? b : a, some[0]);

  const direct = meanOf(around(strongest(kept), kept));
  const least = Math.max(LEVELS.least * powerIn(kept), OVER_MEDIAN * (median(variances) + noise));
  const arrivals: Arrival[] = [];
  for (let left = all.filter((i) => !inside[i]); arrivals.length < MOST_NAMED;) {
    const delays = around(strongest(left), left);
    if (!(powerIn(delays) > least)) break;
    arrivals.push({ delays, lateness: meanOf(delays) - direct, valley: 0 });
    left = left.filter((i) => !delays.includes(i));
  }
  return arrivals.sort((a, b) => a.lateness - b.lateness);
}

function inNs(seconds: number): string {
  return `${rounded(1e9 * seconds)} ns`;
}
