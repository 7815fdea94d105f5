import { type Watch, watchStep } from "../common/stages.ts";
import { times } from "../common/vector.ts";
import { sequence } from "../geometry/clusters.ts";
import { Matrix } from "../linalg/matrix.ts";
import type { SparseMatrix } from "../linalg/sparse.ts";
import { isPoint } from "./elements.ts";
import { coupling, type Family, type Term } from "./family.ts";
import { withImages } from "./images.ts";
import { type Block, type Integrator, type Kernel, weightOf } from "./integrator.ts";
import type { Medium } from "./medium.ts";
import { closePointCorrections } from "./near/points.ts";
import { closeSurfaceEntries } from "./near/surfaces.ts";

/** One test term against one source term. */
interface Part {
  kernel: Kernel;
  /** The entries that are too close for the regular rule, with their weights. */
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
    for (const test of withImages(tests, medium)) {
      for (const source of sources.terms) {
        const { operator, sign } = coupling(test, source);
        const signed = new Float64Array(2 * tests.count).map((_, at) => sign * weightOf(test.weights, at >> 1)[at & 1]);
        const weights = { tests: signed, sources: source.weights }, { wavenumber } = medium;
        const kernel = { operator, wavenumber, tests: test.elements, sources: source.elements, weights };
        const entries = await closeEntries(kernel, test, source, watch);
        const close = entries?.scaled((row, col) =>
          times(weightOf(weights.tests, row), weightOf(weights.sources, col))
        );
        parts.push({ kernel, close });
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

  async #fillPart({ kernel, close }: Part, blocks: Block[], watch: Watch): Promise<void> {
    await this.integrator.fill(kernel, blocks, watch);
    for (const { rows, cols, into } of blocks) {
      close?.writeTo(rows, cols, into, isPoint(kernel.tests.kind) ? "add" : "replace");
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
