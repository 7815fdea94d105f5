/** The figures of one far field, as key figures and tables. */

import { figureNamed, FIGURES } from "../../lib/analysis/catalogue.ts";
import type { Analysis } from "../../lib/analysis/result.ts";
import type { Comparison } from "../../lib/pattern/compare.ts";
import type { Figure } from "../../lib/pattern/figures.ts";
import { isPole } from "../../lib/pattern/grid.ts";
import { LINEAR_AXIAL_RATIO_DB, polarisationName } from "../../lib/pattern/polarisation.ts";
import { regionName } from "../../lib/pattern/region.ts";
import type { Cell, KeyFigure, PlainBlock } from "../content.ts";
import { degrees, fixed, isVoid, levelText, percent } from "../format.ts";
import { partsOf } from "../views/table_values.ts";
import { inRegion, regionNames } from "./regions.ts";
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

/** The keys of the figures of the whole antenna's level and power. */
export const LEVELS = /^(directivity|gain|efficiency|mismatch|ieee_gain|radiation_efficiency|platform|trp|peak_eirp)/;

/** Those that stand for a result that is only cuts. */
const OF_CUTS = /^(beamwidth|side_lobe|front_to_back)/;

export const WITHHELD = "Withheld";

/** A value in one of the library's units, as it is shown, with its unit. */
export function valueText(value: number, libraryUnit: string, decimals = displayOf(libraryUnit).decimals): string {
  const { unit, factor } = displayOf(libraryUnit);
  if (unit.startsWith("dB")) return levelText(value, decimals, unit);
  return Number.isFinite(value) ? `${fixed(factor * value, decimals)}${unit === "°" ? "" : " "}${unit}` : "–";
}

/** A figure's interval, with an open end wherever it says nothing: at rounding error, or past a whole turn of a beam. */
export function intervalOf({ interval }: Figure, key: string, unit: string): [number, number] {
  const [low, high] = interval ?? [-Infinity, Infinity];
  const openAbove = high === Infinity || isVoid(high, unit) || (key.startsWith("beamwidth") && high >= 360);
  const openBelow = isVoid(low, unit) || (openAbove && /^(beamwidth|axial_ratio)/.test(key) && low <= 0);
  return [openBelow ? -Infinity : low, openAbove ? Infinity : high];
}

/** A figure at the head of a page, with its interval. One that is open must be said wherever the value is. */
export function keyFigure(
  name: string,
  key: string,
  figure: Figure,
  { detail, caveat }: Partial<KeyFigure>,
): KeyFigure {
  if (figure.withheld !== undefined) return { name, value: WITHHELD, caveat: figure.withheld };
  const { unit } = figureNamed(key), ends = intervalOf(figure, key, unit);
  const interval = figure.interval && intervalText(ends, unit), isOpen = !ends.every(Number.isFinite);
  return {
    name,
    value: valueText(figure.value, unit),
    detail: [!isOpen && interval, detail].filter(Boolean).join("; ") || undefined,
    caveat: [isOpen && interval && `Its interval is open: ${interval}.`, caveat].filter(Boolean).join(" ") || undefined,
  };
}

export function peakFigures(result: Analysis): KeyFigure[] {
  const { figures, gainDbi, efficiency, eirp, region, cuts, notes = {} } = result;
  const level = (name: string, key: string, figure: Figure, detail?: string): KeyFigure =>
    keyFigure(name, key, figure, { detail, caveat: notes[key] });
  const theta = figures.peakTheta.value, phi = figures.peakPhi.value;
  const direction = Number.isNaN(theta)
    ? undefined
    : `at θ = ${degrees(theta)}${isPole(theta) || Number.isNaN(phi) ? "" : `, φ = ${degrees(phi)}`}`;

  const list = cuts ? [] : [level("Peak directivity", "directivity_dbi", figures.directivityDbi, direction)];
  if (gainDbi) {
    const detail = efficiency && `efficiency ${efficiency.withheld ? "withheld" : percent(efficiency.value)}`;
    list.push(level(result.pattern.unit === "gain" ? "Gain" : "Realised gain", "gain_dbi", gainDbi, detail));
  }
  if (eirp) list.push(level("TRP", "trp_dbm", eirp.trpDbm), level("Peak EIRP", "peak_eirp_dbm", eirp.peakDbm));
  for (const { key, label, of } of cuts ? FIGURES.filter(({ key }) => OF_CUTS.test(key)) : []) {
    const figure = of(result);
    if (figure && !figure.withheld) list.push(level(label, key, figure));
  }
  if (region) list.push(level("Mean over the region", "region.mean_dbi", region.meanDbi, regionName(region.region)));
  return list;
}

export function errorFigure({ total, beamErrorDb }: Comparison, far: boolean): KeyFigure {
  return {
    name: "Error against reference",
    value: percent(total),
    detail: far ? `${fixed(beamErrorDb, 2)} dB in the beam` : undefined,
  };
}

export function comparisonTable({ theta, phi, total, beamErrorDb, levelsOnly }: Comparison, far: boolean): PlainBlock {
  const inBoth = (error: number): string => `${percent(error)} (${fixed(20 * Math.log10(error), 1)} dB)`;
  return table("Error against the reference", [
    ["Total", inBoth(total)],
    !Number.isNaN(theta) && ["θ component", inBoth(theta)],
    !Number.isNaN(phi) && ["φ component", inBoth(phi)],
    far && ["Largest within the −3 dB beam", `${fixed(beamErrorDb, 2)} dB`],
  ], {
    note: `RMS, of the ${
      levelsOnly ? "amplitudes" : "complex field"
    } at those of the reference's points that the result reaches.`,
  });
}

