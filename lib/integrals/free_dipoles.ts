/** Six free dipoles at each of many sites: electric x, y, z of 1 A·m, then magnetic x, y, z of η V·m. */
import { setImmediate } from "node:timers/promises";
import { advance, type Watch } from "../common/stages.ts";
import { Matrix } from "../linalg/matrix.ts";
import type { Family, Term } from "./family.ts";
import { addDipoleRemainder } from "./ground/remainder.ts";
import { withImages } from "./images.ts";
import { weightOf } from "./integrator.ts";
import type { Space } from "./medium.ts";
import { cosTurns, sinTurns } from "./phase.ts";
import type { Current } from "./radiation.ts";

/** Free dipoles with known moments. */
export interface FreeDipoles {
  /** x, y, z of each site, in metres. */
  positions: Float64Array;
  /** Real and imaginary parts of each site's six coefficients. */
  moments: Float64Array;
}

/** The same dipoles as an electric and a magnetic current. */
export function freeCurrents({ positions, moments }: FreeDipoles): Current[] {
  const count = positions.length, data = new Float64Array(6 * count);
  for (let member = 0; member < count; member++) {
    const axis = member % 3;
    data.set(positions.subarray(member - axis, member - axis + 3), 6 * member);
    data[6 * member + 3 + axis] = 1;
  }
  return (["electric", "magnetic"] as const).map((kind, half) => ({
    family: { count, terms: [{ kind, elements: { kind: "dipole", data } }] },
    coefficients: new Float64Array(2 * count).map((_, at) => moments[12 * Math.floor(at / 6) + 6 * half + at % 6]),
  }));
}

/** One dipole of each receiver, with a complex moment. */
interface Pickup {
  kind: Term["kind"];
  far: boolean;
  /** For each receiver: its place, then the real and the imaginary vector of its moment. */
  data: Float64Array;
}

/** Adds up the terms of one kind that lie at the same places, so that they share a Green's function. */
function pickups(terms: Term[], count: number): Pickup[] {
  const found: Pickup[] = [];
  for (const { kind, elements, weights } of terms) {
    const coincides = ({ data }: Pickup): boolean =>
      elements.data.every((value, at) => at % 6 > 2 || value === data[9 * Math.floor(at / 6) + at % 6]);
    let pickup = found.find((other) => other.kind === kind && coincides(other));
    if (!pickup) found.push(pickup = { kind, far: elements.kind === "direction", data: new Float64Array(9 * count) });
    for (let i = 0; i < count; i++) {
      const [re, im] = weightOf(weights, i);
      for (let axis = 0; axis < 3; axis++) {
        pickup.data[9 * i + axis] = elements.data[6 * i + axis];
        pickup.data[9 * i + 3 + axis] += re * elements.data[6 * i + 3 + axis];
        pickup.data[9 * i + 6 + axis] += im * elements.data[6 * i + 3 + axis];
      }
    }
  }
  return found;
}

/** Green's-function values between two chances to stop. */
const VALUES_PER_TURN = 1e6;

/** The reaction of each receiver (a row) with dipole j of site i (column 6i + j). */
export async function freeDipoleMatrix(
  space: Space,
  receivers: Family,
  positions: Float64Array,
  watch: Watch = {},
): Promise<Matrix> {
  const sites = positions.length / 3, matrix = Matrix.zeros(receivers.count, 6 * sites);
  const all = pickups(withImages(receivers, space), receivers.count);
  const sitesPerTurn = Math.ceil(VALUES_PER_TURN / (all.length * receivers.count));
  for (let site = 0; site < sites; site++) {
    const columns = matrix.columnRange(6 * site, 6);
    // Fresh memory that is read before it is written is faulted in twice.
    columns.data.fill(0);
    for (const pickup of all) addSite(space.wavenumber, pickup, positions.subarray(3 * site), columns);
    if ((site + 1) % sitesPerTurn !== 0) continue;
    await setImmediate();
    advance(watch, site / sites);
  }
  await addDipoleRemainder(space, receivers, positions, matrix, watch);
  return matrix;
}

/**
 * With a the receiver's moment, u the direction from the site to it, g = −jk·G and w = 1/(kR), the site's three dipoles
 * of a's own kind give ±g·((1 − w² − jw)·a + (3w² − 1 + 3jw)·(a·u)·u), and the other three g·(1 − jw)·u × a.
 */
function addSite(k: number, { kind, far, data }: Pickup, site: Float64Array, columns: Matrix): void {
  const out = columns.data, step = 2 * columns.stride, turns = k / (2 * Math.PI);
  const sign = kind === "electric" ? 1 : -1;
  const alike = kind === "electric" ? 0 : 3 * step, unlike = 3 * step - alike;
  const sx = site[0], sy = site[1], sz = site[2];
  for (let at = 0, row = 0; at < data.length; at += 9, row += 2) {
    let x = data[at], y = data[at + 1], z = data[at + 2];
    let path = -(x * sx + y * sy + z * sz), q = 1, w = 0;
    if (!far) {
      x -= sx, y -= sy, z -= sz;
      path = Math.sqrt(x * x + y * y + z * z);
      q = 1 / path, w = q / k;
      x *= q, y *= q, z *= q;
    }
    const gRe = -sinTurns(turns * path) * q * turns / 2, gIm = -cosTurns(turns * path) * q * turns / 2;
    // (px, py, pz) + j(qx, qy, qz) is g·a.
    const px = gRe * data[at + 3] - gIm * data[at + 6], qx = gRe * data[at + 6] + gIm * data[at + 3];
    const py = gRe * data[at + 4] - gIm * data[at + 7], qy = gRe * data[at + 7] + gIm * data[at + 4];
    const pz = gRe * data[at + 5] - gIm * data[at + 8], qz = gRe * data[at + 8] + gIm * data[at + 5];

    const pu = px * x + py * y + pz * z, qu = qx * x + qy * y + qz * z;
    const along = 1 - w * w, radial = 3 * w * w - 1;
    const uRe = radial * pu - 3 * w * qu, uIm = radial * qu + 3 * w * pu;
    let to = alike + row;
    out[to] += sign * (along * px + w * qx + uRe * x);
    out[to + 1] += sign * (along * qx - w * px + uIm * x);
    out[to += step] += sign * (along * py + w * qy + uRe * y);
    out[to + 1] += sign * (along * qy - w * py + uIm * y);
    out[to += step] += sign * (along * pz + w * qz + uRe * z);
    out[to + 1] += sign * (along * qz - w * pz + uIm * z);

    // c + jd is g·(1 − jw)·a.
    const cx = px + w * qx, cy = py + w * qy, cz = pz + w * qz;
    const dx = qx - w * px, dy = qy - w * py, dz = qz - w * pz;
    out[to = unlike + row] += y * cz - z * cy;
    out[to + 1] += y * dz - z * dy;
    out[to += step] += z * cx - x * cz;
    out[to + 1] += z * dx - x * dz;
    out[to += step] += x * cy - y * cx;
    out[to + 1] += x * dy - y * dx;
  }
}
