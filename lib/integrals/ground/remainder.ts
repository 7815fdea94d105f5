/**
 * What a real ground adds to a reaction, beyond the images of `withImages`. Those hold all of a far field, and the part
 * of a near field that is strongly singular. The rest is smooth, so it is summed over points, from a table.
 */
import { setImmediate } from "node:timers/promises";
import type { Watch } from "../../common/stages.ts";
import { sequence } from "../../geometry/clusters.ts";
import { Matrix } from "../../linalg/matrix.ts";
import type { Family } from "../family.ts";
import type { Block } from "../integrator.ts";
import type { Space } from "../medium.ts";
import type { Current } from "../radiation.ts";
import { type Cloud, cloudsOf, type Gathered, gathered, summed } from "./cloud.ts";
import { soilOf } from "./fresnel.ts";
import { type GroundTable, groundTable, PARTS } from "./table.ts";

/** Adds to each block. */
export type Remainder = (blocks: Block[], watch?: Watch) => Promise<void>;

/** Pairs of places between two chances to stop. */
const PAIRS_PER_TURN = 1e6;

/** The remainder between two families, if they have one. */
export function remainderBetween(space: Space, tests: Family, sources: Family): Remainder | undefined {
  if (!hasRemainder(space, tests)) return undefined;
  const isCoarse = liesOnSurface(tests) && liesOnSurface(sources);
  return remainderOf(space, cloudsOf(tests, isCoarse), cloudsOf(sources, isCoarse));
}

/** Adds to each test's complex reaction with the sum of some currents. */
export async function addRemainder(
  space: Space,
  tests: Family,
  currents: Current[],
  readings: Float64Array,
  watch: Watch,
): Promise<void> {
  if (!hasRemainder(space, tests)) return;
  const isCoarse = liesOnSurface(tests);
  const sources = currents.flatMap(({ family, coefficients }) =>
    cloudsOf(family, isCoarse).map((cloud) => summed(cloud, coefficients))
  );
  const block = { rows: sequence(tests.count), cols: sequence(1), into: Matrix.vector(readings) };
  await remainderOf(space, cloudsOf(tests, isCoarse), sources)([block], watch);
}

/** Adds to each test's reactions with six unit dipoles at each site: electric x, y, z, and then magnetic. */
export async function addDipoleRemainder(
  space: Space,
  tests: Family,
  sites: Float64Array,
  into: Matrix,
  watch: Watch,
): Promise<void> {
  if (!hasRemainder(space, tests)) return;
  const sources = (["electric", "magnetic"] as const).map((kind, half): Cloud => ({
    kind,
    places: sites,
    starts: sequence(into.cols + 1).map((j) => 3 * Math.floor(j / 6) + Math.max(0, Math.min(3, j % 6 - 3 * half))),
    placeOf: sequence(sites.length).map((dipole) => dipole / 3),
    moments: new Float64Array(6 * sites.length).map((_, at) => Number(at % 6 === Math.floor(at / 6) % 3)),
  }));
  const block = { rows: sequence(into.rows), cols: sequence(into.cols), into };
  await remainderOf(space, cloudsOf(tests, false), sources)([block], watch);
}

function hasRemainder(space: Space, { terms }: Family): boolean {
  return soilOf(space) !== undefined && terms.some(({ elements }) => elements.kind !== "direction");
}

function liesOnSurface({ terms }: Family): boolean {
  return terms.every(({ surface }) => surface);
}

function remainderOf(space: Space, tests: Cloud[], sources: Cloud[]): Remainder {
  const soil = soilOf(space)!;
  let pairs = 0;
  return async (blocks, { signal } = {}) => {
    for (const { rows, cols, into } of blocks) {
      const taken = new Float64Array(6 * rows.length), all = sources.map((source) => gathered(source, cols));
      for (const test of tests) {
        const receivers = gathered(test, rows);
        for (const [i, emitters] of all.entries()) {
          const table = groundTable(soil, test.kind, sources[i].kind);
          for (let place = 0; place < emitters.places.length / 3; place++) {
            takeFrom(space, table, receivers, emitters.places.subarray(3 * place), taken.fill(0));
            addColumns(taken, emitters, place, space.wavenumber ** 2, into);

            if ((pairs += receivers.owners.length) < PAIRS_PER_TURN) continue;
            pairs = 0;
            await setImmediate();
            signal?.throwIfAborted();
          }
        }
      }
    }
  };
}

