import { group, min } from "d3";
import { count } from "../../lib/common/count.ts";
import type { NyquistLimit, Study, StudyMethod, StudyRow } from "../../lib/study/result.ts";
import type { Block, KeyFigure } from "../content.ts";
import { degrees, fixed, metres, percent, significant } from "../format.ts";
import type { Axis } from "../plots/axes.tsx";
import type { Series } from "../plots/chart.tsx";
import { BLUE, GREEN, ORANGE, VERMILION } from "../plots/colours.ts";
import type { Rule } from "../plots/rules.tsx";
import { type ReportOptions, table, writeDraft } from "./write.ts";

const METHODS: Record<StudyMethod, Pick<Series, "name" | "colour" | "style">> = {
  "1": { name: "Method 1", colour: BLUE, style: "joined-dots" },
  "2": { name: "Method 2", colour: GREEN, style: "joined-crosses" },
  "plain": { name: "Method 1, uncorrected", colour: ORANGE, style: "joined-dots" },
  "swe": { name: "Spherical waves", colour: VERMILION, style: "joined-rings" },
};

/**
 * Writes error against sampling step for each method and noise level. Its headline is the fewest samples that meet
 * the target at the lowest SNR.
 *
 * @param path The HTML file to write.
 * @param study From `study`.
 * @param options Its `title`, and the `inputs`, `options` and `warnings` to list.
 * @example
 * ```ts
 * import { loadBasis, readField, readSamples, study } from "nearfar";
 * import { writeStudyReport } from "nearfar/report";
 *
 * const basis = await loadBasis("x.basis");
 * const scan = await readSamples("full-scan.csv", { basis });
 * const result = await study(basis, scan, await readField("reference.csv"), { steps: [30, 45], methods: ["1"] });
 * await writeStudyReport("study.html", result);
 * ```
 */
export async function writeStudyReport(path: string, study: Study, options: ReportOptions = {}): Promise<void> {
  const { target, rows, nyquist } = study, byNoise = [...group(rows, (row) => row.snrDb)];
  const limit = (
    name: string,
    { radius, step, samples }: NyquistLimit,
  ): string[] => [name, metres(radius), degrees(Number(step.toFixed(1))), count(samples)];
  const aim = target.kind === "beam"
    ? `${significant(target.value)} dB over the −3 dB beam`
    : `an error of ${percent(target.value)}`;
  const lowestSnr = min(study.fewest, ({ snrDb }) => snrDb) ?? null;
  const noisiest = study.fewest.filter(({ snrDb }) => snrDb === lowestSnr);
  await writeDraft(path, {
    kind: "Sampling study",
    frequency: study.frequency,
    subject: options.inputs?.Samples,
    figures: [
      ...noisiest.map(({ method, snrDb, row }): KeyFigure => ({
        name: METHODS[method].name,
        value: row ? `${count(row.samples)} samples` : "not met",
        detail: `${row ? `${degrees(row.step)} steps, ` : ""}${noiseName(snrDb)}`,
      })),
      {
        name: "Target",
        value: target.kind === "beam" ? `${significant(target.value)} dB` : percent(target.value),
        detail: target.kind === "beam" ? "in the beam" : "total error",
      },
      { name: "Classical scan", value: count(nyquist.mounted.samples), detail: "of the mounted antenna" },
    ],
    sections: [
      {
        title: "Fewest samples",
        note: `The coarsest scan with which each method meets the target, ${aim}.` +
          (study.usedIsolated ? " Methods 1 and 2 also use a scan of the antenna alone." : ""),
        blocks: [
          table(
            "Samples that meet the target",
            study.fewest.map(({ method, snrDb, row }) => [
              METHODS[method].name,
              noiseName(snrDb),
              ...row
                ? [
                  degrees(row.step),
                  count(row.samples),
                  target.kind === "beam" ? `${fixed(row.beamErrorDb, 2)} dB` : percent(row.error.total),
                ]
                : ["–", "not met", "–"],
            ]),
            { header: ["Method", "Noise", "Step", "Samples", "Error"] },
          ),
          table("What a classical scan needs", [
            limit("Mounted antenna", nyquist.mounted),
            limit("Antenna alone", nyquist.isolated),
          ], {
            header: ["Source", "Radius", "Nyquist step", "Samples"],
            note:
              "With r the radius that encloses the source, the step is π/(kr + 10). The count is that of a whole grid.",
          }),
        ],
      },
      ...byNoise.map(([snrDb, rows]) => ({
        title: snrDb === null ? "No added noise" : noiseName(snrDb),
        blocks: errorCharts(study, rows),
      })),
      {
        title: "All results",
        blocks: [
          table(
            "Error against the reference",
            rows.map(({ method, snrDb, step, samples, error, beamErrorDb }) => [
              METHODS[method].name,
              noiseName(snrDb),
              degrees(step),
              count(samples),
              ...[error.total, error.theta, error.phi].map(percent),
              `${fixed(beamErrorDb, 2)} dB`,
            ]),
            {
              header: ["Method", "Noise", "Step", "Samples", "Total", "θ component", "φ component", "In the beam"],
            },
          ),
        ],
      },
    ],
  }, options);
}

function noiseName(snrDb: number | null): string {
  return snrDb === null ? "no noise" : `SNR ${significant(snrDb)} dB`;
}

function errorCharts({ nyquist, target }: Study, rows: StudyRow[]): Block[] {
  const coarsest = Math.max(...rows.map((row) => row.step));
  const steps: Rule[] = [
    { axis: "x", value: nyquist.mounted.step, label: "Nyquist, mounted" },
    { axis: "x", value: nyquist.isolated.step, label: "Nyquist, alone" },
  ];
  const chart = (title: string, y: Axis, of: (row: StudyRow) => number, limit?: number): Block => ({
    type: "chart",
    chart: {
      title: `${title}, ${noiseName(rows[0].snrDb)}`,
      x: { label: "Step", unit: "°", log: steps[1].value > 2 * coarsest },
      y,
      series: [...group(rows, (row) => row.method)].map(([method, rows]) => ({
        ...METHODS[method],
        x: Float64Array.from(rows, (row) => row.step),
        y: Float64Array.from(rows, of),
      })),
      rules: limit === undefined ? steps : [...steps, { axis: "y", value: limit, label: "Target" }],
    },
  });
  const relative: Axis = { label: "Relative error", unit: "%", log: true }, beam = target.kind === "beam";
  return [
    chart("Total error", relative, (row) => 100 * row.error.total, beam ? undefined : 100 * target.value),
    chart(
      "Error in the −3 dB beam",
      { label: "Directivity error", unit: "dB", log: true },
      (row) => row.beamErrorDb,
      beam ? target.value : undefined,
    ),
    chart("Error of the θ component", relative, (row) => 100 * row.error.theta),
    chart("Error of the φ component", relative, (row) => 100 * row.error.phi),
  ];
}
