/** Every figure that has one value at a frequency and port, for limits, tables and plots against frequency. */
import { InputError } from "../common/errors.ts";
import { nearestWord } from "../common/nearest.ts";
import { quote } from "../formats/text.ts";
import { type Figure, withheldFigure } from "../pattern/figures.ts";
import type { Analysis, RegionLevels } from "./result.ts";

/** A figure's names, and where to find it. */
export interface FigureEntry {
  /** Its name in a specification. */
  key: string;
  label: string;
  unit: string;
  /** What a result must have been given, to have it. */
  needs?: string;
  /** Its value, if this result has one. */
  of(result: Partial<Analysis>): Figure | undefined;
}

const NEEDS: [keys: RegExp, what: string][] = [
  [/^(gain_dbi|efficiency)/, "a gain standard"],
  [/^(mismatch|ieee|radiation)/, "a gain, and the antenna's S11"],
  [/_dbm$/, "a file of EIRP, readings in V/m or an input power; and for a region's figure, that region"],
  [/^platform/, "a platform whose materials absorb"],
  [/^region/, "a region in which the field is known"],
  [/^group_delay/, "several frequencies"],
  [/^phase/, "the frequency, and a grid that follows the phase"],
  [/^envelope/, "several ports"],
];

/** The figure with a rising function applied to its value and its interval. */
export function mapFigure(figure: Figure, map: (value: number) => number): Figure {
  if (figure.withheld) return figure;
  const { value, interval, belowStray } = figure;
  return { value: map(value), ...interval && { interval: [map(interval[0]), map(interval[1])] }, belowStray };
}

function entry(key: string, label: string, unit: string, of: FigureEntry["of"]): FigureEntry {
  return { key, label, unit, of, needs: NEEDS.find(([keys]) => keys.test(key))?.[1] };
}

function coordinate(name: string, axis: number): FigureEntry {
  return entry(`phase_centre_${name}_m`, `Phase centre, ${name}`, "m", ({ phaseCentre }) => {
    if (!phaseCentre) return undefined;
    if (phaseCentre.variationDeg.withheld) return withheldFigure(phaseCentre.variationDeg.withheld);
    const value = phaseCentre.position[axis], reach = phaseCentre.uncertainty?.[axis];
    return { value, ...reach !== undefined && { interval: [value - reach, value + reach] }, belowStray: false };
  });
}

/** In the order of a data sheet. */
export const FIGURES: readonly FigureEntry[] = [
  entry("directivity_dbi", "Peak directivity", "dBi", ({ figures }) => figures?.directivityDbi),
  entry("gain_dbi", "Peak realised gain", "dBi", ({ gainDbi }) => gainDbi),
  entry("efficiency", "Efficiency", "", ({ efficiency }) => efficiency),
  entry("mismatch_db", "Mismatch loss", "dB", ({ match }) => match?.mismatchDb),
  entry("ieee_gain_dbi", "Peak gain without the mismatch", "dBi", ({ match }) => match?.ieeeGainDbi),
  entry("radiation_efficiency", "Radiation efficiency", "", ({ match }) => match?.radiationEfficiency),
  entry("platform_efficiency", "Platform efficiency", "", ({ platformEfficiency }) => platformEfficiency),
  entry("trp_dbm", "Total radiated power", "dBm", ({ eirp }) => eirp?.trpDbm),
  entry("peak_eirp_dbm", "Peak EIRP", "dBm", ({ eirp }) => eirp?.peakDbm),
  entry("peak_theta_deg", "Direction of the peak, θ", "°", ({ figures }) => figures?.peakTheta),
  entry("peak_phi_deg", "Direction of the peak, φ", "°", ({ figures }) => figures?.peakPhi),
  entry("beamwidth_theta_deg", "−3 dB beamwidth along θ", "°", ({ figures }) => figures?.beamwidthTheta),
  entry("beamwidth_phi_deg", "−3 dB beamwidth along φ", "°", ({ figures }) => figures?.beamwidthPhi),
  entry("side_lobe_db", "Side-lobe level", "dB", ({ figures }) => figures?.sideLobeDb),
  entry("front_to_back_db", "Front-to-back ratio", "dB", ({ figures }) => figures?.frontToBackDb),
  entry("cross_polar_db", "Cross-polar level in the beam", "dB", ({ figures }) => figures?.crossPolarDb),
  entry("axial_ratio_db", "Axial ratio at the peak", "dB", ({ figures }) => figures?.axialRatioDb),
  entry("region.power_share_db", "Share of the power in the region", "dB", ({ region }) => region?.powerShareDb),
  entry("region.mean_dbi", "Mean over the region", "dBi", ({ region }) => region?.meanDbi),
  entry("region.min_dbi", "Least in the region", "dBi", ({ region }) => region?.minDbi),
  entry("region.max_dbi", "Greatest in the region", "dBi", ({ region }) => region?.maxDbi),
  entry("region.power_dbm", "Power in the region", "dBm", ({ eirp }) => eirp?.region?.powerDbm),
  entry("region.mean_dbm", "Mean EIRP over the region", "dBm", ({ eirp }) => eirp?.region?.meanDbi),
  entry("region.min_dbm", "Least EIRP in the region", "dBm", ({ eirp }) => eirp?.region?.minDbi),
  entry("region.max_dbm", "Greatest EIRP in the region", "dBm", ({ eirp }) => eirp?.region?.maxDbi),
  ...["x", "y", "z"].map(coordinate),
  entry("phase_variation_deg", "Phase variation", "°", ({ phaseCentre }) => phaseCentre?.variationDeg),
  entry("group_delay_ns", "Group delay", "ns", ({ groupDelay }) => groupDelay && mapFigure(groupDelay, (s) => 1e9 * s)),
];

