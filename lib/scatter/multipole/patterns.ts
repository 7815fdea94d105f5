/** The far field of each function about the centre of its cell, as harmonics. */
import { type Watch, watchStep } from "../../common/stages.ts";
import { dot, scale, vectorAt } from "../../common/vector.ts";
import { join, sequence } from "../../geometry/clusters.ts";
import type { Cell } from "../../geometry/octree.ts";
import { batches } from "../../integrals/integrator.ts";
import { Matrix } from "../../linalg/matrix.ts";
import { multiply } from "../../linalg/multiply.ts";
import type { BlockSource } from "../equation.ts";
import { directionCount, frameAt, Harmonics, type Ring, sphereRings } from "./harmonics.ts";

/** Functions whose samples are held at a time. */
const BATCH = 8192;

/** Harmonics × samples, which are each direction's θ and φ component in turn. */
function projection(harmonics: Harmonics, rings: Ring[]): Matrix {
  const result = Matrix.zeros(harmonics.count, 2 * directionCount(rings));
  for (let mode = 0; mode < harmonics.modes; mode++) {
    const { data, rows, cols } = harmonics.legendre(mode, rings), first = harmonics.firstOf(mode);
    for (let col = 0; col < cols; col++) {
      const ring = rings[col >> 1], waves = harmonics.fourier(ring, col & 1);
      for (let point = 0; point < ring.points; point++) {
        const factor = ring.weight * waves.data[mode + point * waves.rows],
          sample = 2 * (ring.first + point) + (col & 1);
        for (let row = 0; row < rows; row++) result.set(first + row, sample, factor * data[row + col * rows], 0);
      }
    }
  }
  return result;
}

/**
 * A column for each member of each cell in turn. For a source it holds the far field F(u). For a test it holds F(−u),
 * which is what that test receives of a wave that travels along u.
 */
export async function cellPatterns(
  source: BlockSource,
  of: "sources" | "tests",
  cells: Cell[],
  degree: number,
  watch: Watch,
): Promise<Matrix> {
  // The extra ring keeps the next degrees from folding into those that are kept.
  const harmonics = new Harmonics(degree), rings = sphereRings(degree + 1), project = projection(harmonics, rings);
  const data = Float64Array.from(rings.flatMap((ring) =>
    [...sequence(ring.points)].flatMap((point) => {
      const [radial, ...across] = frameAt(ring, point);
      return across.flatMap((polarisation) => [...scale(radial, of === "sources" ? 1 : -1), ...polarisation]);
    })
  ));
  const farFields = await source.farFields(of, { kind: "direction", data }), rows = sequence(project.cols);

  const patterns = Matrix.zeros(harmonics.count, source.count),
    calls = batches(cells, BATCH, ({ members }) => members.length);
  let done = 0;
  for (const [call, some] of calls.entries()) {
    const cols = join(some.map(({ members }) => members));
    using samples = Matrix.zeros(rows.length, cols.length);
    await farFields.fill([{ rows, cols, into: samples }], watchStep(watch, call, calls.length));
    let first = 0;
    for (const { centre, members } of some) {
      const paths = Float64Array.from(rows, (row) => source.space.wavenumber * dot(vectorAt(data, 2 * row), centre));
      delay(samples.columnRange(first, members.length), paths);
      first += members.length;
    }
    await multiply(project, samples, { into: patterns.columnRange(done, cols.length) });
    done += cols.length;
  }
  return patterns;
}

/** Multiplies each row by exp(−j·phase). */
function delay(matrix: Matrix, phases: Float64Array): void {
  const cos = phases.map(Math.cos), sin = phases.map(Math.sin), { data } = matrix;
  for (let j = 0; j < matrix.cols; j++) {
    for (let i = 0, at = matrix.index(0, j); i < matrix.rows; i++, at += 2) {
      const re = data[at], im = data[at + 1];
      data[at] = cos[i] * re + sin[i] * im;
      data[at + 1] = cos[i] * im - sin[i] * re;
    }
  }
}
