/** Holds a band against a specification. */
import type { RunOptions } from "../../common/run.ts";
import { figureNamed } from "../catalogue.ts";
import type { Band } from "../result.ts";
import { setName } from "../warnings.ts";
import { boundMargin } from "./bound.ts";
import { gapIn, inBand, missingIn } from "./gaps.ts";
import { levelNamed } from "./level.ts";
import { worstOf } from "./margin.ts";
import { maskMargin } from "./mask.ts";
import { isCombined, noSubject, type Subject, subjectsOf } from "./subjects.ts";
import type { Bound, Decision, LimitResult, LimitsVerdict, Margin, Mask, Specification } from "./types.ts";

/** The verdict on each limit. One passes only if the data show it to be met wherever it applies. */
export function judgeLimits(band: Band, specification: Specification, run: RunOptions = {}): LimitsVerdict {
  const { file, decision = "guarded", limits } = specification;
  const results = limits.map((limit) => judgeLimit(band, limit, decision));
  for (const { limit, status, reason } of results.filter(({ reason }) => reason)) {
    run.onWarning?.(`The limit "${limit.name}" is ${status === "unjudged" ? "not" : "only partly"} judged: ${reason}.`);
  }
  return { file, decision, pass: results.every(({ status }) => status === "pass"), results };
}

function judgeLimit(band: Band, limit: Bound | Mask, decision: Decision): LimitResult {
  const all = subjectsOf(band, limit), subjects = all.filter(({ frequency }) => inBand(frequency, limit.band));
  const byPort = Map.groupBy(all, ({ port }) => port);
  const frequenciesOf = (port: string | undefined): number[] =>
    byPort.get(port)!.flatMap(({ frequency }) => frequency ?? []).sort((a, b) => a - b);
  const judge = (subject: Subject): Margin | string =>
    "figure" in limit
      ? boundMargin(subject, limit, decision, frequenciesOf(subject.port))
      : maskMargin(subject, limit, decision);

  const found = subjects.map(judge), margins = found.filter((each) => typeof each !== "string");
  const lacking = found.findIndex((each) => typeof each === "string");
  const gaps = [...byPort].map(([port, own]) => {
    const passes = (at: number): boolean =>
      own.filter(({ frequency }) => frequency === at).every((each) => (judge(each) as Margin).status === "pass");
    const gap = limit.band && subjects.length > 0 && gapIn(limit.band, frequenciesOf(port), passes);
    return gap && byPort.size > 1 ? `${gap} for port ${port}` : gap;
  });
  const lack = [
    missingIn(band.missing ?? [], isCombined(band, limit) ? { band: limit.band } : limit),
    all.length === 0 && noSubject(band, limit),
    subjects.length === 0 && "no frequency lies in its band",
    lacking >= 0 && placed(found[lacking] as string, subjects.length > 1 ? subjects[lacking] : {}),
    ...gaps,
  ].find(Boolean) || undefined;

  const worst = worstOf(margins), decisive = margins.filter(({ status }) => status === worst!.status);
  const status = worst?.status === "fail" ? "fail" : lack ? "unjudged" : worst!.status;
  const doubtful = ({ withinUncertainty }: Margin): boolean => withinUncertainty;
  return {
    limit,
    unit: "figure" in limit ? figureNamed(limit.figure).unit : limit.unit,
    level: levelNamed(limit, subjects[0] ?? band.results[0]),
    status,
    reason: lack ?? (status === "unjudged" ? doubtOf(worst!) : undefined),
    margins,
    worst,
    withinUncertainty: status === "fail" ? decisive.every(doubtful) : margins.some(doubtful),
  };
}

/** A reason as a clause, with the frequency and port to which it belongs. */
function placed(reason: string, subject: Subject): string {
  const clause = reason.replace(/^[A-Z](?=[a-z ])/, (first) => first.toLowerCase()).replace(/\.$/, "");
  return setName(subject) ? `at ${setName(subject)}, ${clause}` : clause;
}

function doubtOf({ interval, value, bound }: Margin): string {
  const open = !Number.isFinite(interval?.[value < bound ? 1 : 0]);
  return open ? "the figure's interval is open towards the bound" : "the bound lies inside the figure's interval";
}
