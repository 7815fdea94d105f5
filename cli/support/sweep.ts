/** What `sweep` prints when its tasks have ended. */
import { analysisJson, bandJson } from "../../lib/analysis/json.ts";
import type { Analysis } from "../../lib/analysis/result.ts";
import { formatFrequency, nearestFrequency } from "../../lib/common/frequency.ts";
import type { Sweep, SweptFit } from "../../mod.ts";
import { bandText, limitsText } from "./band_text.ts";
import { alignmentRow, fitColumns } from "./fit.ts";
import type { Outcome } from "./session.ts";
import { listing } from "./text.ts";

/** One port at one frequency, or a frequency that failed. */
interface Line {
  swept: Sweep["frequencies"][number];
  fit?: SweptFit;
  analysis?: Analysis;
}

/** `only` is the one frequency that was asked for, if any. */
export function sweepOutcome(result: Sweep, only: number | undefined): Outcome {
  const { frequencies, band, alignment, output, report } = result, analyses = band?.results.values();
  const lines = frequencies.flatMap((swept): Line[] =>
    swept.fits.length === 0 ? [{ swept }] : swept.fits.map((fit) => ({ swept, fit, analysis: analyses?.next().value }))
  );
  const asked = only && nearestFrequency(frequencies.map(({ frequency }) => frequency), only);
  const json = {
    ...band &&
      bandJson(
        band,
        lines.flatMap(({ fit, swept: { stale } }) => fit ? { ...fit.json, report: fit.report, stale } : []),
      ),
    frequencies: [...Map.groupBy(lines, ({ swept }) => swept).values()]
      .filter(([{ swept }]) => !asked || swept.frequency === asked).map(frequencyJson),
    alignment: lines.find(({ fit, swept }) => fit?.alignment && !swept.stale)?.fit?.json.alignment,
    output,
    report,
  };
  const closing = listing([alignmentRow(alignment), ["Wrote", output && `${output}, ${report}`]]);
  const fitted = lines.filter(({ fit }) => fit);
  const tables = !band ? [] : bandText(band, [
    ...fitColumns(fitted.map(({ fit }) => fit!)),
    ["Status", fitted.map(({ swept }) => swept.stale ? "stale" : swept.status)],
  ]);
  const text = [...tables, closing, band?.limits && limitsText(band.limits)].filter(Boolean).join("\n\n");
  return { json, text, failure: failureOf(result), missed: band?.limits?.pass === false };
}

/** A frequency with one port has the keys of `reconstruct`. Those of several ports are in `results` alone. */
function frequencyJson([{ swept, fit, analysis }, ...more]: Line[]): Record<string, unknown> {
  const { frequency, status, failure, output, warnings } = swept;
  const own = fit && more.length === 0 && { ...fit.json, ...analysis && analysisJson(analysis), report: fit.report };
  return { ...own, frequency_hz: frequency, status, failure, output, warnings };
}

function failureOf({ frequencies, failure }: Sweep): string | undefined {
  const failed = frequencies.filter(({ status }) => status === "failed");
  if (failed.length === 0) return failure && `The results were not gathered. ${failure}`;
  const reasons = Array.from(
    Map.groupBy(failed, ({ failure }) => failure),
    ([reason, those]) => `${those.map(({ frequency }) => formatFrequency(frequency)).join(", ")}: ${reason}`,
  );
  const summary =
    `${failed.length} of ${frequencies.length} frequencies failed. Run the sweep again to retry only those.`;
  return [summary, ...reasons].join("\n");
}