const parts = new Float64Array(PARTS);

/** Adds each test's reaction with unit sources along x, y and z at a place: their real parts, then their imaginary. */
function takeFrom(space: Space, table: GroundTable, tests: Gathered, from: Float64Array, taken: Float64Array): void {
  const { places, starts, owners, moments } = tests, k = space.wavenumber, { isAlike } = table;
  const x0 = from[0], y0 = from[1], lift = from[2] - 2 * space.ground!.z;
  for (let place = 0; place + 1 < starts.length; place++) {
    const x = places[3 * place] - x0, y = places[3 * place + 1] - y0, rho = Math.sqrt(x * x + y * y);
    table.at(k * rho, Math.max(1e-9, k * (places[3 * place + 2] + lift)), parts);
    const cos = rho ? x / rho : 1, sin = rho ? y / rho : 0;
    const aRe = parts[0], aIm = parts[1], bRe = parts[2], bIm = parts[3];
    const cRe = parts[4], cIm = parts[5], dRe = parts[6], dIm = parts[7];

    for (let i = starts[place]; i < starts[place + 1]; i++) {
      // The moment is (p, q, z) in the table's frame, and it takes (u, v, w) there.
      const at = 6 * i, zRe = moments[at + 2], zIm = moments[at + 5];
      const pRe = cos * moments[at] + sin * moments[at + 1], pIm = cos * moments[at + 3] + sin * moments[at + 4];
      const qRe = cos * moments[at + 1] - sin * moments[at], qIm = cos * moments[at + 4] - sin * moments[at + 3];
      let uRe, uIm, vRe, vIm, wRe, wIm;
      if (isAlike) {
        uRe = pRe * aRe - pIm * aIm - zRe * dRe + zIm * dIm, uIm = pRe * aIm + pIm * aRe - zRe * dIm - zIm * dRe;
        vRe = qRe * bRe - qIm * bIm, vIm = qRe * bIm + qIm * bRe;
        wRe = zRe * cRe - zIm * cIm + pRe * dRe - pIm * dIm, wIm = zRe * cIm + zIm * cRe + pRe * dIm + pIm * dRe;
      } else {
        uRe = qRe * bRe - qIm * bIm, uIm = qRe * bIm + qIm * bRe;
        vRe = pRe * aRe - pIm * aIm + zRe * dRe - zIm * dIm, vIm = pRe * aIm + pIm * aRe + zRe * dIm + zIm * dRe;
        wRe = qRe * cRe - qIm * cIm, wIm = qRe * cIm + qIm * cRe;
      }

      const to = 6 * owners[i];
      taken[to] += cos * uRe - sin * vRe, taken[to + 1] += sin * uRe + cos * vRe, taken[to + 2] += wRe;
      taken[to + 3] += cos * uIm - sin * vIm, taken[to + 4] += sin * uIm + cos * vIm, taken[to + 5] += wIm;
    }
  }
}

/** Adds to its member's column what each test takes of each dipole at a place. */
function addColumns(taken: Float64Array, sources: Gathered, place: number, factor: number, into: Matrix): void {
  const { starts, owners, moments } = sources, out = into.data;
  for (let i = starts[place]; i < starts[place + 1]; i++) {
    const a = factor * moments[6 * i], b = factor * moments[6 * i + 1], c = factor * moments[6 * i + 2];
    const d = factor * moments[6 * i + 3], e = factor * moments[6 * i + 4], f = factor * moments[6 * i + 5];
    for (let at = 0, to = into.index(0, owners[i]); at < taken.length; at += 6, to += 2) {
      const x = taken[at],
        y = taken[at + 1],
        z = taken[at + 2],
        u = taken[at + 3],
        v = taken[at + 4],
        w = taken[at + 5];
      out[to] += x * a + y * b + z * c - u * d - v * e - w * f;
      out[to + 1] += x * d + y * e + z * f + u * a + v * b + w * c;
    }
  }
}
