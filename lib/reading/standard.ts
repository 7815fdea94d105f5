/** From a gain standard's files to a range's calibration over a band. */
import { chosenCorrections, type CorrectOptions } from "../causes/list.ts";
import { InputError } from "../common/errors.ts";
import { readInput, TYPED_FILE } from "../common/files.ts";
import { sameFrequency } from "../common/frequency.ts";
import type { RunOptions } from "../common/run.ts";
import { scale } from "../common/vector.ts";
import { chooseSet, frequenciesOf, type ReadOptions } from "../formats/field/choose.ts";
import type { FieldSet } from "../formats/field/format.ts";
import { fieldOf, openField, warningOnce } from "../formats/field/open.ts";
import { checkMayBeFar } from "../formats/field/zone.ts";
import type { Dipole, Ground } from "../geometry/model.ts";
import { decibels } from "../pattern/directivity.ts";
import type { Field } from "../pattern/field.ts";
import { commonRadius } from "../pattern/grid.ts";
import type { GateLike } from "../room/gate.ts";
import { FEWEST_FREQUENCIES, withoutRoom } from "../room/room.ts";
import { overBand } from "../measurement/band.ts";
import { knotsAround, levelBetween } from "../measurement/between.ts";
import { parseCertificate } from "./certificate.ts";
import { calibrateGain, type GainCalibration, type Rating } from "../measurement/gain.ts";
import type { Measurement, Scan } from "../measurement/measurement.ts";

/** An antenna of known gain, and its scan on the range to be calibrated. */
export interface GainStandard {
  /** The path of its scan, taken with the source power, receiver and probe of the antenna under test. */
  scan: string;
  /** Its peak realised gain in dBi, or the path of a table or certificate of gain or efficiency by frequency. */
  rating: number | string;
}

/** The ripple of a range's response that two or three frequencies cannot show. */
const UNSEEN_RIPPLE_DB = 0.5;

/**
 * Calibrates a range at each frequency of a band. The standard is taken to have been scanned as the antenna was: with
 * its probe and `thetaMax`, and at its radius unless the file gives one. Between the standard's own frequencies the
 * calibration is linear in dB, and the error of that is in its `uncertaintyDb`.
 *
 * @param standard The standard's scan and rating.
 * @param band The measurements of the antenna under test, one for each frequency.
 * @param options How to read the standard's scan, such as its `timeConvention`; and the model's `ground`, if any.
 * If the antenna's scan was found to be `conjugated`, so is a standard's that states no convention. The
 * room's echoes are taken out of a band, unless `correct` leaves them in.
 * @returns A calibration for each measurement.
 * @example
 * ```ts
 * import { readCalibrations, readMeasurements } from "nearfar";
 *
 * await Deno.writeTextFile("dipole.csv", "frequency_ghz,gain_dbi,efficiency_db\n2,1.76,0\n4,1.76,0\n");
 * const band = await readMeasurements("scan.csv");
 * const [calibration] = await readCalibrations({ scan: "standard.csv", rating: "dipole.csv" }, band);
 * console.log(calibration.scale);
 * ```
 */
export async function readCalibrations(
  { scan, rating }: GainStandard,
  band: Scan,
  options: ReadOptions & CorrectOptions & { ground?: Ground; conjugated?: boolean; gate?: GateLike } = {},
): Promise<GainCalibration[]> {
  const frequencies = band.map(({ ports }) => ports[0].frequency);
  const ratingAt = await openRating(rating, options);
  // A certificate for another band is refused before any long work.
  frequencies.forEach(ratingAt);

  const { sets } = await openField(scan, options);
  if (band.length > 1 && frequenciesOf(sets).length === 0) {
    throw new InputError("The gain standard's scan does not say which frequency it is at.", {
      file: scan,
      remedy: "Give a scan of every frequency of the band, or choose one with the option `frequency`.",
    });
  }

  // The standard's frequencies that each of the band's needs, and the measurement that each is taken to be like.
  const scanned = frequenciesOf(sets).sort((a, b) => a - b);
  const needs = frequencies.map((frequency) =>
    frequency !== undefined && liesBetween(scanned, frequency)
      ? frequenciesAround(scanned, frequency, ratingAt)
      : [frequency]
  );
  const used = [...new Set(needs.flat())];
  const like = used.map((own) => band[frequencies.indexOf(own)] ?? band[needs.findIndex((some) => some.includes(own))]);

  const once = warningOnce(options);
  let standard: Scan = used.map((frequency, i) => ({
    ports: [fieldLike(like[i].ports[0], sets, scan, { ...once, frequency })],
    thetaMax: like[i].thetaMax,
    probe: probeAt(like[i], frequency),
  }));
  // Delays are told by all of the standard's frequencies.
  const wanted = chosenCorrections(options).includes("room");
  const rest = options.gate === undefined && (!wanted || scanned.length < FEWEST_FREQUENCIES)
    ? []
    : scanned.filter((own) => !used.some((at) => sameFrequency(own, at ?? 0)));
  const others = rest.map((frequency) => fieldLike(like[0].ports[0], sets, scan, { ...once, frequency }));
  ({ band: standard } = await withoutRoom(standard, { ...options, wanted, others }));

  const known = await overBand(used, "Calibrating", options, (i, run) => {
    const { ports: [field], probe, thetaMax } = standard[i];
    return calibrateGain(field, ratingAt(used[i]), { probe, thetaMax, ground: options.ground, ...run });
  });
  return needs.map((some, i) => {
    if (some.length === 1) return known[used.indexOf(some[0])];
    return interpolated(some.map((own) => ({ frequency: own!, ...known[used.indexOf(own)] })), frequencies[i]!);
  });
}