/** The points of the coverage curve at every `step` per cent, counted from above and from below. */
export function coverageFigures(step: number, unit: "dBi" | "dBm" = "dBi"): FigureEntry[] {
  const shares = Array.from({ length: 100 / step + 1 }, (_, i) => i * step);
  const point = (name: string, label: string, exceeded: number): FigureEntry =>
    entry(`coverage.${name}pct_${unit.toLowerCase()}`, label, unit, (result) => {
      return (unit === "dBi" ? result : result.eirp)?.coverage?.[exceeded];
    });
  return [
    ...shares.map((share) => point(`exceeded_${share}`, `Level exceeded over ${share} %`, share)),
    ...shares.map((share) => point(`cdf_${share}`, `Level with ${share} % below it`, 100 - share)),
  ];
}

/** With those that only a specification names: points of the coverage curve, and a figure of two ports. */
const NAMED: readonly FigureEntry[] = [
  ...FIGURES,
  entry("envelope_correlation", "Envelope correlation", "", () => undefined),
  ...coverageFigures(1),
  ...coverageFigures(1, "dBm"),
];

/** A figure of a named region, such as regions.horizon.min_dbi or regions.horizon.coverage.cdf_50pct_dbm. */
const OF_NAMED_REGION = /^regions\.(.+?)\.(coverage\.\w+|[a-z]\w*)$/;

/** The result with a named region in the place of its own, so that the entries of a region give that one's figures. */
export function regionView<Result extends Partial<Analysis>>(result: Result, name: string): Result {
  const { regions, eirp } = result;
  const levelsIn = (all: Analysis["regions"] = {}): RegionLevels =>
    Object.hasOwn(all, name) ? all[name] : { region: undefined, coverage: undefined };
  return { ...result, ...levelsIn(regions), eirp: eirp && { ...eirp, ...levelsIn(eirp.regions) } };
}

/** An entry of a region or of coverage, for the region of this name. */
export function inRegionNamed({ key, label, unit, needs, of }: FigureEntry, name: string): FigureEntry {
  return {
    key: `regions.${name}.${key.replace(/^region\./, "")}`,
    label: `${label} (${name})`,
    unit,
    needs: `a region named ${name}${unit === "dBm" ? `, and ${needs!.split(";")[0]}` : ""}`,
    of: (result) => of(regionView(result, name)),
  };
}

/** `FIGURES`, and those of each of a result's named regions. */
export function figuresFor({ regions = {} }: Partial<Analysis>): FigureEntry[] {
  const ofRegion = FIGURES.filter(({ key }) => key.startsWith("region."));
  return [...FIGURES, ...Object.keys(regions).flatMap((name) => ofRegion.map((each) => inRegionNamed(each, name)))];
}

/** A figure's name with any named region taken as the plain one. */
export function plainName(name: string): string {
  return name.replace(OF_NAMED_REGION, (_, __, own) => own.startsWith("coverage.") ? own : `region.${own}`);
}

/** A point of the coverage curve by its percentage alone, which does not say from which end it counts. */
export const BARE_PERCENTILE = /^coverage\.p(\d+)_dbi$/;

/** The figure of that name. One that is not known is refused, with the nearest that is. */
export function figureNamed(name: string): FigureEntry {
  const [, region] = OF_NAMED_REGION.exec(name) ?? [];
  if (region) return inRegionNamed(figureNamed(plainName(name)), region);

  const key = name.replace(BARE_PERCENTILE, "coverage.exceeded_$1pct_dbi");
  const found = NAMED.find((each) => each.key === key);
  if (found) return found;

  const keys = NAMED.map((each) => each.key);
  const listed = keys.filter((each) => !each.startsWith("coverage") || /(exceeded_90|cdf_10)pct_dbi/.test(each));
  throw new InputError(`There is no figure ${quote(name)}.`, {
    remedy: `Did you mean "${nearestWord(key, keys)}"? The figures are ${listed.join(", ")}. ` +
      "Coverage takes any whole percentage.",
  });
}

/** Why each figure that the data cannot give is withheld, by its name. */
export function withheldOf(result: Partial<Analysis>): Record<string, string> {
  const reasons = [
    ...figuresFor(result).map(({ key, of }) => [key, of(result)?.withheld]),
    ["sense", result.figures?.axialRatioDb.withheld],
    ["phase_centre_m", result.phaseCentre?.variationDeg.withheld],
    ["coverage", result.coverage?.find(({ withheld }) => withheld)?.withheld],
  ];
  return Object.fromEntries(reasons.filter(([, reason]) => reason));
}
