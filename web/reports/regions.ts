/** A result's regions, each once: the first is both its own and, if it has a name, one of the named. */

import { type FigureEntry, figuresFor, regionView } from "../../lib/analysis/catalogue.ts";
import type { Analysis } from "../../lib/analysis/result.ts";

/** The name of each region. One without a name, or the whole sphere, is undefined. */
export function regionNames({ regions = {}, region }: Partial<Analysis>): (string | undefined)[] {
  const named = Object.keys(regions);
  return named.length > 0 && (!region || region.region.name !== undefined) ? named : [undefined, ...named];
}

/** A result with that region as its own. */
export function inRegion<Result extends Partial<Analysis>>(result: Result, name: string | undefined): Result {
  return name === undefined ? result : regionView(result, name);
}

/** The figures of a result, with each of its regions once. */
export function entriesOf(result: Partial<Analysis>): FigureEntry[] {
  const hasPlain = regionNames(result).includes(undefined);
  return figuresFor(result).filter(({ key }) => hasPlain || !key.startsWith("region."));
}
