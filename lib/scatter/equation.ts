/**
 * The platform's integral equation, as a matrix that is filled a block at a time. With ⟨a, b⟩ the reaction of two sets
 * of currents in one region, it is
 *
 *     ⟨tests, currents⟩ in the air + Σ ⟨tests, currents⟩ in each solid − the laws of the surfaces = −⟨tests, incident⟩
 *
 * On metal that is the EFIE, on a solid's face PMCHWT, and on a sheet or a coating its transition condition.
 */
import { magnitude, minus, scaled } from "../common/complex.ts";
import { type Watch, watchStep } from "../common/stages.ts";
import { sequence, type Spheres } from "../geometry/clusters.ts";
import { indexOf } from "../geometry/medium.ts";
import { AIR } from "../geometry/regions.ts";
import { crossesIntoGround } from "../geometry/surface.ts";
import { blockOf, type Unknowns, unknownsOf } from "../geometry/unknowns.ts";
import type { Elements } from "../integrals/elements.ts";
import { type Family, memberSpheres } from "../integrals/family.ts";
import type { Block } from "../integrals/integrator.ts";
import type { Medium, Space } from "../integrals/medium.ts";
import { Reaction } from "../integrals/reaction.ts";
import { release } from "../linalg/matrix.ts";
import { SparseMatrix } from "../linalg/sparse.ts";
import { gather } from "../pattern/select.ts";
import {
  type Body,
  familyIn,
  hasTiedCurrent,
  rotatedTerms,
  sourcesInAir,
  substanceOf,
  tiedImpedances,
} from "./currents.ts";
import { skinOf } from "./magnetic_share.ts";
import { facetsIn, overlap } from "./overlaps.ts";
import { roughness } from "./roughness.ts";
import { IS_ELECTRIC, lawMatrix } from "./surface_terms.ts";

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
  /** Frees what only the other rows need. Those must not be filled again. */
  narrow(rows: Uint32Array): void;
  /** With solids, it is the sum of what far fields carry, and of what passes within the solids between their `members`. */
  split?: { outer: BlockSource; inner: BlockSource; members: Uint32Array };
}

/**
 * A function's ∫|f|² on a triangle counts for at most this times the square of its edge; a plump one has 0.24. A wire's
 * slivers would else make its rows so small that the fast solver lost them.
 */
const SLIVER = 1.1;

/** Whether the matrix of a platform is symmetric. */
export function isSymmetric({ platform }: Body, formulation: Formulation): boolean {
  return formulation === "efie" && !hasTiedCurrent(platform!);
}

/**
 * A·x = −v, where v is the reaction of the incident field with `tests`. Tests and unknowns are scaled to unit L² norm,
 * and further by any impedance that they meet, so that a residual or a singular value means the same on every part.
 *
 * Each unknown tests with its own current. CFIE adds the magnetic current n × J on closed parts, which tests n × H.
 */
export class Equation {
  readonly unknowns: Unknowns;
  /** The factor from each unknown to its coefficient. */
  readonly sizes: Float64Array;
  readonly tests: Family;
  /** The same for the tests, less the share that CFIE takes. */
  readonly #testSizes: Float64Array;
  /** For each triangle. */
  readonly #magneticShares: Float32Array;
  readonly #laws: SparseMatrix;

