import type { Figure } from "../../pattern/figures.ts";
import type { Margin } from "./types.ts";

/** How far inside one bound a figure is: by its value, and at the worse and the better end of its interval. */
export interface Clearance extends Pick<Margin, "value" | "bound" | "margin" | "angle"> {
  least: number;
  most: number;
}

/** The clearance above a lower bound (`side` 1) or below an upper one (−1), if there is such a bound. */
export function clearance(figure: Figure, bound: number | undefined, side: 1 | -1): Clearance | undefined {
  if (bound === undefined) return undefined;
  const { value, interval = [value, value] } = figure, ends = interval.map((end) => side * (end - bound));
  return { value, bound, margin: side * (value - bound), least: Math.min(...ends), most: Math.max(...ends) };
}

/** The least of the clearances. It is within the uncertainty if one of them may be missed, and none surely is. */
export function marginOf(
  { frequency, port }: Pick<Margin, "frequency" | "port">,
  clearances: (Clearance | undefined)[],
): Margin {
  const all = clearances.filter((each) => each !== undefined);
  const { value, bound, margin, angle } = all.reduce((a, b) => b.margin < a.margin ? b : a);
  const withinUncertainty = all.some(({ least }) => least < 0) && all.every(({ most }) => most >= 0);
  return { frequency, port, value, bound, margin, angle, withinUncertainty };
}
