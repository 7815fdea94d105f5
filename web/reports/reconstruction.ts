import { count } from "../../lib/common/count.ts";
import { realisedGain } from "../../lib/measurement/gain.ts";
import type { Reconstruction } from "../../lib/fit/result.ts";
import { compareFields } from "../../lib/pattern/compare.ts";
import type { Field } from "../../lib/pattern/field.ts";
import { patternFigures } from "../../lib/pattern/figures.ts";
import { commonRadius, sphereGrid } from "../../lib/pattern/grid.ts";
import { interpolate } from "../../lib/pattern/interpolate.ts";
import type { KeyFigure, Section } from "../content.ts";
import { fixed, metres, percent } from "../format.ts";
import { comparisonTable, errorFigure, figuresTable, peakFigures } from "./figures.ts";
import { badReadingsTable, basisTable, fitCharts, trustTable } from "./fit.ts";
import { modelBlock } from "./model.ts";
import { type PatternReportOptions, patternSection, referenceSection } from "./pattern.ts";
import { positionCount, positionsBlock, positionsInSpace } from "./positions.ts";
import { scanBlock } from "./scan.ts";
import { asWhole, patternOf } from "./sphere.ts";
import { VERDICTS } from "./verdict.ts";
import { writeDraft } from "./write.ts";

/** In degrees. The uncertainty is costly and varies slowly, so the bands come from this grid. */
const UNCERTAINTY_STEP = 10;

const NAME = "Reconstruction";

/** What the report of a reconstruction accepts. */
export interface FitReportOptions extends PatternReportOptions {
  /** The fit's far field, if it is at hand. One on a grid of 1° or finer saves radiating it again. */
  pattern?: Field;
  /** The file that holds the next best points to measure, which the advice then names. */
  nextPoints?: string;
}

/** Writes the report of a reconstruction, as one HTML file that needs no network. */
export async function writeReport(path: string, fit: Reconstruction, options: FitReportOptions = {}): Promise<void> {
  const { reference, gain: calibration, signal, onProgress } = options, run = { signal, onProgress };
  const { basis, estimate, samples, thetaMax } = fit;
  const whole = asWhole(options.pattern?.zone === "far" ? options.pattern : undefined, 1) ??
    asWhole(await fit.farField(run), 1)!;
  const sheet = patternFigures(whole.field, {
    coPolarisation: options.coPolarisation,
    strayLevelDb: estimate.strayLevelDb,
  });
  const gain = calibration && realisedGain(whole.field, calibration);
  const pattern = patternOf(whole, {
    name: NAME,
    coPolarisation: sheet.coPolarisation,
    thetaMax,
    reference,
    gainScale: calibration?.scale,
    uncertainty: { step: UNCERTAINTY_STEP, deviations: await fit.uncertaintyAt(sphereGrid(UNCERTAINTY_STEP), run) },
  });

  const figures: KeyFigure[] = [
    ...peakFigures(sheet, gain),
    {
      name: "Estimated error",
      value: percent(estimate.total),
      detail: `stray signal ${fixed(estimate.strayLevelDb, 0)} dB`,
    },
  ];
  const results: Section = { title: "Results", blocks: [figuresTable(sheet, gain), trustTable(fit)] };
  const sections = [results, patternSection(pattern)];
  if (reference) {
    const far = reference.zone !== "near";
    const atReference = far ? interpolate(whole.field, reference) : await fit.fieldAt(reference, run);
    const comparison = compareFields(atReference, reference);
    figures.push(errorFigure(comparison, far));
    results.blocks.push(comparisonTable(comparison, far));
    if (!pattern.reference) sections.push(referenceSection(reference, atReference, NAME));
  }
  const radius = samples.zone === "near" ? commonRadius(samples, 1e-3) : undefined;
  figures.push(
    {
      name: "Samples",
      value: count(positionCount(samples)),
      detail: radius ? `at a radius of ${metres(radius)}` : "positions",
    },
    { name: "Residual", value: percent(fit.residual), detail: `Method ${fit.method}` },
  );
  sections.push(...fitSections(fit));

  await writeDraft(path, {
    kind: NAME,
    subject: samples.file ?? basis.model.file,
    frequency: basis.model.frequency,
    figures,
    verdict: {
      ...VERDICTS[estimate.verdict],
      text: estimate.advice + (options.nextPoints ? ` The next best points are in ${options.nextPoints}.` : ""),
    },
    sections,
    inputs: { Case: basis.model.file, Basis: basis.file, Samples: samples.file, Reference: reference?.file },
    appendix: [basisTable(basis)],
  }, options);
}

function fitSections(fit: Reconstruction): Section[] {
  const { samples, badReadings, thetaMax } = fit;
  const bad = badReadings.map(({ reading }) => samples.positionOf[reading]);
  return [{
    title: "Samples",
    note: "The readings against what the fitted currents give at the same points, in the readings' own unit.",
    blocks: [scanBlock(samples, fit.fitted, ["Measured", "Fitted"]), ...bad.length ? [badReadingsTable(fit)] : []],
  }, {
    title: "Model and fit",
    note:
      "The currents on a box are equivalent ones: they radiate the antenna's field, but do not flow on the antenna.",
    blocks: [
      modelBlock(fit.basis.model, {
        currents: fit.currents(),
        motion: fit.alignment,
        samples: positionsInSpace(samples),
      }),
      positionsBlock(samples, { bad, thetaMax }),
      ...fitCharts(fit),
    ],
  }];
}
