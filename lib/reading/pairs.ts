/** The two- and three-antenna methods, from a network analyser's sweeps to certificates. */
import { wavelength } from "../common/constants.ts";
import { InputError } from "../common/errors.ts";
import { writeAtomically } from "../common/files.ts";
import { formatFrequency } from "../common/frequency.ts";
import { provenanceLines } from "../common/provenance.ts";
import { parseLength } from "../common/quantity.ts";
import type { RunOptions } from "../common/run.ts";
import { rounded } from "../common/wording.ts";
import type { Network } from "../formats/touchstone/network.ts";
import { readTouchstone } from "../formats/touchstone/read.ts";
import { checkPairCount, gainsFromPairs, proximityDb } from "../measurement/friis.ts";
import { magnitudes, mismatchAt, readCableLoss, transmissionOf } from "./network_levels.ts";

/** How the pairs were measured. */
export interface PairOptions extends RunOptions {
  /** Between the phase centres, in metres or as text: one for all pairs, or one for each. */
  distance: number | string | (number | string)[];
  /** The loss that the cables add: in dB, or the path of their through measurement. */
  cableLoss?: number | string;
  /** The half-width in dB of the 95 % interval of each pair's transmission. */
  uncertainty?: number;
}

/** One antenna at one frequency. */
export interface CertifiedGain {
  /** In Hz. */
  frequency: number;
  /** The realised gain. */
  gainDbi: number;
  /** The half-width of its 95 % interval: from that of the pairs, their nearness, and any interpolation. */
  uncertaintyDb: number;
  /** Where the sweeps hold the antenna's own reflection. The realised gain plus this is the IEEE's gain. */
  mismatchDb?: number;
}

/** The two antennas of each pair, by their places among the gains. */
const MEMBERS = { 1: [[0, 0]], 3: [[0, 1], [0, 2], [1, 2]] };

/** In dB: a greater error from the antennas' nearness is warned of. */
const NEAR_DB = 0.1;

/**
 * The gains of antennas that were measured in pairs, at each frequency of the first sweep.
 *
 * @param files Touchstone files of two ports: one, of two like antennas; or A with B, A with C and B with C. The first
 * antenna of each is on port 1.
 * @param options The `distance`, and any `cableLoss`.
 * @returns The gains of each antenna: one list, or those of A, B and C.
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { readPairGains } from "nearfar";
 *
 * await Deno.writeTextFile("horns.s2p", "# GHz S DB R 50\n3 -20 0 -31.53 0 -31.53 0 -20 0\n");
 * const [[horn]] = await readPairGains(["horns.s2p"], { distance: "3 m" });
 * assert.equal(horn.gainDbi.toFixed(1), "10.0");
 * ```
 */
export async function readPairGains(files: string[], options: PairOptions): Promise<CertifiedGain[][]> {
  const { cableLoss, uncertainty = 0 } = options, distances = [options.distance].flat();
  checkPairs(files, distances.length, uncertainty);

  const networks: Network[] = [];
  for (const file of files) networks.push(await readTouchstone(file));
  const transmissions = networks.map(transmissionOf), lossAt = await readCableLoss(cableLoss);
  const members = MEMBERS[files.length as 1 | 3];

  // Through cables, the analyser's S11 is not the antenna's.
  const mismatches = cableLoss === undefined ? mismatchesOf(networks) : [];

  let nearest = { errorDb: NEAR_DB, frequency: 0 };
  const rows = networks[0].frequencies.map((frequency) => {
    const loss = lossAt(frequency), read = transmissions.map((at) => at(frequency));
    const pairs = read.map(({ level }, i) => ({
      transmissionDb: level + loss.level,
      distance: parseLength(distances[i] ?? distances[0], wavelength(frequency)),
    }));
    const gains = gainsFromPairs(frequency, pairs);

    // A gain is half of each pair's sum, with one sign or the other. Nearness and the cables err alike in all pairs.
    const near = pairs.map(({ distance }, i) => proximityDb(frequency, distance, members[i].map((j) => gains[j])));
    const errorDb = Math.max(...near);
    if (errorDb / 2 > nearest.errorDb) nearest = { errorDb: errorDb / 2, frequency };
    const independent = read.map((pair) => Math.hypot(pair.errorDb, uncertainty));
    const uncertaintyDb = Math.hypot(...independent, errorDb, loss.errorDb) / 2;

    return gains.map((gainDbi, i) => ({ frequency, gainDbi, uncertaintyDb, mismatchDb: mismatches[i]?.(frequency) }));
  });

  if (nearest.frequency) {
    options.onWarning?.(
      `The antennas are so near that a gain may be ${rounded(nearest.errorDb, 2)} dB off, at ` +
        `${formatFrequency(nearest.frequency)}. The uncertainty allows for it. Move them further apart.`,
    );
  }
  return rows[0].map((_, antenna) => rows.map((row) => row[antenna]));
}

function checkPairs(files: string[], distances: number, uncertainty: number): void {
  checkPairCount(files.length);
  if (distances !== 1 && distances !== files.length) {
    throw new InputError(`There are ${distances} distances.`, { remedy: "Give one, or one for each pair." });
  }
  if (!(uncertainty >= 0 && uncertainty < Infinity)) {
    throw new InputError("The option `uncertainty` cannot be used.", { remedy: "Give a positive number of dB." });
  }
}

/** A is on port 1 of the first sweep, B on its port 2, and C on port 2 of the second. */
function mismatchesOf(networks: Network[]): (((frequency: number) => number) | undefined)[] {
  return [[0, 1], [0, 2], [1, 2]].slice(0, networks.length).map(([pair, port]) => {
    if (!magnitudes(networks[pair], port, port).every((size) => size > 0 && size < 1)) return undefined;
    const at = mismatchAt(networks[pair], port);
    return (frequency) => at(frequency).lossDb;
  });
}

/**
 * Writes one antenna's gains as a certificate, which serves as a `probeGain` or a `standardGain`.
 *
 * @param path A CSV file.
 * @param gains From `readPairGains`.
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { writeCertificate } from "nearfar";
 *
 * await writeCertificate("horn.csv", [{ frequency: 3e9, gainDbi: 10, uncertaintyDb: 0.2 }]);
 * assert.match(await Deno.readTextFile("horn.csv"), /3000000000,10.0000,0.2000/);
 * ```
 */
export async function writeCertificate(path: string, gains: CertifiedGain[]): Promise<void> {
  const isMatched = gains.every(({ mismatchDb }) => mismatchDb !== undefined);
  const header = `frequency_hz,realised_gain_dbi,uncertainty_db${isMatched ? ",mismatch_db,ieee_gain_dbi" : ""}`;
  const rows = gains.map(({ frequency, gainDbi, uncertaintyDb, mismatchDb }) => {
    const levels = [gainDbi, uncertaintyDb, ...isMatched ? [mismatchDb!, gainDbi + mismatchDb!] : []];
    return [frequency, ...levels.map((level) => level.toFixed(4))].join();
  });
  const remarks = provenanceLines().map((line) => `# ${line}`);
  await writeAtomically(path, [...remarks, header, ...rows, ""].join("\n"));
}
