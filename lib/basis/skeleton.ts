/**
 * A mesh has several times more functions than fields that reach a distant point. A few functions of each patch, its
 * skeleton, can stand for the rest (Cheng, Gimbutas, Martinsson and Rokhlin, 2005). They are chosen by the far field,
 * which fixes the whole field beyond the reach of the patch's evanescent waves.
 */
import { dot, norm, subtract, vectorAt } from "../common/vector.ts";
import { bisect, type Cluster, join, leavesOf, sequence, type Spheres } from "../geometry/clusters.ts";
import { type Family, memberSpheres } from "../integrals/family.ts";
import { batches, inLanes } from "../integrals/integrator.ts";
import type { Medium } from "../integrals/medium.ts";
import { Reaction } from "../integrals/reaction.ts";
import { receiverFamily } from "../integrals/receivers.ts";
import { interpolateColumns } from "../linalg/compress.ts";
import { Matrix } from "../linalg/matrix.ts";
import { multiply } from "../linalg/multiply.ts";
import { evenDirections } from "../pattern/directions.ts";
import { gather } from "../pattern/select.ts";

/** Columns of currents on some members of a family. */
export interface CurrentSet {
  members: Uint32Array;
  /** Members × currents. */
  coefficients: Matrix;
}

/** Seen from far enough, a patch's `kept` currents stand for those on all its members. */
interface Patch extends Cluster {
  kept: CurrentSet;
}

/** Of the field of a patch's strongest function. */
const TOLERANCE = 2e-4;
const PATCH_SIZE = 2800;
/** Each function costs as the square of its piece's size, so small pieces of a patch are thinned first. */
const ROUNDS = [{ size: 200, directions: 80 }, { size: 400, directions: 180 }, { size: 800, directions: 400 }];
/** A rank above this share of the readings shows that they were too few to find it, and the piece is kept whole. */
const MOST_RANK = 0.6;
/** In wavelengths: how far those waves reach. */
const EVANESCENT = 1;
/** So many members are read at a time. */
const SET_SIZE = 8192;

/** Columns of currents on a family, for reading at very many points. */
export class Skeleton {
  private constructor(
    readonly family: Family,
    private readonly coefficients: Matrix,
    private readonly spheres: Spheres,
    private readonly patches: Patch[],
    /** In metres. */
    private readonly reach: number,
  ) {}

  static async of(
    { integrator, wavenumber }: Medium,
    family: Family,
    coefficients: Matrix,
    signal?: AbortSignal,
  ): Promise<Skeleton> {
    const rounds: { size: number; reaction: Reaction }[] = [];
    for (const { size, directions } of ROUNDS) {
      const receivers = receiverFamily(evenDirections(directions), wavenumber);
      rounds.push({ size, reaction: await Reaction.between({ integrator, wavenumber }, receivers, family) });
    }

    const spheres = memberSpheres(family);
    const clusters = leavesOf(bisect(spheres, PATCH_SIZE)), patches: Patch[] = [];
    await inLanes([...clusters.entries()], 2, { signal }, async ([i, cluster]) => {
      let kept = { members: cluster.members, coefficients: coefficients.selectRows(cluster.members) };
      for (const { size, reaction } of rounds) kept = await thinned(kept, spheres, size, reaction);
      patches[i] = { ...cluster, kept };
    });
    return new Skeleton(family, coefficients, spheres, patches, EVANESCENT * 2 * Math.PI / wavenumber);
  }

  /** Sets whose sum has the currents' field at these receivers. Each lasts until the next is asked for. */
  *setsFor(receivers: Family): Generator<CurrentSet> {
    const chosen = this.patches.map((patch): { members: Uint32Array; coefficients?: Matrix } =>
      this.#reaches(patch, receivers) ? { members: patch.members } : patch.kept
    );
    for (const some of batches(chosen, SET_SIZE, ({ members }) => members.length)) {
      using coefficients = Matrix.stacked(
        some.map((part) => part.coefficients ?? this.coefficients.selectRows(part.members)),
      );
      yield { members: join(some.map(({ members }) => members)), coefficients };
    }
  }

  /** Whether a receiver is within reach of the plane that bounds the patch on its side. */
  #reaches({ centre, radius, kept }: Patch, receivers: Family): boolean {
    for (const { elements: { kind, data } } of receivers.terms) {
      for (let at = 0; kind === "dipole" && at < data.length / 3; at += 2) {
        const ray = subtract(vectorAt(data, at), centre), range = norm(ray);
        if (range > radius + this.reach) continue;

        const ahead = (n: number): number => dot(subtract(vectorAt(this.spheres.centres, n), centre), ray);
        if (kept.members.some((n) => ahead(n) >= range * (range - this.reach - this.spheres.radii[n]))) return true;
      }
    }
    return false;
  }
}

/** The same far fields from fewer of the members, which are found among `size` of them at a time. */
async function thinned(set: CurrentSet, spheres: Spheres, size: number, reaction: Reaction): Promise<CurrentSet> {
  using coefficients = set.coefficients;
  using readings = Matrix.zeros(reaction.tests.count, set.members.length);
  await reaction.fill([{ rows: sequence(readings.rows), cols: set.members, into: readings }]);

  const own = { centres: gather(spheres.centres, set.members, 3), radii: gather(spheres.radii, set.members, 1) };
  const parts: CurrentSet[] = [];
  for (const { members: piece } of leavesOf(bisect(own, size))) {
    using block = readings.selectColumns(piece);
    const { order, rank, weights } = await interpolateColumns(block, TOLERANCE);
    const places = order.map((i) => piece[i]);
    const kept = rank > MOST_RANK * block.rows ? places : places.subarray(0, rank);

    const into = coefficients.selectRows(kept);
    if (kept !== places) await multiply(weights, coefficients.selectRows(places.subarray(rank)), { into, beta: 1 });
    parts.push({ members: kept.map((place) => set.members[place]), coefficients: into });
  }
  return {
    members: join(parts.map(({ members }) => members)),
    coefficients: Matrix.stacked(parts.map((part) => part.coefficients)),
  };
}
