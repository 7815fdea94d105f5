/** What a planar scan's pattern may be wrong by. */
import { seededRandom } from "../../common/random.ts";
import { times } from "../../common/vector.ts";
import { type Counts, fourierSeries } from "../../waves/fourier_series.ts";
import type { PlanarScan } from "./scan.ts";
import { planeWaveSpectrum, type Spectrum } from "./spectrum.ts";

/** An independent part of the error, whose phase is unknown. */
export interface ErrorSource {
  cause: "edges" | "noise" | "gaps" | "aliasing";
  /** Made when it is needed, since it is as large as the scan. */
  spectrum(): Spectrum;
}

/** White noise is drawn as this many parts. */
const WHITE_PARTS = 3;

/** In radians a step: spatial frequencies about the highest that the steps hold. */
const ABOUT_NYQUIST = [0.85, 0.925, 1, 1.075, 1.15].map((share) => share * Math.PI);

/** The RMS error of a reading that was guessed from its neighbours, over the guess. */
const GUESS_ERROR = 1 / 3;

/**
 * - Edges. Cutting a field off diffracts it as much as a strip beside the cut radiates, if the strip fades inwards
 *   over a Fresnel zone. So each edge's strip stands for the field that was missed beyond it.
 * - Noise is white, at the level of the spectrum's corners, which no propagating wave reaches unless it is aliased.
 * - Aliasing has the level of the spectrum's rim, and falls where sin θ > λ/Δ − 1.
 */
export function errorSources(scan: PlanarScan): ErrorSource[] {
  const { lattice: { counts, steps }, k, readings, gaps } = scan, strips = edgeStrips(scan);
  const of = (drawn: Float64Array[]): Spectrum => planeWaveSpectrum({ ...scan, readings: drawn });
  const weighted = (weights: Float64Array): Float64Array[] =>
    readings.map((own) => own.map((value, at) => value * weights[at >> 1]));
  const white = (variances: number[], seed: number): Spectrum => {
    const random = seededRandom(seed);
    return of(readings.map((own, i) => own.map(() => Math.sqrt(variances[i] / (2 * WHITE_PARTS)) * random.normal())));
  };

  // The levels are taken through a window, without which the edges would leak into them.
  const window = strips.reduce((rest, strip) => rest.map((x, i) => x * (1 - strip[i])), strips[0].map(() => 1));
  const windowed = weighted(window), gain = window.reduce((sum, weight) => sum + weight * weight, 0);
  const noise = windowed.map((own) => cornerLevel(own, counts) / gain);
  const sources: ErrorSource[] = strips.map((strip) => ({ cause: "edges", spectrum: () => of(weighted(strip)) }));
  const cause = ABOUT_NYQUIST[0] * Math.hypot(1 / steps[0], 1 / steps[1]) > k ? "noise" : "aliasing";
  for (let part = 0; part < WHITE_PARTS; part++) sources.push({ cause, spectrum: () => white(noise, part) });

  steps.forEach((step, axis) => {
    const clear = 2 * Math.PI / (k * step) - 1;
    if (clear >= 1) return;
    const level = windowed.map((own) => WHITE_PARTS * rimLevel(own, counts, axis) / gain);
    const spectrum = (): Spectrum => {
      const everywhere = white(level, WHITE_PARTS + axis);
      return (direction) => Math.abs(direction[axis]) > clear ? everywhere(direction) : undefined;
    };
    sources.push({ cause: "aliasing", spectrum });
  });
  if (gaps.some(({ length }) => length > 0)) sources.push({ cause: "gaps", spectrum: () => of(guessErrors(scan)) });
  return sources;
}

/** For each of the four edges, how much each cell belongs to its strip. */
function edgeStrips({ lattice: { counts, steps, middle }, k }: PlanarScan): Float64Array[] {
  const wavelength = 2 * Math.PI / k, zone = Math.max(2 * wavelength, Math.sqrt(wavelength * Math.abs(middle[2])));
  return counts.flatMap((count, axis) => {
    const width = Math.min(zone / steps[axis], count / 4);
    return [0, count - 1].map((edge) =>
      new Float64Array(counts[0] * counts[1]).map((_, cell) => {
        const depth = Math.abs((axis ? Math.floor(cell / counts[0]) : cell % counts[0]) - edge) + 0.5;
        return depth < width ? Math.cos(depth / width * Math.PI / 2) ** 2 : 0;
      })
    );
  });
}

/** The mean square of the readings' Fourier series about (π, π). */
function cornerLevel(readings: Float64Array, counts: Counts): number {
  const series = fourierSeries(readings, counts);
  const values = ABOUT_NYQUIST.flatMap((a) => ABOUT_NYQUIST.flatMap((b) => series(a, b)));
  return values.reduce((sum, value) => sum + value * value, 0) / ABOUT_NYQUIST.length ** 2;
}

/** The same about π along one axis, and by Parseval's theorem over all frequencies along the other. */
function rimLevel(readings: Float64Array, [columns, rows]: Counts, axis: number): number {
  let level = 0;
  for (const frequency of ABOUT_NYQUIST) {
    const sums = new Float64Array(2 * (axis ? columns : rows));
    for (let cell = 0; cell < columns * rows; cell++) {
      const place = [cell % columns, Math.floor(cell / columns)], phase = frequency * place[axis];
      const [re, im] = times([readings[2 * cell], readings[2 * cell + 1]], [Math.cos(phase), Math.sin(phase)]);
      sums[2 * place[1 - axis]] += re;
      sums[2 * place[1 - axis] + 1] += im;
    }
    level += sums.reduce((sum, value) => sum + value * value, 0) / ABOUT_NYQUIST.length;
  }
  return level;
}

function guessErrors({ readings, gaps }: PlanarScan): Float64Array[] {
  const random = seededRandom(0);
  return readings.map((own, channel) => {
    const errors = new Float64Array(own.length);
    for (const cell of gaps[channel]) {
      const size = GUESS_ERROR * Math.hypot(own[2 * cell], own[2 * cell + 1]), phase = 2 * Math.PI * random.uniform();
      errors.set([size * Math.cos(phase), size * Math.sin(phase)], 2 * cell);
    }
    return errors;
  });
}
