/** What `reconstruct`, `swe` and `simulate` share: where the field is wanted, how it is judged, and what is printed. */
import { writeAtomically } from "../../lib/common/files.ts";
import type { Gain, GainCalibration } from "../../lib/measurement/gain.ts";
import { directionTable } from "../../lib/measurement/gain_table.ts";
import { checkFieldFormat } from "../../lib/formats/field/write.ts";
import { checkOutside } from "../../lib/geometry/clearance.ts";
import { comparerWith } from "../../lib/pattern/compare.ts";
import { detectGrid } from "../../lib/pattern/grid.ts";
import { polarisationName } from "../../lib/pattern/polarisation.ts";
import {
  type Comparison,
  type Field,
  type Model,
  type PatternFigures,
  patternFigures,
  type Points,
  readField,
  readPoints,
  realisedGain,
  sphereGrid,
  type SphericalField,
} from "../../mod.ts";
import { naming } from "./command.ts";
import type { JudgingFlags, WritingFlags } from "./options.ts";
import { checkExtension } from "./paths.ts";
import { checkReport } from "./report.ts";
import type { Session } from "./session.ts";
import { figure, type Row } from "./text.ts";
import { metres } from "./values.ts";

/** The flags of a command that writes a field. */
export type ResultFlags = WritingFlags & JudgingFlags & { output: string };

/** What is asked of a field, read and checked before it is computed. */
export interface Request {
  points: Points;
  reference?: Field;
  calibration?: GainCalibration;
}

/** A field where it was asked for, with its far field and how that compares. */
export interface Result extends Request {
  field: Field;
  /** On a grid of 1° or finer. */
  pattern: SphericalField;
  figures: PatternFigures;
  comparison?: Comparison;
  gain?: Gain;
}

/** Gives a field at any points. */
export type Radiator = <P extends Points>(points: P) => Promise<P & Field>;

/** The files that these flags read, and those that they write. Refuses names that do not suit. */
export function resultPaths(flags: ResultFlags): { inputs: (string | undefined)[]; outputs: (string | undefined)[] } {
  checkFieldFormat(flags.output);
  checkReport(flags);
  checkExtension(flags.table, "a table", ".csv");
  return {
    inputs: [
      flags.at,
      flags.reference,
      flags.gainStandard,
      typeof flags.standardGain === "string" ? flags.standardGain : undefined,
    ],
    outputs: [flags.output, flags.report, flags.table],
  };
}

/** The points that `--step`, `--at` and `--radius` ask for. Angles without a radius are far-field directions. */
export async function requestedPoints(
  flags: WritingFlags,
  frequency: number | undefined,
  session: Session,
): Promise<Points> {
  const radius = metres("--radius", flags.radius, frequency);
  if (flags.at === undefined) return naming("--step", () => sphereGrid(flags.step ?? 1, radius));
  return farUnlessStated(await readPoints(flags.at, { radius, ...session.run }));
}

/** Reads a reference. One that gives no radius is a far field. */
export async function readReference(path: string, frequency: number | undefined, session: Session): Promise<Field> {
  const reference = farUnlessStated(await readField(path, { frequency, ...session.run }));
  // This refuses a reference that is zero everywhere.
  comparerWith(reference);
  return reference;
}

/** Reads the points and the reference, and refuses any that the output's format or the model rules out. */
export async function readRequest(
  flags: ResultFlags,
  { frequency, model }: { frequency?: number; model?: Model },
  session: Session,
): Promise<Request> {
  const points = await requestedPoints(flags, frequency, session);
  checkFieldFormat(flags.output, points);
  const reference = flags.reference === undefined
    ? undefined
    : await readReference(flags.reference, frequency, session);
  for (const near of [points, reference]) {
    if (model && near?.zone === "near") checkOutside(model, near.positions, near.file ?? "--radius", session.run);
  }
  return { points, reference };
}

