/** The field of a planar scan at near points, by Weyl's integral: E = (k/2π)²·∬ A·exp(−jk·r̂·r) du dv. */
import { InputError } from "../../common/errors.ts";
import { checkpoint, type RunOptions } from "../../common/run.ts";
import { type Complex, subtract, times, type Vector, vectorAt } from "../../common/vector.ts";
import type { Points } from "../../pattern/field.ts";
import { type Counts, fourierSeries, middle } from "../../waves/fourier_series.ts";
import { period, weighted } from "./bins.ts";
import { amplifiedUpTo, lostShare } from "./evanescent.ts";
import { toLattice } from "./lattice.ts";
import type { PlanarScan } from "./scan.ts";
import { planeWaveAmplitudes, type Waves } from "./spectrum.ts";
import type { Survey } from "./survey.ts";

/** Takes waves on a scan's lattice to some points. */
export interface Propagator {
  /** The readings there. */
  valuesOf(waves: Waves): Float64Array;
  /** For each reading, the RMS of the evanescent waves that did not get there. */
  lostSizes(): Float64Array;
}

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

/** In nepers: an evanescent wave that has decayed by this is gone. */
const DECAYED = 9;

/** Points on a parallel plane share one FFT. */
export function propagator(scan: PlanarScan, survey: Survey, points: Points, run: RunOptions): Propagator {
  const { lattice, k } = scan;
  const offsets = Array.from(
    { length: points.positions.length / 3 },
    (_, i) => subtract(toLattice(lattice, vectorAt(points.positions, i)), lattice.middle),
  );
  checkInFront(scan, survey, offsets, points.file);

  const fan = fanFor(scan, offsets, points.file);
  const planes = [...Map.groupBy(offsets.keys(), (i) => Math.round(1e4 * k * offsets[i][2])).values()]
    .map((members) => ({ members, height: offsets[members[0]][2] }))
    .map((plane) => ({ ...plane, amplified: plane.height < 0 ? amplifiedUpTo(scan, survey, plane.height) : 1 }));

  /** Ex, Ey and Ez at each position. */
  const fieldsOf = (waves: Waves): Complex[][] => {
    // The edges' cut has a spectrum of its own, which must not be amplified.
    const whole = termsOf(scan, waves, fan), fields: Complex[][] = new Array(offsets.length);
    const inner = planes.some(({ amplified }) => amplified > 1)
      ? termsOf(scan, { ...waves, readings: weighted(waves.readings, survey.window) }, fan)
      : whole;

    planes.forEach(({ members, height, amplified }, index) => {
      checkpoint(run, "Plane waves", index / planes.length);
      const series = carried(whole, inner, fan, k, height, amplified).map((terms) => fourierSeries(terms, fan.counts));
      for (const i of members) {
        fields[i] = series.map((at) => at(-k * fan.steps[0] * offsets[i][0], -k * fan.steps[1] * offsets[i][1]));
      }
    });
    return fields;
  };

  const valuesOf = (waves: Waves): Float64Array => {
    const fields = fieldsOf(waves), values = new Float64Array(2 * points.positionOf.length);
    points.positionOf.forEach((position, reading) =>
      toLattice(lattice, vectorAt(points.polarisations, reading)).forEach((share, axis) => {
        values[2 * reading] += share * fields[position][axis][0];
        values[2 * reading + 1] += share * fields[position][axis][1];
      })
    );
    return values;
  };

  // They are strongest where the field is, but do not share its nulls, so half of their power is spread evenly.
  const lostSizes = (): Float64Array => {
    const widest = Math.min(...fan.counts.map((count, axis) => middle(count) * fan.steps[axis]));
    const powers = fieldsOf(scan).map((field) => Math.hypot(...field.flat()) ** 2 / 3);
    const sizes = new Float64Array(offsets.length);
    for (const { members, height } of planes) {
      const share = lostShare(scan, survey, height, widest);
      const mean = members.reduce((sum, i) => sum + powers[i], 0) / members.length;
      for (const i of members) sizes[i] = share * Math.sqrt((powers[i] + mean) / 2);
    }
    return Float64Array.from(points.positionOf, (position) => sizes[position]);
  };
  return { valuesOf, lostSizes };
}

/** Where the origin does not say how far away the antenna is, its focus does, to about a wavelength. */
function checkInFront({ lattice, k }: PlanarScan, { focus }: Survey, offsets: Vector[], file?: string): void {
  const distance = lattice.middle[2] > 0 ? lattice.middle[2] : Math.abs(focus) + 2 * Math.PI / k;
  if (offsets.every(([, , z]) => k * (z + distance) >= -1e-3)) return;
  throw new InputError("A point lies behind the antenna, of which a planar scan tells nothing.", {
    file,
    remedy: "Use points on the scan's side of the origin, and put the antenna at the origin.",
  });
}

