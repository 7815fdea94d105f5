/** How far a result can be trusted, whether a fit or a transform gave it. */

import { max } from "d3";
import type { Analysis } from "../../lib/analysis/result.ts";
import { warnOf } from "../../lib/analysis/warnings.ts";
import { count } from "../../lib/common/count.ts";
import type { ErrorEstimate, Reconstruction } from "../../lib/fit/result.ts";
import { directionAngles, type Field } from "../../lib/pattern/field.ts";
import { isPole } from "../../lib/pattern/grid.ts";
import { type Region, regionName } from "../../lib/pattern/region.ts";
import type { TimeResponse } from "../../lib/room/response.ts";
import type { Modes } from "../../lib/waves/modes.ts";
import { addressOf, type Cell, type KeyFigure, type PlainBlock, type Verdict } from "../content.ts";
import { degrees, fixed, percent, significant } from "../format.ts";
import { horizonOf } from "../pattern/pattern.ts";
import { floorText } from "./materials.ts";
import { table } from "./write.ts";

/** Where one result came from. A reconstruction or a transform is one as it stands. */
export interface ResultOrigin extends
  Partial<
    & Pick<
      Reconstruction,
      "residual" | "thetaMax" | "unmeasuredPowerShare" | "poleSpread" | "alignment" | "badReadings" | "over"
    >
    & Pick<
      Reconstruction,
      "basis" | "corrections" | "strays" | "spreadDb" | "leftOut" | "discrepancy" | "region" | "conjugated"
    >
  > {
  /** The scan, or the number of its positions. */
  samples?: Field | number;
  /** Of a fit, 1 or 2; of a transform, its name. */
  method?: string | number;
  /** Its error is relative. */
  estimate?: Partial<ErrorEstimate>;
  /** The response in time of its port. */
  response?: TimeResponse;
  /** Its spherical waves. */
  modes?: Modes;
  /** The path of its own report, from the folder of this one. */
  report?: string;
}

export const VERDICTS: Record<ErrorEstimate["verdict"], Omit<Verdict, "text">> = {
  "enough": { tone: "good", heading: "Accurate enough" },
  "measure-more": { tone: "caution", heading: "Measure more" },
  "wrong-model": { tone: "bad", heading: "Check the model" },
};

export const ESTIMATE_SCOPE = "The estimated error is judged from the readings alone. It allows for noise, too few " +
  "samples and unmeasured directions, and in a fit for a model that does not match. It does not hold the calibration " +
  "of gain, or a fault of the range that looks like the antenna's own field.";

export const RELATIVE_LEVEL =
  "The range was not calibrated, so the level is relative: the plots show directivity, not gain.";

const METHODS: Record<string, string> = {
  spherical: "Spherical waves",
  planar: "Plane-wave spectrum",
  box: "Currents on a box",
};

export function methodName(method: string | number): string {
  return METHODS[method] ?? `Method ${method}`;
}

/** What the library warns of in these results. A command has given the same words, and they are shown once. */
export function resultWarnings(results: Analysis[]): string[] {
  const warnings: string[] = [];
  warnOf(results, { region: results[0]?.region?.region, onWarning: (text) => warnings.push(text) });
  return warnings;
}

/** The region that a result's estimate is for, if it is for one. A fit knows its own, whatever was asked of its figures. */
export function estimatedRegion(origin: ResultOrigin, result?: Partial<Analysis>): Region | undefined {
  return origin.region ?? (origin.basis ? undefined : result?.region?.region);
}

/** What a verdict must add if its estimate is for a region. */
export function regionSentence(region: Region | undefined): string {
  return region ? ` This is for the region ${regionName(region)}, and says nothing of other directions.` : "";
}

const PHASES = {
  retrieved: "retrieved from the readings, up to one factor",
  unknown: "unknown: what needs it is withheld",
};

/** Where the phase came from, unless it was measured throughout. */
export function phaseFigures(results: Analysis[], origins: ResultOrigin[]): KeyFigure[] {
  const kinds = new Set(results.map(({ phase = "measured" }) => phase));
  if (!kinds.has("retrieved") && !kinds.has("unknown")) return [];

  const unknown = results.filter(({ phase }) => phase === "unknown").length;
  const error = max(origins, ({ estimate }, i) => results[i].phase === "retrieved" ? estimate?.phaseDeg : undefined);
  return [{
    name: "Phase",
    value: unknown === 0 ? "Retrieved" : unknown === results.length ? "Unknown" : "Partly known",
    detail: unknown === 0 ? error === undefined ? undefined : `to ${significant(error, 2)}° RMS` : undefined,
    caveat: unknown > 0 && unknown < results.length ? `It is unknown for ${unknown} of the results.` : undefined,
  }];
}

