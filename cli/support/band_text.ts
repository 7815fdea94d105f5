/** The figures of a band as the terminal shows them. */
import type { LimitResult, LimitsVerdict } from "../../lib/analysis/limits/types.ts";
import type { Analysis, Band, Combination, PortOverBand } from "../../lib/analysis/result.ts";
import { setName } from "../../lib/analysis/warnings.ts";
import { formatFrequency } from "../../lib/common/frequency.ts";
import type { Vector } from "../../lib/common/vector.ts";
import type { Comparison } from "../../lib/pattern/compare.ts";
import type { Direction } from "../../lib/pattern/field.ts";
import type { Figure } from "../../lib/pattern/figures.ts";
import { polarisationName } from "../../lib/pattern/polarisation.ts";
import { regionName } from "../../lib/pattern/region.ts";
import { figure, listing, type Row, table } from "./text.ts";

type Column<Each> = [heading: string, cell: (each: Each, index: number) => string | undefined];

/** A level under this is the rounding of a file or of arithmetic. */
const ROUNDING_DB = -120;

/** A heading, and a cell for each result. */
export type MoreColumn = [heading: string, cells: (string | undefined)[]];

/** The lines of a lone result. `level` follows its gain. */
export function resultRows(result: Analysis, level: Row): Row[] {
  const { figures, gainDbi, efficiency, region, coverage, phaseCentre, comparison } = result;
  const polarisation = polarisationName(figures.coPolarisation, figures.polarAxis);
  const peak = directionText([figures.peakTheta.value, figures.peakPhi.value]);
  const crossPolar = figures.crossPolarDb.value < ROUNDING_DB ? "none" : `${fixed(figures.crossPolarDb, 1)} dB`;
  const shares = [50, 90, 95].map((share) => `${share} % above ${fixed(coverage?.[share])}`);
  return [
    ["Directivity", `${fixed(figures.directivityDbi)} dBi at ${peak}`],
    ["Realised gain", gainDbi && `${fixed(gainDbi)} dBi; efficiency ${figure(100 * efficiency!.value)} %`],
    level,
    ["Cross-polar", `${crossPolar} in the beam; co-polar is ${polarisation}`],
    ["Region", region && `${regionName(region.region)}, with ${ranged(region.powerShareDb, "dB")} of the power`],
    ["  Mean", region && ranged(region.meanDbi, "dBi")],
    ["  Least", region && ranged(region.minDbi, "dBi")],
    ["  Greatest", region && ranged(region.maxDbi, "dBi")],
    ["  Coverage", region && `${shares.join(", ")} dBi`],
    [
      "Phase centre",
      phaseCentre &&
      `${millimetres(phaseCentre.position)}; the phase varies by ${fixed(phaseCentre.variationDeg, 1)}° RMS`,
    ],
    ...comparison ? comparisonRows(comparison) : [],
  ];
}

export function comparisonRows({ theta, phi, total, beamErrorDb }: Comparison): Row[] {
  return [
    ["Error", `${figure(total)} (θ ${figure(theta)}, φ ${figure(phi)})`],
    ["Beam error", `${figure(beamErrorDb, 2)} dB`],
  ];
}

