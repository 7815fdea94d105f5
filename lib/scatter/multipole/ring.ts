/**
 * What happens to plane waves on one ring of directions. A matrix of samples has a column for each direction, and in it
 * the `width` right-hand sides of each cell in turn. There is one such matrix for θ components and one for φ.
 */
import { timesComplex } from "../../../ffi/direct.ts";
import { Matrix } from "../../linalg/matrix.ts";
import { frameAt, type Ring } from "./harmonics.ts";
import type { Level } from "./levels.ts";

/** Adds the samples of the cells to those of their parents ("up"), or the parents' to the cells', with the change of phase. */
export function shift(
  way: "up" | "down",
  { cells, side, parents, octants }: Level,
  ring: Ring,
  wavenumber: number,
  own: Matrix,
  above: Matrix,
): void {
  const up = way === "up", from = up ? own.data : above.data, to = up ? above.data : own.data;
  const length = 2 * own.rows / cells, phases = new Float64Array(16);
  for (let point = 0; point < ring.points; point++) {
    const [direction] = frameAt(ring, point);
    for (let octant = 0; octant < 8; octant++) {
      const path = direction.reduce((sum, x, axis) => sum + (octant & (1 << axis) ? x : -x), 0) * side / 2;
      phases[2 * octant] = Math.cos(wavenumber * path);
      phases[2 * octant + 1] = Math.sin(wavenumber * (up ? path : -path));
    }
    for (let cell = 0; cell < cells; cell++) {
      const child = own.index(0, point) + cell * length, parent = above.index(0, point) + parents[cell] * length;
      const re = phases[2 * octants[cell]], im = phases[2 * octants[cell] + 1];
      for (let a = up ? child : parent, b = up ? parent : child, end = a + length; a < end; a += 2, b += 2) {
        const x = from[a], y = from[a + 1];
        to[b] += re * x - im * y;
        to[b + 1] += re * y + im * x;
      }
    }
  }
}

/**
 * Overwrites `incoming` with the sum of each cell's partners' samples times the translator. Each of `outgoing` must have
 * a spare column, where a group's sources are gathered.
 */
export function translate(level: Level, ring: Ring, table: Float32Array, outgoing: Matrix[], incoming: Matrix[]): void {
  const width = incoming[0].rows / level.cells, length = 2 * width;
  const factors = new Float32Array(2 * level.groups.reduce((most, g) => Math.max(most, g.sources * g.count), 0));
  const gathered = outgoing.map((samples) => samples.column(ring.points));
  for (let point = 0; point < ring.points; point++) {
    const translators = 2 * (ring.first + point) * level.offsets.length;
    for (const { first, count, sources, runs, pairs } of level.groups) {
      factors.fill(0, 0, 2 * sources * count);
      for (let i = 0; i < pairs.length; i += 2) {
        const to = 2 * pairs[i], from = translators + 2 * pairs[i + 1];
        factors[to] = table[from];
        factors[to + 1] = table[from + 1];
      }
      for (let component = 0; component < 2; component++) {
        const from = outgoing[component], to = incoming[component], start = from.index(0, point);
        for (let i = 0, at = from.index(0, ring.points); i < runs.length; i += 2) {
          from.data.copyWithin(at, start + length * runs[i], start + length * runs[i + 1]);
          at += length * (runs[i + 1] - runs[i]);
        }
        const result = new Matrix(width, count, to.data.subarray(to.index(first * width, point)));
        if (sources === 0) result.data.fill(0, 0, length * count);
        else timesComplex(new Matrix(width, sources, gathered[component]), new Matrix(sources, count, factors), result);
      }
    }
  }
}
