import { type CoPolarisation, polarisationName } from "../../lib/pattern/polarisation.ts";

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

/** A field over the whole sphere: Re E_θ, Im E_θ, Re E_φ, Im E_φ, scaled so that |E|² is the quantity shown. */
export interface Pattern extends Sphere {
  /** Of its trace, such as "Reconstruction". */
  name: string;
  quantity: "Directivity" | "Realised gain" | "Level";
  unit: "dBi" | "dB V/m";
  /** The highest total level. */
  peak: number;
  coPolarisation: CoPolarisation;
  /** The two that are shown at first, through the peak. */
  cuts: [Cut, Cut];
  /** On the same grid and at the same scale, with NaN where it has no value. `offsetDb` turns it into its own directivity. */
  reference?: { values: Float32Array; offsetDb: number };
  /** The standard deviations of E_θ and E_φ, at the same scale. */
  uncertainty?: Sphere;
  /** Directions beyond this θ, in degrees, were not measured. */
  thetaMax?: number;
}

/** The step of the pattern's grid in an angle, in degrees. */
export function stepOf({ rows, columns }: Sphere, angle: Cut["fixed"]): number {
  return angle === "θ" ? 180 / (rows - 1) : 360 / columns;
}

/** The pairs of components that a reader can choose from, starting with that of the co-polarisation. */
export function componentChoices(own: CoPolarisation): [CoPolarisation, string][] {
  const linear = typeof own === "number" ? own : 0;
  const choices: [CoPolarisation, string][] = [
    [own === "phi" ? own : "theta", "θ and φ"],
    [linear, polarisationName(linear)],
    [own === "lhcp" ? own : "rhcp", "Circular"],
  ];
  if (typeof own !== "number") choices.splice(2, 0, [90, polarisationName(90)]);
  return choices.sort(([a], [b]) => Number(b === own) - Number(a === own));
}

/** The names of the two components that `polarComponents` gives. */
export function componentNames(coPolarisation: CoPolarisation): [string, string] {
  if (typeof coPolarisation === "number") return ["Co-polar", "Cross-polar"];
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
