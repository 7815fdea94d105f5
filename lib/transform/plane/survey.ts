/** What a planar scan shows of itself: its noise, how its spectrum falls, and how far away its antenna is. */
import { aliasSine, binCounts, binned, eachBin, period, powerAt, weighted } from "./bins.ts";
import { nodeCoordinate } from "./lattice.ts";
import type { PlanarScan } from "./scan.ts";

/** Levels are given as the variance of the white noise on one reading that would give them. */
export interface Survey {
  /** For each of the four edges, how much each cell belongs to the strip beside it. */
  strips: Float64Array[];
  /** What the strips leave of each cell. Levels are taken through it, or the edges would leak into them. */
  window: Float64Array;
  /** For each polarisation, the level of the spectrum's corners, which only noise and aliases reach. */
  noise: number[];
  /** The mean level of all polarisations together in rings of sin θ, out to the corners. */
  rings: Float64Array;
  ringWidth: number;
  /** In metres behind the plane: where the field is narrowest. It is negative if the field converges on the plane. */
  focus: number;
  /** In metres: the least distance at which the antenna is likely to be, by the origin and by the focus. */
  clearance: number;
}

/** The share of the bins, and the fewest, that count as the corners. */
const CORNERS = { share: 0.08, fewest: 24 };

/** A wave is traced back if it is this far above the noise, and its sin θ is under this. */
const TRACED = { overNoise: 10, sine: 0.9 };

export function surveyOf(scan: PlanarScan): Survey {
  const strips = edgeStrips(scan);
  const window = strips.reduce((rest, strip) => rest.map((x, i) => x * (1 - strip[i])), strips[0].map(() => 1));
  const gain = window.reduce((sum, weight) => sum + weight * weight, 0);
  const inner = weighted(scan.readings, window.map((weight) => weight / Math.sqrt(gain)));
  const bins = inner.map((readings) => binned(scan, readings));

  const sines = new Float64Array(bins[0].length / 2);
  eachBin(scan, (bin, u, v) => sines[bin] = Math.sqrt(u * u + v * v));
  const sorted = sines.toSorted();
  const corner = sorted.at(-Math.min(sines.length >> 2, Math.max(CORNERS.fewest, CORNERS.share * sines.length)))!;
  const corners = [...sines.keys()].filter((bin) => sines[bin] >= corner);
  const noise = bins.map((own) => corners.reduce((sum, bin) => sum + powerAt([own], bin), 0) / corners.length);

  const ringWidth = Math.max(...binCounts(scan).map((count, axis) => period(scan, axis) / count));
  const sums = new Float64Array(Math.round(sorted.at(-1)! / ringWidth) + 1), members = sums.slice();
  sines.forEach((sine, bin) => {
    sums[Math.round(sine / ringWidth)] += powerAt(bins, bin);
    members[Math.round(sine / ringWidth)]++;
  });
  const floor = noise.reduce((a, b) => a + b);
  const rings = sums.map((sum, ring) => ring * ringWidth < corner && members[ring] ? sum / members[ring] : floor);

  const { middle: [, , origin], steps } = scan.lattice, focus = focusOf(scan, inner, bins, floor);
  const clearance = Math.min(origin > 0 ? origin : Infinity, Math.max(Math.abs(focus), ...steps));
  return { strips, window, noise, rings, ringWidth, focus, clearance };
}

/** The level at a sin θ. Beyond the corners it is the noise's. */
export function levelAt({ rings, ringWidth }: Survey, sine: number): number {
  const place = Math.min(sine / ringWidth, rings.length - 1), ring = Math.floor(place), part = place - ring;
  return rings[ring] ** (1 - part) * rings[Math.ceil(place)] ** part;
}

/** A strip fades inwards over a Fresnel zone. */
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

/**
 * A wave of amplitude A crosses the plane at x = Re(X/A), where X is the transform of x times the readings. Rays from
 * a distance d have x = x₀ + d·tan θ, so d is the slope of the line through them, weighted by power.
 */
function focusOf(scan: PlanarScan, readings: Float64Array[], bins: Float64Array[], noise: number): number {
  const { lattice } = scan, [columns] = lattice.counts;
  let covariance = 0, variance = 0;
  for (const axis of [0, 1]) {
    const places = new Float64Array(readings[0].length / 2).map((_, cell) =>
      nodeCoordinate(lattice, axis, axis ? Math.floor(cell / columns) : cell % columns) - lattice.middle[axis]
    );
    const moments = weighted(readings, places).map((own) => binned(scan, own));

    const sums = { power: 0, tangent: 0, square: 0, place: 0, product: 0 };
    eachBin(scan, (bin, u, v) => {
      const power = powerAt(bins, bin), sineSquared = u * u + v * v;
      if (power <= TRACED.overNoise * noise || sineSquared > TRACED.sine ** 2 || aliasSine(scan, u, v) < 1) return;
      const tangent = (axis ? v : u) / Math.sqrt(1 - sineSquared);
      const place = bins.reduce(
        (sum, own, i) => sum + own[2 * bin] * moments[i][2 * bin] + own[2 * bin + 1] * moments[i][2 * bin + 1],
        0,
      );
      sums.power += power;
      sums.tangent += power * tangent;
      sums.square += power * tangent * tangent;
      sums.place += place;
      sums.product += place * tangent;
    });
    covariance += sums.product * sums.power - sums.place * sums.tangent;
    variance += sums.square * sums.power - sums.tangent ** 2;
    // One wave alone has no focus, but for rounding.
    if (axis === 1 && !(variance > 1e-9 * sums.power ** 2)) return 0;
  }
  return covariance / variance;
}