/** Computes what was asked for. Errors are taken at the reference's own points, so nothing is interpolated. */
export async function evaluate(request: Request, fieldAt: Radiator, { coPol }: JudgingFlags): Promise<Result> {
  const { points, reference, calibration } = request;
  const field = await fieldAt(points);
  const pattern = isFinePattern(field) ? field : await fieldAt(sphereGrid(1));
  return {
    ...request,
    field,
    pattern,
    figures: patternFigures(pattern, { coPolarisation: coPol }),
    comparison: reference && comparerWith(reference)((await fieldAt(reference)).values),
    gain: calibration && realisedGain(pattern, calibration),
  };
}

/** Writes the table of directions, if it was asked for: those of the field if it has any, and else a 1° grid. */
export async function writeTable({ field, pattern, calibration }: Result, flags: JudgingFlags): Promise<void> {
  if (flags.table === undefined) return;
  const directions = isFarField(field) ? field : pattern;
  const options = { coPolarisation: flags.coPol, calibration, whole: pattern };
  await writeAtomically(flags.table, directionTable(directions, options));
}

/** The keys of `--json` for a result. */
export function resultJson({ figures, comparison, gain }: Result): Record<string, unknown> {
  return {
    directivity_dbi: figures.directivityDbi.value,
    ...(gain && { gain_dbi: gain.gainDbi, efficiency: gain.efficiency }),
    pattern: {
      peak_theta_deg: figures.peakTheta.value,
      peak_phi_deg: figures.peakPhi.value,
      beamwidth_theta_deg: figures.beamwidthTheta?.value ?? null,
      beamwidth_phi_deg: figures.beamwidthPhi?.value ?? null,
      side_lobe_db: figures.sideLobeDb?.value ?? null,
      front_to_back_db: figures.frontToBackDb?.value ?? null,
      co_pol: figures.coPolarisation,
      cross_polar_db: figures.crossPolarDb.value,
      axial_ratio_db: figures.axialRatioDb.value,
      sense: figures.sense,
    },
    ...(comparison && comparisonJson(comparison)),
  };
}

/** The lines that are printed for a result. A `measured` one without a gain standard says that its level is relative. */
export function resultRows({ figures, comparison, gain }: Result, measured: boolean): Row[] {
  const { directivityDbi, peakTheta, peakPhi, crossPolarDb, coPolarisation } = figures;
  const direction = `θ = ${figure(peakTheta.value, 5)}°, φ = ${figure(peakPhi.value, 5)}°`;
  return [
    ["Directivity", `${directivityDbi.value.toFixed(2)} dBi at ${direction}`],
    ["Realised gain", gain && `${gain.gainDbi.toFixed(2)} dBi; efficiency ${figure(100 * gain.efficiency)} %`],
    ["Level", measured && !gain && "relative, as there is no gain standard"],
    ["Cross-polar", `${crossPolarDb.value.toFixed(1)} dB in the beam; co-polar is ${polarisationName(coPolarisation)}`],
    ...(comparison ? comparisonRows(comparison) : []),
  ];
}

export function comparisonJson({ theta, phi, total, beamErrorDb }: Comparison): Record<string, unknown> {
  return { error: { theta, phi, total }, beam_error_db: beamErrorDb };
}

export function comparisonRows({ theta, phi, total, beamErrorDb }: Comparison): Row[] {
  return [
    ["Error", `${figure(total)} (θ ${figure(theta)}, φ ${figure(phi)})`],
    ["Beam error", `${figure(beamErrorDb, 2)} dB`],
  ];
}

function farUnlessStated<P extends Points>(points: P): P {
  return points.zone === "unstated" ? { ...points, zone: "far" } : points;
}

function isFarField(field: Field): field is SphericalField {
  return field.zone === "far" && field.angles !== undefined;
}

function isFinePattern(field: Field): field is SphericalField {
  const grid = isFarField(field) && field.file === undefined ? detectGrid(field) : undefined;
  return grid !== undefined && grid.wholeSphere && Math.max(grid.thetaStep, grid.phiStep) <= 1 + 1e-9;
}
