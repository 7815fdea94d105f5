/** From a probe's gain, a through measurement and an antenna's S11 to calibrations. */
import { wavelength } from "../common/constants.ts";
import { InputError } from "../common/errors.ts";
import { parseLength } from "../common/quantity.ts";
import type { RunOptions } from "../common/run.ts";
import type { Network } from "../formats/touchstone/network.ts";
import { readTouchstone } from "../formats/touchstone/read.ts";
import { calibrationForProbe, mismatchOf } from "../measurement/friis.ts";
import type { GainCalibration, Mismatch } from "../measurement/gain.ts";
import type { Scan } from "../measurement/measurement.ts";
import type { Field } from "../pattern/field.ts";
import { mismatchAt, readCableLoss } from "./network_levels.ts";
import { readRatings } from "./standard.ts";

/** What is known of a range whose readings are S21. */
export interface LinkSettings {
  /** The probe's realised gain in dBi, or the path of its table or certificate. */
  probeGain: number | string;
  /** The loss that the cables add to the readings: in dB, or the path of their through measurement as Touchstone. */
  cableLoss?: number | string;
  /** From the antenna to the probe of a far-field range, in metres or as text. A near field has its positions. */
  distance?: number | string;
}

/**
 * Calibrates a range whose readings are S21 from the antenna's port to the probe's, with no scan of a standard.
 *
 * @param link The probe's gain, and the cables' loss.
 * @param band The measurements of the antenna under test, one for each frequency.
 * @param run For warnings.
 * @returns A calibration for each measurement.
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { readLinkCalibrations, readMeasurements } from "nearfar";
 *
 * const band = await readMeasurements("scan.csv");
 * const [bare] = await readLinkCalibrations({ probeGain: 6 }, band);
 * const [cabled] = await readLinkCalibrations({ probeGain: 6, cableLoss: 10 }, band);
 * assert.equal(Math.round(cabled.scale / bare.scale), 10);
 * ```
 */
export async function readLinkCalibrations(
  { probeGain, cableLoss, distance }: LinkSettings,
  band: Scan,
  run: RunOptions = {},
): Promise<GainCalibration[]> {
  const fields = band.map(({ ports }) => ports[0]);
  fields.forEach(checkIsS21);
  for (const field of fields) checkDistance(field, distance);
  const frequencies = fields.map((field) => frequencyOf(field, "probeGain"));
  const ratings = await readRatings(probeGain, frequencies, run), lossAt = await readCableLoss(cableLoss);

  return frequencies.map((frequency, i) => {
    const { gainDbi, uncertaintyDb: statedDb = 0 } = ratings[i], { level, errorDb } = lossAt(frequency);
    if (gainDbi === undefined) {
      throw new InputError("The probe's certificate has an efficiency, and no gain.", {
        file: String(probeGain),
        remedy: "Add a column gain_dbi.",
      });
    }

    const metres = distance === undefined ? undefined : parseLength(distance, wavelength(frequency));
    const exact = calibrationForProbe({ frequency, probeGainDbi: gainDbi, cableLossDb: level, distance: metres });
    return { ...exact, uncertaintyDb: Math.hypot(statedDb, errorDb), statedDb };
  });
}

function checkIsS21({ unit, file }: Field): void {
  if (unit !== "gain" && unit !== "eirp") return;
  throw new InputError(`The option \`probeGain\` is for S21, and this file holds ${unit === "gain" ? unit : "EIRP"}.`, {
    file,
    remedy: "Leave it out. If the levels are those of S21, name their column s21_db.",
  });
}

function checkDistance({ zone, file }: Field, distance: LinkSettings["distance"]): void {
  if ((zone === "near") === (distance === undefined)) return;
  if (zone === "near") {
    throw new InputError("The option `distance` would have no effect on readings that have positions.", {
      file,
      remedy: "Leave it out.",
    });
  }
  throw new InputError("S21 in the far field gives a gain only with the distance to the probe.", {
    file,
    remedy: "Give the option `distance`. It is 1 m for a far field that a fit or a transform made of S21.",
  });
}

function frequencyOf({ frequency, file }: Field, option: string): number {
  if (frequency !== undefined) return frequency;
  throw new InputError(`The option \`${option}\` needs the frequency, which the file does not give.`, {
    file,
    remedy: "Give the option `frequency`.",
  });
}

/**
 * The mismatch of each field's port, from its S11 in dB or from a Touchstone file. `chosen` says that the fields are
 * one port out of several.
 */
export async function readMismatches(s11: number | string, fields: Field[], chosen: boolean): Promise<Mismatch[]> {
  if (typeof s11 === "number") {
    const mismatch = mismatchOf(10 ** (s11 / 20));
    if (mismatch) return fields.map(() => mismatch);
    throw new InputError(`The option \`s11\` is ${s11} dB, and no passive antenna reflects that much.`, {
      remedy: "Give 20·log₁₀|S11|, which is negative.",
    });
  }

  const network = await readTouchstone(s11), names = [...new Set(fields.map(({ port }) => port))];
  const ports = portNumbers(network, names, chosen).map((port) => mismatchAt(network, port));
  return fields.map((field) => ports[names.indexOf(field.port)](frequencyOf(field, "s11")));
}

/** Which of a network's ports each of a scan's is: by its name where that is a number, and else by their order. */
function portNumbers({ file, ports }: Network, names: (string | undefined)[], chosen: boolean): number[] {
  if (names.length === 1 && (ports === 1 || names[0] === undefined)) return [1];

  const numbers = names.map((name) => Number(/^(?:p|port)?[\s_]*(\d+)$/i.exec(name ?? "")?.[1]));
  if (numbers.every((number) => number >= 1 && number <= ports)) return numbers;
  if (names.length === ports || (names.length === 1 && !chosen)) return names.map((_, i) => i + 1);

  throw new InputError(`It is not clear which of the file's ${ports} ports ${names.join(" and ")} should be.`, {
    file,
    remedy: "Give a file with one port for each of the scan's, in their order; or number the scan's ports from 1.",
  });
}
