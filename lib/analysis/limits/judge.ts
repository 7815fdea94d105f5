/** Holds a band against a specification. */
import { formatFrequency, sameFrequency } from "../../common/frequency.ts";
import type { RunOptions } from "../../common/run.ts";
import type { Figure } from "../../pattern/figures.ts";
import { figureNamed, mapFigure } from "../catalogue.ts";
import type { Analysis, Band } from "../result.ts";
import { setName } from "../warnings.ts";
import { clearance, marginOf } from "./margin.ts";
import { maskMargin } from "./mask.ts";
import type { Bound, LimitResult, LimitsVerdict, Margin, Mask, Specification } from "./types.ts";

/** What a limit is judged on at one frequency: a port, the ports' sum, or what there is of the best port or a pair. */
type Subject = Partial<Analysis> & { named?: Record<string, Figure> };

/** The verdict on each limit. One that the data cannot test is not a pass, and any gap in the data is warned of. */
export function judgeLimits(band: Band, { file, limits }: Specification, run: RunOptions = {}): LimitsVerdict {
  const results = limits.map((limit) => judgeLimit(band, limit));
  for (const { limit, status, reason } of results) {
    if (reason) {
      run.onWarning?.(
        `The limit "${limit.name}" is ${status === "unjudged" ? "not" : "only partly"} judged: ${reason}.`,
      );
    }
  }
  return { file, pass: results.length > 0 && results.every(({ status }) => status === "pass"), results };
}

function judgeLimit(band: Band, limit: Bound | Mask): LimitResult {
  const all = subjectsOf(band, limit), subjects = all.filter(({ frequency }) => inBand(frequency, limit.band));
  const found = subjects.map((subject) => {
    return "figure" in limit ? boundMargin(subject, limit) : maskMargin(subject, limit);
  });
  const margins = found.filter((each) => typeof each !== "string");
  const lacking = found.findIndex((each) => typeof each === "string");
  const missing = all.length === 0
    ? missingPort(band, limit)
    : subjects.length === 0
    ? "no frequency lies in its band"
    : lacking >= 0 && `${found[lacking]}${subjects.length > 1 ? ` at ${setName(subjects[lacking])}` : ""}`;

  const misses = margins.filter(({ margin }) => margin < 0),
    doubtful = (each: Margin): boolean => each.withinUncertainty;
  return {
    limit,
    unit: "figure" in limit ? figureNamed(limit.figure).unit : limit.unit,
    status: misses.length > 0 ? "fail" : missing ? "unjudged" : "pass",
    reason: missing || partOfBand(all, limit.band),
    margins,
    worst: margins.reduce<Margin | undefined>((a, b) => a && a.margin <= b.margin ? a : b, undefined),
    withinUncertainty: misses.length > 0 ? misses.every(doubtful) : margins.some(doubtful),
  };
}

function subjectsOf({ results, combinations }: Band, limit: Bound | Mask): Subject[] {
  const { port } = limit;
  if ("figure" in limit && limit.figure === "envelope_correlation") {
    return combinations.flatMap(({ frequency, ports, envelopeCorrelation }) =>
      ports.flatMap((first, i) =>
        ports.flatMap((second, j) => {
          if (j <= i || (port !== undefined && port !== first && port !== second)) return [];
          const named = { envelope_correlation: { value: envelopeCorrelation[i][j], belowStray: false } };
          return [{ frequency, port: `${first} and ${second}`, named }];
        })
      )
    );
  }
  const own = results.filter((result) => port === undefined || result.port === port);
  if (own.length > 0) return own;
  if (port === "sum") return combinations.map(({ sum }) => sum);
  return port !== "best" ? [] : combinations.map(({ frequency, best: { peakDbi, region, coverage }, sum }) => {
    return {
      frequency,
      port,
      region,
      coverage,
      named: { [sum.calibration ? "gain_dbi" : "directivity_dbi"]: peakDbi },
    };
  });
}

/** The margin, or why there is none. */
function boundMargin(subject: Subject, { figure: key, min, max }: Bound): Margin | string {
  const entry = figureNamed(key), figure = subject.named?.[key] ?? entry.of(subject);
  if (!figure) return entry.needs ? `it needs ${entry.needs}` : "the pattern has no such figure";
  const ofRegion = /^(region|coverage)\./.test(key);
  if (ofRegion && subject.region && subject.region.known < 0.999) return "the field is not known in all of the region";
  // φ is known only modulo a turn, so it is taken in the turn about the bounds.
  const turns = key === "peak_phi_deg" ? Math.round(((min! + max!) / 2 - figure.value) / 360) || 0 : 0;
  const turned = mapFigure(figure, (value) => value + 360 * turns);
  return marginOf(subject, [clearance(turned, min, 1), clearance(turned, max, -1)]);
}

function inBand(frequency: number | undefined, band: [number, number] | undefined): boolean {
  if (!band || frequency === undefined) return !band;
  return (frequency >= band[0] && frequency <= band[1]) || band.some((edge) => sameFrequency(frequency, edge));
}

function missingPort({ results }: Band, { port }: Bound | Mask): string {
  const ports = [...new Set(results.flatMap((result) => result.port ?? []))];
  if (port === undefined || (ports.length < 2 && ["sum", "best"].includes(port))) return "it needs several ports";
  return `there is no port "${port}"${ports.length > 0 ? `, only ${ports.join(", ")}` : ""}`;
}

function partOfBand(subjects: Subject[], band: [number, number] | undefined): string | undefined {
  const frequencies = subjects.flatMap(({ frequency }) => frequency ?? []);
  const span: [number, number] = [Math.min(...frequencies), Math.max(...frequencies)];
  if (!band || band.every((edge) => inBand(edge, span))) return undefined;
  return `of its band, the data cover only ${[...new Set(span)].map((edge) => formatFrequency(edge)).join(" to ")}`;
}
