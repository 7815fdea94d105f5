/** The singular pass between two surfaces, which may be the same one. */
import { advance, type Watch } from "../../common/stages.ts";
import { setImmediate } from "node:timers/promises";
import { vectorAt } from "../../common/vector.ts";
import { bisect, overlapping } from "../../geometry/clusters.ts";
import type { Surface } from "../../geometry/surface.ts";
import { SparseMatrix } from "../../linalg/sparse.ts";
import type { Kernel } from "../integrator.ts";
import type { Medium } from "../medium.ts";
import { CLOSE, PairIntegrator } from "./pair.ts";
import { trianglesOf } from "./triangles.ts";

/** For each source function, in rising order, the test functions with a triangle close to one of its own. */
function closePattern(tests: Surface, sources: Surface, isWanted: (t: number, s: number) => boolean): SparseMatrix {
  const test = trianglesOf(tests), source = trianglesOf(sources);
  const reach = { centres: test.centres, radii: test.radii.map((radius) => CLOSE * radius) }, tree = bisect(reach, 16);
  const neighbours = Array.from(
    source.radii,
    (radius, s) => overlapping(tree, reach, vectorAt(source.centres, s), CLOSE * radius),
  );
  const starts = new Uint32Array(sources.rwg.count + 1), seen = new Int32Array(tests.rwg.count).fill(-1);
  const rows: number[] = [];
  for (let n = 0; n < sources.rwg.count; n++) {
    for (let side = 2 * n; side < 2 * n + 2; side++) {
      for (const t of neighbours[sources.rwg.triangles[side]]) {
        if (!isWanted(t, sources.rwg.triangles[side])) continue;
        for (let half = test.firstHalf[t]; half < test.firstHalf[t + 1]; half++) {
          if (seen[test.owner[half]] !== n) rows.push(test.owner[half]);
          seen[test.owner[half]] = n;
        }
      }
    }
    starts[n + 1] = rows.length;
  }
  const rowOf = Uint32Array.from(rows);
  for (let n = 0; n < sources.rwg.count; n++) rowOf.subarray(starts[n], starts[n + 1]).sort();
  return new SparseMatrix(tests.rwg.count, starts, rowOf);
}

/** Where entry (row, col) of a pattern with sorted columns lies, or −1. */
function find({ starts, rowOf }: SparseMatrix, row: number, col: number): number {
  let low = starts[col], high = starts[col + 1];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (rowOf[middle] < row) low = middle + 1;
    else high = middle;
  }
  return low < starts[col + 1] && rowOf[low] === row ? low : -1;
}

/**
 * The whole of each entry whose functions are too close for the regular rule, in double precision. They replace the
 * regular entries, so no large terms cancel. With `rotated`, the tests are n × f.
 */
export async function closeSurfaceEntries(
  kernel: Pick<Kernel, "operator" | "wavenumber" | "attenuation"> & Pick<Medium, "focus">,
  tests: Surface,
  rotated: boolean,
  sources: Surface,
  watch: Watch,
): Promise<SparseMatrix> {
  const test = trianglesOf(tests), source = trianglesOf(sources), symmetric = tests === sources && !rotated;
  const { operator, wavenumber, attenuation, focus } = kernel, onTests = focus?.(tests), onSources = focus?.(sources);
  const isWanted = (t: number, s: number): boolean => !focus || onTests![t] + onSources![s] > 0;
  const entries = closePattern(tests, sources, isWanted), { starts, rowOf, values } = entries;
  const pair = new PairIntegrator(operator, wavenumber, test, rotated, source, attenuation);
  const seen = new Int32Array(test.areas.length).fill(-1);

  const addPair = (t: number, s: number): void => {
    pair.integrate(t, s);
    for (let b = source.firstHalf[s]; b < source.firstHalf[s + 1]; b++) {
      for (let a = test.firstHalf[t]; a < test.firstHalf[t + 1]; a++) {
        const entry = find(entries, test.owner[a], source.owner[b]);
        if (entry < 0) continue;
        const at = 6 * source.corner[b] + 2 * test.corner[a];
        const factor = test.amplitude[a] * source.amplitude[b] * (symmetric && t === s ? 0.5 : 1);
        values[2 * entry] += factor * pair.values[at];
        values[2 * entry + 1] += factor * pair.values[at + 1];
      }
    }
  };
  // Of a symmetric pair only one order is integrated: the one whose outer rule falls on the smaller triangle.
  const mirrored = (t: number, s: number): boolean => symmetric && (test.radii[t] - test.radii[s] || t - s) > 0;

  for (let s = 0; s < source.areas.length; s++) {
    for (let half = source.firstHalf[s]; half < source.firstHalf[s + 1]; half++) {
      for (let e = 2 * starts[source.owner[half]]; e < 2 * starts[source.owner[half] + 1]; e++) {
        const t = tests.rwg.triangles[2 * rowOf[e >> 1] + (e & 1)];
        if (seen[t] !== s && isWanted(t, s) && !mirrored(t, s)) addPair(t, s);
        seen[t] = s;
      }
    }
    if (s % 1024 === 1023) {
      await setImmediate();
      advance(watch, s / source.areas.length);
    }
  }
  if (symmetric) addTranspose(entries);
  return entries;
}

function addTranspose(entries: SparseMatrix): void {
  const { starts, rowOf, values } = entries;
  for (let col = 0; col < entries.cols; col++) {
    for (let e = starts[col]; e < starts[col + 1] && rowOf[e] <= col; e++) {
      const mirror = find(entries, col, rowOf[e]);
      values[2 * mirror] = values[2 * e] += values[2 * mirror];
      values[2 * mirror + 1] = values[2 * e + 1] += values[2 * mirror + 1];
    }
  }
}