  constructor(readonly body: Body, readonly formulation: Formulation) {
    this.unknowns = unknownsOf(body.platform!, body.ground);
    this.#laws = lawMatrix(body);
    this.sizes = this.#squareNorms().map((square) => 1 / Math.sqrt(square));

    const { closed, rwg } = body.platform!;
    this.#magneticShares = formulation === "cfie"
      ? skinOf(body.platform!, body.ground).shares
      : new Float32Array(closed.length);
    this.#testSizes = this.sizes.map((size, n) => n < rwg.count ? size * (1 - this.#meanShare(n)) : size);

    const { count, terms } = familyIn(body, AIR, this.#testSizes);
    this.tests = { count, terms: [...terms, ...rotatedTerms(body, (t) => [this.#magneticShares[t], 0], this.sizes)] };
  }

  /** Does the singular passes, and returns A. */
  async matrix(medium: Medium, watch: Watch = {}): Promise<BlockSource> {
    const { body, sizes, tests } = this, sources = sourcesInAir(body, sizes);
    const solids = this.#solids(medium), step = (index: number): Watch => watchStep(watch, index, solids.length + 1);
    const inAir = await Reaction.between(medium, tests, sources, step(0)), inSolids: Reaction[] = [];
    for (const [i, { medium, currents }] of solids.entries()) {
      inSolids.push(await Reaction.between(medium, currents, currents, step(i + 1)));
    }

    const local = [this.#lawTerms(), this.#jumpTerms()];
    if (this.formulation === "cfie") local.push(this.#roughTerms());
    const terms = [...sources.terms, ...solids.flatMap(({ currents }) => currents.terms)];
    const outer: BlockSource = {
      count: sources.count,
      symmetric: isSymmetric(body, this.formulation),
      space: medium,
      ...memberSpheres({ count: sources.count, terms }),
      farFields: (of, elements) => {
        const directions: Family = { count: elements.data.length / 6, terms: [{ kind: "electric", elements }] };
        return Reaction.between({ ...medium, ground: undefined }, directions, of === "tests" ? tests : sources);
      },
      narrow(rows): void {
        inAir.narrow(rows);
        local.forEach((whole, i) => {
          local[i] = whole.onlyRows(rows);
          release(whole.values);
        });
      },
      async fill(blocks: Block[], watch?: Watch): Promise<void> {
        await inAir.fill(blocks, watch);
        for (const { rows, cols, into } of blocks) for (const terms of local) terms.writeTo(rows, cols, into, "add");
      },
    };
    return solids.length === 0 ? outer : withSolids(outer, inSolids);
  }

  /** The medium within each solid, and its currents. The floor is there only for one that stands on it. */
  #solids({ wavenumber, ground, ...outer }: Medium): { medium: Medium; currents: Family }[] {
    const inner = this.unknowns.carriers.filter(({ region, kind }) => region !== AIR && kind === "electric");
    return inner.map(({ region, surface: { rwg } }) => {
      const [real, imaginary] = scaled(indexOf(substanceOf(this.body, region)), wavenumber);
      const stands = sequence(rwg.count).some((n) => crossesIntoGround(rwg, n));
      const medium = { ...outer, wavenumber: real, attenuation: -imaginary, ground: stands ? ground : undefined };
      return { medium, currents: familyIn(this.body, region, this.sizes) };
    });
  }

  /** The magnetic equation's share in the test of function n: the mean over its triangles, or over the closed ones. */
  #meanShare(n: number, over: "both" | "closed" = "both"): number {
    const { rwg, closed } = this.body.platform!, first = rwg.triangles[2 * n], second = rwg.triangles[2 * n + 1];
    const sum = this.#magneticShares[first] + this.#magneticShares[second];
    return sum && sum / (over === "both" ? 2 : closed[first] + closed[second]);
  }

  #squareNorms(): Float64Array {
    const { unknowns } = this, squares = new Float64Array(unknowns.count), { starts, rowOf, values } = this.#laws;
    for (const region of new Set(unknowns.carriers.map(({ region }) => region))) {
      for (const facet of facetsIn(unknowns, region, this.body.platform!.closed.length)) {
        for (const f of facet.shapes) {
          const edge = Math.abs(f.divergence) * facet.area, most = f.block === "J" ? SLIVER * edge ** 2 : Infinity;
          squares[f.member] += Math.min(overlap(facet, f, f), most);
        }
      }
    }
    return squares.map((square, n) => {
      for (let e = starts[n]; e < starts[n + 1]; e++) {
        if (rowOf[e] === n) square += magnitude([values[2 * e], values[2 * e + 1]]);
      }
      return square;
    });
  }

  /** The reaction of an electric test is ∫f·E/η, and that of a magnetic one −∫f·H. */
  #lawTerms(): SparseMatrix {
    const signOf = (m: number): number => IS_ELECTRIC[blockOf(this.unknowns, m)] ? -1 : 1;
    return this.#laws.scaled(asComplex(this.#testSizes.map((size, m) => signOf(m) * size)), asComplex(this.sizes));
  }

  /** Takes the mesh's own roughness out of the magnetic equation's J/2. */
  #roughTerms(): SparseMatrix {
    const { body: { platform }, sizes } = this;
    const ofTests = sizes.subarray(0, platform!.rwg.count).map((size, m) => size * this.#meanShare(m, "closed") / 2);
    return roughness(platform!, sizes.length).scaled(asComplex(ofTests), asComplex(sizes));
  }

  /**
   * What the principal value leaves out on a closed skin: half of J in the magnetic equation, and half of the field Z·J
   * where M is tied to J.
   */
  #jumpTerms(): SparseMatrix {
    const { unknowns, sizes, body } = this, impedanceAt = tiedImpedances(body), entries: number[] = [];
    const { closed } = body.platform!;
    for (const facet of isSymmetric(body, this.formulation) ? [] : facetsIn(unknowns, AIR, closed.length)) {
      if (!closed[facet.triangle]) continue;

      const electric = facet.shapes.filter(({ block }) => IS_ELECTRIC[block]);
      for (const f of electric.filter(({ block }) => block === "J")) {
        const jump = scaled(minus(impedanceAt(facet.triangle), [this.#meanShare(f.member, "closed"), 0]), 1 / 2);
        for (const g of electric) {
          entries.push(f.member, g.member, ...scaled(jump, overlap(facet, f, g) * sizes[f.member] * sizes[g.member]));
        }
      }
    }
    return SparseMatrix.fromEntries(sizes.length, sizes.length, entries);
  }
}

function asComplex(reals: Float64Array): Float64Array {
  return new Float64Array(2 * reals.length).map((_, at) => at & 1 ? 0 : reals[at >> 1]);
}

/** The sum of a matrix and the reactions within solids. */
function withSolids(outer: BlockSource, inSolids: Reaction[]): BlockSource {
  const addInner = async (blocks: Block[], watch: Watch = {}): Promise<void> => {
    for (const [i, reaction] of inSolids.entries()) await reaction.add(blocks, watchStep(watch, i, inSolids.length));
  };
  const { count } = outer, { radii } = memberSpheres({ count, terms: inSolids.flatMap(({ tests }) => tests.terms) });
  const members = sequence(count).filter((n) => radii[n] > 0);

  const inner: BlockSource = {
    ...outer,
    count: members.length,
    centres: gather(outer.centres, members, 3),
    radii: gather(outer.radii, members, 1),
    fill(blocks, watch): Promise<void> {
      const whole = (some: Uint32Array): Uint32Array => some.map((i) => members[i]);
      return addInner(
        blocks.map(({ rows, cols, into }) => ({ rows: whole(rows), cols: whole(cols), into: into.clear() })),
        watch,
      );
    },
  };
  return {
    ...outer,
    split: { outer, inner, members },
    async fill(blocks, watch = {}): Promise<void> {
      await outer.fill(blocks, watchStep(watch, 0, 2));
      await addInner(blocks, watchStep(watch, 1, 2));
    },
  };
}
