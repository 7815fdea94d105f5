/** The figures of a band as the terminal shows them. */
import { figureNamed, regionView, withheldOf } from "../../lib/analysis/catalogue.ts";
import { pairCorrelations } from "../../lib/analysis/correlation.ts";
import { setsName } from "../../lib/analysis/limits/gaps.ts";
import type { LimitResult, LimitsVerdict } from "../../lib/analysis/limits/types.ts";
import type { BandSet } from "../../lib/analysis/missing.ts";
import type { Analysis, Band, Combination, CutFigures, PortOverBand } from "../../lib/analysis/result.ts";
import { setName } from "../../lib/analysis/warnings.ts";
import { formatFrequency } from "../../lib/common/frequency.ts";
import type { Vector } from "../../lib/common/vector.ts";
import type { Comparison } from "../../lib/pattern/compare.ts";
import { planeName } from "../../lib/pattern/cuts.ts";
import type { Direction } from "../../lib/pattern/field.ts";
import type { Figure } from "../../lib/pattern/figures.ts";
import { polarisationName } from "../../lib/pattern/polarisation.ts";
import { regionName } from "../../lib/pattern/region.ts";
import { withFlags } from "./command.ts";
import { amount, angle, cell, decimal, percent, ranged, WIDE, withUnit } from "./figure_text.ts";
import { figure, listing, type Row, table, wrap } from "./text.ts";

type Column<Each> = [heading: string, cell: (each: Each, index: number) => string | undefined];

/** A sentence about a figure at one frequency and port. */
type Remark = [set: BandSet, figure: string, sentence: string];

/** A heading, and a cell for each result. */
export type MoreColumn = [heading: string, cells: (string | undefined)[]];

/** The lines of a lone result. `level` follows its gain. */
export function resultRows(result: Analysis, level: Row): Row[] {
  const { figures, gainDbi, efficiency, eirp, phaseCentre, comparison, notes = {} } = result;
  const { peakTheta, peakPhi, crossPolarDb } = figures, { match } = result;
  const noted = (keys: RegExp): Row[] => {
    const sentences = Object.entries(notes).filter(([key]) => keys.test(key)).map(([, sentence]) => sentence);
    return [...new Set(sentences)].flatMap((sentence) => paragraph("", sentence));
  };

  const peak = peakTheta.withheld ? "" : ` at θ = ${angle(peakTheta)}, φ = ${angle(peakPhi, 360)}`;
  const polarisation = polarisationName(figures.coPolarisation, figures.polarAxis);
  const gain = result.pattern.unit === "gain" ? "Gain" : "Realised gain";
  const withheld = Object.entries(withheldOf(result)).map(([key, reason]): Remark => [result, key, reason]);
  return [
    [
      "Directivity",
      `${amount(figures.directivityDbi, "dBi")}${
        peak && figures.directivityDbi.withheld ? "; the peak is" : ""
      }${peak}`,
    ],
    ...noted(/^(directivity|peak)/),
    [gain, gainDbi && `${amount(gainDbi, "dBi")}; efficiency ${amount(percent(efficiency!), "%", 1)}`],
    ...noted(/^(gain|efficiency)/),
    ["Mismatch loss", match && amount(match.mismatchDb, "dB")],
    [
      "Gain without it",
      match &&
      `${amount(match.ieeeGainDbi, "dBi")}; radiation efficiency ${amount(percent(match.radiationEfficiency), "%", 1)}`,
    ],
    ["Platform efficiency", result.platformEfficiency && amount(percent(result.platformEfficiency), "%", 1)],
    ["TRP", eirp && amount(eirp.trpDbm, "dBm")],
    ["Peak EIRP", eirp && amount(eirp.peakDbm, "dBm")],
    ...noted(/^trp/),
    ...eirp ? [] : [level],
    [
      "Cross-polar",
      crossPolarDb.withheld ? "withheld" : `${amount(crossPolarDb, "dB", 1)} in the beam; co-polar is ${polarisation}`,
    ],
    ...noted(/^cross/),
    ...result.cuts?.map(cutRow) ?? [],
    ...regionRows(result),
    ...noted(/^(region|coverage)/),
    ["Phase", result.phase !== "measured" && result.phase],
    ["Phase centre", phaseCentre && phaseCentreText(phaseCentre)],
    ...noted(/^phase/),
    ...comparison ? comparisonRows(comparison) : [],
    ...remarkRows("Withheld", withheld, 1),
  ];
}

