/** The regular integrals in double precision: the reference for the shaders, and their fallback. */
import { isPoint, POINT, quadraturePoints } from "../elements.ts";
import type { Kernel, Radiation } from "../integrator.ts";
import { cosTurns, sinTurns } from "../phase.ts";

/** Every entry of a kernel, column by column. */
export function fillAll(kernel: Kernel): Float64Array {
  const { attenuation, blend, tests } = kernel, entries = attenuation ? fillLossy(kernel) : fillLossless(kernel);
  if (!blend) return entries;
  const turned = fillLossless({ ...kernel, operator: "K", tests: { ...tests, kind: "rotated" } });
  return entries.map((entry, at) => entry + blend[(at >> 1) % blend.length] * turned[at]);
}

/** With γ = α + jk: L = −∫∫(γ·a·b + div a div b/γ)·G, and K = ∫∫(1 + γR)·G·a·(R × b)/R². */
function fillLossy({ operator, wavenumber: k, attenuation: alpha = 0, tests, sources }: Kernel): Float64Array {
  const test = quadraturePoints(tests), source = quadraturePoints(sources), rows = test.length / (6 * POINT);
  const entries = new Float64Array(2 * rows * source.length / (6 * POINT));
  const turns = k / (2 * Math.PI), curl = operator === "K";
  for (let s = 0; s < source.length; s += POINT) {
    const bx = source[s + 3], by = source[s + 4], bz = source[s + 5], charge = source[s + 6] / (k * k + alpha * alpha);
    for (let t = 0, first = rows * Math.floor(s / (6 * POINT)); t < test.length; t += POINT) {
      const x = test[t] - source[s], y = test[t + 1] - source[s + 1], z = test[t + 2] - source[s + 2];
      const ax = test[t + 3], ay = test[t + 4], az = test[t + 5], r = Math.sqrt(x * x + y * y + z * z);

      // The pair adds (u + jv)·G.
      let u: number, v: number;
      if (curl) {
        const triple = (ax * (y * bz - z * by) + ay * (z * bx - x * bz) + az * (x * by - y * bx)) / (r * r);
        u = triple * (1 + alpha * r);
        v = triple * k * r;
      } else {
        const along = ax * bx + ay * by + az * bz, charges = test[t + 6] * charge;
        u = -alpha * (along + charges);
        v = -k * (along - charges);
      }

      const size = Math.exp(-alpha * r) / (4 * Math.PI * r), cos = cosTurns(turns * r), sin = sinTurns(turns * r);
      const at = 2 * (first + Math.floor(t / (6 * POINT)));
      entries[at] += size * (u * cos + v * sin);
      entries[at + 1] += size * (v * cos - u * sin);
    }
  }
  return entries;
}

function fillLossless({ operator, wavenumber: k, tests, sources }: Kernel): Float64Array {
  const test = quadraturePoints(tests), source = quadraturePoints(sources);
  const perTest = isPoint(tests.kind) ? 1 : 6, rows = test.length / (POINT * perTest);
  const entries = new Float64Array(2 * rows * source.length / (POINT * 6));
  const far = tests.kind === "direction", curl = operator === "K";
  const potentials = tests.kind === "rwg" && sources.kind === "rwg";
  const turns = k / (2 * Math.PI), inverseK = 1 / k;
  for (let s = 0; s < source.length; s += POINT) {
    const sx = source[s], sy = source[s + 1], sz = source[s + 2];
    const bx = source[s + 3], by = source[s + 4], bz = source[s + 5], charge = source[s + 6] * inverseK * inverseK;
    for (let i = 0, t = 0, at = 2 * rows * Math.floor(s / (POINT * 6)); i < rows; i++, at += 2) {
      let re = 0, im = 0;
      for (const end = t + POINT * perTest; t < end; t += POINT) {
        const ax = test[t + 3], ay = test[t + 4], az = test[t + 5], along = ax * bx + ay * by + az * bz;
        const x = far ? test[t] : test[t] - sx, y = far ? test[t + 1] : test[t + 1] - sy;
        const z = far ? test[t + 2] : test[t + 2] - sz;
        const triple = curl ? ax * (y * bz - z * by) + ay * (z * bx - x * bz) + az * (x * by - y * bx) : 0;
        // The pair adds −jk/(4π)·(u + jv)·exp(−jk·path).
        let path: number, u: number, v = 0;
        if (far) {
          path = -(x * sx + y * sy + z * sz);
          u = curl ? -triple : along;
        } else {
          path = Math.sqrt(x * x + y * y + z * z);
          const q = 1 / path, w = q * inverseK;
          if (curl) {
            u = -triple * q * q;
            v = -u * w;
          } else if (potentials) {
            u = (along - test[t + 6] * charge) * q;
          } else {
            const radial = (ax * x + ay * y + az * z) * (bx * x + by * y + bz * z) * q * q;
            v = (3 * radial - along) * w * q;
            u = (along - radial) * q + v * w;
          }
        }
        const cos = cosTurns(turns * path), sin = sinTurns(turns * path);
        re += v * cos - u * sin;
        im -= u * cos + v * sin;
      }
      entries[at] += re * turns / 2;
      entries[at + 1] += im * turns / 2;
    }
  }
  return entries;
}

/** The field at every target. */
export function radiateAll({ operator, wavenumber: k, sources, targets, far }: Radiation): Float64Array {
  const { positions, moments } = sources, field = new Float64Array(2 * targets.length);
  const turns = k / (2 * Math.PI), curl = operator === "K";
  for (let t = 0; t < targets.length; t += 3) {
    for (let s = 0; s < positions.length; s += 3) {
      let x = targets[t], y = targets[t + 1], z = targets[t + 2], q = 1, w = 0;
      let path = -(x * positions[s] + y * positions[s + 1] + z * positions[s + 2]);
      if (!far) {
        x -= positions[s], y -= positions[s + 1], z -= positions[s + 2];
        path = Math.sqrt(x * x + y * y + z * z);
        q = 1 / path, w = q / k;
        x *= q, y *= q, z *= q;
      }
      const gRe = -sinTurns(turns * path) * q * turns / 2, gIm = -cosTurns(turns * path) * q * turns / 2;
      // Each part b of the moment adds g·(u + jv), with g = −jk·G; the imaginary part adds j times that.
      for (let part = 0; part < 2; part++) {
        const at = 2 * s + 3 * part, bx = moments[at], by = moments[at + 1], bz = moments[at + 2];
        const re = part === 0 ? gRe : -gIm, im = part === 0 ? gIm : gRe, radial = bx * x + by * y + bz * z;
        let ux = by * z - bz * y, uy = bz * x - bx * z, uz = bx * y - by * x;
        let vx = -ux * w, vy = -uy * w, vz = -uz * w;
        if (!curl) {
          vx = (3 * radial * x - bx) * w, vy = (3 * radial * y - by) * w, vz = (3 * radial * z - bz) * w;
          ux = bx - radial * x + vx * w, uy = by - radial * y + vy * w, uz = bz - radial * z + vz * w;
        }
        field[2 * t] += re * ux - im * vx;
        field[2 * t + 1] += re * uy - im * vy;
        field[2 * t + 2] += re * uz - im * vz;
        field[2 * t + 3] += re * vx + im * ux;
        field[2 * t + 4] += re * vy + im * uy;
        field[2 * t + 5] += re * vz + im * uz;
      }
    }
  }
  return field;
}
