/** The pages of one far field, which every command that finds one shares. */

import { range, sum } from "d3";
import type { Analysis, Band } from "../../lib/analysis/result.ts";
import { decibels } from "../../lib/pattern/directivity.ts";
import type { Field } from "../../lib/pattern/field.ts";
import { interpolate, reachedPositions } from "../../lib/pattern/interpolate.ts";
import { type Modes, powerByDegree } from "../../lib/waves/modes.ts";
import { count } from "../../lib/common/count.ts";
import type { KeyFigure, PlainBlock, Section } from "../content.ts";
import { fixed, percent } from "../format.ts";
import type { GriddedPattern } from "../pattern/gridded.ts";
import { BLUE } from "../plots/colours.ts";
import { coverageOf } from "./band/ports.ts";
import { budgetTables } from "./budget.ts";
import { cutCharts, CUTS_NOTE, cutTables } from "./cuts.ts";
import { comparisonTable, errorFigure, furtherTables, peakFigures, sheetTable } from "./figures.ts";
import { findingsSections } from "./findings.ts";
import { limitsSection, limitsVerdict } from "./limits.ts";
import { pointsFigure, positionsBlock } from "./positions.ts";
import { scanBlock } from "./scan.ts";
import { farPattern, inPhase, type PatternParts } from "./sphere.ts";
import { timeSections } from "./time.ts";
import {
  estimatedRegion,
  groundFigures,
  phaseFigures,
  regionSentence,
  RELATIVE_LEVEL,
  type ResultOrigin,
  resultWarnings,
  trustTables,
  VERDICTS,
} from "./trust.ts";
import type { Draft } from "./write.ts";

export interface SingleParts extends Pick<PatternParts, "name" | "uncertainty"> {
  /** The field at the reference's points, if the far field cannot give it. */
  atReference?: Field;
}

/** The report of a band of one, but for its kind and its inputs. */
export function singleDraft(
  { results: [result], limits }: Band,
  origin: ResultOrigin,
  { name, uncertainty, atReference }: SingleParts,
): Omit<Draft, "kind"> {
  const { comparison, reference, floor } = result;
  const { estimate: { total, strayLevelDb, verdict, advice = "" } = {}, samples, thetaMax } = origin;
  const far = reference?.zone !== "near", judged = estimatedRegion(origin, result);

  const figures: KeyFigure[] = peakFigures(result);
  if (total !== undefined) {
    const detail = strayLevelDb === undefined ? undefined : `stray signal ${fixed(strayLevelDb, 0)} dB`;
    figures.push({ name: `Estimated error${judged ? " in the region" : ""}`, value: percent(total), detail });
  }
  figures.push(...phaseFigures([result], [origin]), ...groundFigures([origin]));
  if (comparison) figures.push(errorFigure(comparison, far));
  if (typeof samples === "number") figures.push({ name: "Samples", value: count(samples) });
  else if (samples) figures.push(pointsFigure("Samples", samples));

  const sections: Section[] = limits ? [limitsSection(limits, [result])] : [];
  sections.push({
    title: "Results",
    blocks: [
      sheetTable(result),
      ...trustTables("How far to trust them", origin, result),
      ...comparison ? [comparisonTable(comparison, far)] : [],
      ...cutTables(result.cuts),
      ...furtherTables(result),
      ...coverageOf([result], undefined, (title) => title),
    ],
  });
  if (result.budget) sections.push({ title: "Uncertainty", blocks: budgetTables(result.budget) });
  sections.push(...findingsSections([{ origin }]), ...timeSections([origin]));
  const pattern = farPattern(result, { name, uncertainty, thetaMax });
  if (result.cuts) sections.push({ title: "Far field", note: CUTS_NOTE, blocks: cutCharts(result) });
  else sections.push(pattern ? patternSection(pattern) : pointsSection(result.pattern, name, floor));
  const beside = reference && !pattern?.reference && (atReference ?? farFieldAt(result, reference));
  if (beside) sections.push(referenceSection(inPhase(reference, comparison), beside, name, !!result.unseen?.phase));

  return {
    frequency: result.frequency,
    port: result.port,
    figures,
    verdict: verdict && { ...VERDICTS[verdict], text: advice + regionSentence(judged) },
    limits: limits && limitsVerdict(limits),
    warnings: resultWarnings([result]),
    sections,
    results: [result],
  };
}

