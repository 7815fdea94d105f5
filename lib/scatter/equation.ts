/** The platform's integral equation, as a matrix that is filled a block at a time. */
import { ETA } from "../common/constants.ts";
import type { Watch } from "../common/stages.ts";
import { dot, subtract, vectorAt } from "../common/vector.ts";
import type { Spheres } from "../geometry/clusters.ts";
import type { Platform } from "../geometry/model.ts";
import { crossesIntoGround } from "../geometry/surface.ts";
import { closedHalves } from "../integrals/closed_halves.ts";
import { type Elements, rwgElements, rwgSpheres } from "../integrals/elements.ts";
import type { Family, Term } from "../integrals/family.ts";
import type { Block } from "../integrals/integrator.ts";
import { unfoldJoint } from "../integrals/joint.ts";
import type { Medium, Space } from "../integrals/medium.ts";
import { trianglesOf } from "../integrals/near/triangles.ts";
import { Reaction } from "../integrals/reaction.ts";
import { SparseMatrix } from "../linalg/sparse.ts";

/** The electric-field equation, or that combined with the magnetic one on closed parts. */
export type Formulation = "efie" | "cfie";

/** A square matrix that is known only through its blocks, and the sphere round each unknown. The solvers see nothing else. */
export interface BlockSource extends Spheres {
  count: number;
  symmetric: boolean;
  space: Space;
  fill(blocks: Block[], watch?: Watch): Promise<void>;
  /** The matrix of directions × the tests or the sources: their far fields, without any images. */
  farFields(of: "tests" | "sources", directions: Elements): Promise<Pick<BlockSource, "fill">>;
}

/** The magnetic equation's share of CFIE. It need only damp the resonances, and with RWG tests it is the less accurate. */
const MAGNETIC_SHARE = 0.2;

/** The platform's RWG functions, each times its weight, and magnetic currents n × f times theirs. */
function combined(platform: Platform, electric: Float64Array, magnetic?: Float64Array): Family {
  const surface = unfoldJoint(platform), elements = rwgElements(surface);
  const terms: Term[] = [{ kind: "electric", elements, weights: electric, surface }];
  if (magnetic?.some((weight) => weight !== 0)) {
    const skin = unfoldJoint(closedHalves(platform));
    const { data } = skin === surface ? elements : rwgElements(skin);
    terms.push({ kind: "magnetic", elements: { kind: "rotated", data }, weights: magnetic, surface: skin });
  }
  return { count: platform.rwg.count, terms };
}

/**
 * A complex weight for each function: the mean of `value` over its two triangles, times the function's size. It is
 * halved at the floor; see `unfoldJoint`.
 */
function byFunction(
  { rwg }: Platform,
  value: (triangle: number, part: number) => number,
  sizes?: Float64Array,
): Float64Array {
  return new Float64Array(2 * rwg.count).map((_, at) => {
    const n = at >> 1, part = at & 1;
    const second = crossesIntoGround(rwg, n) ? 0 : value(rwg.triangles[2 * n + 1], part);
    return (value(rwg.triangles[2 * n], part) + second) / 2 * (sizes?.[n] ?? 1);
  });
}

/** The currents that the platform's coefficients stand for: J, and M = −Z·n × J on closed impedance surfaces. */
export function platformFamily(platform: Platform, sizes?: Float64Array): Family {
  const { impedance, closed } = platform;
  return combined(
    platform,
    byFunction(platform, (_, part) => 1 - part, sizes),
    impedance && byFunction(platform, (t, part) => -closed[t] * impedance[2 * t + part] / ETA, sizes),
  );
}

/** Calls `visit` with ∫f·g over a triangle, for each pair of functions on it. */
function overlaps(platform: Platform, visit: (triangle: number, m: number, n: number, overlap: number) => void): void {
  const { corners, centres, areas, firstHalf, owner, corner, amplitude } = trianglesOf(unfoldJoint(platform));
  areas.subarray(0, platform.closed.length).forEach((area, t) => {
    const arms = [0, 1, 2].map((i) => subtract(vectorAt(centres, t), vectorAt(corners, 3 * t + i)));
    const spread = arms.reduce((sum, arm) => sum + dot(arm, arm), 0) / 12;
    for (let a = firstHalf[t]; a < firstHalf[t + 1]; a++) {
      for (let b = firstHalf[t]; b < firstHalf[t + 1]; b++) {
        const mean = dot(arms[corner[a]], arms[corner[b]]) + spread;
        visit(t, owner[a], owner[b], amplitude[a] * amplitude[b] * mean / (4 * area));
      }
    }
  });
}

/**
 * A·x = −v, where v is the reaction of the incident field with `tests`. Tests and unknowns are scaled to unit L² norm,
 * so that a residual or a singular value means the same on every part of an uneven mesh.
 *
 * EFIE tests with the electric current f. CFIE adds the magnetic current n × f on closed parts, which tests n × H.
 */
export class Equation {
  /** The factor from each unknown to its RWG coefficient. */
  readonly sizes: Float64Array;
  readonly tests: Family;

  constructor(readonly platform: Platform, readonly formulation: Formulation) {
    const squares = new Float64Array(platform.rwg.count);
    overlaps(platform, (_, m, n, overlap) => squares[m] += m === n ? overlap : 0);
    this.sizes = squares.map((square) => 1 / Math.sqrt(square));
    this.tests = combined(
      platform,
      byFunction(platform, (t, part) => part === 0 ? 1 - this.#magneticShare(t) : 0, this.sizes),
      byFunction(platform, (t, part) => part === 0 ? this.#magneticShare(t) : 0, this.sizes),
    );
  }

  /** Does the singular pass, and returns A. */
  async matrix(medium: Medium, watch: Watch = {}): Promise<BlockSource> {
    const sources = platformFamily(this.platform, this.sizes), local = this.#localTerms();
    const reaction = await Reaction.between(medium, this.tests, sources, watch);
    return {
      count: sources.count,
      symmetric: this.tests.terms.length + sources.terms.length === 2,
      space: medium,
      ...rwgSpheres(sources.terms[0].elements),
      farFields: (of, elements) => {
        const directions: Family = { count: elements.data.length / 6, terms: [{ kind: "electric", elements }] };
        return Reaction.between({ ...medium, ground: undefined }, directions, of === "tests" ? this.tests : sources);
      },
      async fill(blocks: Block[], watch?: Watch): Promise<void> {
        await reaction.fill(blocks, watch);
        for (const { rows, cols, into } of blocks) local.writeTo(rows, cols, into, "add");
      },
    };
  }

  #magneticShare(triangle: number): number {
    return this.formulation === "cfie" ? MAGNETIC_SHARE * this.platform.closed[triangle] : 0;
  }

  /**
   * What the principal value leaves out: half of J in the magnetic equation, and the field Z·J on an impedance surface.
   * On a closed one, the jump of M's own field supplies half of that.
   */
  #localTerms(): SparseMatrix {
    const { platform, sizes } = this, { impedance, closed } = platform, entries: number[] = [];
    overlaps(platform, (t, m, n, overlap) => {
      const size = -overlap * sizes[m] * sizes[n], share = (closed[t] ? 0.5 : 1) / ETA;
      const re = this.#magneticShare(t) / 2 + share * (impedance?.[2 * t] ?? 0),
        im = share * (impedance?.[2 * t + 1] ?? 0);
      if (re !== 0 || im !== 0) entries.push(m, n, size * re, size * im);
    });
    return SparseMatrix.fromEntries(sizes.length, sizes.length, entries);
  }
}