function cutRow({ plane, peakDeg, beamwidth, sideLobeDb, frontToBackDb }: CutFigures): Row {
  const parts = [
    `peak at ${angle(peakDeg)}`,
    beamwidth && `beamwidth ${amount(beamwidth, "°", 1)}`,
    sideLobeDb && `side lobe ${amount(sideLobeDb, "dB", 1)}`,
    frontToBackDb && `front-to-back ${amount(frontToBackDb, "dB", 1)}`,
  ];
  return [`Cut at ${planeName(plane)}`, parts.filter(Boolean).join("; ")];
}

/** Of each region once. The levels are EIRP where that is known and the gain is not. */
function regionRows(result: Analysis): Row[] {
  const named = Object.keys(result.regions ?? {}).map((name) => regionView(result, name));
  const isNamed = result.region &&
    named.some(({ region }) => regionName(region!.region) === regionName(result.region!.region));
  return [...isNamed ? [] : [result], ...named].flatMap((own): Row[] => {
    const inDbm = !own.calibration && own.eirp, { region, coverage } = inDbm || own, unit = inDbm ? "dBm" : "dBi";
    const shares = [50, 90, 95].map((share) => coverage && `over ${share} %: ${amount(coverage[share], unit)}`).join(
      "; ",
    );
    if (!region) return [["EIRP exceeded", inDbm && !coverage![50].withheld && shares]];

    const power = own.eirp?.region?.powerDbm, { name = "" } = region.region;
    return [
      [
        `Region ${name}`.trim(),
        `${regionName(region.region)}; its share of the power is ${ranged(region.powerShareDb, "dB")}`,
      ],
      ["  Power", power && ranged(power, "dBm")],
      ["  Mean", ranged(region.meanDbi, unit)],
      ["  Least", ranged(region.minDbi, unit)],
      ["  Greatest", ranged(region.maxDbi, unit)],
      ["  Exceeded", shares],
    ];
  });
}

function phaseCentreText({ position, uncertainty, variationDeg }: NonNullable<Analysis["phaseCentre"]>): string {
  if (variationDeg.withheld) return "withheld";
  const reach = 1e3 * Math.max(...uncertainty ?? [0]);
  const doubt = 2 * reach >= WIDE.mm ? ` ± ${decimal(reach, 1)} mm` : "";
  return `${millimetres(position)}${doubt}; the phase varies by ${amount(variationDeg, "°", 1)} RMS`;
}

export function comparisonRows({ theta, phi, total, beamErrorDb, levelsOnly }: Comparison): Row[] {
  const parts = Number.isNaN(theta) ? "" : ` (θ ${figure(theta)}, φ ${figure(phi)})`;
  return [
    ["Error", `${figure(total)}${parts}${levelsOnly ? ", of the amplitudes alone" : ""}`],
    ["Beam error", `${figure(beamErrorDb, 2)} dB`],
  ];
}

