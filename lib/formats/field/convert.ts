import { extname } from "node:path";
import { InputError } from "../../common/errors.ts";
import { checkWritable } from "../../common/files.ts";
import { radiatedPower } from "../../pattern/directivity.ts";
import type { Field, Points } from "../../pattern/field.ts";
import { commonRadius, detectGrid } from "../../pattern/grid.ts";
import { interpolate } from "../../pattern/interpolate.ts";
import { warnOfFewCuts } from "../../pattern/overlap.ts";
import { withinCone } from "../../pattern/select.ts";
import { modesField, powerByDegree } from "../../waves/modes.ts";
import { agree, chooseSet, chooseSets, frequenciesOf, type ReadOptions } from "./choose.ts";
import type { FieldSet } from "./format.ts";
import { fieldOf, modesOf, openField, warningOnce } from "./open.ts";
import { gridOfDegree } from "./ticra_modes.ts";
import { canHoldAll, checkFieldFormat, writeField, writeModes, writePoints } from "./write.ts";

/** How to convert a field file. */
export interface ConvertOptions extends ReadOptions {
  /** Where to give the field instead of at the file's own points: modes are summed, and a grid is interpolated on its sphere. */
  points?: Points;
  /** In degrees; positions beyond this θ are left out. */
  thetaMax?: number;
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
 * stay modes in a .sph file, and are otherwise put on a grid.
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
  const { format, sets: all, hasReadings } = await openField(input, options);
  const chosen = chooseSets(all, input, options);
  const sets = hasReadings && canHoldAll(output, chosen) ? chosen : [chooseSet(all, input, options)];
  const summary = (written: { frequency?: number }[], points: number): Conversion => (
    { format, sets: written.length, frequencies: frequenciesOf(written), points }
  );

  if (sets[0].modes && toWaves && options.thetaMax === undefined) {
    const modes = sets.map((set) => modesOf(set, input, options));
    await writeModes(output, modes);
    return summary(modes, 0);
  }
  const fields = sets.map((set) => withinCone(resampled(set, input, options), options.thetaMax));
  if (fields[0].times && extname(output).toLowerCase() !== ".csv") {
    options.onWarning?.(`${output}: This format has no place for the times of the readings.`);
  }
  if (hasReadings) await writeField(output, fields, { ...options, keepPoints: !sets[0].modes && !options.points });
  else await writePoints(output, fields[0]);
  return summary(fields, fields[0].positions.length / 3);
}

function resampled(set: FieldSet, file: string, options: ConvertOptions): Field {
  const { points } = options;
  if (set.modes) {
    const modes = modesOf(set, file, options);
    const power = powerByDegree(modes).reduce((a, b) => a + b);
    return { ...modesField(modes, points ?? gridOfDegree(modes.degree)), power };
  }
  const field = fieldOf(set, file, options);
  if (!points) return field;
  warnOfFewCuts(field, options);
  const power = detectGrid(field)?.wholeSphere ? radiatedPower(field) : undefined;
  return { ...interpolate(field, onSurfaceOf(field, points)), port: field.port, power };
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