interface RowParts {
  /** The figure's name in a specification. */
  key?: string;
  /** Stands in for its value. */
  text?: string;
  /** Stands under its value. */
  note?: string;
}

/** A figure's name, value and interval; or that it is withheld, and why. */
export function figureRow(name: string, figure: Figure | undefined, unit: string, parts: RowParts = {}): Cell[] {
  if (!figure) return [name, "none", "–"];
  if (figure.withheld !== undefined) return [name, { text: WITHHELD, note: figure.withheld }, "–"];

  const { key = "", text = valueText(figure.value, unit), note } = parts;
  const cell = { text, note, flag: figure.belowStray ? "below stray level" : undefined };
  return [name, cell, figure.interval ? intervalText(intervalOf(figure, key, unit), unit) : "–"];
}

function intervalText([low, high]: [number, number], unit: string): string {
  const { factor, decimals } = displayOf(unit);
  if (low === -Infinity) return high === Infinity ? "any" : `at most ${valueText(high, unit)}`;
  if (high === Infinity) return `at least ${valueText(low, unit)}`;
  return unit === "°" && high - low > 359.9 ? "any" : `${fixed(factor * low, decimals)} to ${valueText(high, unit)}`;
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
  return FIGURES.filter(({ key, of }) => keys.test(key) && of(result)).map(({ key, label, unit, of }) =>
    figureRow(key === "gain_dbi" && result.pattern?.unit === "gain" ? "Peak gain" : label, of(result), unit, {
      key,
      note: result.notes?.[key],
    })
  );
}

/** The figures of a data sheet. */
export function sheetTable(result: Analysis, title = "Pattern figures"): PlainBlock {
  const { figures, notes = {} } = result, { axialRatioDb, sense, coPolarisation, polarAxis, beamPlane } = figures;
  const onAxis = isPole(figures.peakTheta.value);
  const inPlanes = !figures.peakPhi.withheld && beamPlane !== figures.peakPhi.value || onAxis;
  const plane = (turn: number): string => `at φ = ${degrees((beamPlane + turn + 360) % 180)}`;
  const row = (name: string, key: string, figure: Figure | undefined, unit: string, text?: string): Cell[] =>
    figureRow(name, figure, unit, { key, text, note: notes[key] });

  const ellipse = sense === "linear" ? "linear" : `${fixed(axialRatioDb.value, 1)} dB${sense ? `, ${sense}-hand` : ""}`;
  const [low, high] = axialRatioDb.interval ?? [];
  const axialRatio: Figure = high! >= LINEAR_AXIAL_RATIO_DB
    ? { ...axialRatioDb, interval: [Math.min(low!, LINEAR_AXIAL_RATIO_DB), Infinity] }
    : axialRatioDb;
  const rows = [
    ...catalogueRows(result, LEVELS),
    ...catalogueRows(result, /^peak_theta/),
    ...onAxis ? [] : catalogueRows(result, /^peak_phi/),
    row(`−3 dB beamwidth ${inPlanes ? plane(0) : "along θ"}`, "beamwidth_theta_deg", figures.beamwidthTheta, "°"),
    row(`−3 dB beamwidth ${inPlanes ? plane(90) : "along φ"}`, "beamwidth_phi_deg", figures.beamwidthPhi, "°"),
    row("Side-lobe level", "side_lobe_db", figures.sideLobeDb, "dB"),
    row("Cross-polar level in the beam", "cross_polar_db", figures.crossPolarDb, "dB"),
    row("Front-to-back ratio", "front_to_back_db", figures.frontToBackDb, "dB"),
    row("Axial ratio at the peak", "axial_ratio_db", axialRatio, "dB", ellipse),
  ];
  const intervals = "An interval is meant to hold the truth 19 times in 20. " +
    "A figure below the stray level is a bound, not a measurement.";
  const note = figures.crossPolarDb.withheld ? "" : `Co-polar: ${polarisationName(coPolarisation, polarAxis)}.`;

  // A few cuts lack many figures for one reason, which is given once.
  const lacked = rows.filter(([, value]) => result.cuts && partsOf(value).note === result.unseen!.sphere);
  const shown = rows.filter((row) => !lacked.includes(row));
  const remarks = [
    note,
    shown.some(([, , interval]) => interval !== "–") && intervals,
    lacked.length > 0 && `Withheld: ${lacked.map(([name]) => name).join("; ")}. ${result.unseen!.sphere}`,
  ];
  return figureTable(title, shown, remarks.filter(Boolean).join(" "));
}

/** The figures of the region, the phase centre and the group delay, if there are any. */
export function furtherTables(result: Partial<Analysis>, titled = (title: string): string => title): PlainBlock[] {
  const { region, phaseCentre } = result, blocks = [];
  for (const name of regionNames(result)) {
    const own = inRegion(result, name), { region } = own;
    if (!region) continue;
    const note = `${regionName(region.region)}. The mean is of power over solid angle.`;
    blocks.push(
      figureTable(titled(name === undefined ? "Region" : `Region: ${name}`), catalogueRows(own, /^region/), note),
    );
  }
  // Where the phase is not known, or only on cuts, the page says so once.
  if (phaseCentre && !result.unseen?.phase && !result.cuts) {
    const note = `Of the ${region ? "region" : "directions within 10 dB of the peak"}. ` +
      "The variation is the RMS phase that remains about the centre, weighted by power.";
    blocks.push(figureTable(titled("Phase"), catalogueRows(result, /^(phase|group)/), note));
  }
  return blocks;
}