/** The ground that the results are for, if they were taken to it from the floor of the measurement. */
export function groundFigures(origins: ResultOrigin[]): KeyFigure[] {
  const { over, basis }: Partial<ResultOrigin> = origins[0] ?? {};
  if (!over || !basis) return [];
  const { frequency, ground } = basis.model;
  return [{
    name: "Ground",
    value: "Not as measured",
    detail: `computed over ${floorText(over, frequency)}; measured over ${floorText(ground!, frequency)}`,
  }];
}

/** A cell that leads to a result's own report, if it has one. */
export function linkTo(text: string, { report }: ResultOrigin): Cell {
  return { text, link: report && addressOf(report.replaceAll("\\", "/")) };
}

/** Nothing if nothing is known. `more` rows come last. */
export function trustTables(title: string, origin: ResultOrigin, result: Analysis, more: Cell[][] = []): PlainBlock[] {
  const {
    estimate: { total, parts, causes = parts, strayLevelDb, levels, phaseDeg } = {},
    method,
    residual,
    badReadings,
    poleSpread,
    corrections,
    discrepancy,
  } = origin;
  const { thetaMax = 180, unmeasuredPowerShare: share } = origin, { valid, floor, phase = "measured" } = result;
  const region = estimatedRegion(origin, result);
  const scope = region
    ? `the region ${regionName(region)}`
    : valid
    ? "the valid cone"
    : floor
    ? "the upper half"
    : "the whole sphere";
  const [theta, phi] = directionAngles(valid?.axis ?? [0, 0, 1]);
  const axis = `θ = ${degrees(theta)}${isPole(theta) ? "" : `, φ = ${degrees(phi)}`}`;
  const rows: (Cell[] | false | undefined)[] = [
    typeof method === "string" && ["Method", methodName(method)],
    total !== undefined && ["Estimated error", `${percent(total)} over ${scope}`],
    phase !== "measured" && ["Phase", PHASES[phase]],
    levels !== undefined && ["Error of the levels alone", percent(levels)],
    phaseDeg !== undefined && phase !== "unknown" && ["Error of the phase", `${significant(phaseDeg, 2)}° RMS`],
    causes && [
      "Its parts, in quadrature",
      Object.entries(causes).map(([cause, error]) => `${cause} ${percent(error)}`).join(", "),
    ],
    strayLevelDb !== undefined && ["As a stray signal", `${fixed(strayLevelDb, 1)} dB from the peak`],
    residual !== undefined && ["Residual at the samples", percent(residual)],
    badReadings && ["Bad readings left out", badReadings.length ? count(badReadings.length) : "none"],
    corrections && ["Faults of the range removed", Object.keys(corrections).join(", ") || "none"],
    origin.conjugated && ["Time convention", "the readings were in exp(−iωt), and were conjugated"],
    Boolean(discrepancy) && ["Field from outside the model", percent(discrepancy!)],
    poleSpread !== undefined &&
    ["Repeated readings", `${percent(poleSpread)} spread, before any correction`],
    valid && ["Valid cone", `within ${fixed(valid.halfAngle, 1)}° of ${axis}`],
    thetaMax < horizonOf(result) && [
      "Not measured",
      `θ beyond ${degrees(thetaMax)}${share === undefined ? "" : `, with ${percent(share)} of the power`}`,
    ],
    ...poseRows(origin),
    ...more,
    origin.report !== undefined && ["Its own report", linkTo(origin.report, origin)],
  ];
  return rows.some(Boolean) ? [table(title, rows, { note: total === undefined ? undefined : ESTIMATE_SCOPE })] : [];
}

/** How the model, and the scan's radius, were moved to meet the readings. */
export function poseRows({ alignment }: ResultOrigin): string[][] {
  if (!alignment) return [];
  const { offset, rotation, radius } = alignment;
  return [
    ["Model shifted along x, y, z", `${offset.map((shift) => fixed(1000 * shift, 1)).join(", ")} mm`],
    ["Model turned about x, y, z", rotation.map((angle) => `${fixed(angle, 2)}°`).join(", ")],
    ...radius ? [["Scan's radius changed by", `${fixed(1000 * radius, 1)} mm`]] : [],
  ];
}
