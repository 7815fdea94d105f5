/** What a user should know before trusting the figures. A band gets each warning once. */
import { formatFrequency } from "../common/frequency.ts";
import type { RunOptions } from "../common/run.ts";
import { outsideName } from "../pattern/extent.ts";
import type { Region } from "../pattern/region.ts";
import type { Analysis } from "./result.ts";

/** The least efficiency that prints as more than 100 %. */
const IMPOSSIBLE_EFFICIENCY = 1.005;

/** A frequency and a port in words, such as "3 GHz, port A". */
export function setName({ frequency, port }: { frequency?: number; port?: string }): string {
  const parts = [frequency !== undefined && formatFrequency(frequency), port !== undefined && `port ${port}`];
  return parts.filter(Boolean).join(", ");
}

/** Warns of an impossible efficiency, of data that are too coarse or not whole, and of a region under the floor. */
export function warnOf(results: Analysis[], { region, onWarning }: RunOptions & { region?: Region }): void {
  const warn = (applies: (result: Analysis) => unknown, message: (those: Analysis[]) => string): void => {
    const those = results.filter(applies), first = those[0] && setName(those[0]);
    const more = those.length > 1 ? ` and ${those.length - 1} more` : "";
    if (those.length > 0) onWarning?.(`${results.length > 1 && first ? `At ${first}${more}: ` : ""}${message(those)}`);
  };
  warn(({ efficiency }) => efficiency && efficiency.value >= IMPOSSIBLE_EFFICIENCY, (those) => {
    const most = Math.max(...those.map(({ efficiency }) => efficiency!.value));
    return `The efficiency comes to ${(100 * most).toFixed(0)} %, and no passive antenna has over 100 %. Check the ` +
      "standard's rating, and that it was scanned with the same power, cables and receiver settings; or the " +
      "probe's gain and the cables' loss.";
  });
  warn(({ unseen }) => unseen?.detail, ([{ unseen }]) => `Figures are withheld. ${unseen!.detail}`);
  warn(
    ({ errorMap }) => errorMap?.known,
    ([{ errorMap, unseen, floor }]) =>
      `The figures allow for what could radiate in ${outsideName(errorMap!.known!, floor ? 90 : 180)}, which was not ` +
      `measured. ${unseen?.statable ?? ""}`.trim(),
  );
  if (!region) return;
  warn(
    ({ floor, region: figures }) => floor && figures && region.theta[1] > 90,
    () => "The region's figures are of its part above the floor, up to θ = 90°.",
  );
}
