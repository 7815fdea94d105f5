/** The parts of which a fit explains its readings. */
import type { Basis } from "../basis/basis.ts";
import type { Block } from "../inference/prior.ts";
import { Matrix } from "../linalg/matrix.ts";
import type { Field } from "../pattern/field.ts";
import { gather } from "../pattern/select.ts";
import type { Modes } from "../waves/modes.ts";
import type { View } from "./view.ts";

/** Currents, one a column, in the model's frame. */
export interface Currents {
  /** Coefficients of the box functions. */
  box: Matrix;
  /** Coefficients of the basis's platform currents. */
  platform: Matrix;
  dipoles?: Dipoles;
}

/** x, y, z of each site, and the moments of its six free dipoles. */
export interface Dipoles {
  positions: Float64Array;
  moments: Matrix;
}

/** Real radiation, which is part of the far field. */
export interface SourceTerm extends Pick<Block, "sizes" | "dispersion"> {
  kind: "source";
  name: "antenna" | "core" | "isolated" | "skin" | "surroundings" | "strays";
  /** The readings of a unit of each coefficient. */
  columnsAt(view: View): Promise<Matrix>;
  /** The currents of each column of coefficients, in single precision. */
  currentsOf(coefficients: Matrix): Promise<Partial<Currents>>;
}

/** A scan's field as it is fitted so far, by a basis or in any other way. */
export interface FittedField {
  /** Its readings at the scan. */
  readings(): Promise<Matrix>;
  waves(): Promise<Modes>;
  /** The same readings' `slopesOf`. */
  slopes(): Promise<Matrix>;
}

/** A fault of the range, which is taken out. A "gain" multiplies the readings by exp(columns·z); the others add. */
export interface FaultTerm extends Pick<Block, "sizes" | "dispersion" | "owners"> {
  kind: "gain" | "added";
  name: string;
  /** A part of the platform that is out of place can pass for it. */
  mimicked?: boolean;
  /** What it adds to the `fitted` readings beyond its linear `effect`. */
  secondOrder?(effect: Matrix, fitted: Matrix): Matrix;
  /** A new matrix each time. `samples` must have their times. */
  columnsAt(samples: Field, field: FittedField): Promise<Matrix>;
}

export type Term = SourceTerm | FaultTerm;

/** A term at the readings of a scan, with its variances. */
export interface Component<T extends Term = Term> extends Block {
  term: T;
  /** Of a gain: its logarithm for a unit of each coefficient. The columns are these times the fitted readings. */
  shapes?: Matrix;
}

export function isSource(component: Component): component is Component<SourceTerm> {
  return component.term.kind === "source";
}

export function isAntenna({ name }: Term): boolean {
  return name === "antenna" || name === "core" || name === "isolated";
}

/** Whether a term stands for a difference between the platform and its model. */
export function isDiscrepancy({ name }: Term): boolean {
  return name === "skin" || name === "surroundings" || name === "strays";
}

/** One group's variance may well be 10 dB above or below another's. This is that in nepers, as a `dispersion`. */
export const DISPERSION = 2.3;

/** A term whose groups have these variances, or all this one. */
export function componentOf<T extends Term>(term: T, columns: Matrix, variances: number | Float64Array): Component<T> {
  const { sizes, dispersion } = term;
  if (typeof variances === "number") variances = new Float64Array(sizes.length).fill(variances);
  return { term, columns, sizes, dispersion, variances, owners: "owners" in term ? term.owners : undefined };
}

/** The free dipoles of some of the sites. */
export function dipolesAt({ positions, moments }: Dipoles, sites: number[]): Dipoles {
  const rows = sites.flatMap((site) => [0, 1, 2, 3, 4, 5].map((n) => 6 * site + n));
  return { positions: gather(positions, sites, 3), moments: moments.selectRows(rows) };
}

/** The currents of several terms together, for each of the `count` columns of their coefficients. */
export async function sumOfCurrents(basis: Basis, parts: [SourceTerm, Matrix][]): Promise<Currents> {
  const count = parts[0][1].cols;
  const box = Matrix.zeros(basis.excitation.cols, count);
  const platform = Matrix.zeros(basis.excitation.rows, count);
  const free: Dipoles[] = [];
  for (const [term, coefficients] of parts) {
    const currents = await term.currentsOf(coefficients.copy("single"));
    if (currents.box) box.add(currents.box);
    if (currents.platform) platform.add(currents.platform);
    if (currents.dipoles) free.push(currents.dipoles);
  }
  if (free.length === 0) return { box, platform };
  const positions = Float64Array.from(free.flatMap(({ positions }) => [...positions]));
  return { box, platform, dipoles: { positions, moments: Matrix.stacked(free.map(({ moments }) => moments)) } };
}
