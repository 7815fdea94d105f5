import { type Watch, watchStep } from "../common/stages.ts";
import { sequence } from "../geometry/clusters.ts";
import { Matrix } from "../linalg/matrix.ts";
import type { SparseMatrix } from "../linalg/sparse.ts";
import { coupling, type Family, type Term } from "./family.ts";
import type { Block, Integrator, Kernel } from "./integrator.ts";
import { closePointCorrections } from "./near/points.ts";
import { closeSurfaceEntries } from "./near/surfaces.ts";

/** An integrator at one wavenumber, in rad/m. */
export interface Medium {
  integrator: Integrator;
  wavenumber: number;
}

/** One test term against one source term. */
interface Part {
  test: Term;
  source: Term;
  kernel: Kernel;
  sign: number;
  close?: SparseMatrix;
}

/**
 * The matrix of reactions ∫(J·E − M·H)/η: the field of each source, tested with each test. Where the two lie on one
 * surface it is the principal value. The sources lie on a surface.
 */
export class Reaction {
  private constructor(
    readonly integrator: Integrator,
    readonly tests: Family,
    readonly sources: Family,
    private readonly parts: Part[],
  ) {}

  /** Does the singular pass, which every block then shares. */
  static async between(medium: Medium, tests: Family, sources: Family, watch: Watch = {}): Promise<Reaction> {
    const parts: Part[] = [];
    for (const test of tests.terms) {
      for (const source of sources.terms) {
        const { operator, sign } = coupling(test, source);
        const kernel = { operator, wavenumber: medium.wavenumber, tests: test.elements, sources: source.elements };
        parts.push({ test, source, kernel, sign, close: await closeEntries(kernel, test, source, watch) });
      }
    }
    return new Reaction(medium.integrator, tests, sources, parts);
  }

  /** Overwrites each block. */
  async fill(blocks: Block[], watch: Watch = {}): Promise<void> {
    const [first, ...others] = this.parts;
    const share = (index: number): Watch => watchStep(watch, index, this.parts.length);
    await this.#fillPart(first, blocks, share(0));
    if (others.length === 0) return;
    using stack = new DisposableStack();
    const scratch = blocks.map((block) => ({
      ...block,
      into: stack.use(Matrix.zeros(block.into.rows, block.into.cols)),
    }));
    for (const [index, part] of others.entries()) {
      await this.#fillPart(part, scratch, share(index + 1));
      blocks.forEach(({ into }, i) => into.add(scratch[i].into));
    }
  }

  /** The whole matrix. */
  async matrix(watch: Watch = {}, into = Matrix.zeros(this.tests.count, this.sources.count)): Promise<Matrix> {
    await this.fill([{ rows: sequence(into.rows), cols: sequence(into.cols), into }], watch);
    return into;
  }

  async #fillPart({ test, source, kernel, sign, close }: Part, blocks: Block[], watch: Watch): Promise<void> {
    await this.integrator.fill(kernel, blocks, watch);
    for (const block of blocks) {
      close?.writeTo(block.rows, block.cols, block.into, test.surface ? "replace" : "add");
      if (sign !== 1 || test.weights || source.weights) weigh(block, sign, test.weights, source.weights);
    }
  }
}

async function closeEntries(kernel: Kernel, test: Term, source: Term, watch: Watch): Promise<SparseMatrix | undefined> {
  const { operator, wavenumber } = kernel, rotated = kernel.tests.kind === "rotated";
  if (!test.surface) return kernel.tests.kind === "dipole" ? closePointCorrections(kernel, source.surface!) : undefined;
  if (kernel.sources.kind === "rwg") {
    return await closeSurfaceEntries(operator, wavenumber, test.surface, rotated, source.surface!, watch);
  }
  if (rotated) throw new RangeError("n × f cannot be tested with n × f, as neither has a divergence");
  return (await closeSurfaceEntries(operator, wavenumber, source.surface!, true, test.surface, watch)).transpose();
}

/** Multiplies each entry by the sign, and by the complex weights of its row and its column. */
function weigh({ rows, cols, into }: Block, sign: number, ofRows?: Float64Array, ofCols?: Float64Array): void {
  const data = into.data;
  for (let j = 0; j < cols.length; j++) {
    const colRe = sign * (ofCols?.[2 * cols[j]] ?? 1), colIm = sign * (ofCols?.[2 * cols[j] + 1] ?? 0);
    for (let i = 0, at = into.index(0, j); i < rows.length; i++, at += 2) {
      const re = data[at] * colRe - data[at + 1] * colIm, im = data[at] * colIm + data[at + 1] * colRe;
      const rowRe = ofRows ? ofRows[2 * rows[i]] : 1, rowIm = ofRows ? ofRows[2 * rows[i] + 1] : 0;
      data[at] = re * rowRe - im * rowIm;
      data[at + 1] = re * rowIm + im * rowRe;
    }
  }
}