/** A table of the results, one of the ports together, lines for each port over the band, and what the data lack. */
export function bandText({ results, combinations, overBand, missing }: Band, more: MoreColumn[] = []): string[] {
  const frequency: Column<{ frequency?: number }> = [
    "Frequency",
    (each) => each.frequency ? formatFrequency(each.frequency) : undefined,
  ];
  const own = tableOf<Analysis>(results, [
    frequency,
    ["Port", ({ port }) => port],
    ["Directivity/dBi", ({ figures }) => cell(figures.directivityDbi, "dBi")],
    ["θ/°", ({ figures }) => cell(figures.peakTheta, "°", 1)],
    ["φ/°", ({ figures }) => cell(figures.peakPhi, "°", 1)],
    ["Gain/dBi", ({ gainDbi }) => cell(gainDbi, "dBi")],
    ["Efficiency/%", ({ efficiency }) => cell(efficiency && percent(efficiency), "%", 1)],
    ["Mismatch/dB", ({ match }) => cell(match?.mismatchDb, "dB")],
    ["Radiation efficiency/%", ({ match }) => cell(match && percent(match.radiationEfficiency), "%", 1)],
    ["Platform efficiency/%", ({ platformEfficiency: own }) => cell(own && percent(own), "%", 1)],
    ["TRP/dBm", ({ eirp }) => cell(eirp?.trpDbm, "dBm")],
    ["Peak EIRP/dBm", ({ eirp }) => cell(eirp?.peakDbm, "dBm")],
    ["Width along θ/°", ({ cuts, figures }) => cuts && cell(figures.beamwidthTheta, "°", 1)],
    ["Width along φ/°", ({ cuts, figures }) => cuts && cell(figures.beamwidthPhi, "°", 1)],
    ["Side lobe/dB", ({ cuts, figures }) => cuts && cell(figures.sideLobeDb, "dB", 1)],
    ["Front-to-back/dB", ({ cuts, figures }) => cuts && cell(figures.frontToBackDb, "dB", 1)],
    ...Object.keys(results[0].regions ?? {}).map((name): Column<Analysis> => {
      const { unit, of } = figureNamed(`regions.${name}.${results[0].eirp ? "power_dbm" : "mean_dbi"}`);
      return [`${unit === "dBm" ? "Power" : "Mean"} in ${name}/${unit}`, (result) => cell(of(result), unit)];
    }),
    ["Region's mean/dBi", ({ region }) => cell(region?.meanDbi, "dBi")],
    ["Least/dBi", ({ region }) => cell(region?.minDbi, "dBi")],
    ["Delay/ns", (result) => cell(figureNamed("group_delay_ns").of(result), "ns", 3)],
    ["Error", ({ comparison }) => comparison && figure(comparison.total)],
    ...more.map(([heading, cells]): Column<Analysis> => [heading, (_, i) => cells[i]]),
  ]);
  const together = tableOf<Combination>(combinations, [
    frequency,
    ["Ports' levels/dB", ({ levelsDb }) => levelsDb?.map((level) => isNaN(level) ? "–" : decimal(level, 1)).join(", ")],
    ["Sum's peak/dBi", ({ sum }) => cell(sum.gainDbi ?? sum.figures.directivityDbi, "dBi")],
    ["Best port exceeds over 50 %/dBi", ({ best }) => cell(best.coverage?.[50], "dBi")],
    ["Over 90 %/dBi", ({ best }) => cell(best.coverage?.[90], "dBi")],
    ["Its EIRP over 50 %/dBm", ({ best }) => cell(best.eirp?.coverage?.[50], "dBm")],
    ["Greatest envelope correlation", (combination) => cell(greatestCorrelation(combination), "", 3)],
  ]);

  const remarksOf = (set: BandSet, sentences: Record<string, string> = {}): Remark[] =>
    Object.entries(sentences).map(([key, sentence]) => [set, key, sentence]);
  const withheld = results.flatMap((result) => remarksOf(result, withheldOf(result)));
  // The lines over the band say what the delay is known modulo.
  const notes = results.flatMap((result) => remarksOf(result, result.notes)).filter(([, key]) =>
    key !== "group_delay_ns"
  );
  const bestNotes = combinations.flatMap((each) => remarksOf(each, each.best.notes));
  const closing = listing([
    ...overBand.flatMap(overBandRows),
    ...remarkRows("Note", notes, results.length),
    ...remarkRows("Note", bestNotes.map(([set, , sentence]) => [set, "best port", sentence]), combinations.length),
    ...remarkRows("Withheld", withheld, results.length),
    ...remarkRows("Withheld", combinations.flatMap((each) => remarksOf(each, each.withheld)), combinations.length),
    ["No data for", missing && setsName(missing)],
  ]);
  return [own, together, closing];
}