/** The standard's field at the options' frequency. What its file does not say, the antenna's `samples` do. */
function fieldLike(
  samples: Field,
  sets: FieldSet[],
  file: string,
  options: ReadOptions & { conjugated?: boolean },
): Field {
  const radius = samples.zone === "near" ? commonRadius(samples, 1e-4) : undefined;
  const reading = { ...options, defaultRadius: radius ?? options.defaultRadius };
  const set = chooseSet(sets, file, reading);
  if (options.conjugated) reading.timeConvention ??= set.timeConvention ?? "-iwt";

  const field = fieldOf(set, file, reading);
  checkMayBeFar(field);
  return field.zone === "unstated" && samples.zone === "far" ? { ...field, zone: "far" } : field;
}

/** A standard's rating at each of these frequencies, in Hz. */
export async function readRatings(
  rating: GainStandard["rating"],
  frequencies: (number | undefined)[],
  options: ReadOptions = {},
): Promise<Rating[]> {
  return frequencies.map(await openRating(rating, options));
}

type RatingAt = (frequency: number | undefined) => Rating;

async function openRating(rating: GainStandard["rating"], run: RunOptions): Promise<RatingAt> {
  if (typeof rating === "number") return () => ({ gainDbi: rating });

  const ratingAt = parseCertificate(await readInput(rating, TYPED_FILE), rating, run);
  return (frequency) => {
    if (frequency !== undefined) return ratingAt(frequency);
    throw new InputError("A certificate needs the frequency of the scan.", {
      file: rating,
      remedy: "Give the option `frequency`.",
    });
  };
}

/** Whether a frequency is within the span of some rising ones, and is none of them. */
function liesBetween(scanned: number[], frequency: number): boolean {
  const within = scanned[0] < frequency && frequency < scanned.at(-1)!;
  return within && !scanned.some((own) => sameFrequency(own, frequency));
}

/** The standard's frequencies that bear on one between them: its two neighbours, and the next that have a rating. */
function frequenciesAround(scanned: number[], frequency: number, ratingAt: RatingAt): number[] {
  const near = knotsAround(scanned.map((own) => ({ frequency: own })), frequency).map((knot) => knot.frequency);
  const above = near.findIndex((own) => own > frequency);
  return near.filter((own, i) => i === above || i === above - 1 || isRated(own, ratingAt));
}

function isRated(frequency: number, ratingAt: RatingAt): boolean {
  try {
    return Boolean(ratingAt(frequency));
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
}

/** The range's response is interpolated, and not the standard's readings, which its own resonance bends too. */
function interpolated(knots: (GainCalibration & { frequency: number })[], frequency: number): GainCalibration {
  const levels = knots.map(({ frequency, scale }) => ({ frequency, level: decibels(scale) }));
  const { level, errorDb } = levelBetween(levels, frequency, UNSEEN_RIPPLE_DB);

  const above = knots.findIndex((knot) => knot.frequency > frequency);
  const [low, high] = knots.slice(above - 1);
  const { uncertaintyDb = 0, statedDb, reading } = low.uncertaintyDb! > high.uncertaintyDb! ? low : high;
  return { scale: 10 ** (level / 10), uncertaintyDb: Math.hypot(uncertaintyDb, errorDb), statedDb, reading };
}

/** A measurement's probe, with the same pattern at a neighbouring frequency. */
function probeAt({ ports: [samples], probe }: Measurement, frequency: number | undefined): Dipole[] | undefined {
  const ratio = frequency && samples.frequency ? samples.frequency / frequency : 1;
  return probe?.map((dipole) => ({ ...dipole, position: scale(dipole.position, ratio) }));
}
