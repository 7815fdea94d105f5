/** Writes what radiators give. */
import { extname } from "node:path";
import { ETA } from "../common/constants.ts";
import { InputError } from "../common/errors.ts";
import { checkpoint, type RunOptions } from "../common/run.ts";
import type { Powers } from "../formats/field/format.ts";
import { statesPower, writeField, writeModes } from "../formats/field/write.ts";
import type { WrittenField } from "../formats/field/writer.ts";
import type { GainCalibration } from "../measurement/gain.ts";
import { densePattern } from "../pattern/dense.ts";
import type { Field, Points } from "../pattern/field.ts";
import { withOpenPhases } from "../pattern/levels.ts";
import type { Radiator } from "../pattern/radiator.ts";
import { selectPositions } from "../pattern/select.ts";
import type { Modes } from "../waves/modes.ts";
import { WATTS_OF_VOLTS } from "./eirp.ts";
import { farGrid, farGridAboutOrigin } from "./pattern.ts";

/** A radiator, with its spherical waves if it was found as such. */
export type WaveRadiator = Radiator & { modes?: Modes };

/** The positions that a radiator is asked for at once, which bounds the memory of its work. */
const BLOCK = 250_000;

/** Whether a path names a file of spherical waves, which holds no points. */
export function holdsWaves(path: string): boolean {
  return extname(path).toLowerCase() === ".sph";
}

/** Refuses spherical waves for a field over a floor, since they would make up a lower half and its power. */
export function checkHoldsFloor(path: string): void {
  if (!holdsWaves(path)) return;
  throw new InputError("Spherical waves cannot hold a field that ends at a floor.", {
    file: path,
    remedy: "Write it as CSV or .cut.",
  });
}

/**
 * Writes the fields of radiators in the format that the extension names. Spherical waves are taken at the resolution
 * that each antenna needs, whatever the points.
 *
 * @param path The file to write.
 * @param radiators One for each frequency and port: fits, transforms or simulations.
 * @param points The same for all, or a list with those of each.
 * @param options With the `calibrations` of each, a format that has a place for the gain states it.
 * @example
 * ```ts
 * import { readCase, simulate, sphereGrid, writeRadiated } from "nearfar";
 *
 * await writeRadiated("waves.sph", [await simulate(await readCase("case.toml"))], sphereGrid(30));
 * ```
 */
export async function writeRadiated(
  path: string,
  radiators: WaveRadiator[],
  points: Points | Points[],
  { calibrations, ...run }: RunOptions & { calibrations?: (GainCalibration | undefined)[] } = {},
): Promise<void> {
  const fields: WrittenField[] = [];
  if (holdsWaves(path) && radiators.every(({ modes, phase }) => modes && phase !== "unknown")) {
    return await writeModes(
      path,
      radiators.map(({ modes, port }) => ({ ...modes!, port: radiators.length > 1 ? port : undefined })),
    );
  }
  for (const [i, radiator] of radiators.entries()) {
    const own = Array.isArray(points) ? points[i] : points, quiet = radiators.length > 1 ? { signal: run.signal } : run;
    if (radiators.length > 1) checkpoint(run, "Radiating", i / radiators.length);
    const field = await fieldFor(path, radiator, own, quiet), calibration = calibrations?.[i];
    fields.push({ ...field, port: radiator.port, ...calibration && { powers: powersOf(field, calibration) } });
  }

  // A file has the same columns throughout, so beside fields with groups any other is one group.
  const hasGroups = fields.some(({ phaseGroups }) => phaseGroups);
  for (const field of hasGroups ? fields : []) field.phaseGroups ??= new Float64Array(field.positionOf.length);
  await writeField(path, fields, run);
}

/** The powers under which a field in volts has the calibration's gain. */
function powersOf({ power: radiated }: Field, { scale, mismatch }: GainCalibration): Powers {
  const stimulated = WATTS_OF_VOLTS / scale;
  return { radiated, stimulated, ...mismatch && { accepted: stimulated * 10 ** (-mismatch.lossDb / 10) } };
}

/** The field that goes into a file, at any number of points. Its waves and its power come from the antenna's own grid. */
export async function fieldFor(path: string, radiator: Radiator, points: Points, run: RunOptions): Promise<Field> {
  if (radiator.floor) checkHoldsFloor(path);
  const field = await (holdsWaves(path) ? farGridAboutOrigin(radiator, run) : inBlocks(radiator, points, run));

  const { phase, samples = field }: Radiator & { samples?: Field } = radiator;
  if (phase === "unknown") return field.phaseGroups ? field : withOpenPhases(field, samples);
  if (!statesPower(path) || !field.values.some(Boolean)) return field;
  return { ...field, power: densePattern(await farGrid(radiator, run)).total / (2 * ETA) };
}

async function inBlocks(radiator: Radiator, points: Points, run: RunOptions): Promise<Field> {
  if (!points.angles || points.angles.length / 2 <= BLOCK) return await radiator.fieldAt(points, run);
  const values = new Float64Array(2 * points.positionOf.length);
  let done = 0;
  for (const block of blocksOf(points)) {
    checkpoint(run, "Radiating", done / values.length);
    const part = await radiator.fieldAt(block, { signal: run.signal, onWarning: run.onWarning });
    values.set(part.values, done);
    done += part.values.length;
  }
  return { ...points, values, frequency: radiator.frequency };
}

/** Points with angles, in consecutive parts of about equal size. The parts of a grid are grids. */
export function* blocksOf<P extends Points>(points: P): Generator<P> {
  const angles = points.angles!, count = angles.length / 2, parts = Math.ceil(count / BLOCK);
  if (parts === 1) return yield points;
  for (let part = 1, start = 0; start < count; part++) {
    let end = Math.max(start + 1, Math.min(count, Math.ceil(count * part / parts)));
    while (end < count && end - start < 2 * BLOCK && angles[2 * end] === angles[2 * end - 2]) end++;
    yield selectPositions(points, new Uint32Array(end - start).map((_, i) => start + i));
    start = end;
  }
}