/** A line for each limit, and the verdict. */
export function limitsText({ pass, decision, results }: LimitsVerdict): string {
  const rows = results.map((result) => [result.limit.name, STATUS[result.status], marginText(result)]);
  const verdict = pass
    ? `PASS: every limit is met${decision === "simple" ? ", by the figures' values alone" : ""}.`
    : results.some(({ status }) => status === "fail")
    ? "FAIL: the specification is not met."
    : "NOT JUDGED: the data do not show that the specification is met.";
  return `${table(rows)}\n${verdict}`;
}

const STATUS = { pass: "pass", fail: "FAIL", unjudged: "NOT JUDGED" };

function marginText({ worst, unit, level, reason, withinUncertainty }: LimitResult): string {
  if (!worst) return reason ?? "";
  const place = [setName(worst), worst.angle !== undefined && `${figure(worst.angle, 4)}°`].filter(Boolean).join(", ");
  const ends = withinUncertainty && worst.interval?.map((end) => figure(end, 4).replace("Infinity", "∞"));
  const value = `${withUnit(figure(worst.value, 4), unit)}${ends ? ` (${ends.join(" to ")})` : ""}`;
  const margin = withUnit(figure(worst.margin, 4), unit.replace(/dB[im]/, "dB"));
  return [
    `margin ${margin}${withinUncertainty ? ", within the uncertainty" : ""}`,
    `${level ? `${level} of ` : ""}${value} against ${figure(worst.bound, 6)}${place && ` at ${place}`}`,
    ...reason ? [reason] : [],
  ].join("; ");
}

function overBandRows(
  { port, delayDirection, delayAmbiguity, meanPhaseCentre, phaseCentreVariation }: PortOverBand,
): Row[] {
  const of = port === undefined ? "" : `, port ${port}`;
  return [
    [
      `Group delay${of}`,
      !delayDirection.some(Number.isNaN) &&
      `towards ${directionText(delayDirection)}; known modulo ${figure(1e9 * delayAmbiguity)} ns`,
    ],
    [
      `Phase centre${of}`,
      meanPhaseCentre && `within ${decimal(1e3 * phaseCentreVariation!, 1)} mm of ${millimetres(meanPhaseCentre)}`,
    ],
  ];
}

/** Each sentence once, with the figures that it is about, and where unless that is all `count` sets. */
function remarkRows(label: string, remarks: Remark[], count: number): Row[] {
  return [...Map.groupBy(remarks, ([, , sentence]) => sentence)].flatMap(([sentence, those]) => {
    const keys = new Set(those.map(([, key]) => key).filter((key) => !/^phase_centre_._m/.test(key)));
    const sets = [...new Set(those.map(([set]) => set))], place = sets.length < count ? ` (${setsName(sets)})` : "";
    return paragraph(label, `${[...keys].join(", ")}${place}: ${sentence}`);
  });
}

/** Text that may need several rows. */
function paragraph(label: string, text: string): Row[] {
  return wrap(withFlags(text), 90).split("\n").map((line, i) => [i === 0 ? label : "", line]);
}

function greatestCorrelation(combination: Combination): Figure {
  return pairCorrelations(combination).map((each) => each.figure).reduce((a, b) => b.value > a.value ? b : a);
}

/** The columns that have anything in them. */
function tableOf<Each>(items: Each[], columns: Column<Each>[]): string {
  const filled = columns.filter(([, of]) => items.some((item, i) => of(item, i) !== undefined));
  const rows = items.map((item, i) => filled.map(([, of]) => of(item, i) ?? ""));
  return table([filled.map(([heading]) => heading), ...rows]);
}

function directionText([theta, phi]: Direction): string {
  return `θ = ${+theta.toFixed(2)}°, φ = ${+phi.toFixed(2) % 360}°`;
}

export function millimetres(position: Vector, decimals = 1): string {
  return `(${position.map((value) => decimal(1e3 * value, decimals)).join(", ")}) mm`;
}
