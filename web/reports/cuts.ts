/** The plots and the table of a far field that is known along a few cuts alone. */

import { max, range } from "d3";
import type { Analysis, CutFigures } from "../../lib/analysis/result.ts";
import { type Cut as CutLine, cutsInterpolator, type Plane, planeName } from "../../lib/pattern/cuts.ts";
import { decibels, intensities } from "../../lib/pattern/directivity.ts";
import type { Interpolator } from "../../lib/pattern/interpolate.ts";
import type { Cell, PlainBlock } from "../content.ts";
import { asPolar, cutAxis, cutChart, polarRange } from "../pattern/charts.ts";
import { cutIn, levels, traceAt } from "../pattern/cut.ts";
import { componentNames, type PatternFacts } from "../pattern/pattern.ts";
import type { Series } from "../plots/chart.tsx";
import { BLUE, ORANGE } from "../plots/colours.ts";
import { figureRow, figureTable } from "./figures.ts";
import { levelFacts, shownLevels } from "./sphere.ts";

/** In dB, from the top of a plot to its bottom. */
export const CUT_RANGE = 60;

/** A plot has a point every degree, or as many as the cut, up to this. */
const MOST_POINTS = 3600;

export const CUTS_NOTE = "Only these cuts are known, so there is no map and no directivity. " +
  "On a cut at one φ, negative θ lies at φ + 180°.";

/** What is known of a result's cuts, and their field at the scale of the plots. With no calibration that is the peak's. */
export function cutPattern(given: Analysis, label?: string): PatternFacts & { at: Interpolator } {
  const result = shownLevels(given), { cuts = [], calibration, pattern, floor, unseen } = result;
  const top = max(intensities(pattern))!, scale = calibration ? result.scale : 1 / top;
  const at = cutsInterpolator(cuts), [first, second = first] = cuts.map(({ plane }) => cutIn(plane));
  return {
    ...levelFacts(given, !calibration),
    ...unseen?.polarisation && { held: [] },
    name: unseen?.polarisation ? "The polarisation read" : "Total",
    label,
    floor,
    peak: decibels(scale * top),
    cuts: [first, second],
    at: (theta, phi) => at(theta, phi)?.map((part) => Math.sqrt(scale) * part),
  };
}

/** The angles at which a cut is drawn, round its whole axis. */
export function anglesAlong({ plane, angles }: CutLine, floor?: boolean): Float64Array {
  const [first, last] = cutAxis(cutIn(plane), { floor }).domain!;
  const perDegree = Math.min(MOST_POINTS / 360, Math.ceil((angles.length - 1) / (angles.at(-1)! - angles[0]) - 1e-6));
  return Float64Array.from(range(perDegree * (last - first) + 1), (i) => first + i / perDegree);
}

/** Each cut round a circle and along an axis. */
export function cutCharts(result: Analysis, label?: string): PlainBlock[] {
  const pattern = cutPattern(result, label), { at, held, name, coPolarisation, polarAxis } = pattern;
  return result.cuts!.flatMap((line): PlainBlock[] => {
    const cut = cutIn(line.plane), trace = traceAt(at, cut, anglesAlong(line, result.floor), pattern);
    const of = (component: 0 | 1 | "total"): Pick<Series, "x" | "y"> => (
      {
        x: Float32Array.from(trace.x),
        y: Float32Array.from(levels(trace, component), (level) => Math.max(level, -300)),
      }
    );
    const [co, cross] = componentNames(coPolarisation, polarAxis);
    const series: Series[] = held?.length === 0 ? [{ name, colour: BLUE, style: "solid", ...of("total") }] : [
      { name: co, colour: BLUE, style: "solid", ...of(0) },
      { name: cross, colour: ORANGE, style: "dashed", ...of(1) },
    ];
    return [
      asPolar({ ...cutChart(pattern, cut, "Polar cut", polarRange(CUT_RANGE)), series }, cut),
      { ...cutChart(pattern, cut, "Level", CUT_RANGE), series },
    ].map((chart) => ({ type: "chart", chart }));
  });
}

/** The figures of each cut by itself. */
export function cutTables(cuts: CutFigures[] = [], titled = (title: string): string => title): PlainBlock[] {
  return cuts.map(({ plane, peakDeg, peakDb, beamwidth, sideLobeDb, frontToBackDb }) => {
    const rows: Cell[][] = [
      figureRow(`Direction of its peak, ${angleName(plane)}`, peakDeg, "°"),
      ...cuts.length > 1 ? [figureRow("Its peak, from the highest", { value: peakDb, belowStray: false }, "dB")] : [],
      figureRow("−3 dB beamwidth", beamwidth, "°", { key: "beamwidth" }),
      figureRow("Side-lobe level", sideLobeDb, "dB"),
      figureRow("Front-to-back ratio", frontToBackDb, "dB"),
    ];
    return figureTable(titled(`The cut at ${planeName(plane)}`), rows);
  });
}

function angleName(plane: Plane): string {
  return "theta" in plane ? "φ" : "θ";
}
