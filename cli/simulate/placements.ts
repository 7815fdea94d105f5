/** `simulate --placements`. */
import { loneRegion } from "../../lib/analysis/regions.ts";
import { refuseIdle } from "../../lib/common/errors.ts";
import { formatFrequency } from "../../lib/common/frequency.ts";
import { checkPaths } from "../../lib/common/paths.ts";
import { pointText } from "../../lib/common/wording.ts";
import { chooseFrequency } from "../../lib/geometry/case.ts";
import { caseFiles, openCase, solveSettings } from "../../lib/job/bases.ts";
import { filesOf } from "../../lib/job/files.ts";
import { loadReports } from "../../lib/job/report.ts";
import { readRequest } from "../../lib/job/request.ts";
import { surveyJson } from "../../lib/placement/json.ts";
import {
  judgePlacements,
  type PlacementSurvey,
  readPlacements,
  writeDirectionTable,
  writeRadiated,
} from "../../mod.ts";
import { describeBand } from "../support/describe.ts";
import type { SharedFlags } from "../support/options.ts";
import { provenance } from "../support/report.ts";
import type { Outcome, Session } from "../support/session.ts";
import { listing, table } from "../support/text.ts";

export interface PlacementFlags extends SharedFlags {
  placements?: string;
  rankBy?: string;
}

/** The report and `--json` have the rest. */
const PRINTED = 10;

export async function runPlacements(caseFile: string, flags: PlacementFlags, session: Session): Promise<Outcome> {
  const { output, report, rankBy, coPol: coPolarisation } = flags, { run } = session;
  const region = loneRegion(flags.region, "in a ranking");
  const { inputs, outputs } = filesOf(flags),
    options = { region, rankBy, coPolarisation, ...solveSettings(flags), ...run };
  if (output === undefined) refuseIdle(flags, flags.table ? ["radius"] : ["step", "at", "radius"], "without -o");
  const spec = await openCase(caseFile, run);
  const frequencies = flags.frequency === undefined ? spec.frequencies : [chooseFrequency(spec, flags.frequency)];
  await checkPaths([...caseFiles(spec), flags.placements, ...inputs], outputs);
  const placements = await readPlacements(flags.placements!, run);
  const sets = frequencies.flatMap((frequency) =>
    placements.map((_, i) => ({ frequency, port: `${i}`, ground: spec.ground }))
  );
  const request = await readRequest(flags, sets, run);

  const survey = await judgePlacements(spec, placements, { frequency: flags.frequency, ...options });
  const usable = survey.results.filter(({ band }) => band);
  const judged = frequencies.flatMap((_, i) =>
    usable.map(({ band }) => ({ ...band![i], points: request.points[i * placements.length] }))
  );
  const simulations = judged.map(({ simulation }) => simulation!), points = judged.map((each) => each.points);
  await session.guarded(async () => {
    if (output) await writeRadiated(output, simulations, points, run);
    const analyses = judged.map(({ analysis }) => analysis!);
    if (flags.table) await writeDirectionTable(flags.table, simulations, analyses, { directions: points[0], ...run });
  });
  if (report) {
    const made = provenance({ Case: caseFile, Placements: flags.placements }, flags, session);
    await (await loadReports()).writePlacementReport(report, survey, made);
  }

  const refused = placements.length - usable.length;
  const summary = listing([
    ["Placements", `${placements.length}${refused > 0 ? `, of which ${refused} could not be used` : ""}`],
    ["Band", frequencies.length > 1 && `${describeBand(frequencies)}; each is ranked where it does worst`],
    ["Wrote", outputs.join(", ") || undefined],
  ]);
  return { json: { ...surveyJson(survey), output, report }, text: `${ranking(survey)}\n\n${summary}` };
}

function ranking({ frequencies, criterion, results }: PlacementSurvey): string {
  const best = results.filter(({ rank }) => rank && rank <= PRINTED).sort((a, b) => a.rank! - b.rank!);
  return table([
    [
      "Rank",
      "Placement",
      "Position/m",
      "Rotation/°",
      [criterion.label, criterion.unit].filter(Boolean).join("/"),
      ...frequencies.length > 1 ? ["At"] : [],
    ],
    ...best.map(({ rank, name, position, rotation, score, analysis }) => [
      String(rank),
      name,
      pointText(position),
      pointText(rotation),
      score!.toFixed(2),
      ...frequencies.length > 1 ? [formatFrequency(analysis!.frequency!)] : [],
    ]),
  ]);
}
