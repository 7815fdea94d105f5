/** A band of readings without the echoes of the room: time gating, with no window to choose. */
import { checkpoint, type RunOptions } from "../common/run.ts";
import { median } from "../common/statistics.ts";
import { boundsOf } from "../geometry/mesh.ts";
import { total } from "../inference/prior.ts";
import { unseenShare } from "../measurement/coverage.ts";
import type { Measurement } from "../measurement/measurement.ts";
import { evenDirections } from "../pattern/directions.ts";
import type { Field } from "../pattern/field.ts";
import { samePoints } from "../pattern/interpolate.ts";
import { type Aim, type Judged, withRemoval } from "./account.ts";
import { type Removal, removeEchoes } from "./remove.ts";
import { stepsOf } from "./traces.ts";

/** Fewer resolve too few delays to hold the antenna, a gap and an echo. */
const FEWEST_FREQUENCIES = 16;

/** A step this many times the usual one parts two bands. */
const GAP = 4;

/** A scan that misses more of the directions than a hemisphere does cannot show a platform's size by its delays. */
const MOST_UNSEEN = 0.6;

export interface RoomOptions extends RunOptions {
  /** In metres: the diameter of the antenna with its platform, where that is known. */
  size?: number;
  /** False leaves the readings as they are. */
  wanted?: boolean;
}

export interface Room {
  /** The readings without the echoes. They are the ones given if there is no evidence of any. */
  band: Measurement[];
  /** Names the echoes in a result of those readings, and adds what is uncertain in their removal to its error. */
  account<R extends Judged>(result: R, aim: Aim): Promise<R>;
}

/** Learns each port's echoes by their delay, and takes them out. The readings must be in exp(+jωt). */
export async function withoutRoom(band: Measurement[], options: RoomOptions = {}): Promise<Room> {
  const fields = options.wanted === false ? [] : band.flatMap(({ ports }) => ports);
  const ports = [...Map.groupBy(fields.filter(isUsable), ({ port }) => port).values()];
  const removals = new Map<Field, Removal>();

  for (const [done, port] of ports.entries()) {
    const sweeps = sweepsOf(port);
    for (const sweep of sweeps) {
      checkpoint(options, "Looking for echoes", done / ports.length);
      const size = options.size ?? hiddenSize(sweep[0]);
      const found = await removeEchoes(sweep, { size, thetaMax: band[0].thetaMax, signal: options.signal });
      found.forEach((removal, i) => removals.set(sweep[i], removal));
    }

    // A frequency that belongs to no sweep was measured in the same room.
    const [{ echoes } = { echoes: [] }] = port.flatMap((field) => removals.get(field) ?? []);
    const doubt = Math.sqrt(total(echoes.map(({ levelDb }) => 10 ** (levelDb / 10))));
    const swept = new Set(sweeps.flat());
    for (const field of port) if (doubt > 0 && !swept.has(field)) removals.set(field, { field, echoes: [], doubt });
  }

  const byName = new Map([...removals].map(([field, removal]) => [nameOf(field), removal]));
  return {
    band: band.map((one) => ({ ...one, ports: one.ports.map((field) => removals.get(field)?.field ?? field) })),
    async account<R extends Judged>(result: R, aim: Aim): Promise<R> {
      const removal = byName.get(nameOf(result.samples));
      return removal ? await withRemoval(result, removal, aim) : result;
    },
  };
}

function nameOf({ frequency, port }: Field): string {
  return `${frequency} ${port}`;
}

/** The fit and the transform refuse the others, in their own words. */
function isUsable({ frequency, values }: Field): boolean {
  return frequency !== undefined && values.every(Number.isFinite) && values.some((value) => value !== 0);
}

/** The runs of rising frequencies that were read at the same points, and are long enough to tell an echo by. */
function sweepsOf(fields: Field[]): Field[][] {
  const alike: Field[][] = [];
  for (const field of fields.toSorted((a, b) => a.frequency! - b.frequency!)) {
    const own = alike.find((others) => others.at(-1)!.frequency! < field.frequency! && samePoints(others[0], field));
    if (!own?.push(field)) alike.push([field]);
  }

  return alike.flatMap((sweep) => {
    const steps = stepsOf(Float64Array.from(sweep, ({ frequency }) => frequency!)), widest = GAP * median(steps);
    const starts = [...sweep.keys()].filter((i) => i === 0 || steps[i - 1] > widest);
    return starts.map((start, i) => sweep.slice(start, starts[i + 1]));
  }).filter(({ length }) => length >= FEWEST_FREQUENCIES);
}

/** Seen from one side, a far part of the antenna comes at one delay, as a wall does. It may be half as wide as the scan. */
function hiddenSize(scan: Field): number {
  if (scan.zone !== "near" || unseenShare(scan, evenDirections(200)) < MOST_UNSEEN) return 0;
  const { min, max } = boundsOf(scan.positions);
  return Math.max(...max.map((high, axis) => high - min[axis])) / 2;
}