/** A table of the results, one of the ports together, and a line for each port over the band. */
export function bandText({ results, combinations, overBand }: Band, more: MoreColumn[] = []): string[] {
  const frequency: Column<{ frequency?: number }> = [
    "Frequency",
    (each) => each.frequency ? formatFrequency(each.frequency) : undefined,
  ];
  const own = tableOf<Analysis>(results, [
    frequency,
    ["Port", ({ port }) => port],
    ["Directivity/dBi", ({ figures }) => fixed(figures.directivityDbi)],
    ["θ/°", ({ figures }) => fixed(figures.peakTheta, 1)],
    ["φ/°", ({ figures }) => fixed(figures.peakPhi, 1)],
    ["Gain/dBi", ({ gainDbi }) => fixed(gainDbi)],
    ["Efficiency/%", ({ efficiency }) => efficiency && figure(100 * efficiency.value)],
    ["Region's mean/dBi", ({ region }) => fixed(region?.meanDbi)],
    ["Least/dBi", ({ region }) => fixed(region?.minDbi)],
    ["Delay/ns", ({ groupDelay }) => groupDelay && decimal(1e9 * groupDelay.value, 3)],
    ["Error", ({ comparison }) => comparison && figure(comparison.total)],
    ...more.map(([heading, cells]): Column<Analysis> => [heading, (_, i) => cells[i]]),
  ]);
  const together = tableOf<Combination>(combinations, [
    frequency,
    ["Sum's peak/dBi", ({ sum }) => fixed(sum.gainDbi ?? sum.figures.directivityDbi)],
    ["Best port over 50 %/dBi", ({ best }) => fixed(best.coverage?.[50])],
    ["Over 90 %/dBi", ({ best }) => fixed(best.coverage?.[90])],
    [
      "Greatest envelope correlation",
      ({ envelopeCorrelation }) => Math.max(...envelopeCorrelation.flatMap((row, i) => row.slice(0, i))).toFixed(3),
    ],
  ]);
  return [own, together, listing(overBand.flatMap(overBandRows))];
}

/** A line for each limit, and the verdict. */
export function limitsText({ pass, results }: LimitsVerdict): string {
  const rows = results.map((result) => [result.limit.name, STATUS[result.status], marginText(result)]);
  return `${table(rows)}\n${pass ? "PASS: every limit is met." : "FAIL: the specification is not shown to be met."}`;
}

const STATUS = { pass: "pass", fail: "FAIL", unjudged: "NOT JUDGED" };

function marginText({ worst, unit, reason, withinUncertainty }: LimitResult): string {
  if (!worst) return reason ?? "";
  const amount = (value: number, name: string): string => `${figure(value, 4)}${/^\w/.test(name) ? " " : ""}${name}`;
  const place = [setName(worst), worst.angle !== undefined && `${figure(worst.angle, 4)}°`].filter(Boolean).join(", ");
  return [
    `margin ${amount(worst.margin, unit.replace("dBi", "dB"))}${withinUncertainty ? ", within the uncertainty" : ""}`,
    `${amount(worst.value, unit)} against ${figure(worst.bound, 6)}${place && ` at ${place}`}`,
    ...reason ? [reason] : [],
  ].join("; ");
}

function overBandRows(
  { port, delayDirection, delayAmbiguity, meanPhaseCentre, phaseCentreVariation }: PortOverBand,
): Row[] {
  const of = port === undefined ? "" : `, port ${port}`;
  return [
    [`Group delay${of}`, `towards ${directionText(delayDirection)}; known modulo ${figure(1e9 * delayAmbiguity)} ns`],
    [
      `Phase centre${of}`,
      meanPhaseCentre && `within ${decimal(1e3 * phaseCentreVariation!, 1)} mm of ${millimetres(meanPhaseCentre)}`,
    ],
  ];
}

/** The columns that have anything in them. */
function tableOf<Each>(items: Each[], columns: Column<Each>[]): string {
  const filled = columns.filter(([, cell]) => items.some((item, i) => cell(item, i) !== undefined));
  const rows = items.map((item, i) => filled.map(([, cell]) => cell(item, i) ?? ""));
  return table([filled.map(([heading]) => heading), ...rows]);
}

function fixed(of: Figure | undefined, decimals = 2): string | undefined {
  return of && decimal(of.value, decimals);
}

/** With no sign on a zero. */
function decimal(value: number, decimals: number): string {
  return (Number(value.toFixed(decimals)) + 0).toFixed(decimals);
}

function ranged(of: Figure, unit: string): string {
  const [low, high] = of.interval?.map((end) => decimal(end, 2).replace("Infinity", "∞")) ?? [];
  return `${fixed(of)} ${unit}${low ? ` (${low} to ${high})` : ""}`;
}

function directionText([theta, phi]: Direction): string {
  return `θ = ${+theta.toFixed(2)}°, φ = ${+phi.toFixed(2) % 360}°`;
}

export function millimetres(position: Vector, decimals = 1): string {
  return `(${position.map((value) => decimal(1e3 * value, decimals)).join(", ")}) mm`;
}
