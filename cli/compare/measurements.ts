/** `compare` of whole measurements: each figure and the pattern, against their uncertainty. */
import { agreementJson, type Standing, standingText } from "../../lib/analysis/agreement/agreement.ts";
import type { Difference } from "../../lib/analysis/agreement/differences.ts";
import { setName } from "../../lib/analysis/warnings.ts";
import { compareMeasurements, type CompareSettings } from "../../lib/job/compare.ts";
import { withFlags } from "../support/command.ts";
import { jobOptions } from "../support/job.ts";
import type { Outcome, Session } from "../support/session.ts";
import { figure, listing, table, wrap } from "../support/text.ts";

export async function measurementsOutcome(
  files: string[],
  settings: CompareSettings,
  session: Session,
): Promise<Outcome> {
  const { report } = settings, agreement = await compareMeasurements(files, settings, jobOptions(settings, session));
  const parts = agreement.measurements.flatMap((standing) => [
    wrap(withFlags(standingText(standing, agreement.reference))),
    differencesText(standing),
  ]);
  return {
    json: { ...agreementJson(agreement), report },
    text: [...parts, listing([["Wrote", report]])].filter(Boolean).join("\n\n"),
  };
}

/** Each figure where it differs most: against its uncertainty, or else in itself. */
function differencesText({ results }: Standing): string {
  const all = results.flatMap((result) => result.differences.map((one) => ({ ...one, place: setName(result) })));
  const isWorse = (a: Difference, b: Difference): boolean =>
    (a.ratio ?? b.ratio) === undefined
      ? Math.abs(a.difference) > Math.abs(b.difference)
      : (a.ratio ?? -1) > (b.ratio ?? -1);

  const rows = [...Map.groupBy(all, ({ key }) => key).values()].map((same) => {
    const { label, unit, value, reference, difference, uncertainty, ratio, place } = same.reduce((a, b) =>
      isWorse(b, a) ? b : a
    );
    const [name, factor] = unit === "" ? ["%", 100] : unit === "m" ? ["mm", 1000] : [unit, 1];
    const spell = (number: number | undefined, digits: number): string =>
      number === undefined ? "" : number === Infinity ? "open" : figure(Number((factor * number).toFixed(4)), digits);
    const judged = ratio === undefined ? "" : `${ratio.toFixed(2)}${ratio > 1 ? " beyond" : ""}`;
    return [
      `${label} (${name})`,
      spell(value, 4),
      spell(reference, 4),
      spell(difference, 3),
      spell(uncertainty, 2),
      judged,
      place,
    ];
  });
  const header = ["", "Value", "Reference", "Difference", "Uncertainty", "Ratio", "Worst at"];
  return table([header, ...rows].map((row) => results.length > 1 ? row : row.slice(0, -1)));
}
