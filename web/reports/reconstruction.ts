import { analyseBand } from "../../lib/analysis/band.ts";
import type { Band } from "../../lib/analysis/result.ts";
import type { AntennaDiagnosis } from "../../lib/diagnosis/diagnose.ts";
import type { Reconstruction } from "../../lib/fit/result.ts";
import { sphereGrid } from "../../lib/pattern/grid.ts";
import { withinCone } from "../../lib/pattern/select.ts";
import type { Section } from "../content.ts";
import { percent } from "../format.ts";
import { diagnosisSections, elementFigures } from "./diagnosis.ts";
import { badReadingsTable, basisTable, fitCharts } from "./fit.ts";
import { materialTables } from "./materials.ts";
import { modelBlock } from "./model.ts";
import { positionsBlock, positionsInSpace } from "./positions.ts";
import { scanBlock } from "./scan.ts";
import { singleDraft } from "./single.ts";
import { refuseUnused, type ReportOptions, writeDraft } from "./write.ts";

/** In degrees. The uncertainty is costly and varies slowly, so the bands come from this grid. */
const UNCERTAINTY_STEP = 10;

const NAME = "Reconstruction";

/** What the report of a reconstruction accepts. */
export interface FitReportOptions extends ReportOptions {
  /** Its analysis, as a band of one. It brings the reference, the gain, the region and the limits. */
  band?: Band;
  /** The file that holds the next best points to measure, which the advice then names. */
  nextPoints?: string;
  /** From `diagnoseAntenna`. It adds the elements and the aperture, and puts Love's currents on the boxes. */
  diagnosis?: AntennaDiagnosis;
}

/**
 * Writes the report of a reconstruction, as one HTML file that needs no network.
 *
 * @param path The HTML file to write.
 * @param fit From `reconstruct`.
 * @param options Its `title`, and as `band` its figures from `analyseBand`.
 * @example
 * ```ts
 * import { loadBasis, readSamples, reconstruct } from "nearfar";
 * import { writeReport } from "nearfar/report";
 *
 * const basis = await loadBasis("x.basis");
 * const fit = await reconstruct(basis, await readSamples("scan.csv", { basis }));
 * await writeReport("report.html", fit, { title: "Blade antenna, run 4" });
 * ```
 */
export async function writeReport(path: string, fit: Reconstruction, options: FitReportOptions = {}): Promise<void> {
  const { signal, onProgress, nextPoints, diagnosis } = options, run = { signal, onProgress }, { basis, samples } = fit;
  refuseUnused(options, ["reference", "coPolarisation", "gain"]);

  const band = options.band ?? await analyseBand([fit], run);
  const [{ reference, floor }] = band.results;
  const deviations = await fit.uncertaintyAt(withinCone(sphereGrid(UNCERTAINTY_STEP), floor ? 90 : undefined), run);
  const draft = singleDraft(band, fit, {
    name: NAME,
    uncertainty: { step: UNCERTAINTY_STEP, deviations },
    atReference: reference?.zone === "near" ? await fit.fieldAt(reference, run) : undefined,
  });
  if (nextPoints && draft.verdict) draft.verdict.text += ` The next best points are in ${nextPoints}.`;

  await writeDraft(path, {
    ...draft,
    kind: NAME,
    subject: samples.file ?? basis.model.file,
    frequency: basis.model.frequency,
    figures: [...draft.figures, ...elementFigures(diagnosis), {
      name: "Residual",
      value: percent(fit.residual),
      detail: `Method ${fit.method}`,
    }],
    sections: [...draft.sections, ...diagnosisSections(diagnosis), ...fitSections(fit, diagnosis?.love)],
    inputs: { Case: basis.model.file, Basis: basis.file, Samples: samples.file, Reference: reference?.file },
    appendix: [basisTable(basis), ...materialTables({ ...basis.model, ground: fit.over ?? basis.model.ground })],
  }, options);
}

function fitSections(fit: Reconstruction, love?: AntennaDiagnosis["love"]): Section[] {
  const { samples, badReadings, thetaMax } = fit;
  const bad = badReadings.map(({ reading }) => samples.positionOf[reading]);
  return [{
    title: "Samples",
    note: "The readings against what the fitted currents give at the same points, in the readings' own unit.",
    blocks: [scanBlock(samples, fit.fitted, ["Measured", "Fitted"]), ...bad.length ? [badReadingsTable(fit)] : []],
  }, {
    title: "Model and fit",
    note: love?.every(Boolean)
      ? "The currents on a box are Love's: n × H and E × n of the antenna's own field there."
      : "The currents on a box are fitted ones: they radiate the antenna's field, but are not that field on the box.",
    blocks: [
      modelBlock(fit.basis.model, {
        currents: { ...fit.currents(), love },
        motion: fit.alignment,
        samples: positionsInSpace(samples),
      }),
      positionsBlock(samples, { bad, thetaMax, floor: fit.basis.model.ground !== undefined }),
      ...fitCharts(fit),
    ],
  }];
}
