import type { Direction } from "../../lib/pattern/field.ts";
import { type CoPolarisation, polarisationName } from "../../lib/pattern/polarisation.ts";
import type { Unseen } from "../../lib/pattern/radiator.ts";
import type { Cone } from "../../lib/pattern/region.ts";

/** Values on a regular grid: `rows` of θ from 0° to 180°, each with an even number of `columns` of φ from 0°. */
export interface Sphere {
  rows: number;
  columns: number;
  values: Float32Array;
}

/** A great circle through the poles at one φ, or a cone at one θ. The angle is in degrees. */
export interface Cut {
  fixed: "φ" | "θ";
  angle: number;
}

/** All that is known of a pattern but its values. */
export interface PatternFacts {
  /** Of its trace, such as "Reconstruction". */
  name: string;
  /** Its frequency and port, where the page has others. It ends each plot's title. */
  label?: string;
  quantity: "Directivity" | "Realised gain" | "Gain" | "EIRP" | "Relative gain" | "Relative level" | "Level";
  unit: "dBi" | "dBm" | "dB" | "dB V/m";
  /** The highest total level. */
  peak: number;
  /** Realised gain less directivity, in dB. */
  efficiencyDb?: number;
  coPolarisation: CoPolarisation;
  /** The axis of Ludwig's third definition, by default +z. */
  polarAxis?: Direction;
  /** The two that are shown at first, through the peak. */
  cuts: [Cut, Cut];
  /** The standard deviations of E_θ and E_φ, at the scale of the values. */
  uncertainty?: Sphere;
  /** The RMS error of the field, at the same scale. */
  error?: number;
  /** Half the interval of that scale itself, in dB. */
  scaleDb?: number;
  /** Of levels with no phase between them: the one pair of components that is known, or none but the total. */
  held?: CoPolarisation[];
  /** Directions beyond this θ, in degrees, were not measured. */
  thetaMax?: number;
  /** A transform can be trusted only within this. */
  valid?: Cone;
  /** Its beam is too narrow for its grid, so nothing can be drawn between the points. */
  narrow?: boolean;
  /** What its data could hide. */
  unseen?: Unseen;
  /** It stands over a floor, and ends at θ = 90°. */
  floor?: boolean;
}

/**
 * A field over the whole sphere: Re E_θ, Im E_θ, Re E_φ, Im E_φ, scaled so that |E|² is the quantity shown. It is NaN
 * where it has no value.
 */
export interface Pattern extends Sphere, PatternFacts {
  /** On the same grid and at the same scale. */
  reference?: ReferenceFacts & { values: Float32Array };
}

export interface ReferenceFacts {
  /** Turns it into its own directivity, if it has one. */
  offsetDb?: number;
  /** It or the pattern has no phase, so the difference is of their amplitudes. */
  levelsOnly?: boolean;
  /** Only its total can be set beside the pattern's. */
  totalOnly?: boolean;
}

/** The components that have plots of their own. */
export function componentsOf({ held, reference }: Pattern): (0 | 1 | "total")[] {
  return held?.length === 0 ? ["total"] : reference?.totalOnly ? ["total", 0, 1] : [0, 1];
}

/** The greatest θ that is drawn, in degrees. */
export function horizonOf({ floor }: Pick<PatternFacts, "floor">): number {
  return floor ? 90 : 180;
}

/** A plot's title, with the pattern's frequency and port if it needs them. */
export function titled(title: string, { label }: Pick<PatternFacts, "label">): string {
  return label ? `${title} · ${label}` : title;
}

/** The step of the pattern's grid in an angle, in degrees. */
export function stepOf({ rows, columns }: Omit<Sphere, "values">, angle: Cut["fixed"]): number {
  return angle === "θ" ? 180 / (rows - 1) : 360 / columns;
}

/** The pairs of components that a reader can choose from, starting with that of the co-polarisation. */
export function componentChoices({ coPolarisation: own, polarAxis, held }: PatternFacts): [CoPolarisation, string][] {
  const angles = new Set([...typeof own === "number" ? [own] : [], 0, 90]);
  const choices: [CoPolarisation, string][] = [
    ...own === "dipole" || own === "loop" ? [[own, `Co- and cross-polar of a ${own}`] as [CoPolarisation, string]] : [],
    [own === "phi" ? own : "theta", "θ and φ"],
    ...[...angles].map((angle): [number, string] => [angle, polarisationName(angle, polarAxis)]),
    [own === "lhcp" ? own : "rhcp", "Circular"],
  ];
  if (held) return held.length > 0 ? choices.filter(([choice]) => choice === own) : [[own, "Total"]];
  return choices.sort(([a], [b]) => Number(b === own) - Number(a === own));
}

/** The names of the two components that `polarComponents` gives. */
export function componentNames(coPolarisation: CoPolarisation, polarAxis?: Direction): [string, string] {
  if (typeof coPolarisation === "number" || coPolarisation === "dipole" || coPolarisation === "loop") {
    const definition = polarisationName(coPolarisation, polarAxis);
    return [`Co-polar (${definition})`, `Cross-polar (${definition})`];
  }
  const pair: [string, string] = /hcp/.test(coPolarisation)
    ? ["Right-hand circular", "Left-hand circular"]
    : ["θ component", "φ component"];
  return coPolarisation === "rhcp" || coPolarisation === "theta" ? pair : [pair[1], pair[0]];
}

/** The limits in dB of a plot that holds `peak` and spans `range`. */
export function levelDomain(peak: number, range: number): [number, number] {
  const top = 5 * Math.ceil((peak + 0.5) / 5);
  return [top - range, top];
}
