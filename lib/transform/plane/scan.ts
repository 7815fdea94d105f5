/** A planar scan as an array of readings for each polarisation of the probe. */
import { wavenumber } from "../../common/constants.ts";
import { dot, type Vector, vectorAt } from "../../common/vector.ts";
import type { Dipole } from "../../geometry/model.ts";
import type { Field } from "../../pattern/field.ts";
import type { TransformOptions } from "../result.ts";
import { fillGaps, type Gaps, paddedCells } from "./gaps.ts";
import { findLattice, type Lattice, nodeCoordinate, toLattice } from "./lattice.ts";

/** Readings on a lattice. */
export interface PlanarScan {
  lattice: Lattice;
  /** The wavenumber, in rad/m. */
  k: number;
  /** One or two, in the plane, along the lattice's axes. */
  polarisations: Vector[];
  /** For each polarisation, the complex reading of each cell. */
  readings: Float64Array[];
  /** For each polarisation, the cells that were not read. */
  gaps: Gaps[];
  /** Along each axis, how far each cell's point lay from its node, in radians. */
  offsets: Float64Array[];
  /** It faces the plane squarely. */
  probe?: readonly Dipole[];
}

/** In radians: directions this close are one. Files round their unit vectors. */
const ALIKE = 0.02;

/** A channel this far below the other is zero, but for the rounding of a sine. */
const DEAD = 1e-12;

/**
 * The samples as a planar scan, if they are one. A component along the normal follows from the others, and is unused.
 * A channel of zeros was not measured.
 */
export function planarScan(
  samples: Field,
  probe: readonly Dipole[] | undefined,
  options: TransformOptions,
): PlanarScan | undefined {
  const lattice = findLattice(samples, samples.frequency!);
  if (!lattice) return undefined;
  const { positionOf, boresights, values } = samples, normal = lattice.axes[2], k = wavenumber(samples.frequency!);
  if (probe && !(boresights && positionOf.every((_, i) => dot(vectorAt(boresights, i), normal) < -Math.cos(ALIKE)))) {
    options.onWarning?.(
      "The probe does not face the plane squarely, so the plane-wave spectrum cannot be corrected for it. " +
        "If it did, give its boresight in the columns bx, by and bz; without them it is taken to point at the origin.",
    );
    return undefined;
  }

  const cells = lattice.counts[0] * lattice.counts[1], polarisations: Vector[] = [];
  const sums = [0, 1].map(() => new Float64Array(2 * cells)), visits = [0, 1].map(() => new Uint32Array(cells));
  const offsets = offsetsOf(samples, lattice, k);
  for (let reading = 0; reading < positionOf.length; reading++) {
    const position = positionOf[reading], own = toLattice(lattice, vectorAt(samples.polarisations, reading));
    if (Math.abs(own[2]) > Math.cos(ALIKE)) continue;
    let channel = polarisations.findIndex((known) => Math.abs(dot(known, own)) > Math.cos(ALIKE));
    if (channel < 0) channel = polarisations.push(own) - 1;
    if (channel > 1 || Math.abs(own[2]) > ALIKE) return undefined;

    // A point that is off the plane is moved on to it as a wave along the normal would be.
    const phase = k * (dot(vectorAt(samples.positions, position), normal) - lattice.middle[2]);
    const sign = Math.sign(dot(polarisations[channel], own)), cell = lattice.cellOf[position];
    const cos = sign * Math.cos(phase), sin = sign * Math.sin(phase);
    sums[channel][2 * cell] += cos * values[2 * reading] - sin * values[2 * reading + 1];
    sums[channel][2 * cell + 1] += sin * values[2 * reading] + cos * values[2 * reading + 1];
    visits[channel][cell]++;
  }

  const sizes = sums.map((own) => own.reduce((most, value) => Math.max(most, Math.abs(value)), 0));
  const live = [...polarisations.keys()].filter((channel) => sizes[channel] > DEAD * Math.max(...sizes));
  if (live.length === 0) return undefined;

  const readings = live.map((channel) => sums[channel].map((sum, at) => sum / (visits[channel][at >> 1] || 1)));
  const gaps = readings.map((own, i) => {
    const read = Uint8Array.from(visits[live[i]], Math.sign);
    const padded = options.unmeasured ? new Set<number>() : paddedCells(own, read, lattice.counts);
    for (const cell of padded) read[cell] = 0;
    return fillGaps(own, read, lattice.counts, padded);
  });
  return { lattice, k, polarisations: live.map((channel) => polarisations[channel]), readings, gaps, offsets, probe };
}

/** Whether there is no second polarisation, or one that lacks half of the scan. */
export function hasOnePolarisation({ gaps, lattice: { counts } }: PlanarScan): boolean {
  return gaps.length === 1 || Math.abs(gaps[0].cells.length - gaps[1].cells.length) >= counts[0] * counts[1] / 2;
}

function offsetsOf({ positions }: Field, lattice: Lattice, k: number): Float64Array[] {
  const { counts: [columns, rows], cellOf, middle } = lattice;
  const offsets = [0, 1, 2].map(() => new Float64Array(columns * rows));
  cellOf.forEach((cell, position) => {
    const [x, y, z] = toLattice(lattice, vectorAt(positions, position));
    offsets[0][cell] = k * (x - nodeCoordinate(lattice, 0, cell % columns));
    offsets[1][cell] = k * (y - nodeCoordinate(lattice, 1, Math.floor(cell / columns)));
    offsets[2][cell] = k * (z - middle[2]);
  });
  return offsets;
}
