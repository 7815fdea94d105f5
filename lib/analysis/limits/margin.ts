/** How a figure stands to its bounds, and what that shows. */
import type { Figure } from "../../pattern/figures.ts";
import type { Decision, Margin, Status } from "./types.ts";

/** How far inside one bound a figure is: by its value, and at the worse and the better end of its interval. */
export interface Clearance extends Pick<Margin, "value" | "interval" | "bound" | "margin" | "angle"> {
  least: number;
  most: number;
}

const WORST_FIRST: Status[] = ["fail", "unjudged", "pass"];

/** The clearance above a lower bound (`side` 1) or below an upper one (−1), if there is such a bound. */
export function clearance({ value, interval }: Figure, bound: number | undefined, side: 1 | -1): Clearance | undefined {
  if (bound === undefined) return undefined;
  const ends = [value, ...interval ?? []].map((end) => side * (end - bound));
  return { value, interval, bound, margin: ends[0], least: Math.min(...ends), most: Math.max(...ends) };
}

/** The worst of the clearances. It is within the uncertainty if one of them may be missed, and none surely is. */
export function marginOf(
  { frequency, port }: Pick<Margin, "frequency" | "port">,
  clearances: (Clearance | undefined)[],
  decision: Decision,
): Margin {
  const all = clearances.filter((each) => each !== undefined);
  const { least: _, most: __, ...worst } = worstOf(all.map((each) => ({ ...each, status: statusOf(each, decision) })))!;
  const withinUncertainty = all.some(({ least }) => !(least >= 0)) && !all.some(({ most }) => most < 0);
  return { frequency, port, ...worst, withinUncertainty };
}

/** Of those with the worst status, the one with the least margin. */
export function worstOf<Each extends Pick<Margin, "status" | "margin">>(all: Each[]): Each | undefined {
  const rank = ({ status }: Each): number => WORST_FIRST.indexOf(status);
  return all.reduce((a, b) => (rank(b) - rank(a) || b.margin - a.margin) < 0 ? b : a, all[0]);
}

/** Even a simple decision needs the interval closed on the side that could overturn it. NaN shows nothing. */
function statusOf({ margin, least, most }: Clearance, decision: Decision): Status {
  if (decision === "guarded") return least >= 0 ? "pass" : most < 0 ? "fail" : "unjudged";
  if (margin >= 0) return least > -Infinity ? "pass" : "unjudged";
  return most < Infinity ? "fail" : "unjudged";
}
