import { extname } from "node:path";
import { InputError } from "../../common/errors.ts";
import { checkWritable } from "../../common/files.ts";
import { radiatedPower } from "../../pattern/directivity.ts";
import type { Field, Points } from "../../pattern/field.ts";
import { commonRadius, detectGrid } from "../../pattern/grid.ts";
import { interpolate } from "../../pattern/interpolate.ts";
import { warnOfFewCuts } from "../../pattern/overlap.ts";
import { withinCone } from "../../pattern/select.ts";
import type { GateLike } from "../../room/gate.ts";
import { fieldsWithoutRoom } from "../../room/room.ts";
import { modesField, powerByDegree } from "../../waves/modes.ts";
import { agree, chooseMissing, chooseSet, chooseSets, frequenciesOf, type ReadOptions } from "./choose.ts";
import { checkLabelsKept, checkSurrounds } from "./convert_losses.ts";
import type { FieldSet } from "./format.ts";
import { fieldOf, modesOf, openField, warningOnce } from "./open.ts";
import { gridOfDegree } from "./ticra_modes.ts";
import {
  canHoldAll,
  checkFieldFormat,
  holdsColumns,
  statesPower,
  writeField,
  writeModes,
  writePoints,
} from "./write.ts";
import type { WrittenField } from "./writer.ts";
import type { ZonedField } from "./zone.ts";

/** How to convert a field file. */
export interface ConvertOptions extends ReadOptions {
  /** Where to give the field instead of at the file's own points: modes are summed, and a grid is interpolated on its sphere. */
  points?: Points;
  /** In degrees; positions beyond this θ are left out. */
  thetaMax?: number;
  /** Leaves out the times of the readings, which only a table can hold. */
  dropTimes?: boolean;
  /** Takes the room's echoes out of a band. By default the readings are copied as they are. */
  room?: boolean;
  /** The same, by keeping these delays. */
  gate?: GateLike;
}

/** What a conversion read and wrote. */
export interface Conversion {
  /** Of the input. */
  format: string;
  /** How many sets were written. */
  sets: number;
  /** Their stated frequencies, in Hz. */
  frequencies: number[];
  /** Positions in the first set; 0 if modes were copied. */
  points: number;
}

/**
 * Converts a field file. It keeps the points that it read, and all frequencies and ports unless one is chosen. Modes
 * stay modes in a .sph file, and are otherwise put on a grid. Names, times and stated powers are kept too.
 *
 * @param input A file of any known format.
 * @param output Its extension names the format.
 * @param given As for `readField`, with other `points` and a `thetaMax` in degrees.
 * @example
 * ```ts
 * import { convertField, sphereGrid } from "nearfar";
 *
 * await convertField("reference.csv", "coarse.cut", { points: sphereGrid(15) });
 * ```
 */
export async function convertField(input: string, output: string, given: ConvertOptions = {}): Promise<Conversion> {
  checkFieldFormat(output, given.points);
  await checkWritable(output);
  const options = warningOnce(given), toWaves = extname(output).toLowerCase() === ".sph";
  if (toWaves && options.points) {
    options.onWarning?.(`${output}: The waves are found from all that was read, so the points asked for are not used.`);
    options.points = undefined;
  }
  const parsed = await openField(input, options), { format, hasReadings } = parsed;
  const missing = chooseMissing(parsed, input, options), toTable = holdsColumns(output);
  const all = chooseSets(parsed.sets, input, options), chosen = toTable ? numbered(all, parsed.sets) : all;
  const sets = hasReadings && canHoldAll(output, chosen) ? chosen : [chooseSet(parsed.sets, input, options)];
  const summary = (written: { frequency?: number }[], points: number): Conversion => (
    { format, sets: written.length, frequencies: frequenciesOf(written), points }
  );

  const timed = options.room || options.gate !== undefined;
  if (sets[0].modes && toWaves && !timed && options.thetaMax === undefined) {
    const modes = sets.map((set) => ({ ...modesOf(set, input, options), port: set.port }));
    await writeModes(output, modes);
    return summary(modes, 0);
  }

  const fieldFrom = (set: FieldSet, reading = options): WrittenField => ({
    ...withinCone(resampled(set, input, reading), options.thetaMax),
    ...options.dropTimes && { times: undefined },
    port: set.port,
    powers: set.powers,
    missing,
  });
  let fields = sets.map((set) => fieldFrom(set));
  if (timed) {
    const rest = parsed.sets.filter((set) => !all.includes(set));
    const others = rest.map((set) => fieldFrom(set, { ...options, frequency: undefined }));
    fields = await fieldsWithoutRoom(fields, { ...options, others });
  }
  checkLabelsKept(fields, output, { port: options.port, holdsTable: toTable && hasReadings });
  for (const field of fields) checkSurrounds(field, output);
  if (sets.some(({ powers }) => powers?.accepted ?? powers?.stimulated) && !statesPower(output)) {
    options.onWarning?.(
      `${output}: This format holds the field, but not the power that fed it. For gain, write .ffs or .ffe.`,
    );
  }
  if (fields.some(({ reflection }) => reflection)) {
    options.onWarning?.(`${output}: The antenna's S11 is not written. For the mismatch, give the option \`s11\`.`);
  }

  const keepPoints = !sets[0].modes && !options.points;
  if (hasReadings) await writeField(output, fields, { ...options, keepPoints, keepLabels: true });
  else await writePoints(output, fields[0]);
  return summary(fields, fields[0].positions.length / 3);
}

/** A table tells sets apart by frequency and port. If those do not, each set's number joins the name of its port. */
function numbered(chosen: FieldSet[], all: FieldSet[]): FieldSet[] {
  if (new Set(chosen.map(({ frequency, port }) => `${frequency} ${port}`)).size === chosen.length) return chosen;
  return chosen.map((set) => ({ ...set, port: [set.port, `set ${all.indexOf(set) + 1}`].filter(Boolean).join(", ") }));
}

function resampled(set: FieldSet, file: string, options: ConvertOptions): ZonedField {
  const { points } = options;
  if (set.modes) {
    const modes = modesOf(set, file, options);
    const power = powerByDegree(modes).reduce((a, b) => a + b);
    return { ...modesField(modes, points ?? gridOfDegree(modes.degree)), power };
  }
  const field = fieldOf(set, file, options);
  if (!points && options.thetaMax === undefined) return field;

  const power = detectGrid(field)?.wholeSphere ? radiatedPower(field) : undefined;
  if (!points) return { ...field, power };

  warnOfFewCuts(field, options);
  // A near field with no radius is no further away at other angles.
  const { knownNear }: ZonedField = field, surface = onSurfaceOf(field, points);
  return {
    ...interpolate(field, surface),
    power,
    ...knownNear && surface.zone !== "near" && { zone: "unstated", knownNear },
  };
}

/** Interpolation cannot change a field's distance: directions go on its own sphere, and other radii are refused. */
function onSurfaceOf(field: Field, points: Points): Points {
  const near = field.zone === "near", [own, wanted] = [field, points].map((each) => commonRadius(each, 1e-4));
  if (points.zone !== "near" && !near) return points;
  if (points.zone !== "near" && own) {
    return {
      ...points,
      zone: "near",
      positions: points.positions.map((x) => x * own),
    };
  }
  if (points.zone === "near" && near && (!own || !wanted || agree(own, wanted))) return points;
  throw new InputError(
    "The points asked for are at another distance than the field, and converting does not move it.",
    {
      file: field.file,
      remedy:
        "Transform it with `nearfar swe`. To state the radius of a file that gives none, use the option `radius`.",
    },
  );
}