/** The waves that can get from any part of the scan to any of the points, close enough that no image reaches them. */
function fanFor(scan: PlanarScan, offsets: Vector[], file: string | undefined): Fan {
  const { lattice, k } = scan, wavelength = 2 * Math.PI / k;
  const farthest = [0, 1, 2].map((axis) => offsets.reduce((most, at) => Math.max(most, Math.abs(at[axis])), 0));
  const nearest = offsets.reduce((least, [, , z]) => Math.min(least, Math.abs(z)), Infinity);
  const lowest = offsets.reduce((least, [, , z]) => Math.min(least, Math.max(0, z)), Infinity);
  const spans = [0, 1].map((axis) => farthest[axis] + lattice.counts[axis] * lattice.steps[axis] / 2);

  // Well within a wavelength, a field dies away over its own size.
  const margin = 2 * Math.min(wavelength + Math.sqrt(wavelength * farthest[2]), 2 * Math.hypot(...spans, farthest[2]));
  const reach = spans.map((span) => span + margin), steps = reach.map((length) => wavelength / (2 * length + margin));
  const countsUpTo = (sines: number[]): Counts => [
    2 * Math.ceil(sines[0] / steps[0]) + 1,
    2 * Math.ceil(sines[1] / steps[1]) + 1,
  ];

  const propagating = reach.map((length) => Math.sin(Math.atan2(length + margin, nearest)));
  const room = Math.sqrt(MOST_WAVES * steps[0] * steps[1]) / 2 - 2 * Math.max(...steps);
  const alive = scan.probe || nearest > Math.max(...reach) ? 0 : Math.hypot(1, DECAYED / (k * lowest));
  const counts = countsUpTo(
    propagating.map((sine, axis) => Math.max(sine, Math.min(alive, room, period(scan, axis) / 2))),
  );
  if (counts[0] * counts[1] <= MOST_WAVES) return { counts, steps, reach, margin };
  throw new InputError("The points are spread too widely for the plane-wave spectrum.", {
    file,
    remedy: "Keep them within about 300 wavelengths of the scan, or ask for one plane at a time.",
  });
}

function eachWave({ counts: [columns, rows], steps }: Fan, visit: (wave: number, u: number, v: number) => void): void {
  for (let wave = 0; wave < columns * rows; wave++) {
    visit(wave, (wave % columns - middle(columns)) * steps[0], (Math.floor(wave / columns) - middle(rows)) * steps[1]);
  }
}

/** For each component of E, each wave's term of the integral at the middle of the scan. */
function termsOf(scan: PlanarScan, waves: Waves, fan: Fan): Float64Array[] {
  const terms = [0, 1, 2].map(() => new Float64Array(2 * fan.counts[0] * fan.counts[1]));
  const amplitudes = planeWaveAmplitudes(scan, waves),
    cell = (scan.k / (2 * Math.PI)) ** 2 * fan.steps[0] * fan.steps[1];
  eachWave(fan, (wave, u, v) => {
    const [x, y] = amplitudes(u, v) ?? [];
    if (!x || !y) return;

    // E is across the wave's direction.
    const secant = meanSecant(Math.sqrt(u * u + v * v), Math.max(...fan.steps));
    const z = times([-u * x[0] - v * y[0], -u * x[1] - v * y[1]], secant);
    [x, y, z].forEach(([re, im], axis) => {
      terms[axis][2 * wave] = cell * re;
      terms[axis][2 * wave + 1] = cell * im;
    });
  });
  return terms;
}

/** The mean of 1/cos θ over a width of sin θ, which is finite at grazing. Beyond it, cos θ = −j·√(sin²θ − 1). */
function meanSecant(sine: number, width: number): Complex {
  const spread = Math.abs(sine - 1) < 2 * width ? width / 2 : 0;
  let re = 0, im = 0;
  for (const end of [Math.max(0, sine - spread), sine + spread]) {
    if (end < 1) re += Math.sqrt(1 - end * end);
    else im += Math.sqrt(end * end - 1);
  }
  return [2 * re / (re * re + im * im), 2 * im / (re * re + im * im)];
}

/** The terms at a height in metres above the scan. Below it, the `inner` ones grow, up to a sin θ of `amplified`. */
function carried(
  whole: Float64Array[],
  inner: Float64Array[],
  fan: Fan,
  k: number,
  height: number,
  amplified: number,
): Float64Array[] {
  const moved = whole.map(({ length }) => new Float64Array(length));
  const fade = (sine: number, cosine: number, axis: number): number =>
    faded(height * sine / (cosine || 1e-9), fan.reach[axis], fan.margin);

  eachWave(fan, (wave, u, v) => {
    const square = u * u + v * v, cosine = Math.sqrt(Math.abs(1 - square)), path = -k * height * cosine;
    const size = fade(u, cosine, 0) * fade(v, cosine, 1), re = 2 * wave, im = re + 1;
    const cos = size * (square < 1 ? Math.cos(path) : Math.exp(Math.min(0, path)));
    const sin = square < 1 ? size * Math.sin(path) : 0;
    const growth = square > 1 && square < amplified * amplified ? size * Math.expm1(path) : 0;
    for (let axis = 0; axis < 3; axis++) {
      moved[axis][re] = cos * whole[axis][re] - sin * whole[axis][im] + growth * inner[axis][re];
      moved[axis][im] = sin * whole[axis][re] + cos * whole[axis][im] + growth * inner[axis][im];
    }
  });
  return moved;
}

/** What is left of a wave that has moved `sideways`. It fades out from `reach` to `reach` + `margin`. */
export function faded(sideways: number, reach: number, margin: number): number {
  const beyond = (Math.abs(sideways) - reach) / margin;
  return beyond <= 0 ? 1 : beyond < 1 ? Math.cos(beyond * Math.PI / 2) ** 2 : 0;
}
