/** What a user should know before trusting the figures. A band gets each warning once. */
import { formatFrequency } from "../common/frequency.ts";
import type { RunOptions } from "../common/run.ts";
import { detectGrid } from "../pattern/grid.ts";
import { type Region, regionName } from "../pattern/region.ts";
import type { Analysis } from "./result.ts";

/** The least efficiency that prints as more than 100 %. */
const IMPOSSIBLE_EFFICIENCY = 1.005;

/** A frequency and a port in words, such as "3 GHz, port A". */
export function setName({ frequency, port }: { frequency?: number; port?: string }): string {
  const parts = [frequency !== undefined && formatFrequency(frequency), port !== undefined && `port ${port}`];
  return parts.filter(Boolean).join(", ");
}

/** Warns of an impossible efficiency, of a grid that is too coarse or not whole, and of a region that is not covered. */
export function warnOf(results: Analysis[], { region, onWarning }: RunOptions & { region?: Region }): void {
  const warn = (applies: (result: Analysis) => unknown, message: (those: Analysis[]) => string): void => {
    const those = results.filter(applies), first = those[0] && setName(those[0]);
    const more = those.length > 1 ? ` and ${those.length - 1} more` : "";
    if (those.length > 0) onWarning?.(`${results.length > 1 && first ? `At ${first}${more}: ` : ""}${message(those)}`);
  };
  warn(({ efficiency }) => efficiency && efficiency.value >= IMPOSSIBLE_EFFICIENCY, (those) => {
    const most = Math.max(...those.map(({ efficiency }) => efficiency!.value));
    return `The efficiency comes to ${(100 * most).toFixed(0)} %, and no passive antenna has over 100 %. Check the ` +
      "standard's rating, and that it was scanned with the same power, cables and receiver settings.";
  });
  warn(
    ({ sparse }) => sparse,
    () =>
      "The grid is too coarse to follow the field, or the field is noisy. The figures are those of its own points: " +
      "the true peak may lie between them, and there is no phase centre.",
  );
  warn(
    isPartial,
    ([{ pattern }]) =>
      `The figures are of a part of the sphere, ${extentOf(pattern)}. Power outside it counts as zero, which raises ` +
      "the directivity if there is any.",
  );
  if (!region) return;
  warn((result) => !result.region, () => "The field is not known anywhere in the region, so that has no figures.");
  warn((result) => result.region && result.region.known < 0.999, (those) => {
    const least = Math.min(...those.map((result) => result.region!.known));
    return `The field is known over only ${Math.floor(100 * least)} % of the region, and the figures are of that part.`;
  });
  warn(
    ({ floor, region: figures }) => floor && figures && region.theta[1] > 90,
    () => "The region's figures are of its part above the floor, up to θ = 90°.",
  );
}

function extentOf(pattern: Analysis["pattern"]): string {
  const { thetas, phis, fullCircle } = detectGrid(pattern)!;
  const ends = (angles: Float64Array): [number, number] => [+angles[0].toFixed(1), +angles.at(-1)!.toFixed(1)];
  return regionName({ theta: ends(thetas), phi: fullCircle ? undefined : ends(phis) });
}

function isPartial({ pattern, floor }: Analysis): boolean {
  if (floor) return false;
  const { fullCircle, thetas, thetaStep } = detectGrid(pattern)!;
  return !fullCircle || Math.max(thetas[0], 180 - thetas.at(-1)!) > 0.51 * thetaStep;
}
