/** A planar scan as an array of readings for each polarisation of the probe. */
import { wavenumber } from "../../common/constants.ts";
import type { RunOptions } from "../../common/run.ts";
import { dot, times, type Vector, vectorAt } from "../../common/vector.ts";
import type { Dipole } from "../../geometry/model.ts";
import type { Field } from "../../pattern/field.ts";
import { findLattice, type Lattice, toLattice } from "./lattice.ts";

/** Readings on a lattice. */
export interface PlanarScan {
  lattice: Lattice;
  /** The wavenumber, in rad/m. */
  k: number;
  /** One or two, in the plane, along the lattice's axes. */
  polarisations: Vector[];
  /** For each polarisation, the complex reading of each cell. */
  readings: Float64Array[];
  /** For each polarisation, the cells that were not read. Each holds the mean of its neighbours that were. */
  gaps: number[][];
  /** It faces the plane squarely. */
  probe?: readonly Dipole[];
}

/** In radians: directions this close are one. Files round their unit vectors. */
const ALIKE = 0.02;

/** The samples as a planar scan, if they are one. A component along the normal follows from the others, and is unused. */
export function planarScan(
  samples: Field,
  probe: readonly Dipole[] | undefined,
  run: RunOptions,
): PlanarScan | undefined {
  const lattice = findLattice(samples, samples.frequency!);
  if (!lattice) return undefined;
  const { positionOf, boresights, values } = samples, normal = lattice.axes[2], k = wavenumber(samples.frequency!);
  if (probe && !(boresights && positionOf.every((_, i) => dot(vectorAt(boresights, i), normal) < -Math.cos(ALIKE)))) {
    run.onWarning?.(
      "The probe does not face the plane squarely, so the plane-wave spectrum cannot be corrected for it. " +
        "If it did, give its boresight in the columns bx, by and bz; without them it is taken to point at the origin.",
    );
    return undefined;
  }

  const cells = lattice.counts[0] * lattice.counts[1], polarisations: Vector[] = [];
  const sums = [0, 1].map(() => new Float64Array(2 * cells)), visits = [0, 1].map(() => new Uint32Array(cells));
  for (const [reading, position] of positionOf.entries()) {
    const own = toLattice(lattice, vectorAt(samples.polarisations, reading));
    if (Math.abs(own[2]) > Math.cos(ALIKE)) continue;
    let channel = polarisations.findIndex((known) => Math.abs(dot(known, own)) > Math.cos(ALIKE));
    if (channel < 0) channel = polarisations.push(own) - 1;
    if (channel > 1 || Math.abs(own[2]) > ALIKE) return undefined;

    // A point that is off the plane is moved on to it as a wave along the normal would be.
    const phase = k * (dot(vectorAt(samples.positions, position), normal) - lattice.middle[2]);
    const sign = Math.sign(dot(polarisations[channel], own)), cell = lattice.cellOf[position];
    const [re, im] = times([values[2 * reading], values[2 * reading + 1]], [Math.cos(phase), Math.sin(phase)]);
    sums[channel][2 * cell] += sign * re;
    sums[channel][2 * cell + 1] += sign * im;
    visits[channel][cell]++;
  }
  if (polarisations.length === 0) return undefined;

  const readings = polarisations.map((_, channel) =>
    sums[channel].map((sum, at) => sum / (visits[channel][at >> 1] || 1))
  );
  const gaps = readings.map((own, channel) => fillGaps(own, visits[channel], lattice.counts[0]));
  return { lattice, k, polarisations, readings, gaps, probe };
}

/** Gives each unread cell the mean of the read ones beside it. Returns those cells. */
function fillGaps(readings: Float64Array, visits: Uint32Array, columns: number): number[] {
  const gaps = [...visits.keys()].filter((cell) => visits[cell] === 0);
  for (const cell of gaps) {
    const inRow = [cell - 1, cell + 1].filter((other) => Math.floor(other / columns) === Math.floor(cell / columns));
    const beside = [...inRow, cell - columns, cell + columns].filter((other) => visits[other] > 0);
    for (const other of beside) {
      readings[2 * cell] += readings[2 * other] / beside.length;
      readings[2 * cell + 1] += readings[2 * other + 1] / beside.length;
    }
  }
  return gaps;
}
