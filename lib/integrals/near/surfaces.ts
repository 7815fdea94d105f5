/** The singular pass between two surfaces, which may be the same one. */
import { type Watch, watchStep } from "../../common/stages.ts";
import { vectorAt } from "../../common/vector.ts";
import { bisect, overlapping, sequence } from "../../geometry/clusters.ts";
import { sideLength } from "../../geometry/edges.ts";
import { boundsOf } from "../../geometry/mesh.ts";
import type { Surface } from "../../geometry/surface.ts";
import { CrewJob, roundsOf } from "../../linalg/crew.ts";
import { SparseMatrix } from "../../linalg/sparse.ts";
import type { Kernel } from "../integrator.ts";
import type { Medium } from "../medium.ts";
import { CLOSE } from "./pair.ts";
import { entryAt, integratePairs, type Pass } from "./pass.ts";
import { trianglesOf } from "./triangles.ts";

/** A pass with fewer entries than this is done before a crew could start. */
const WORTH_A_CREW = 2e5;

/** The functions that are close, on two surfaces. It serves every operator between them. */
export type Pattern = Pick<SparseMatrix, "starts" | "rowOf">;

/** A surface's bounds, widened by as far as its triangles can be close to others. */
function reachOf({ mesh }: Surface): { low: number[]; high: number[] } {
  const { min, max } = boundsOf(mesh.vertices);
  let longest = 0;
  for (let side = 0; side < mesh.triangles.length; side++) longest = Math.max(longest, sideLength(mesh, side));
  // No corner is farther from a centroid than two thirds of the longest side.
  const reach = CLOSE * 2 / 3 * longest;
  return { low: min.map((x) => x - reach), high: max.map((x) => x + reach) };
}

/** False if two surfaces are too far apart for a singular pass, as a platform and its image often are. */
export function mayBeClose(tests: Surface, sources: Surface): boolean {
  if (tests === sources) return true;
  const [a, b] = [tests, sources].map(reachOf);
  return a.low.every((low, axis) => low <= b.high[axis] && b.low[axis] <= a.high[axis]);
}

/** For each source function, in rising order, the test functions with a triangle close to one of its own. */
export function closePattern(tests: Surface, sources: Surface, focus: Medium["focus"]): Pattern {
  const test = trianglesOf(tests),
    source = trianglesOf(sources),
    onTests = focus?.(tests),
    onSources = focus?.(sources);
  const reach = { centres: test.centres, radii: test.radii.map((radius) => CLOSE * radius) }, tree = bisect(reach, 16);
  const neighbours = Array.from(
    source.radii,
    (radius, s) => overlapping(tree, reach, vectorAt(source.centres, s), CLOSE * radius),
  );

  const starts = new Uint32Array(sources.rwg.count + 1), seen = new Int32Array(tests.rwg.count).fill(-1);
  const rows: number[] = [];
  for (let n = 0; n < sources.rwg.count; n++) {
    for (let side = 2 * n; side < 2 * n + 2; side++) {
      const s = sources.rwg.triangles[side];
      for (const t of neighbours[s]) {
        if (focus && onTests![t] + onSources![s] === 0) continue;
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
  return { starts, rowOf };
}

/**
 * The whole of each entry of a pattern, in double precision. They replace the regular entries, so no large terms cancel.
 * With `rotated`, the tests are n × f.
 */
export async function closeSurfaceEntries(
  kernel: Pick<Kernel, "operator" | "wavenumber" | "attenuation"> & Pick<Medium, "focus">,
  tests: Surface,
  rotated: boolean,
  sources: Surface,
  { starts, rowOf }: Pattern,
  watch: Watch,
): Promise<SparseMatrix> {
  const { operator, wavenumber, attenuation, focus } = kernel, source = trianglesOf(sources);
  const entries = new SparseMatrix(tests.rwg.count, starts, rowOf), symmetric = tests === sources && !rotated;
  const pass: Pass = {
    ...{ operator, wavenumber, attenuation, rotated, symmetric, entries, source },
    test: trianglesOf(tests),
    testTriangles: tests.rwg.triangles,
    wanted: focus && { tests: focus(tests), sources: focus(sources) },
  };

  if (rowOf.length < WORTH_A_CREW) {
    for (const task of integratePairs(pass)(sequence(source.areas.length))) task();
  } else {
    // A source triangle writes to the columns of its functions.
    const { firstHalf, owner, areas } = source;
    const rounds = roundsOf(areas.length, entries.cols, (s) => [owner.subarray(firstHalf[s], firstHalf[s + 1])]);
    using job = new CrewJob<Pass, Uint32Array>(new URL("./pass_worker.ts", import.meta.url), "integratePairs", pass);
    for (const [i, round] of rounds.entries()) await job.run(round, watchStep(watch, i, rounds.length));
  }
  if (symmetric) addTranspose(entries);
  return entries;
}

function addTranspose(entries: SparseMatrix): void {
  const { starts, rowOf, values } = entries;
  for (let col = 0; col < entries.cols; col++) {
    for (let e = starts[col]; e < starts[col + 1] && rowOf[e] <= col; e++) {
      const mirror = entryAt(entries, col, rowOf[e]);
      values[2 * mirror] = values[2 * e] += values[2 * mirror];
      values[2 * mirror + 1] = values[2 * e + 1] += values[2 * mirror + 1];
    }
  }
}
