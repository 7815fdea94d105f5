import { analyseBand } from "../../lib/analysis/band.ts";
import { asRadiator, gridRadiator } from "../../lib/analysis/field_radiator.ts";
import type { Band } from "../../lib/analysis/result.ts";
import { count } from "../../lib/common/count.ts";
import type { Model } from "../../lib/geometry/model.ts";
import { intensities } from "../../lib/pattern/directivity.ts";
import type { Field, Points, SphericalField } from "../../lib/pattern/field.ts";
import { interpolate } from "../../lib/pattern/interpolate.ts";
import { compareOverlap } from "../../lib/pattern/overlap.ts";
import type { CoPolarisation } from "../../lib/pattern/polarisation.ts";
import type { Radiator } from "../../lib/pattern/radiator.ts";
import { type Modes, modesField } from "../../lib/waves/modes.ts";
import { couplingSection } from "./coupling.ts";
import { comparisonTable, errorFigure } from "./figures.ts";
import { modelBlock, modelTables } from "./model.ts";
import { pointsFigure, positionsInSpace } from "./positions.ts";
import { patternSection, pointsSection, referenceSection, scanSections, singleDraft } from "./single.ts";
import { nearPattern, wholeGrid } from "./sphere.ts";
import { type Draft, refuseUnused, type ReportOptions, writeDraft } from "./write.ts";

/** In degrees: a field on a coarser grid is shown as its readings. */
const COARSEST_STEP = 15;

/** What the report of a field accepts. */
export interface PatternReportOptions extends ReportOptions {
  /** Drawn beside the result, with the errors against it. */
  reference?: Field;
  /** By default the antenna's own. */
  coPolarisation?: CoPolarisation;
  /** A far field's analysis, as a band of one, in place of those two. It brings the gain, the region and the limits. */
  band?: Band;
}

/** Where a field came from, for the sections that follow its pattern. */
export interface FieldOrigin {
  /** The scan that it was transformed from. */
  samples?: Field;
  /** Its spherical waves. They give the pattern, whatever points the field is on. */
  modes?: Modes;
  /** The model that radiates it. */
  model?: Model;
  /** Between the model's measured antennas, as a simulation gives it. */
  couplingDb?: (number | null)[][];
  /** The points at which it was asked for, if the field that is drawn is on others. */
  points?: Points;
}

/**
 * Writes the report of any near or far field. One on a regular grid over the whole sphere gets the fullest.
 *
 * @param path The HTML file to write.
 * @param field At one frequency and port.
 * @param options Its `title`, a `reference`, and the `coPolarisation`, which for Ludwig-3 is an angle in degrees.
 * @example
 * ```ts
 * import { readField } from "nearfar";
 * import { writePatternReport } from "nearfar/report";
 *
 * await writePatternReport("field.html", await readField("reference.csv"), { coPolarisation: "theta" });
 * ```
 */
export async function writePatternReport(
  path: string,
  field: Field,
  options: PatternReportOptions & FieldOrigin = {},
): Promise<void> {
  const { reference, coPolarisation, modes, samples, model, signal, onProgress } = options;
  refuseUnused(options, options.band ? ["reference", "coPolarisation", "gain"] : ["gain"]);

  const name = modes ? "Spherical waves" : model ? "Simulation" : "Field";
  const radiator = options.band ? undefined : await radiatorOf(field, options);
  const analysis = { coPolarisation, references: [reference], signal, onProgress };
  const band = options.band ?? (radiator && await analyseBand([radiator], analysis));
  const draft = band ? singleDraft(band, { samples }, { name }) : readingsDraft(field, name, options);

  // A comparison is made at the reference's points.
  const points = options.points ?? (model ? field : reference ?? field);
  if (!samples) draft.figures.push(pointsFigure("Points", points));
  if (modes) {
    const value = count(modes.coefficients.length / 2);
    draft.figures.push({ name: "Spherical waves", value, detail: `to degree ${modes.degree}` });
  }
  draft.sections.push(...scanSections({ samples, modes }));
  if (model?.antennas && options.couplingDb) draft.sections.push(couplingSection(model.antennas, options.couplingDb));
  if (model) {
    const view = modelBlock(model, { samples: positionsInSpace(samples ?? points) });
    draft.sections.push({ title: "Model", blocks: [view, ...modelTables(model)] });
  }
  await writeDraft(path, {
    ...draft,
    kind: modes ? "Spherical-wave transform" : model ? "Simulation" : reference ? "Comparison" : "Field",
    subject: samples?.file ?? model?.file ?? field.file,
    frequency: field.frequency ?? model?.frequency,
    inputs: { Case: model?.file, Samples: samples?.file, Field: field.file, Reference: reference?.file },
  }, options);
}

/** The antenna behind a field, if that is a whole far field or comes with its waves. */
async function radiatorOf(field: Field, { modes, model }: FieldOrigin): Promise<Radiator | undefined> {
  const { frequency, port } = field, floor = model?.ground !== undefined;
  if (modes) return { frequency, port, fieldAt: (points) => Promise.resolve(modesField(modes, points)) };
  if (field.zone === "near" || !wholeGrid(field, COARSEST_STEP, floor) || !radiates(field)) return undefined;
  if (field.phaseGroups) return await asRadiator(field, { ground: model?.ground });
  return { ...gridRadiator({ ...field as SphericalField, zone: "far" }), floor };
}

function radiates(field: Field): boolean {
  return intensities(field).some((power) => power > 0);
}

/** For a field that has no figures: a near one, or one that does not cover the sphere. */
function readingsDraft(field: Field, name: string, options: PatternReportOptions): Omit<Draft, "kind"> {
  const { coPolarisation } = options;
  const { comparison, reference } = options.reference ? compareOverlap(field, options.reference) : {};
  const grid = radiates(field) ? wholeGrid(field, COARSEST_STEP) : undefined;
  const pattern = grid && nearPattern(field as SphericalField, grid, { name, coPolarisation, reference });
  const sections = [pattern ? patternSection(pattern) : pointsSection(field, name)];
  if (!comparison || !reference) return { port: field.port, figures: [], sections };

  const far = reference.zone !== "near";
  sections.unshift({ title: "Results", blocks: [comparisonTable(comparison, far)] });
  if (!pattern?.reference) sections.push(referenceSection(reference, interpolate(field, reference), name));
  return { port: field.port, figures: [errorFigure(comparison, far)], sections };
}
