/** The integrals of a singular pass, a source triangle at a time. */
import type { Trade } from "../../linalg/crew.ts";
import type { SparseMatrix } from "../../linalg/sparse.ts";
import type { Kernel } from "../integrator.ts";
import { PairIntegrator } from "./pair.ts";
import type { Triangles } from "./triangles.ts";

/** What is integrated, and the entries that it is added to. */
export interface Pass extends Pick<Kernel, "operator" | "wavenumber" | "attenuation"> {
  test: Triangles;
  source: Triangles;
  /** The two triangles of each test function. */
  testTriangles: Uint32Array;
  /** Whether the tests are n × f. */
  rotated: boolean;
  /** Whether half is left out, for the caller to add the transpose. */
  symmetric: boolean;
  /** 1 for some triangles. Only pairs that have one of those are integrated. */
  wanted?: Record<"tests" | "sources", Uint8Array>;
  entries: Pick<SparseMatrix, "starts" | "rowOf" | "values">;
}

/** Source triangles in one task. */
const TASK = 128;

/** Where entry (row, col) of a pattern with sorted columns lies, or −1. */
export function entryAt({ starts, rowOf }: Pass["entries"], row: number, col: number): number {
  let low = starts[col], high = starts[col + 1];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (rowOf[middle] < row) low = middle + 1;
    else high = middle;
  }
  return low < starts[col + 1] && rowOf[low] === row ? low : -1;
}

/** Adds the parts of the listed source triangles to their functions' entries. */
export const integratePairs: Trade<Pass, Uint32Array> = (pass) => {
  const { test, source, testTriangles, symmetric, wanted, entries: { starts, rowOf, values } } = pass;
  const pair = new PairIntegrator(pass.operator, pass.wavenumber, test, pass.rotated, source, pass.attenuation);

  // The pairs of one source triangle are kept, nine complex numbers each, as its functions share most of them.
  const placeOf = new Int32Array(test.areas.length), placedFor = new Int32Array(test.areas.length).fill(-1);
  let kept = new Float64Array(18 * 128), filled = 0;
  const placed = (t: number, s: number): number => {
    if (placedFor[t] === s) return placeOf[t];
    placedFor[t] = s;
    // Of a symmetric pair only one order is integrated: the one whose outer rule falls on the smaller triangle.
    const isMirrored = symmetric && (test.radii[t] - test.radii[s] || t - s) > 0;
    if (isMirrored || (wanted && wanted.tests[t] + wanted.sources[s] === 0) || !pair.integrate(t, s)) {
      return placeOf[t] = -1;
    }
    if (filled === kept.length) kept = new Float64Array(kept.buffer.transfer(2 * kept.byteLength));
    for (let i = 0; i < 18; i++) kept[filled + i] = pair.values[i] * (symmetric && t === s ? 0.5 : 1);
    return placeOf[t] = (filled += 18) - 18;
  };

  const addSource = (s: number): void => {
    filled = 0;
    for (let b = source.firstHalf[s]; b < source.firstHalf[s + 1]; b++) {
      for (let e = starts[source.owner[b]], end = starts[source.owner[b] + 1]; e < end; e++) {
        for (let side = 2 * rowOf[e]; side < 2 * rowOf[e] + 2; side++) {
          const place = placed(testTriangles[side], s), a = test.halfOf[side];
          if (place < 0) continue;
          const at = place + 6 * source.corner[b] + 2 * test.corner[a],
            factor = test.amplitude[a] * source.amplitude[b];
          values[2 * e] += factor * kept[at];
          values[2 * e + 1] += factor * kept[at + 1];
        }
      }
    }
  };
  return (sources) =>
    Array.from(
      { length: Math.ceil(sources.length / TASK) },
      (_, task) => () => sources.subarray(task * TASK, (task + 1) * TASK).forEach(addSource),
    );
};
