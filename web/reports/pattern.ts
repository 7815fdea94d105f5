import { range } from "d3";
import { count } from "../../lib/common/count.ts";
import { type GainCalibration, realisedGain } from "../../lib/measurement/gain.ts";
import type { Model } from "../../lib/geometry/model.ts";
import { compareFields, type Comparison } from "../../lib/pattern/compare.ts";
import { decibels, intensities } from "../../lib/pattern/directivity.ts";
import type { Field } from "../../lib/pattern/field.ts";
import { patternFigures } from "../../lib/pattern/figures.ts";
import { commonRadius, sphereGrid } from "../../lib/pattern/grid.ts";
import { interpolate } from "../../lib/pattern/interpolate.ts";
import type { CoPolarisation } from "../../lib/pattern/polarisation.ts";
import { type Modes, modesField, powerByDegree } from "../../lib/waves/modes.ts";
import type { Block, KeyFigure, Section } from "../content.ts";
import { metres } from "../format.ts";
import type { Pattern } from "../pattern/pattern.ts";
import { BLUE } from "../plots/colours.ts";
import { comparisonTable, errorFigure, figuresTable, peakFigures } from "./figures.ts";
import { modelBlock, surfaceTable } from "./model.ts";
import { positionCount, positionsBlock, positionsInSpace } from "./positions.ts";
import { scanBlock } from "./scan.ts";
import { asWhole, patternOf } from "./sphere.ts";
import { RELATIVE_LEVEL } from "./verdict.ts";
import { type ReportOptions, writeDraft } from "./write.ts";

/** What the report of a field accepts. */
export interface PatternReportOptions extends ReportOptions {
  /** Drawn beside the result, with the errors against it. */
  reference?: Field;
  /** By default the antenna's own. */
  coPolarisation?: CoPolarisation;
  /** From a gain standard: the plots then show realised gain. */
  gain?: GainCalibration;
}

/** Where a field came from, for the sections that follow its pattern. */
export interface FieldOrigin {
  /** The scan that it was transformed from. */
  samples?: Field;
  /** Its spherical waves. They give the pattern if the field is not on a fine grid over the whole sphere. */
  modes?: Modes;
  /** The model that radiates it. */
  model?: Model;
}

/** Writes the report of any near or far field. One on a regular grid over the whole sphere gets the fullest. */
export async function writePatternReport(
  path: string,
  field: Field,
  options: PatternReportOptions & FieldOrigin = {},
): Promise<void> {
  const { reference, modes, samples, model, gain: calibration } = options;
  const own = asWhole(field, modes ? 1 : 15),
    shown = modes && own?.field.zone !== "far" ? asWhole(modesField(modes, sphereGrid(1)), 1) : own;
  const radiates = shown && intensities(shown.field).some((power) => power > 0), whole = radiates ? shown : undefined;
  const name = modes ? "Spherical waves" : model ? "Simulation" : "Field";
  const figures: KeyFigure[] = [], results: Block[] = [], sections: Section[] = [];
  let pattern: Pattern | undefined;

  if (whole) {
    const coPolarisation = options.coPolarisation ?? patternFigures(whole.field).coPolarisation;
    if (whole.field.zone !== "near") {
      const sheet = patternFigures(whole.field, { coPolarisation }),
        gain = calibration && realisedGain(whole.field, calibration);
      figures.push(...peakFigures(sheet, gain));
      results.push(figuresTable(sheet, gain));
    }
    pattern = patternOf(whole, { name, coPolarisation, reference, gainScale: calibration?.scale });
    sections.push(patternSection(pattern));
  } else {
    sections.push({ title: "Field", blocks: [scanBlock(field, undefined, [name, ""]), positionsBlock(field)] });
  }
  if (reference) {
    const atReference = modes ? modesField(modes, reference) : field, far = reference.zone !== "near";
    const comparison: Comparison = compareFields(atReference, reference);
    figures.push(errorFigure(comparison, far));
    results.push(comparisonTable(comparison, far));
    if (!pattern?.reference) sections.push(referenceSection(reference, interpolate(atReference, reference), name));
  }

  const radius = field.zone === "near" ? commonRadius(field, 1e-4) : undefined;
  figures.push(
    samples ? { name: "Samples", value: count(positionCount(samples)), detail: "positions" } : {
      name: "Points",
      value: count(positionCount(field)),
      detail: radius ? `at a radius of ${metres(radius)}` : `${field.zone === "near" ? "near" : "far"} field`,
    },
  );
  if (modes) {
    figures.push({
      name: "Spherical waves",
      value: count(modes.coefficients.length / 2),
      detail: `to degree ${modes.degree}`,
    });
  }
  const origin = [...samples ? [positionsBlock(samples)] : [], ...modes ? [spectrumBlock(modes)] : []];
  if (origin.length) sections.push({ title: "Transform", blocks: origin });
  if (model) {
    sections.push({
      title: "Model",
      blocks: [modelBlock(model, { samples: positionsInSpace(samples ?? field) }), surfaceTable(model)],
    });
  }
  if (results.length) sections.unshift({ title: "Results", blocks: results });
  await writeDraft(path, {
    kind: modes ? "Spherical-wave transform" : model ? "Simulation" : reference ? "Comparison" : "Field",
    subject: samples?.file ?? model?.file ?? field.file,
    frequency: field.frequency ?? model?.frequency,
    figures,
    sections,
    inputs: { Case: model?.file, Samples: samples?.file, Field: field.file, Reference: reference?.file },
  }, options);
}

export function patternSection(pattern: Pattern): Section {
  const notes = [
    pattern.quantity === "Directivity" && RELATIVE_LEVEL,
    "On a cut at one φ, negative θ lies at φ + 180°.",
    pattern.uncertainty && "The band of ± 2σ is twice the estimated error in each direction.",
    pattern.reference && "The difference is that of the complex fields, so it includes their phase.",
  ];
  return {
    title: pattern.quantity === "Level" ? "Near field" : "Far field",
    note: notes.filter(Boolean).join(" "),
    blocks: [{ type: "pattern", pattern }],
  };
}

/** For a reference that cannot be drawn on the pattern's cuts: the two, at the reference's own points. */
export function referenceSection(reference: Field, result: Field, name: string): Section {
  return { title: "At the reference's points", blocks: [scanBlock(reference, result.values, ["Reference", name])] };
}

function spectrumBlock(modes: Modes): Block {
  const powers = powerByDegree(modes).slice(1), total = powers.reduce((sum, power) => sum + power, 0);
  const y = powers.map((power) => Math.max(-160, decibels(power / total)));
  return {
    type: "chart",
    chart: {
      title: "Power in each degree",
      x: { label: "Degree n", ticks: "whole" },
      y: { label: "Share of the power", unit: "dB" },
      series: [{
        name: "Power",
        colour: BLUE,
        style: "joined-dots",
        x: Float64Array.from(range(1, modes.degree + 1)),
        y,
      }],
    },
  };
}
