import { InputError } from "../common/errors.ts";
import type { Ground } from "../geometry/model.ts";
import { decibels, intensities, squareNorm } from "../pattern/directivity.ts";
import type { Field } from "../pattern/field.ts";
import { aboveGround, isUnderGround } from "../pattern/ground.ts";
import { checkPhased } from "../pattern/levels.ts";
import { withMirrorImage } from "../pattern/mirror.ts";
import { scanPlane } from "../pattern/weights.ts";
import { withinCone } from "../pattern/select.ts";
import type { SphericalWaveOptions } from "../waves/transform.ts";
import { peakOnCuts } from "./cut_standard.ts";
import { broadsideLevel, type Level, levelsWithoutPhase, sphereLevels } from "./standard_level.ts";

/** What is known of a gain standard at one frequency: either figure, or both. Each includes its mismatch. */
export interface Rating {
  /** The peak realised gain. */
  gainDbi?: number;
  /** Radiated over incident power, as a ratio. */
  efficiency?: number;
  /** The half-width in dB of the 95 % interval of either. */
  uncertaintyDb?: number;
}

/** What turns a far field, in the units of one range's readings, into realised gain. */
export interface GainCalibration {
  /** The gain, as a ratio, is `scale`·|F|². */
  scale: number;
  /**
   * The half-width in dB of the 95 % interval of `scale`: what the certificate states, the error of the standard's own
   * scan, and that of any interpolation in frequency. Absent if the scale is exact.
   */
  uncertaintyDb?: number;
  /** The part of that which a certificate gives. The rest was measured, and the two add in squares. */
  statedDb?: number;
  /** The magnitude of the reading at which the receiver was calibrated. Its linearity counts from there. */
  reading?: number;
  /** The antenna's own, where its S11 is known. */
  mismatch?: Mismatch;
}

/** What an antenna's port reflects. */
export interface Mismatch {
  /** −10·log₁₀(1 − |S11|²). */
  lossDb: number;
  /** How far the truth may lie from that, between the frequencies of a sweep. */
  uncertaintyDb?: number;
}

/** An antenna's gain by substitution. Both figures include its mismatch. */
export interface Gain {
  /** The peak realised gain. */
  gainDbi: number;
  /** Radiated over incident power: realised gain over directivity. */
  efficiency: number;
}

/** A standard whose gain and efficiency give calibrations this many dB apart is not as its certificate says. */
const LIKELY_RIPPLE_DB = 2;

/**
 * Calibrates a range from its scan of a known antenna. With the standard's efficiency η and far field F, the scale is
 * 4πη/∫|F|² dΩ, which ripple does not bias. With only its gain G, or on a plane, the scale is G/max|F|².
 *
 * @param standardScan A scan with the source power, receiver and probe of the antenna under test. On a plane, the
 * standard must face along the normal.
 * @param rating The standard's peak realised gain in dBi; or its `gainDbi`, its `efficiency` as a ratio, or both,
 * with their `uncertaintyDb`.
 * @param options The `probe` and `thetaMax` of the scan, and the range's `ground`. A scan with no field under that
 * floor was taken over it, and the rating is the standard's there.
 * @example
 * ```ts
 * import { calibrateGain, readField } from "nearfar";
 *
 * const standard = await readField("standard.csv");
 * console.log(await calibrateGain(standard, 1.76), await calibrateGain(standard, { efficiency: 1 }));
 * ```
 */
