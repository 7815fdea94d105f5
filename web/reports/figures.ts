/** The figures of one far field, as key figures and tables. */

import { FIGURES, mapFigure } from "../../lib/analysis/catalogue.ts";
import type { Analysis } from "../../lib/analysis/result.ts";
import type { Comparison } from "../../lib/pattern/compare.ts";
import type { Figure } from "../../lib/pattern/figures.ts";
import { isPole } from "../../lib/pattern/grid.ts";
import { LINEAR_AXIAL_RATIO_DB, polarisationName } from "../../lib/pattern/polarisation.ts";
import { regionName } from "../../lib/pattern/region.ts";
import type { Cell, KeyFigure, PlainBlock } from "../content.ts";
import { degrees, fixed, percent } from "../format.ts";
import { table } from "./write.ts";

/** How figures in one of the library's units are shown. */
export interface Display {
  unit: string;
  factor: number;
  decimals: number;
  /** The least span of an axis. */
  leastSpan: number;
}

const DISPLAYS: Record<string, Display> = {
  "": { unit: "%", factor: 100, decimals: 1, leastSpan: 5 },
  "m": { unit: "mm", factor: 1000, decimals: 1, leastSpan: 2 },
  "°": { unit: "°", factor: 1, decimals: 1, leastSpan: 5 },
  "ns": { unit: "ns", factor: 1, decimals: 3, leastSpan: 0.1 },
  "dB": { unit: "dB", factor: 1, decimals: 1, leastSpan: 1 },
};

export function displayOf(unit: string): Display {
  return DISPLAYS[unit] ?? { unit, factor: 1, decimals: 2, leastSpan: 1 };
}

/** A level this far from 0 dB is rounding error: the pattern has no such lobe or component. */
export function isVoid(value: number, unit: string): boolean {
  return unit.startsWith("dB") && !(Math.abs(value) < 200);
}

export function peakFigures({ figures, gainDbi, efficiency, region }: Analysis): KeyFigure[] {
  const theta = figures.peakTheta.value, dbi = ({ value }: Figure): string => `${fixed(value, 2)} dBi`;
  const direction = `at θ = ${degrees(theta)}${isPole(theta) ? "" : `, φ = ${degrees(figures.peakPhi.value)}`}`;
  const list: KeyFigure[] = [{ name: "Peak directivity", value: dbi(figures.directivityDbi), detail: direction }];
  if (gainDbi) {
    list.push({
      name: "Realised gain",
      value: dbi(gainDbi),
      detail: efficiency && `efficiency ${percent(efficiency.value)}`,
    });
  }
  if (region) {
    list.push({ name: "Mean over the region", value: dbi(region.meanDbi), detail: regionName(region.region) });
  }
  return list;
}

export function errorFigure({ total, beamErrorDb }: Comparison, far: boolean): KeyFigure {
  return {
    name: "Error against reference",
    value: percent(total),
    detail: far ? `${fixed(beamErrorDb, 2)} dB in the beam` : undefined,
  };
}

export function comparisonTable({ theta, phi, total, beamErrorDb }: Comparison, far: boolean): PlainBlock {
  const inBoth = (error: number): string => `${percent(error)} (${fixed(20 * Math.log10(error), 1)} dB)`;
  return table("Error against the reference", [
    ["Total", inBoth(total)],
    ["θ component", inBoth(theta)],
    ["φ component", inBoth(phi)],
    far && ["Largest within the −3 dB beam", `${fixed(beamErrorDb, 2)} dB`],
  ], { note: "RMS, of the complex field at the reference's points." });
}

