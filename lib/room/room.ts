/** A band of readings without the echoes of the room: time gating, with no window to choose. */
import { InputError } from "../common/errors.ts";
import { formatFrequency } from "../common/frequency.ts";
import { checkpoint, type RunOptions } from "../common/run.ts";
import { median } from "../common/statistics.ts";
import { allFinite } from "../common/vector.ts";
import { boundsOf } from "../geometry/mesh.ts";
import { total } from "../inference/prior.ts";
import { unseenShare } from "../measurement/coverage.ts";
import type { Measurement } from "../measurement/measurement.ts";
import { evenDirections } from "../pattern/directions.ts";
import type { Field } from "../pattern/field.ts";
import { detectGrid } from "../pattern/grid.ts";
import { samePoints } from "../pattern/interpolate.ts";
import type { Radiator } from "../pattern/radiator.ts";
import { type Aim, farWithRemoval, type Judged, type RoomFindings, withRemoval } from "./account.ts";
import { asGate, type GateLike } from "./gate.ts";
import { type Removal, removeEchoes } from "./remove.ts";
import { stepsOf } from "./traces.ts";

/** Fewer resolve too few delays to hold the antenna, a gap and an echo. */
export const FEWEST_FREQUENCIES = 16;

/** The memory grows as the square of their number. So many resolve more delays than a room has. */
const MOST_FREQUENCIES = 1700;

/** A step this many times the usual one parts two bands. */
const GAP = 4;

/** A scan that misses more of the directions than a hemisphere does cannot show a platform's size by its delays. */
const MOST_UNSEEN = 0.6;

/** How to take the room out. */
export interface RoomOptions extends RunOptions {
  /** In metres: the diameter of the antenna with its platform, where that is known. */
  size?: number;
  /** False leaves the readings as they are, unless there is a gate. */
  wanted?: boolean;
  /** The delays to keep, in place of those that the evidence would. */
  gate?: GateLike;
  /** More of the same scan. Those at frequencies that are not wanted help to tell the delays. */
  others?: Field[];
}

/** A scan without its room. */
export interface Room {
  /** The readings without the echoes. They are the ones given if there is no evidence of any. */
  band: Measurement[];
  /** Names the echoes in a fit or a transform of those readings, and adds the doubt of their removal to its error. */
  account<R extends Judged>(result: R, aim: Aim): Promise<R>;
  /** The same for one of them that is itself a far field. */
  accountFar(radiator: Radiator): Radiator & RoomFindings;
}

/** Readings that were gated, or searched with more of their band, are not searched again. The mark stays with a copy of them. */
type Marked = Field & { gated?: true };

/**
 * Learns each port's echoes by their delay, and takes them out.
 *
 * @param band A scan or a far field at 16 or more frequencies, in exp(+jωt).
 * @param options A `gate` overrules the evidence.
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { readMeasurements, withoutRoom } from "nearfar";
 *
 * // Three frequencies cannot tell one delay from another.
 * const scan = await readMeasurements("band.csv");
 * await assert.rejects(withoutRoom(scan, { gate: "5ns:12ns" }), /16 or more frequencies/);
 * ```
 */
