import { type Watch, watchStep } from "../common/stages.ts";
import { sequence } from "../geometry/clusters.ts";
import type { Surface } from "../geometry/surface.ts";
import { Matrix, release } from "../linalg/matrix.ts";
import type { SparseMatrix } from "../linalg/sparse.ts";
import { elementCount, isPoint } from "./elements.ts";
import { coupling, type Family, type Term } from "./family.ts";
import { type Remainder, remainderBetween } from "./ground/remainder.ts";
import { withImages } from "./images.ts";
import { batches, type Block, type Integrator, type Kernel, type Operator, tiles, weightOf } from "./integrator.ts";
import type { Medium } from "./medium.ts";
import { addMixed, select } from "./mixture.ts";
import { closePointCorrections } from "./near/points.ts";
import { blendInto, type Part } from "./part.ts";
import { closePattern, closeSurfaceEntries, mayBeClose } from "./near/surfaces.ts";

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
    private readonly remainder?: Remainder,
  ) {}

  /** Does the singular pass, which every block then shares. */
  static async between(medium: Medium, tests: Family, sources: Family, watch: Watch = {}): Promise<Reaction> {
    const { wavenumber, attenuation } = medium, parts: Part[] = [], passes: Pass[] = [];
    for (const test of withImages(tests, medium)) {
      for (const source of sources.terms) {
        const { operator, sign } = coupling(test, source);
        const signed = new Float64Array(2 * elementCount(test.elements))
          .map((_, at) => sign * weightOf(test.weights, at >> 1)[at & 1]);
        const weights = { tests: signed, sources: source.weights };
        const kernel = { operator, wavenumber, attenuation, tests: test.elements, sources: source.elements, weights };
        const entries = await closeEntries({ ...kernel, focus: medium.focus }, test, source, passes, watch);
        const close = entries?.scaled(weights.tests, weights.sources);
        const part = { kernel, close, tests: test.mixture, sources: source.mixture, surface: test.surface };
        if (!parts.some((earlier) => blendInto(earlier, part))) parts.push(part);
      }
    }
    for (const { entries } of passes) release(entries.values);
    return new Reaction(medium.integrator, tests, sources, parts, remainderBetween(medium, tests, sources));
  }

  /** Overwrites each block. */
  async fill(blocks: Block[], watch: Watch = {}): Promise<void> {
    const [first] = this.parts;
    if (first && !first.tests && !first.sources) {
      await fillElements(this.integrator, first, blocks, watchStep(watch, 0, this.parts.length));
      return await this.add(blocks, watch, 1);
    }

    for (const { into } of blocks) into.clear();
    await this.add(blocks, watch);
  }

  /** Adds to each block, leaving out the parts before `first`. */
  async add(blocks: Block[], watch: Watch = {}, first = 0): Promise<void> {
    for (let index = first; index < this.parts.length; index++) {
      await addPart(this.integrator, this.parts[index], blocks, watchStep(watch, index, this.parts.length));
    }
    await this.remainder?.(blocks, watch);
  }

  /** Frees the close entries of all other rows, which must not be filled again. */
  narrow(rows: Uint32Array): void {
    const whole = this.parts.flatMap(({ close }) => close ?? []);
    for (const part of this.parts) part.close = part.close?.onlyRows(select(part.tests, rows).elements);
    for (const { rowOf, values } of whole) [rowOf, values].forEach(release);
  }

  /** The whole matrix. */
  async matrix(watch: Watch = {}, into = Matrix.zeros(this.tests.count, this.sources.count)): Promise<Matrix> {
    await this.fill([{ rows: sequence(into.rows), cols: sequence(into.cols), into }], watch);
    return into;
  }
}

/** Overwrites blocks between elements. */
async function fillElements(integrator: Integrator, part: Part, blocks: Block[], watch: Watch): Promise<void> {
  await integrator.fill(part.kernel, blocks, watch);
  for (const { rows, cols, into } of blocks) {
    part.close?.writeTo(rows, cols, into, isPoint(part.kernel.tests.kind) ? "add" : "replace");
  }
}

/** Entries between elements that are held at a time. A block of loops needs many times its own. */
const SCRATCH = { entries: 8e6, rows: 2048, cols: 1024 };

/** Adds to blocks between members. */
async function addPart(integrator: Integrator, part: Part, blocks: Block[], watch: Watch): Promise<void> {
  const jobs = tiles(blocks, SCRATCH.rows, SCRATCH.cols)
    .map(({ rows, cols, into }) => ({ tests: select(part.tests, rows), sources: select(part.sources, cols), into }));
  const sizeOf = ({ tests, sources }: typeof jobs[number]): number => tests.elements.length * sources.elements.length;
  const calls = batches(jobs.filter(sizeOf), SCRATCH.entries, sizeOf);

  for (const [call, some] of calls.entries()) {
    using stack = new DisposableStack();
    const scratch = some.map(({ tests: { elements: rows }, sources: { elements: cols } }) => (
      { rows, cols, into: stack.use(Matrix.zeros(rows.length, cols.length)) }
    ));
    await fillElements(integrator, part, scratch, watchStep(watch, call, calls.length));
    some.forEach(({ tests, sources, into }, i) => {
      if (part.tests || part.sources) addMixed(into, scratch[i].into, tests, sources);
      else into.add(scratch[i].into);
    });
  }
}

/** A singular pass that has been done. Each serves all the terms on its two surfaces, either way round. */
interface Pass {
  operator: Operator;
  tests: Surface;
  rotated: boolean;
  sources: Surface;
  entries: SparseMatrix;
}

async function closeEntries(
  kernel: Kernel & Pick<Medium, "focus">,
  { surface: tests }: Term,
  source: Term,
  done: Pass[],
  watch: Watch,
): Promise<SparseMatrix | undefined> {
  const { operator } = kernel, sources = source.surface!;
  if (!tests) return kernel.tests.kind === "dipole" ? closePointCorrections(kernel, sources) : undefined;

  if (!mayBeClose(tests, sources)) return undefined;

  const between = (a: Surface, b: Surface): Pass[] => done.filter((pass) => pass.tests === a && pass.sources === b);
  const find = (a: Surface, b: Surface): SparseMatrix | undefined =>
    between(a, b).find((pass) => pass.operator === operator && !pass.rotated)?.entries;
  const integrate = async (a: Surface, rotated: boolean, b: Surface): Promise<SparseMatrix> => {
    const pattern = between(a, b)[0]?.entries ?? closePattern(a, b, kernel.focus);
    const entries = await closeSurfaceEntries(kernel, a, rotated, b, pattern, watch);
    done.push({ operator, tests: a, rotated, sources: b, entries });
    return entries;
  };

  if (kernel.tests.kind === "rotated") {
    if (kernel.sources.kind === "rwg") return await integrate(tests, true, sources);
    throw new RangeError("n × f cannot be tested with n × f, as neither has a divergence");
  }
  if (kernel.sources.kind === "rotated") return (await integrate(sources, true, tests)).transpose();
  return find(tests, sources) ?? find(sources, tests)?.transpose() ??
    await integrate(tests, false, sources);
}