/** A figure's name, value and interval. `text` stands in for its value. */
export function figureRow(name: string, figure: Figure | undefined, libraryUnit: string, text?: string): Cell[] {
  if (!figure) return [name, "none", "–"];
  const { unit, factor, decimals } = displayOf(libraryUnit);
  const { value, interval: [low, high] = [-Infinity, Infinity], belowStray } = mapFigure(figure, (x) => factor * x);
  const withUnit = (x: number): string => `${fixed(x, decimals)}${unit === "°" ? "" : " "}${unit}`;
  const cell = {
    text: text ?? (isVoid(value, unit) ? "none" : withUnit(value)),
    flag: belowStray ? "below stray level" : undefined,
  };
  const [hasLow, hasHigh] = [low, high].map((end) => Number.isFinite(end) && !isVoid(end, unit));
  if (!hasLow) return [name, cell, hasHigh ? `at most ${withUnit(high)}` : "–"];
  if (!hasHigh) return [name, cell, `at least ${withUnit(low)}`];
  return [name, cell, unit === "°" && high - low > 359.9 ? "any" : `${fixed(low, decimals)} to ${withUnit(high)}`];
}

/** Rows of `figureRow`, without their last column if none has an interval. */
export function figureTable(title: string, rows: Cell[][], note?: string): PlainBlock {
  const columns = rows.some(([, , interval]) => interval !== "–") ? 3 : 2;
  return table(title, rows.map((row) => row.slice(0, columns)), {
    header: ["Figure", "Value", "Interval"].slice(0, columns),
    note,
  });
}

/** The rows of those of the catalogue's figures that a result has, and whose keys match. */
export function catalogueRows(result: Partial<Analysis>, keys: RegExp): Cell[][] {
  return FIGURES.filter(({ key, of }) => keys.test(key) && of(result)).map(({ label, unit, of }) =>
    figureRow(label, of(result), unit)
  );
}

/** The figures of a data sheet. */
export function sheetTable(result: Analysis, title = "Pattern figures"): PlainBlock {
  const { figures } = result, { axialRatioDb, sense, coPolarisation, polarAxis } = figures;
  const onAxis = isPole(figures.peakTheta.value), inPlanes = onAxis || figures.beamPlane !== figures.peakPhi.value;
  const plane = (turn: number): string => `at φ = ${degrees((figures.beamPlane + turn + 360) % 180)}`;
  const openEnded = (end: number): number => end < LINEAR_AXIAL_RATIO_DB ? end : Infinity;
  const ellipse = sense === "linear" ? "linear" : `${fixed(axialRatioDb.value, 1)} dB, ${sense}-hand`;
  const rows = [
    ...catalogueRows(result, /^(directivity|gain|efficiency|peak_theta)/),
    ...onAxis ? [] : catalogueRows(result, /^peak_phi/),
    figureRow(`−3 dB beamwidth ${inPlanes ? plane(0) : "along θ"}`, figures.beamwidthTheta, "°"),
    figureRow(`−3 dB beamwidth ${inPlanes ? plane(90) : "along φ"}`, figures.beamwidthPhi, "°"),
    figureRow("Side-lobe level", figures.sideLobeDb, "dB"),
    figureRow("Cross-polar level in the beam", figures.crossPolarDb, "dB"),
    figureRow("Front-to-back ratio", figures.frontToBackDb, "dB"),
    figureRow("Axial ratio at the peak", mapFigure(axialRatioDb, openEnded), "dB", ellipse),
  ];
  const intervals = " An interval is what twice the stray signal does in its worst phase. " +
    "A figure below the stray level is a bound, not a measurement.";
  const note = `Co-polar: ${polarisationName(coPolarisation, polarAxis)}.`;
  return figureTable(title, rows, figures.directivityDbi.interval ? note + intervals : note);
}

/** The figures of the region, the phase centre and the group delay, if there are any. */
export function furtherTables(result: Partial<Analysis>, titled = (title: string): string => title): PlainBlock[] {
  const { region, phaseCentre } = result, blocks = [];
  if (region) {
    const note = `${regionName(region.region)}. The mean is of power over solid angle.`;
    blocks.push(figureTable(titled("Region"), catalogueRows(result, /^region/), note));
  }
  if (phaseCentre) {
    const note = `Of the ${region ? "region" : "directions within 10 dB of the peak"}. ` +
      "The variation is the RMS phase that remains about the centre, weighted by power.";
    blocks.push(figureTable(titled("Phase"), catalogueRows(result, /^(phase|group)/), note));
  }
  return blocks;
}