function farFieldAt({ pattern }: Analysis, points: Field): Field | undefined {
  const reached = points.zone !== "near" && 3 * reachedPositions(pattern, points).length === points.positions.length;
  return reached ? interpolate(pattern, points) : undefined;
}

/** What a reader must know to read the plots of a pattern. */
export function patternNote({ quantity, floor, uncertainty, reference, unseen, narrow }: GriddedPattern): string {
  const notes = [
    quantity === "Directivity" && RELATIVE_LEVEL,
    quantity === "Relative level" && "The level in dBi is withheld, so the plots are relative to the measured peak.",
    unseen?.polarisation && "One polarisation alone was measured. The plots take the other as zero, so they do not " +
      "give the true total or cross-polar level.",
    unseen?.detail,
    unseen?.phase && "The phase is not known, so it is not drawn.",
    narrow && "The plots hold only whole degrees, and can miss the top of so narrow a beam. The figures do not.",
    "On a cut at one φ, negative θ lies at φ + 180°.",
    floor && "The antenna stands over a floor or the ground, so the field ends at θ = 90°.",
    uncertainty && "The band of ± 2σ is twice the estimated error in each direction.",
    reference && quantity !== "Level" && reference.offsetDb === undefined &&
    "The reference is drawn at the result's scale, and not as its own directivity.",
    reference && !reference.levelsOnly && "The difference is that of the complex fields, so it includes their phase.",
    reference?.levelsOnly && "The difference is that of the amplitudes.",
  ];
  return notes.filter(Boolean).join(" ");
}

export function patternSection(pattern: GriddedPattern): Section {
  return {
    title: pattern.quantity === "Level" ? "Near field" : "Far field",
    note: patternNote(pattern),
    blocks: [{ type: "pattern", pattern }],
  };
}

/** For a field that fills no grid: its readings, and where they are. */
export function pointsSection(field: Field, name: string, floor?: boolean): Section {
  return { title: "Field", blocks: [scanBlock(field, undefined, [name, ""]), positionsBlock(field, { floor })] };
}

/** For a reference that cannot be drawn on the pattern's cuts: the two, at the reference's own points. */
export function referenceSection(reference: Field, result: Field, name: string, levelsOnly?: boolean): Section {
  const block = scanBlock(
    reference,
    result.values,
    ["Reference", name],
    levelsOnly || result.phaseGroups !== undefined,
  );
  return { title: "At the reference's points", blocks: [block] };
}

/** Where the samples were, and the power in each degree of the waves, as far as they are known. */
export function scanSections({ samples, thetaMax, modes }: ResultOrigin, floor?: boolean): Section[] {
  const blocks = [
    ...typeof samples === "object" ? [positionsBlock(samples, { thetaMax, floor })] : [],
    ...modes ? [spectrumBlock(modes)] : [],
  ];
  return blocks.length ? [{ title: "Scan", blocks }] : [];
}

function spectrumBlock(modes: Modes): PlainBlock {
  const powers = powerByDegree(modes).slice(1), total = sum(powers);
  const x = Float32Array.from(range(1, modes.degree + 1));
  const y = Float32Array.from(powers, (power) => Math.max(-160, decibels(power / total)));
  return {
    type: "chart",
    chart: {
      title: "Power in each degree",
      x: { label: "Degree n", ticks: "whole" },
      y: { label: "Share of the power", unit: "dB" },
      series: [{ name: "Power", colour: BLUE, style: "joined-dots", x, y }],
    },
  };
}
