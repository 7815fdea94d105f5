/** The field of known surface currents on another surface, with no matrix of all the tests × all the sources. */
import { advance, type Watch, watchStep } from "../common/stages.ts";
import { distance, vectorAt } from "../common/vector.ts";
import { sphereRound } from "../geometry/antenna.ts";
import { sequence, type Spheres } from "../geometry/clusters.ts";
import { Matrix } from "../linalg/matrix.ts";
import { multiply } from "../linalg/multiply.ts";
import { gather } from "../pattern/select.ts";
import { elementCount } from "./elements.ts";
import { coupling, type Family, memberSpheres, type Term } from "./family.ts";
import { addRemainder } from "./ground/remainder.ts";
import { withImages } from "./images.ts";
import type { Medium } from "./medium.ts";
import { toMembers } from "./mixture.ts";
import { trianglesOf } from "./near/triangles.ts";
import { type Current, pointCurrentsByKind, weighted } from "./radiation.ts";
import { Reaction } from "./reaction.ts";
import { standInFor } from "./stand_in.ts";

/** Known currents. Each column of `coefficients` is one way to drive the members of all the families, in turn. */
export interface Feed {
  families: Family[];
  coefficients: Matrix;
}

/** In wavelengths. Further from the sources than this, and than two of its own radii, a test sees them as points. */
const NEAR = 0.3;

/** With fewer tests than this, a stand-in for the sources saves no time. */
const MANY_TESTS = 10_000;

/** The currents of one column of a feed. */
export function currentsOf({ families, coefficients }: Feed, column = 0): Current[] {
  const values = coefficients.column(column);
  let at = 0;
  return families.map((family) => ({
    family,
    coefficients: Float64Array.from(values.subarray(at, at += 2 * family.count)),
  }));
}

/**
 * Overwrites `into` with the reaction of each test (a row) with each column of a feed. Both lie on surfaces. Tests near
 * the feed go through its whole matrix, and the rest take its field at their quadrature points.
 */
export async function illuminate(
  medium: Medium,
  tests: Family,
  feed: Feed,
  into = Matrix.zeros(tests.count, feed.coefficients.cols),
  watch: Watch = {},
): Promise<Matrix> {
  const rows = nearRows(tests, feed, NEAR * 2 * Math.PI / medium.wavenumber);
  for (let column = 0; column < into.cols && rows.length < tests.count; column++) {
    into.column(column).set(
      await asPoints(medium, tests, currentsOf(feed, column), watchStep(watch, column, into.cols)),
    );
  }
  if (rows.length === 0) return into;

  const near = Matrix.zeros(rows.length, into.cols), quiet = { signal: watch.signal };
  let first = 0;
  for (const family of feed.families) {
    using block = Matrix.zeros(rows.length, family.count);
    const reaction = await Reaction.between(medium, tests, family, quiet);
    await reaction.fill([{ rows, cols: sequence(family.count), into: block }], quiet);
    await multiply(block, feed.coefficients.rowRange(first, family.count), { into: near, beta: 1 });
    first += family.count;
  }
  return into.assignRows(rows, near);
}

const testSpheres = new WeakMap<Family, Spheres>();

function nearRows(tests: Family, { families }: Feed, margin: number): Uint32Array {
  if (!testSpheres.has(tests)) testSpheres.set(tests, memberSpheres(tests));
  const { centres, radii } = testSpheres.get(tests)!;
  const sources = [...new Set(families.map(({ terms }) => terms[0].surface!))].map((surface) => sphereRound([surface]));
  return sequence(tests.count).filter((n) =>
    sources.some(({ centre, radius }) => distance(vectorAt(centres, n), centre) < radius + margin + 2 * radii[n])
  );
}

/** The reactions by three points on each triangle of both surfaces. Far from the currents, their stand-in is radiated. */
async function asPoints(medium: Medium, tests: Family, currents: Current[], watch: Watch): Promise<Float64Array> {
  const surfaces = [...new Set(currents.map(({ family }) => family.terms[0].surface!))];
  const standIn = tests.count > MANY_TESTS ? await standInFor(medium, currents, sphereRound(surfaces)) : undefined;
  const terms = withImages(tests, medium), total = new Float64Array(2 * tests.count);
  for (const [i, test] of terms.entries()) {
    const { corners, centres } = trianglesOf(test.surface!), field = new Float64Array(2 * corners.length);
    const targets = corners.map((corner, at) => (corner + centres[3 * Math.floor(at / 9) + at % 3]) / 2);
    const isFar = (point: number): boolean =>
      !!standIn && distance(vectorAt(targets, point), standIn.centre) > standIn.reach;
    for (const [far, points] of Map.groupBy(sequence(targets.length / 3), isFar)) {
      const found = await fieldFor(
        test,
        medium,
        far ? standIn!.currents : currents,
        gather(targets, points, 3),
        watch.signal,
      );
      points.forEach((point, n) => field.set(found.subarray(6 * n, 6 * n + 6), 6 * point));
    }
    toMembers(test.mixture, weighted(testField(test, targets, field), test.weights)).forEach((x, at) => total[at] += x);
    advance(watch, (i + 1) / terms.length);
  }
  await addRemainder(medium, tests, currents, total, watch);
  return total;
}

/** The field that a test of this kind reacts with: the real and then the imaginary vector at each target. */
async function fieldFor(
  test: Term,
  { integrator, wavenumber }: Medium,
  currents: Current[],
  targets: Float64Array,
  signal?: AbortSignal,
): Promise<Float64Array> {
  const sum = new Float64Array(2 * targets.length);
  for (const { kind, points } of pointCurrentsByKind(currents)) {
    const { operator, sign } = coupling(test, { kind });
    const field = await integrator.radiate({ operator, wavenumber, sources: points, targets, far: false }, { signal });
    for (let at = 0; at < sum.length; at++) sum[at] += sign * field[at];
  }
  return sum;
}

/** ∫f·field for each function f of a term, given the field at three points on each triangle. */
function testField(
  { surface, elements }: Term,
  points: Float64Array,
  field: Float64Array,
): Float64Array {
  const { corners, normals, firstHalf, owner, corner, amplitude } = trianglesOf(surface!);
  const sums = new Float64Array(2 * elementCount(elements)), rotated = elements.kind === "rotated";
  for (let point = 0; point < points.length / 3; point++) {
    const t = Math.floor(point / 3), nx = normals[3 * t], ny = normals[3 * t + 1], nz = normals[3 * t + 2];
    for (let part = 0; part < 2; part++) {
      const at = 6 * point + 3 * part, ex = field[at], ey = field[at + 1], ez = field[at + 2];
      // (n × f)·E = f·(E × n).
      const x = rotated ? ey * nz - ez * ny : ex, y = rotated ? ez * nx - ex * nz : ey;
      const z = rotated ? ex * ny - ey * nx : ez;
      for (let half = firstHalf[t]; half < firstHalf[t + 1]; half++) {
        const free = 9 * t + 3 * corner[half];
        const along = x * (points[3 * point] - corners[free]) + y * (points[3 * point + 1] - corners[free + 1]) +
          z * (points[3 * point + 2] - corners[free + 2]);
        sums[2 * owner[half] + part] += along * amplitude[half] / 6;
      }
    }
  }
  return sums;
}
