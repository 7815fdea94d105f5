import { cosTurns, sinTurns } from "../phase.ts";
import type { Triangles } from "./triangles.ts";

/**
 * The means over one source triangle of 4πG, of (r′ − r)·4πG and of 4π∇G, seen from a point r at any distance.
 * Close up, the static part 1/R is integrated in closed form (Wilton and others, 1984; Graglia, 1993), and three
 * points take the smooth rest.
 */
export class Potentials {
  /** After `at`: the real parts of the scalar, the vector and the gradient, and then the seven imaginary parts. */
  readonly values = new Float64Array(14);
  /** For each edge: its start, its unit tangent, its outward normal in the plane, and its length. */
  readonly #edges = new Float64Array(30);
  readonly #points = new Float64Array(9);
  readonly #normal = new Float64Array(3);
  readonly #distances = new Float64Array(3);
  #area = 0;

  /** The wavenumber is k − jα. */
  constructor(readonly wavenumber: number, readonly attenuation = 0) {}

  /** Makes triangle t the source. */
  load({ corners, normals, centres, areas }: Triangles, t: number): void {
    const nx = normals[3 * t], ny = normals[3 * t + 1], nz = normals[3 * t + 2];
    this.#normal.set([nx, ny, nz]);
    this.#area = areas[t];
    for (let i = 0; i < 3; i++) {
      const a = 9 * t + 3 * i, b = 9 * t + 3 * ((i + 1) % 3);
      let x = corners[b] - corners[a], y = corners[b + 1] - corners[a + 1], z = corners[b + 2] - corners[a + 2];
      const length = Math.sqrt(x * x + y * y + z * z);
      x /= length, y /= length, z /= length;
      const outward = [y * nz - z * ny, z * nx - x * nz, x * ny - y * nx];
      this.#edges.set([corners[a], corners[a + 1], corners[a + 2], x, y, z, ...outward, length], 10 * i);
      for (let axis = 0; axis < 3; axis++) this.#points[3 * i + axis] = (corners[a + axis] + centres[3 * t + axis]) / 2;
    }
  }

  /** Sets `values` for the point (x, y, z). On the triangle itself the gradient is the principal value. */
  at(x: number, y: number, z: number, close: boolean): void {
    const out = this.values, points = this.#points, k = this.wavenumber, turns = k / (2 * Math.PI);
    for (let i = 0; i < 14; i++) out[i] = 0;
    if (close) this.#addStatic(x, y, z);
    const removed = close ? 1 : 0, alpha = this.attenuation;
    for (let at = 0; at < 9; at += 3) {
      const dx = points[at] - x, dy = points[at + 1] - y, dz = points[at + 2] - z;
      const r = Math.sqrt(dx * dx + dy * dy + dz * dz), kr = k * r;
      let re = -alpha / 3, im = -k / 3, slopeRe = 0, slopeIm = 0;
      if (kr > 1e-3 || !close) {
        const fade = alpha === 0 ? 1 : Math.exp(-alpha * r), real = 1 + alpha * r;
        const cos = fade * cosTurns(turns * r), sin = fade * sinTurns(turns * r), q = 1 / (3 * r), q3 = 9 * q * q * q;
        re = (cos - removed) * q, im = -sin * q;
        slopeRe = (real * cos + kr * sin - removed) * q3, slopeIm = (kr * cos - real * sin) * q3;
      }
      out[0] += re, out[1] += re * dx, out[2] += re * dy, out[3] += re * dz;
      out[4] += slopeRe * dx, out[5] += slopeRe * dy, out[6] += slopeRe * dz;
      out[7] += im, out[8] += im * dx, out[9] += im * dy, out[10] += im * dz;
      out[11] += slopeIm * dx, out[12] += slopeIm * dy, out[13] += slopeIm * dz;
    }
  }

  #addStatic(x: number, y: number, z: number): void {
    const out = this.values, edges = this.#edges, normal = this.#normal, distances = this.#distances;
    const height = (x - edges[0]) * normal[0] + (y - edges[1]) * normal[1] + (z - edges[2]) * normal[2];
    for (let i = 0; i < 3; i++) {
      const dx = edges[10 * i] - x, dy = edges[10 * i + 1] - y, dz = edges[10 * i + 2] - z;
      distances[i] = Math.sqrt(dx * dx + dy * dy + dz * dz);
    }
    let denominator = distances[0] * distances[1] * distances[2];
    for (let i = 0, e = 0; i < 3; i++, e += 10) {
      const dx = edges[e] - x, dy = edges[e + 1] - y, dz = edges[e + 2] - z, length = edges[e + 9];
      const start = dx * edges[e + 3] + dy * edges[e + 4] + dz * edges[e + 5];
      const across = dx * edges[e + 6] + dy * edges[e + 7] + dz * edges[e + 8];
      const r0 = distances[i], r1 = distances[(i + 1) % 3];
      // ∫dl/R along the edge, in the form that has no cancellation beyond its ends. It is cut off on the edge itself.
      const line = Math.log((r0 + r1 + length) / Math.max(r0 + r1 - length, 1e-14 * length));
      const moment = ((across * across + height * height) * line + (start + length) * r1 - start * r0) / 2;
      out[0] += across * line;
      for (let axis = 0; axis < 3; axis++) {
        out[1 + axis] += moment * edges[e + 6 + axis];
        out[4 + axis] -= line * edges[e + 6 + axis];
      }
      denominator += (r0 * r0 + start * length) * distances[(i + 2) % 3];
    }
    // The signed solid angle, by the formula of van Oosterom and Strackee.
    const solid = Math.abs(height) > 1e-8 * edges[9] ? 2 * Math.atan2(2 * this.#area * height, denominator) : 0;
    out[0] -= height * solid;
    for (let axis = 0; axis < 3; axis++) {
      out[1 + axis] -= height * normal[axis] * out[0];
      out[4 + axis] -= solid * normal[axis];
    }
    const mean = 1 / this.#area;
    for (let i = 0; i < 7; i++) out[i] *= mean;
  }
}
