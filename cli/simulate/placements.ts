/** `simulate --placements`. */
import { readRequests } from "../../lib/analysis/request.ts";
import { pointText } from "../../lib/common/wording.ts";
import { chooseFrequency } from "../../lib/geometry/case.ts";
import { surveyJson } from "../../lib/placement/json.ts";
import {
  judgePlacements,
  type PlacementSurvey,
  readPlacements,
  writeDirectionTable,
  writeRadiated,
} from "../../mod.ts";
import { type ResultFlags, resultPaths } from "../support/band.ts";
import { refuseIdle } from "../support/command.ts";
import type { BackendFlags, SolverFlags } from "../support/options.ts";
import { checkPaths } from "../support/paths.ts";
import { loadReports, provenance } from "../support/report.ts";
import type { Outcome, Session } from "../support/session.ts";
import { caseFiles, openCase, solveOptions } from "../support/source.ts";
import { listing, table } from "../support/text.ts";

export interface PlacementFlags extends BackendFlags, SolverFlags, Partial<ResultFlags> {
  placements?: string;
  rankBy?: string;
  frequency?: number;
}

/** The report and `--json` have the rest. */
const PRINTED = 10;

export async function runPlacements(caseFile: string, flags: PlacementFlags, session: Session): Promise<Outcome> {
  const { output, report, region, rankBy, coPol: coPolarisation } = flags, { run } = session;
  const { inputs, outputs } = resultPaths(flags),
    options = { region, rankBy, coPolarisation, ...solveOptions(flags), ...run };
  if (output === undefined) refuseIdle(flags, flags.table ? ["radius"] : ["step", "at", "radius"], "without -o");
  const spec = await openCase(caseFile, session), frequency = chooseFrequency(spec, flags.frequency);
  await checkPaths([...caseFiles(spec), flags.placements, ...inputs], outputs);
  const placements = await readPlacements(flags.placements!, run);
  const model = { frequency, ground: spec.ground, boxes: [], sources: [], scan: {} };
  const [{ points }] = await readRequests(flags, placements.map((_, i) => ({ frequency, port: `${i}`, model })), run);

  const survey = await judgePlacements(spec, placements, { frequency, ...options });
  const simulations = survey.results.flatMap(({ simulation }) => simulation ?? []);
  await session.guarded(async () => {
    if (output) await writeRadiated(output, simulations, points, run);
    const analyses = survey.results.flatMap(({ analysis }) => analysis ?? []);
    if (flags.table) await writeDirectionTable(flags.table, simulations, analyses, { directions: points, ...run });
  });
  if (report) {
    const made = provenance({ Case: caseFile, Placements: flags.placements }, flags, session);
    await (await loadReports()).writePlacementReport(report, survey, made);
  }

  const refused = placements.length - simulations.length;
  const summary = listing([
    ["Placements", `${placements.length}${refused > 0 ? `, of which ${refused} could not be used` : ""}`],
    ["Wrote", outputs.filter(Boolean).join(", ") || undefined],
  ]);
  return { json: { ...surveyJson(survey), output, report }, text: `${ranking(survey)}\n\n${summary}` };
}

function ranking({ criterion, results }: PlacementSurvey): string {
  const best = results.filter(({ rank }) => rank && rank <= PRINTED).sort((a, b) => a.rank! - b.rank!);
  return table([
    ["Rank", "Placement", "Position/m", "Rotation/°", [criterion.label, criterion.unit].filter(Boolean).join("/")],
    ...best.map(({ rank, name, position, rotation, score }) => [
      String(rank),
      name,
      pointText(position),
      pointText(rotation),
      score!.toFixed(2),
    ]),
  ]);
}
