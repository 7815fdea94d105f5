/** What a limit is judged on. */
import type { Figure } from "../../pattern/figures.ts";
import { pairCorrelations } from "../correlation.ts";
import { portsOf } from "../../formats/field/choose.ts";
import { combinedName } from "../ports.ts";
import type { Analysis, Band } from "../result.ts";
import type { Bound, Mask } from "./types.ts";

/** At one frequency: a port, the ports' sum, or what there is of the best port or of a pair. */
export interface Subject extends Partial<Analysis> {
  /** Figures that the catalogue does not find, by their names. */
  named?: Record<string, Figure>;
}

/** Whether a limit is on the ports together, and so rests on every one of them. */
export function isCombined({ results, missing = [] }: Band, limit: Bound | Mask): boolean {
  const ports = portsOf([...results, ...missing]);
  return isCorrelation(limit) || ["best", "sum"].some((name) => limit.port === combinedName(name, ports));
}

/** A limit's subjects at every frequency, in its band or not. */
export function subjectsOf(band: Band, limit: Bound | Mask): Subject[] {
  const { results, combinations } = band, { port } = limit;
  if (!isCombined(band, limit)) return results.filter((result) => port === undefined || result.port === port);

  return combinations.flatMap((combination): Subject[] => {
    const { frequency, best, sum } = combination, { calibration, valid } = sum;
    if (isCorrelation(limit)) {
      return pairCorrelations(combination).filter(({ pair }) => port === undefined || pair.includes(port))
        .map(({ pair, figure }) => ({ frequency, port: pair.join(" and "), named: { envelope_correlation: figure } }));
    }
    if (port === sum.port) return [sum];
    const named = { [calibration ? "gain_dbi" : "directivity_dbi"]: best.peakDbi };
    return [{ ...best, frequency, calibration, valid, named }];
  });
}

/** Why a limit has no subject at all. */
export function noSubject(band: Band, limit: Bound | Mask): string {
  const ports = portsOf(band.results), { port } = limit;
  if (isCombined(band, limit) && band.combinations.length === 0) return "it needs several ports";
  return `there is no port "${port}"${ports.length > 0 ? `, only ${ports.join(", ")}` : ""}`;
}

function isCorrelation(limit: Bound | Mask): boolean {
  return "figure" in limit && limit.figure === "envelope_correlation";
}
