import { count } from "../../lib/common/count.ts";
import type { Plan } from "../../lib/plan/result.ts";
import type { Model } from "../../lib/geometry/model.ts";
import type { Block, KeyFigure } from "../content.ts";
import { degrees, metres, percent, significant } from "../format.ts";
import type { Chart } from "../plots/chart.tsx";
import { BLUE, VERMILION } from "../plots/colours.ts";
import { modelBlock } from "./model.ts";
import { pointTables } from "./points.ts";
import { pointsFigure, positionsBlock, positionsInSpace } from "./positions.ts";
import { frequencySpan, type ReportOptions, table, writeDraft } from "./write.ts";

/** What the report of a plan accepts. */
export interface PlanReportOptions extends ReportOptions {
  /** Adds a 3D view. */
  model?: Model;
  /** Those that the plan is for, in Hz. By default the model's. */
  frequencies?: number[];
}

/**
 * Writes where to measure and in what order, the error to expect, and the saving.
 *
 * @param path The HTML file to write.
 * @param plan From `planSamples`.
 * @param options Its `title`, the `model` to draw, and the `frequencies` in Hz.
 * @example
 * ```ts
 * import { loadBasis, planSamples } from "nearfar";
 * import { writePlanReport } from "nearfar/report";
 *
 * const basis = await loadBasis("x.basis");
 * await writePlanReport("plan.html", await planSamples(basis, { count: 20 }), { model: basis.model });
 * ```
 */
export async function writePlanReport(path: string, plan: Plan, options: PlanReportOptions = {}): Promise<void> {
  const { model, frequencies = model ? [model.frequency] : [] } = options;
  const { regularGrid, imperfect, travel, cuts } = plan;
  const saving = (other: number): string =>
    `${significant(other / plan.count, other < 100 * plan.count ? 2 : 3)}× the plan`;
  const figures: KeyFigure[] = [
    pointsFigure("Planned positions", plan.points),
    {
      name: "Expected error",
      value: percent(plan.expectedError),
      detail: `at an SNR of ${significant(plan.snrDb)} dB${frequencies.length > 1 ? ", at the worst frequency" : ""}`,
    },
    ...imperfect
      ? [{
        name: "With a wrong model",
        value: percent(imperfect.expectedError),
        detail: `if it lacks ${percent(imperfect.modelError)} of the field`,
      }]
      : [],
    { name: "Nyquist count", value: count(plan.nyquistCount), detail: saving(plan.nyquistCount) },
    regularGrid
      ? {
        name: "Best regular grid",
        value: count(regularGrid.count),
        detail: `${degrees(regularGrid.step)} steps, ${saving(regularGrid.count)}`,
      }
      : { name: "Best regular grid", value: "–", detail: "none tried does as well" },
    { name: "Travel", value: travel.unit === "m" ? metres(travel.length) : `${count(travel.length)}°` },
  ];
  const blocks: Block[] = [positionsBlock(plan.points, { joined: true, floor: model?.ground !== undefined }), {
    type: "chart",
    chart: progressChart(plan),
  }];
  if (model) blocks.push(modelBlock(model, { samples: positionsInSpace(plan.points) }));
  if (cuts) blocks.push(table(`The ${cuts.length} cuts`, [["φ", cuts.map(degrees).join(", ")]]));
  await writeDraft(path, {
    kind: "Measurement plan",
    subject: model?.file,
    ...frequencySpan(frequencies),
    figures,
    sections: [{
      title: "Where to measure",
      note:
        "The positions are chosen from the basis alone. The expected error is that of a typical antenna in the box, " +
        "and does not cover calibration or the chamber.",
      blocks,
    }, { title: "Positions in order", blocks: pointTables(plan.points) }],
    inputs: { Case: model?.file },
  }, options);
}

function progressChart({ progress, regularGrid }: Plan): Chart {
  const trace = (steps: Plan["progress"]): { x: Float64Array; y: Float64Array } => ({
    x: Float64Array.from(steps, (step) => step.count),
    y: Float64Array.from(steps, (step) => 100 * step.expectedError),
  });
  const chart: Chart = {
    title: "Expected error against the number of positions",
    x: { label: "Positions", ticks: "whole" },
    y: { label: "Expected error", unit: "%", log: true },
    series: [{
      name: "Planned",
      colour: BLUE,
      style: progress.length > 25 ? "solid" : "joined-dots",
      ...trace(progress),
    }],
  };
  if (regularGrid) {
    chart.series.push({
      name: `Regular grid of ${degrees(regularGrid.step)}`,
      colour: VERMILION,
      style: "crosses",
      ...trace([regularGrid]),
    });
  }
  return chart;
}