export async function withoutRoom(band: Measurement[], options: RoomOptions = {}): Promise<Room> {
  const { signal, onWarning, others = [] } = options;
  const gate = options.gate === undefined ? undefined : asGate(options.gate);
  const given = band.flatMap(({ ports }): Marked[] => ports).filter(({ gated }) => !gated);
  const fields = options.wanted === false && !gate ? [] : given.filter(isUsable);
  if (gate) given.forEach(checkGateable);

  const names = new Set(fields.map(nameOf)), removals = new Map<string, Removal>();
  const isWanted = (some: Field[]): boolean => some.some((field) => names.has(nameOf(field)));
  const ports = [...Map.groupBy(fields, ({ port }) => port)];
  for (const [done, [name, port]] of ports.entries()) {
    const more = others.filter((field) => field.port === name && isUsable(field) && !names.has(nameOf(field)));
    const sweeps = sweepsOf([...port, ...more]).filter(isWanted);
    const swept = new Set(sweeps.flat()), unswept = port.filter((field) => !swept.has(field));
    if (gate && unswept.length > 0) refuseUnswept(unswept[0]);

    for (const sweep of sweeps) {
      checkpoint(options, "Looking for echoes", done / ports.length);
      const size = options.size ?? hiddenSize(sweep[0]);
      let response: Removal["response"];
      for (const comb of combsOf(sweep).filter(isWanted)) {
        const found = await removeEchoes(comb, { size, thetaMax: band[0].thetaMax, gate, signal, onWarning });
        response ??= found[0].response;
        found.forEach((removal, i) => removals.set(nameOf(comb[i]), { ...removal, response }));
      }
    }

    // A frequency that belongs to no sweep was measured in the same room.
    const echoes = port.map((field) => removals.get(nameOf(field))?.echoes).find((found) => found?.length) ?? [];
    const doubt = Math.sqrt(total(echoes.map(({ levelDb }) => 10 ** (levelDb / 10))));
    for (const field of doubt > 0 ? unswept : []) removals.set(nameOf(field), { field, echoes: [], doubt });
  }

  const cleaned = (field: Field): Marked => {
    const own = removals.get(nameOf(field))?.field ?? field;
    return gate || others.length > 0 ? { ...own, gated: true } : own;
  };
  return {
    band: band.map((one) => ({ ...one, ports: one.ports.map(cleaned) })),
    async account<R extends Judged>(result: R, aim: Aim): Promise<R> {
      const removal = removals.get(nameOf(result.samples));
      return removal ? await withRemoval(result, removal, aim) : result;
    },
    accountFar(radiator: Radiator): Radiator {
      const removal = removals.get(nameOf(radiator));
      return removal ? farWithRemoval(radiator, removal) : radiator;
    },
  };
}

/**
 * The same for fields that are only copied. A power that was stated of a field
 * had the echoes in it, and goes with them.
 */
export async function fieldsWithoutRoom<F extends Field>(fields: F[], options: RoomOptions): Promise<F[]> {
  const { band } = await withoutRoom([{ ports: fields }], options);
  const cleaned = band[0].ports.map(({ values }, i) =>
    values === fields[i].values ? fields[i] : { ...fields[i], values, power: undefined }
  );
  if (cleaned.every((field, i) => field === fields[i])) {
    options.onWarning?.("No echo of the room stands apart in this band, so the readings are written as they are.");
  }
  return cleaned;
}

function checkGateable(field: Field): void {
  if (field.frequency === undefined) refuseUnswept(field);
  if (!field.phaseGroups) return;
  throw new InputError("These readings have no phase from one frequency to the next, so they have no delays to gate.", {
    file: field.file,
    remedy: "Leave out the option `gate`.",
  });
}

/** Refuses a gate on readings that belong to no sweep. */
export function refuseUnswept({ file, frequency }: Pick<Field, "file" | "frequency">): never {
  const lack = frequency ? `${formatFrequency(frequency)} is in no such sweep` : "the readings name no frequency";
  throw new InputError(`A gate needs ${FEWEST_FREQUENCIES} or more frequencies read at the same points, and ${lack}.`, {
    file,
    remedy: "Measure the whole band at each point, or leave out the option `gate`.",
  });
}

function nameOf({ frequency, port }: Pick<Field, "frequency" | "port">): string {
  return `${frequency} ${port}`;
}

/** Readings with no common phase have no delays. The fit and the transform refuse the others, in their own words. */
function isUsable({ frequency, values, phaseGroups }: Field): boolean {
  if (frequency === undefined || phaseGroups) return false;
  return allFinite(values) && values.some((value) => value !== 0);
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

/** A long sweep as several that take every nth frequency. Each has the whole bandwidth, and so tells delays as finely. */
function combsOf(sweep: Field[]): Field[][] {
  const count = Math.ceil(sweep.length / MOST_FREQUENCIES);
  return [...Map.groupBy(sweep, (_, i) => i % count).values()];
}

/** Seen from one side, a far part of the antenna comes at one delay, as a wall does. It may be half as wide as the scan. */
function hiddenSize(scan: Field): number {
  if (scan.zone !== "near" || detectGrid(scan)?.wholeSphere) return 0;
  if (unseenShare(scan, evenDirections(200)) < MOST_UNSEEN) return 0;
  const { min, max } = boundsOf(scan.positions);
  return Math.max(...max.map((high, axis) => high - min[axis])) / 2;
}
