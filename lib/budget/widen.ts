/** Puts a budget's totals where the limits, the masks and the ports' sum look for them. */
import type { FigureEntry } from "../analysis/catalogue.ts";
import { type ErrorMap, mappedError, nodesOf } from "../analysis/error_map.ts";
import { type Interval, intervalOf, rms } from "../analysis/errors.ts";
import type { Analysis } from "../analysis/result.ts";
import { vectorAt } from "../common/vector.ts";
import { detectGrid } from "../pattern/grid.ts";
import { gridInterpolator } from "../pattern/interpolate.ts";

/** The values that some figures cannot pass. */
const BOUNDS: [keys: RegExp, least: number, most: number][] = [
  [/^peak_theta/, 0, 180],
  [/^beamwidth|^axial|^phase_variation|^mismatch/, 0, Infinity],
  [/^side_lobe|power_share_db$/, -Infinity, 0],
];

/** The most rows of an error map, which then has a node every degree. */
const MOST_ROWS = 180;

/** Widens a figure's interval to reach so far below and above its value, and gives the result. */
export function widenFigure(result: Analysis, { key, of }: FigureEntry, [down, up]: Interval): Interval {
  const figure = of(result)!, { value } = figure, [low, high] = intervalOf(figure);
  const [, least, most] = BOUNDS.find(([keys]) => keys.test(key)) ?? [key, -Infinity, Infinity];

  // The errors of an efficiency are factors.
  const ends = /efficiency$/.test(key)
    ? [value * Math.exp(-down / value), value * Math.exp(up / value)]
    : key === "peak_phi_deg"
    ? [value - Math.min(180, down), value + Math.min(180, up)]
    : [Math.max(least, value - down), Math.min(most, value + up)];
  const interval: Interval = [Math.min(low, ends[0]), Math.max(high, ends[1])];

  const axis = "xyz".indexOf(/^phase_centre_(.)_m$/.exec(key)?.[1] ?? "none");
  if (axis >= 0) {
    const reaches = [...result.phaseCentre!.uncertainty ?? [0, 0, 0]].with(axis, interval[1] - value);
    result.phaseCentre!.uncertainty = vectorAt(reaches, 0);
  } else if (key === "group_delay_ns") result.groupDelay!.interval = [1e-9 * interval[0], 1e-9 * interval[1]];
  else if (interval[0] < interval[1]) figure.interval = interval;
  return interval;
}

/** Gives every level of gain and of EIRP at least the expanded uncertainty in dB that its peak has from factors. */
export function widenScale(result: Analysis, expandedOf: (figure: string) => number): void {
  const { calibration, eirp } = result, [ofGain, ofEirp] = ["gain_dbi", "peak_eirp_dbm"].map(expandedOf);
  if (eirp && ofEirp > (eirp.scaleInterval?.[1] ?? 0)) eirp.scaleInterval = [-ofEirp, ofEirp];
  if (!calibration || ofGain <= (calibration.uncertaintyDb ?? 0)) return;
  result.calibration = { ...calibration, uncertaintyDb: ofGain };
  result.scaleInterval = [-ofGain, ofGain];
}

/** Adds these sets of errors to the error in each direction. They follow the lobes, so the map is made that fine. */
export function widenMap(result: Analysis, fieldErrors: Float64Array[][]): void {
  if (fieldErrors.length === 0) return;
  result.error = Math.hypot(result.error ?? 0, ...fieldErrors.map((set) => 2 * rms(set.map(rms))));
  if (result.cuts) return;

  const { pattern, errorMap: own } = result, grid = detectGrid(pattern)!, end = result.floor ? 90 : 180;

  const rows = Math.min(MOST_ROWS, Math.ceil(360 / Math.min(grid.thetaStep, grid.phiStep)));
  const steps = Math.ceil(rows * end / 180), even = Array.from({ length: steps + 1 }, (_, row) => row * end / steps);
  const map: ErrorMap = { ...own, thetas: even, columns: 2 * rows };
  const nodes = nodesOf(map), squares = new Float64Array(nodes.length);
  for (const errors of fieldErrors) {
    for (const values of errors) {
      const at = gridInterpolator({ ...pattern, values }, grid);
      nodes.forEach((node, i) => squares[i] += Math.hypot(...at(...node) ?? [0]) ** 2 / errors.length);
    }
  }

  const scanned = own && { ...own, known: undefined };
  const errors = nodes.map((node, i) =>
    Math.hypot(Math.sqrt(squares[i]), (scanned && mappedError(scanned, node)) ?? 0)
  );
  result.errorMap = { ...map, errors };
}
