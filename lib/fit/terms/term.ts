/** The parts of which a fit explains its readings. A new cause of error is one more term. */
import type { Basis } from "../../basis/basis.ts";
import type { Block } from "../../inference/prior.ts";
import { Matrix } from "../../linalg/matrix.ts";
import type { Field } from "../../pattern/field.ts";
import type { Modes } from "../../waves/modes.ts";
import type { Corrections } from "../result.ts";
import type { View } from "../view.ts";

/** Currents, one a column, in the model's frame. */
export interface Currents {
  /** Coefficients of the box functions. */
  box: Matrix;
  /** Coefficients of the basis's platform currents. */
  platform: Matrix;
  /** x, y, z of each site, and the moments of its six free dipoles. */
  dipoles?: { positions: Float64Array; moments: Matrix };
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

/** A fault of the range, which is taken out. A "gain" multiplies the readings by exp(columns·z), and an "echo" adds. */
export interface FaultTerm extends Pick<Block, "sizes" | "dispersion"> {
  kind: "gain" | "echo";
  name: keyof Corrections;
  /** `waves` gives those of the sources as fitted so far. */
  columnsAt(samples: Field, waves: () => Promise<Modes>): Promise<Matrix>;
  /** What the fault is, given its coefficients and the RMS of its effect relative to the readings. */
  describe(coefficients: Matrix, share: number): Corrections;
}

export type Term = SourceTerm | FaultTerm;

/** A term at the readings of a scan, with its variances. */
export interface Component<T extends Term = Term> extends Block {
  term: T;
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

/** A term whose groups have these variances, or all this one. */
export function componentOf<T extends Term>(term: T, columns: Matrix, variances: number | Float64Array): Component<T> {
  const { sizes, dispersion } = term;
  if (typeof variances === "number") variances = new Float64Array(sizes.length).fill(variances);
  return { term, columns, sizes, dispersion, variances };
}

/** The currents of several terms together, for each of the `count` columns of their coefficients. */
export async function sumOfCurrents(basis: Basis, parts: [SourceTerm, Matrix][]): Promise<Currents> {
  const count = parts[0][1].cols;
  const box = Matrix.zeros(basis.excitation.cols, count);
  const platform = Matrix.zeros(basis.excitation.rows, count);
  const free: NonNullable<Currents["dipoles"]>[] = [];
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
