/** The field of a plane-wave spectrum at any points. */
import { InputError } from "../../common/errors.ts";
import { checkpoint, type RunOptions } from "../../common/run.ts";
import { dot, times, type Vector, vectorAt } from "../../common/vector.ts";
import type { Points } from "../../pattern/field.ts";
import { readingsByPosition } from "../../pattern/select.ts";
import { type Counts, fourierSeries, middle } from "../../waves/fourier_series.ts";
import { toLattice } from "./lattice.ts";
import type { PlanarScan } from "./scan.ts";
import type { Spectrum } from "./spectrum.ts";

/** Plane waves evenly spaced in the sines of their directions along the lattice's rows and columns. */
interface Fan {
  counts: Counts;
  /** Between the sines. */
  steps: number[];
  /** In metres: a wave fades out as it moves sideways from `reach` to `reach` + `margin`, to keep it from its images. */
  reach: number[];
  margin: number;
}

/** About 0.7 GB. */
const MOST_WAVES = 2e6;

/** The readings at far points. */
export function farValues({ lattice }: PlanarScan, spectrum: Spectrum, points: Points): Float64Array {
  const values = new Float64Array(2 * points.positionOf.length);
  let last = -1, field: ReturnType<Spectrum>;
  points.positionOf.forEach((position, reading) => {
    if (position !== last) field = spectrum(toLattice(lattice, vectorAt(points.positions, last = position)));
    if (!field) return;
    const polarisation = toLattice(lattice, vectorAt(points.polarisations, reading));
    values[2 * reading] = dot(field[0], polarisation);
    values[2 * reading + 1] = dot(field[1], polarisation);
  });
  return values;
}

/**
 * The readings at near points, by Weyl's integral without its evanescent waves:
 * E = k/2πj·∬ F/cos θ·exp(−jk·r̂·r) d(sin θ cos φ) d(sin θ sin φ). Points on a parallel plane share one FFT.
 */
export function nearValues(scan: PlanarScan, spectrum: Spectrum, points: Points, run: RunOptions): Float64Array {
  const { lattice, k } = scan, values = new Float64Array(2 * points.positionOf.length);
  const offsets = Array.from({ length: points.positions.length / 3 }, (_, i): Vector => {
    const [x, y, z] = toLattice(lattice, vectorAt(points.positions, i));
    return [x - lattice.middle[0], y - lattice.middle[1], z - lattice.middle[2]];
  });
  if (lattice.middle[2] > 0 && offsets.some(([, , z]) => k * (z + lattice.middle[2]) < -1e-3)) {
    throw new InputError("A point lies behind the antenna, of which a planar scan tells nothing.", {
      file: points.file,
      remedy: "Use points on the scan's side of the origin.",
    });
  }

  const fan = fanFor(scan, offsets, points.file), byPosition = readingsByPosition(points);
  const planes = [...Map.groupBy(offsets.keys(), (i) => Math.round(1e4 * k * offsets[i][2])).values()];
  const amplitudes = amplitudesOf(scan, spectrum, fan);
  planes.forEach((members, index) => {
    checkpoint(run, "Plane waves", index / planes.length);
    const series = amplitudes.map((terms) => fourierSeries(carried(terms, fan, k, offsets[members[0]][2]), fan.counts));
    for (const i of members) {
      const field = series.map((at) => at(-k * fan.steps[0] * offsets[i][0], -k * fan.steps[1] * offsets[i][1]));
      for (const reading of byPosition[i]) {
        toLattice(lattice, vectorAt(points.polarisations, reading)).forEach((share, axis) => {
          values[2 * reading] += share * field[axis][0];
          values[2 * reading + 1] += share * field[axis][1];
        });
      }
    }
  });
  return values;
}

/** The waves that can get from any part of the scan to any of the points, close enough that no image reaches them. */
function fanFor({ lattice, k }: PlanarScan, offsets: Vector[], file: string | undefined): Fan {
  const wavelength = 2 * Math.PI / k;
  const farthest = (axis: number): number =>
    offsets.reduce((most, offset) => Math.max(most, Math.abs(offset[axis])), 0);
  const lowest = offsets.reduce((least, [, , z]) => Math.min(least, Math.abs(z)), Infinity);
  const margin = 2 * (wavelength + Math.sqrt(wavelength * farthest(2)));
  const reach = [0, 1].map((axis) => farthest(axis) + lattice.counts[axis] * lattice.steps[axis] / 2 + margin);
  const steps = reach.map((length) => wavelength / (2 * length + margin));
  const [columns, rows] = reach.map((length, axis) =>
    2 * Math.ceil(Math.sin(Math.atan2(length + margin, lowest)) / steps[axis]) + 1
  );
  if (columns * rows <= MOST_WAVES) return { counts: [columns, rows], steps, reach, margin };
  throw new InputError("The points are spread too widely for the plane-wave spectrum.", {
    file,
    remedy: "Keep them within about 300 wavelengths of the scan, or ask for one plane at a time.",
  });
}

/** Calls `visit` with the index and the direction of each wave that propagates. */
function eachWave({ counts: [columns, rows], steps }: Fan, visit: (wave: number, direction: Vector) => void): void {
  for (let wave = 0; wave < columns * rows; wave++) {
    const x = (wave % columns - middle(columns)) * steps[0], y = (Math.floor(wave / columns) - middle(rows)) * steps[1];
    if (x * x + y * y < 1) visit(wave, [x, y, Math.sqrt(1 - x * x - y * y)]);
  }
}

/** For each component of E, each wave's term of the integral at the middle of the scan. */
function amplitudesOf({ lattice, k }: PlanarScan, spectrum: Spectrum, fan: Fan): Float64Array[] {
  const amplitudes = [0, 1, 2].map(() => new Float64Array(2 * fan.counts[0] * fan.counts[1]));
  // The mean of 1/cos θ over a cell at the rim is finite.
  const leastCosine = Math.sqrt(Math.max(...fan.steps) / 2), weight = k / (2 * Math.PI) * fan.steps[0] * fan.steps[1];
  eachWave(fan, (wave, direction) => {
    const field = spectrum(direction), phase = -k * dot(direction, lattice.middle) - Math.PI / 2;
    const size = weight / Math.max(direction[2], leastCosine);
    if (!field) return;
    amplitudes.forEach((terms, axis) =>
      terms.set(times([field[0][axis], field[1][axis]], [size * Math.cos(phase), size * Math.sin(phase)]), 2 * wave)
    );
  });
  return amplitudes;
}

/** The terms at a height in metres above the scan. */
function carried(terms: Float64Array, fan: Fan, k: number, height: number): Float64Array {
  const moved = new Float64Array(terms.length);
  const fade = (direction: Vector, axis: number): number => {
    const beyond = (Math.abs(height * direction[axis]) / direction[2] - fan.reach[axis]) / fan.margin;
    return beyond <= 0 ? 1 : beyond < 1 ? Math.cos(beyond * Math.PI / 2) ** 2 : 0;
  };
  eachWave(fan, (wave, direction) => {
    const size = fade(direction, 0) * fade(direction, 1), phase = -k * height * direction[2];
    const cos = size * Math.cos(phase), sin = size * Math.sin(phase);
    moved[2 * wave] = cos * terms[2 * wave] - sin * terms[2 * wave + 1];
    moved[2 * wave + 1] = sin * terms[2 * wave] + cos * terms[2 * wave + 1];
  });
  return moved;
}
