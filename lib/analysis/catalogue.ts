/** Every figure that has one value at a frequency and port, for limits, tables and plots against frequency. */
import { InputError } from "../common/errors.ts";
import { nearestWord } from "../common/nearest.ts";
import { quote } from "../formats/text.ts";
import type { Figure } from "../pattern/figures.ts";
import type { Analysis } from "./result.ts";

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
  [/^region/, "a region in which the field is known"],
  [/^group_delay/, "several frequencies"],
  [/^phase/, "the frequency, and a grid that follows the phase"],
  [/^envelope/, "several ports"],
];

/** The figure with a rising function applied to its value and its interval. */
export function mapFigure({ value, interval, belowStray }: Figure, map: (value: number) => number): Figure {
  return { value: map(value), ...interval && { interval: [map(interval[0]), map(interval[1])] }, belowStray };
}

function entry(key: string, label: string, unit: string, of: FigureEntry["of"]): FigureEntry {
  return { key, label, unit, of, needs: NEEDS.find(([keys]) => keys.test(key))?.[1] };
}

function coordinate(name: string, axis: number): FigureEntry {
  return entry(`phase_centre_${name}_m`, `Phase centre, ${name}`, "m", ({ phaseCentre }) => {
    if (!phaseCentre) return undefined;
    const value = phaseCentre.position[axis], reach = phaseCentre.uncertainty?.[axis];
    return { value, ...reach !== undefined && { interval: [value - reach, value + reach] }, belowStray: false };
  });
}

/** In the order of a data sheet. */
export const FIGURES: readonly FigureEntry[] = [
  entry("directivity_dbi", "Peak directivity", "dBi", ({ figures }) => figures?.directivityDbi),
  entry("gain_dbi", "Peak realised gain", "dBi", ({ gainDbi }) => gainDbi),
  entry("efficiency", "Efficiency", "", ({ efficiency }) => efficiency),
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
  ...["x", "y", "z"].map(coordinate),
  entry("phase_variation_deg", "Phase variation", "°", ({ phaseCentre }) => phaseCentre?.variationDeg),
  entry("group_delay_ns", "Group delay", "ns", ({ groupDelay }) => groupDelay && mapFigure(groupDelay, (s) => 1e9 * s)),
];

/** Those that only a specification names: points of the coverage curve, and a figure of two ports. */
const OTHERS: readonly FigureEntry[] = [
  ...Array.from(
    { length: 101 },
    (_, share) =>
      entry(`coverage.p${share}_dbi`, `Level exceeded over ${share} %`, "dBi", ({ coverage }) => coverage?.[share]),
  ),
  entry("envelope_correlation", "Envelope correlation", "", () => undefined),
];

/** The figure that a specification names. One that is not known is refused, with the nearest that is. */
export function figureNamed(key: string): FigureEntry {
  const all = [...FIGURES, ...OTHERS], found = all.find((each) => each.key === key);
  if (found) return found;
  const keys = [...FIGURES.map((each) => each.key), "coverage.p90_dbi (or any other percentage)", OTHERS.at(-1)!.key];
  throw new InputError(`There is no figure ${quote(key)}.`, {
    remedy: `Did you mean "${nearestWord(key, all.map((each) => each.key))}"? The figures are ${keys.join(", ")}.`,
  });
}
