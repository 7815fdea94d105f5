/** Every figure that has one value at a frequency and port, for limits, tables and plots against frequency. */
import type { Figure } from "../pattern/figures.ts";
import type { Analysis } from "./result.ts";

/** A figure's names, and where to find it. */
export interface FigureEntry {
  /** Its name in a specification. */
  key: string;
  label: string;
  unit: string;
  /** Its value, if this result has one. */
  of(result: Partial<Analysis>): Figure | undefined;
}

/** The figure with a rising function applied to its value and its interval. */
export function mapFigure({ value, interval, belowStray }: Figure, map: (value: number) => number): Figure {
  return { value: map(value), ...interval && { interval: [map(interval[0]), map(interval[1])] }, belowStray };
}

function entry(key: string, label: string, unit: string, of: FigureEntry["of"]): FigureEntry {
  return { key, label, unit, of };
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
