import type { Gain } from "../../lib/measurement/gain.ts";
import type { Comparison } from "../../lib/pattern/compare.ts";
import type { Figure, PatternFigures } from "../../lib/pattern/figures.ts";
import { isPole } from "../../lib/pattern/grid.ts";
import { LINEAR_AXIAL_RATIO_DB, polarisationName } from "../../lib/pattern/polarisation.ts";
import type { Block, Cell, KeyFigure } from "../content.ts";
import { degrees, fixed, percent } from "../format.ts";
import { table } from "./write.ts";

export function peakFigures(figures: PatternFigures, gain?: Gain): KeyFigure[] {
  const theta = figures.peakTheta.value;
  const direction = `at θ = ${degrees(theta)}${isPole(theta) ? "" : `, φ = ${degrees(figures.peakPhi.value)}`}`;
  const peak = { name: "Peak directivity", value: `${fixed(figures.directivityDbi.value, 2)} dBi`, detail: direction };
  if (!gain) return [peak];
  return [peak, {
    name: "Realised gain",
    value: `${fixed(gain.gainDbi, 2)} dBi`,
    detail: `efficiency ${percent(gain.efficiency)}`,
  }];
}

export function errorFigure({ total, beamErrorDb }: Comparison, far: boolean): KeyFigure {
  return {
    name: "Error against reference",
    value: percent(total),
    detail: far ? `${fixed(beamErrorDb, 2)} dB in the beam` : undefined,
  };
}

export function comparisonTable({ theta, phi, total, beamErrorDb }: Comparison, far: boolean): Block {
  const row = (
    name: string,
    error: number,
  ): string[] => [name, `${percent(error)} (${fixed(20 * Math.log10(error), 1)} dB)`];
  return table("Error against the reference", [
    row("Total", total),
    row("θ component", theta),
    row("φ component", phi),
    far && ["Largest within the −3 dB beam", `${fixed(beamErrorDb, 2)} dB`],
  ], { note: "RMS, of the complex field at the reference's points, with no phase or scale fitted." });
}

/** The figures of a data sheet, with their intervals if they have any. */
export function figuresTable(figures: PatternFigures, gain?: Gain): Block {
  const { directivityDbi, axialRatioDb, sense } = figures, bounded = directivityDbi.interval !== undefined;
  const row = (name: string, figure: Figure | undefined, decimals: number, unit: string, text?: string): Cell[] => {
    const withUnit = (value: number): string => `${fixed(value, decimals)}${unit}`;
    const value: Cell = figure
      ? {
        text: text ?? (Math.abs(figure.value) < 200 || unit === "°" ? withUnit(figure.value) : "none"),
        flag: figure.belowStray ? "below stray level" : undefined,
      }
      : "none";
    if (!bounded) return [name, value];
    const [low, high] = figure?.interval ?? [-Infinity, Infinity];
    if (unit === "°" && figure?.interval && high - low > 359.9 && high < Infinity) return [name, value, "any"];
    if (Number.isFinite(low) && Number.isFinite(high)) {
      return [name, value, `${fixed(low, decimals)} to ${withUnit(high)}`];
    }
    return [
      name,
      value,
      Number.isFinite(low) ? `at least ${withUnit(low)}` : Number.isFinite(high) ? `at most ${withUnit(high)}` : "–",
    ];
  };
  const shifted = (by: number): Figure => ({
    ...directivityDbi,
    value: directivityDbi.value + by,
    interval: directivityDbi.interval?.map((end) => end + by) as Figure["interval"],
  });
  const onAxis = isPole(figures.peakTheta.value), inPlanes = onAxis || figures.beamPlane !== figures.peakPhi.value;
  const plane = (turn: number): string => `at φ = ${degrees((figures.beamPlane + turn + 360) % 180)}`;
  const openEnded = (end: number): number => end < LINEAR_AXIAL_RATIO_DB ? end : Infinity;
  const ellipse = sense === "linear" ? "linear" : `${fixed(axialRatioDb.value, 1)} dB, ${sense}-hand`;
  return table("Pattern figures", [
    row("Peak directivity", directivityDbi, 2, " dBi"),
    gain && row("Peak realised gain", shifted(gain.gainDbi - directivityDbi.value), 2, " dBi"),
    row("Direction of the peak, θ", figures.peakTheta, 1, "°"),
    !onAxis && row("Direction of the peak, φ", figures.peakPhi, 1, "°"),
    row(`−3 dB beamwidth ${inPlanes ? plane(0) : "along θ"}`, figures.beamwidthTheta, 1, "°"),
    row(`−3 dB beamwidth ${inPlanes ? plane(90) : "along φ"}`, figures.beamwidthPhi, 1, "°"),
    row("Side-lobe level", figures.sideLobeDb, 1, " dB"),
    row("Cross-polar level in the beam", figures.crossPolarDb, 1, " dB"),
    row("Front-to-back ratio", figures.frontToBackDb, 1, " dB"),
    row(
      "Axial ratio at the peak",
      { ...axialRatioDb, interval: axialRatioDb.interval?.map(openEnded) as Figure["interval"] },
      1,
      " dB",
      ellipse,
    ),
  ], {
    tall: true,
    header: ["Figure", "Value", ...bounded ? ["Interval"] : []],
    note: `Co-polar: ${polarisationName(figures.coPolarisation)}.` +
      (bounded
        ? " An interval is what twice the stray signal does in its worst phase. " +
          "A figure below the stray level is a bound, not a measurement."
        : ""),
  });
}
