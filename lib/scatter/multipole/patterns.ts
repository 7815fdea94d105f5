/** The far field of each function about the centre of its cell, as harmonics. */
import type { Watch } from "../../common/stages.ts";
import { dot, scale, vectorAt } from "../../common/vector.ts";
import { join, sequence } from "../../geometry/clusters.ts";
import type { Cell } from "../../geometry/octree.ts";
import { cosTurns, sinTurns } from "../../integrals/phase.ts";
import { Matrix } from "../../linalg/matrix.ts";
import { multiply } from "../../linalg/multiply.ts";
import type { BlockSource } from "../equation.ts";
import { BlockMatrix, denseBlock, makeBlocks } from "../fast/blocks.ts";
import { directionCount, frameAt, Harmonics, type Ring, sphereRings } from "./harmonics.ts";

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
 * A column for each function, and for each harmonic a row for every cell. For a source it holds the far field F(u). For a
 * test it holds F(−u), which is what that test receives of a wave that travels along u.
 */
export async function cellPatterns(
  source: BlockSource,
  of: "sources" | "tests",
  cells: Cell[],
  degree: number,
  short: boolean,
  watch: Watch,
): Promise<BlockMatrix> {
  // The extra ring keeps the next degrees from folding into those that are kept.
  const harmonics = new Harmonics(degree), rings = sphereRings(degree + 1), project = projection(harmonics, rings);
  const data = Float64Array.from(rings.flatMap((ring) =>
    [...sequence(ring.points)].flatMap((point) => {
      const [radial, ...across] = frameAt(ring, point);
      return across.flatMap((polarisation) => [...scale(radial, of === "sources" ? 1 : -1), ...polarisation]);
    })
  ));
  const farFields = await source.farFields(of, { kind: "direction", data }), rows = sequence(project.cols);
  const perMetre = source.space.wavenumber / (2 * Math.PI);

  const entriesOf = (cell: number): number => rows.length * cells[cell].members.length;
  const blocks = await makeBlocks([...cells.keys()], entriesOf, watch, async (some) => {
    const cols = join(some.map((cell) => cells[cell].members));
    using samples = Matrix.zeros(rows.length, cols.length);
    await farFields.fill([{ rows, cols, into: samples }], { signal: watch.signal });

    let first = 0;
    const runs = some.map((cell) => {
      const { centre, members: { length } } = cells[cell];
      const turns = new Float64Array(rows.length).map((_, row) => perMetre * dot(vectorAt(data, 2 * row), centre));
      delay(samples.columnRange(first, length), turns);
      return (first += length) - length;
    });
    using patterns = await multiply(project, samples);
    return some.map((cell, i) => {
      const cols = cells[cell].members, into = patterns.columnRange(runs[i], cols.length).copy();
      const rows = sequence(harmonics.count).map((harmonic) => harmonic * cells.length + cell);
      return denseBlock({ rows, cols, into }, short ? Infinity : 0);
    });
  });
  return new BlockMatrix(blocks);
}

/** Multiplies each row by exp(−2πj·turns). */
function delay(matrix: Matrix, turns: Float64Array): void {
  const cos = turns.map(cosTurns), sin = turns.map(sinTurns), { data } = matrix;
  for (let j = 0; j < matrix.cols; j++) {
    for (let i = 0, at = matrix.index(0, j); i < matrix.rows; i++, at += 2) {
      const re = data[at], im = data[at + 1];
      data[at] = cos[i] * re + sin[i] * im;
      data[at + 1] = cos[i] * im - sin[i] * re;
    }
  }
}
