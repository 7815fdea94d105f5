/** What every command that judges a field shares: what is asked for, what is written, and what is printed. */
import { analyseBand } from "../../lib/analysis/band.ts";
import { bandJson } from "../../lib/analysis/json.ts";
import type { Band } from "../../lib/analysis/result.ts";
import { writeAtomically } from "../../lib/common/files.ts";
import type { GainCalibration } from "../../lib/measurement/gain.ts";
import { directionTable } from "../../lib/measurement/gain_table.ts";
import type { Radiator } from "../../lib/pattern/radiator.ts";
import { type Field, type Model, writeField } from "../../mod.ts";
import { readRequest, type Request, type ResultFlags, resultRows } from "./result.ts";
import type { Outcome, Session } from "./session.ts";
import { listing, type Row } from "./text.ts";

/** What the flags ask of a band, read and checked before it is computed. */
export interface BandRequest {
  flags: ResultFlags;
  sets: Request[];
}

/** Reads what the flags name, for fields at these frequencies and ports. */
export async function readBandRequest(
  flags: ResultFlags,
  sets: { frequency?: number; port?: string; floor?: boolean; model?: Model }[],
  session: Session,
): Promise<BandRequest> {
  const requests = [];
  for (const set of sets) requests.push(await readRequest(flags, set, session));
  return { flags, sets: requests };
}

/** Analyses one radiator for each set of the request, and writes the field and the table. */
export async function deliver(
  { flags, sets }: BandRequest,
  radiators: Radiator[],
  session: Session,
  calibrations?: (GainCalibration | undefined)[],
): Promise<Band> {
  const references = sets.map(({ reference }) => reference);
  const band = await analyseBand(radiators, { coPolarisation: flags.coPol, references, calibrations, ...session.run });
  const fields: Field[] = [];
  for (const [i, radiator] of radiators.entries()) {
    fields.push({ ...await radiator.fieldAt(sets[i].points, session.run), port: radiator.port });
  }
  await session.guarded(async () => {
    await writeField(flags.output, fields, session.run);
    const [{ pattern, calibration, figures: { coPolarisation } }] = band.results;
    if (flags.table) await writeAtomically(flags.table, directionTable(pattern, { coPolarisation, calibration }));
  });
  return band;
}

/** What a command has to say beside the figures. */
export interface OwnOutcome {
  json?: Record<string, unknown>;
  /** More keys for each entry of `results`. */
  each?: Record<string, unknown>[];
  before?: Row[];
  after?: Row[];
  /** Without a gain standard, a measured level is said to be relative. */
  measured?: boolean;
}

/** A command's outcome, with the figures of a band. */
export function bandOutcome(band: Band, { json, each, before = [], after = [], measured }: OwnOutcome): Outcome {
  const rows = band.results.flatMap(({ pattern, figures, comparison }) =>
    resultRows({ points: pattern, field: pattern, pattern, figures, comparison }, measured ?? false)
  );
  return { json: { ...bandJson(band, each), ...json }, text: listing([...before, ...rows, ...after]) };
}