export async function calibrateGain(
  standardScan: Field,
  rating: number | Rating,
  options: SphericalWaveOptions & { ground?: Ground } = {},
): Promise<GainCalibration> {
  const { file, zone, frequency } = standardScan;
  const { gainDbi, efficiency, uncertaintyDb = 0 } = typeof rating === "number"
    ? { gainDbi: rating } as Rating
    : rating;
  const refuse = (problem: string, remedy: string): never => {
    throw new InputError(problem, { file, remedy });
  };
  if (efficiency === undefined ? !Number.isFinite(gainDbi) : !(efficiency > 0 && efficiency < Infinity)) {
    refuse("The standard's rating cannot be used.", "Give its gain in dBi, or its efficiency as a ratio.");
  }
  if (!(uncertaintyDb >= 0 && uncertaintyDb < Infinity)) {
    refuse("The standard's uncertainty cannot be used.", "Give it in dB, as a positive number.");
  }
  if (zone === "unstated") refuse("The scan of the gain standard has no radius.", "Read it with the option `radius`.");
  if (standardScan.values.every((value) => value === 0)) {
    refuse("The scan of the gain standard is zero everywhere.", "Check that it holds the readings.");
  }

  const calibration = (known: number, level: Level, doubtDb = 0): GainCalibration => ({
    scale: known / level.value,
    uncertaintyDb: Math.hypot(uncertaintyDb, level.uncertaintyDb, doubtDb),
    statedDb: uncertaintyDb,
    reading: greatestReading(standardScan),
  });

  const gain = 10 ** ((gainDbi ?? NaN) / 10), plane = zone === "near" && frequency && scanPlane(standardScan);
  if (plane) {
    checkPhased(standardScan, "A gain standard on a plane");
    if (!gain) refuse("A plane does not catch all of the standard's power.", "Give its gain, not only its efficiency.");
    return calibration(gain, broadsideLevel(withinCone(standardScan, options.thetaMax), plane.normal, frequency));
  }

  const onCuts = peakOnCuts(withinCone(standardScan, options.thetaMax));
  if (onCuts) {
    if (!gain) refuse("A cut does not catch all of the standard's power.", "Give its gain, not only its efficiency.");
    return calibration(gain, { value: onCuts, uncertaintyDb: 0 });
  }

  const onWarning = (message: string): void => options.onWarning?.(`Gain standard: ${message}`);
  const mirrored = mirroredScan(standardScan, options), thetaMax = mirrored ? undefined : options.thetaMax;
  const { peak, power } = standardScan.phaseGroups
    ? levelsWithoutPhase(withinCone(mirrored ?? standardScan, thetaMax))
    : await sphereLevels(mirrored ?? standardScan, { ...options, thetaMax, onWarning });
  if (efficiency === undefined) return calibration(gain, peak);

  const radiated = 4 * Math.PI * efficiency * (mirrored ? 2 : 1);
  const disagreement = Math.abs(10 * Math.log10(radiated / power.value * peak.value / gain));
  if (!(disagreement > LIKELY_RIPPLE_DB)) return calibration(radiated, power);

  onWarning(
    `Its directivity on this range is over ${LIKELY_RIPPLE_DB} dB from its certificate's gain over efficiency, so ` +
      "every gain is that uncertain. Check that the certificate is this antenna's, and that the scan covers its pattern.",
  );
  return calibration(radiated, power, disagreement);
}

/**
 * An antenna's realised gain and efficiency.
 *
 * @param farField Its far field, in the units of the range's readings. The gain is the greatest among these
 * directions, and the efficiency needs them to cover the sphere.
 * @param calibration From `calibrateGain` or `readCalibrations`.
 * @example
 * ```ts
 * import { calibrateGain, readField, realisedGain } from "nearfar";
 *
 * const calibration = await calibrateGain(await readField("standard.csv"), 1.76);
 * const { gainDbi, efficiency } = realisedGain(await readField("reference.csv"), calibration);
 * console.log(gainDbi, efficiency);
 * ```
 */
export function realisedGain(farField: Field, { scale }: GainCalibration): Gain {
  return {
    gainDbi: decibels(scale * largestIntensity(farField)),
    efficiency: scale * squareNorm(farField) / (4 * Math.PI),
  };
}

/** The whole sphere of a scan that was taken over the floor, which holds twice its power. */
function mirroredScan(scan: Field, { ground, thetaMax }: { ground?: Ground; thetaMax?: number }): Field | undefined {
  if (!ground) return undefined;
  const read = withinCone(scan, thetaMax);
  if (intensities(read).some((level, i) => level > 0 && isUnderGround(read, i, ground))) return undefined;
  if (ground.medium) {
    throw new InputError("A gain standard that was scanned over real ground has no far field without a model.", {
      file: scan.file,
      remedy: "Give its scan in free space, or give the option `probeGain`.",
    });
  }
  return withMirrorImage(aboveGround(read, ground), ground);
}

/** The magnitude of a scan's strongest reading. */
export function greatestReading({ values, positionOf }: Field): number {
  return positionOf.reduce((most, _, i) => Math.max(most, Math.hypot(values[2 * i], values[2 * i + 1])), 0);
}

function largestIntensity(field: Field): number {
  return intensities(field).reduce((a, b) => Math.max(a, b), 0);
}
