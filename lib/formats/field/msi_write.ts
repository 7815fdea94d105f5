/** Writes the two cuts of an MSI file, from a sphere or from those cuts. msi.ts has the conventions. */
import { basename, extname } from "node:path";
import { InputError } from "../../common/errors.ts";
import { cutsInterpolator, directionOn, findCuts } from "../../pattern/cuts.ts";
import { ETA } from "../../common/constants.ts";
import { decibels, intensities, radiatedPower } from "../../pattern/directivity.ts";
import type { Direction } from "../../pattern/field.ts";
import { detectGrid } from "../../pattern/grid.ts";
import { gridInterpolator, type Interpolator } from "../../pattern/interpolate.ts";
import { powerOf } from "../../pattern/lattice.ts";
import { asSpherical } from "../../pattern/spherical.ts";
import { type Attenuations, forwardBeam } from "./msi.ts";
import { type FieldWriter, provenanceLine, short, type WrittenField } from "./writer.ts";
import { checkMayBeFar } from "./zone.ts";

/** In dB: a null is written as no deeper, and a peak this far above the cuts is worth a warning. */
const DEEPEST = 99.99, OFF_THE_CUTS = 0.5;

const DEGREES = Array.from({ length: 360 }, (_, angle) => angle);

export const msiWriter: FieldWriter = {
  holdsPhaseGroups: true,
  statesPower: true,
  check(points, file) {
    if (points.zone === "near") refuse("holds far fields only", "Find the far field with `nearfar transform`.", file);
  },
  *lines(fields, file, { onWarning }) {
    const [field] = fields, warn = (message: string): void => onWarning?.(`${file}: ${message}`);
    if (fields.length > 1) refuse("holds one frequency", "Choose one with the option `frequency`.", file);
    this.check(field, file);
    checkMayBeFar(field);

    const { down, round, ring } = interpolatorsOf(field, file);
    const levelsOn = (at: Interpolator, direction: (angle: number) => Direction): Attenuations =>
      DEGREES.map((angle) => {
        const value = at(...direction(angle));
        return value ? [angle, -decibels(powerOf(value))] : refuseCuts(file);
      });
    const vertical = levelsOn(down, (angle) => directionOn({ phi: 0 }, 90 + angle));
    const [tilt, top] = forwardBeam(vertical.map(([angle, db]) => [angle, +db.toFixed(2)]))!;
    const isBeam = vertical.every(([, db]) => db > top - OFF_THE_CUTS);
    const horizontal = levelsOn(round, (angle) => directionOn({ theta: ring ?? 90 + (isBeam ? tilt : 0) }, -angle));

    const peak = -Math.min(...[...horizontal, ...vertical].map(([, db]) => db));
    const higher = decibels(intensities(field).reduce((a, b) => Math.max(a, b))) - peak;
    if (higher > OFF_THE_CUTS) {
      warn(`The antenna's peak is ${higher.toFixed(1)} dB above the two cuts, and GAIN is theirs.`);
    }
    const watts = wattsOf(field, warn), record = provenanceLine();

    yield `NAME ${basename(file, extname(file)).replace(/\p{Cc}/gu, " ")}`;
    if (field.frequency) yield `FREQUENCY ${short(field.frequency / 1e6)}`;
    if (watts) yield `GAIN ${(peak + decibels(2 * Math.PI / (ETA * watts))).toFixed(2)} dBi`;
    if (record) yield `COMMENT ${record}`;
    for (const [name, cut] of [["HORIZONTAL", horizontal], ["VERTICAL", vertical]] as const) {
      yield `${name} 360`;
      for (const [angle, db] of cut) yield `${angle} ${Math.min(DEEPEST, Math.abs(db + peak)).toFixed(2)}`;
    }
  },
};

/** The field for each of the two cuts, which may differ where they cross, and the θ of a horizontal one that was read. */
function interpolatorsOf(
  source: WrittenField,
  file: string,
): { down: Interpolator; round: Interpolator; ring?: number } {
  const field = asSpherical(source) ?? refuseCuts(file), grid = detectGrid(field);
  const at = grid && grid.phis.length > 4 && gridInterpolator(field, grid);
  if (at) return { down: at, round: at };

  const cuts = findCuts(field) ?? refuseCuts(file);
  const [ring] = cuts.flatMap(({ plane }) => "theta" in plane ? plane.theta : []);
  return { down: cutsInterpolator(cuts), round: cutsInterpolator(cuts.toReversed()), ring };
}

/** The power that the gain is of: what fed the antenna, or else what it radiates, if either is known. */
function wattsOf(field: WrittenField, warn: (message: string) => void): number | undefined {
  const { unit, powers, power } = field, fed = [powers?.stimulated, powers?.accepted].find((watts) => watts! > 0);
  if (unit === "gain" || fed) return fed ?? 1;

  const isWhole = field.components !== "unnamed" && detectGrid(field)?.wholeSphere;
  const radiated = power ?? (isWhole ? radiatedPower(field) : undefined);
  warn(
    radiated ? "The field's gain is not known, so GAIN is its directivity." : "The gain is not known, and is left out.",
  );
  return radiated;
}

function refuseCuts(file: string): never {
  const remedy = "Give a whole sphere, or those two cuts; or write CSV.";
  return refuse("holds a whole turn in φ and the whole circle at φ = 0°, which the field does not have", remedy, file);
}

function refuse(problem: string, remedy: string, file: string): never {
  throw new InputError(`An MSI file ${problem}.`, { file, remedy });
}
