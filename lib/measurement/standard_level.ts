/** How strongly a gain standard radiates, in the units of its scan's readings, and how well the scan shows that. */
import { DEGREE, wavenumber } from "../common/constants.ts";
import { InputError } from "../common/errors.ts";
import { add, distance, dot, inner, scale, type Vector, vectorAt } from "../common/vector.ts";
import { densePattern } from "../pattern/dense.ts";
import { decibels } from "../pattern/directivity.ts";
import { evenDirections } from "../pattern/directions.ts";
import { type Field, sphericalPoints } from "../pattern/field.ts";
import { commonRadius, detectGrid, sphereGrid } from "../pattern/grid.ts";
import { powerOf } from "../pattern/lattice.ts";
import { asSpherical } from "../pattern/spherical.ts";
import { highest } from "../pattern/summit.ts";
import { cellAreas } from "../pattern/weights.ts";
import { expand } from "../waves/expansion.ts";
import { modesField } from "../waves/modes.ts";
import type { SphericalWaveOptions } from "../waves/transform.ts";
import { edgeOfScan, unseenShare } from "./coverage.ts";
import { proximityDb } from "./friis.ts";

/** A square of the far field, with the half-width of its 95 % interval. */
export interface Level {
  value: number;
  uncertaintyDb: number;
}

const DRAWS = 32;

/** Student's factor for a 95 % interval from that many draws. */
const COVERAGE = 2.04;

/** The greatest error round such a ring reaches this many times as far as that in one direction. */
const OF_RING = 1.5;

/** The parts of a plane, by their reach from its middle, whose sums show what lies beyond its edge. */
const INNER_PARTS = [0.9, 0.8, 0.7, 0.6];

/** The greatest |F|² and ∫|F|² dΩ of a scan about the origin. */
export async function sphereLevels(scan: Field, options: SphericalWaveOptions): Promise<{ peak: Level; power: Level }> {
  // The waves stop where the noise begins, which a maximum over many directions would pick up.
  const { modes, errorsOf, causes, samples } = await expand(scan, options, DRAWS), errors = errorsOf();
  const pattern = densePattern(modesField(modes, sphereGrid(90 / (modes.degree + 1))), { sparse: false });
  const summit = highest(pattern, pattern.powers, (theta, phi) => powerOf(pattern.at(theta, phi)!))!;
  const power = inner(modes.coefficients, modes.coefficients);

  const top = sphericalPoints(Float64Array.from(summit.direction));
  const atTop = spread(modesField(modes, top).values, errors.map((error) => modesField(error, top).values));

  // A beam that goes all the way round, as a dipole's does, peaks wherever the error adds most.
  const [theta, phi] = summit.direction, opposite = powerOf(pattern.at(180 - theta, phi + 180)!);
  const ofPeak = opposite > (1 - 4 * atTop) * summit.height ? OF_RING * atTop : atTop;
  const ofPower = spread(modes.coefficients, errors.map(({ coefficients }) => coefficients));

  // Waves beyond the last degree fold onto those that are kept, and may do so in phase.
  const aliased = 2 * Math.sqrt(causes.tail / power);
  // Where the scan did not look, the standard may radiate nothing, or twice as strongly as it does on average.
  const unseen = unseenPart(samples), hidden = 2 * unseen / (1 - unseen);
  return {
    peak: levelOf(summit.height, Math.hypot(ofPeak, aliased, unseen)),
    power: levelOf(power, Math.hypot(ofPower, aliased, hidden)),
  };
}

/** The same of a grid of levels. They cannot be transformed, so a near sphere is taken as if it were far. */
export function levelsWithoutPhase(scan: Field): { peak: Level; power: Level } {
  const field = asSpherical(scan), radius = scan.zone === "near" ? commonRadius(scan, 1e-3) : 1;
  if (!field || !radius || !detectGrid(field)) {
    throw new InputError("A gain standard with no phase needs both polarisations, on a grid of θ and φ.", {
      file: scan.file,
      remedy: "Scan it so, or with its phase.",
    });
  }
  const pattern = densePattern({ ...field, zone: "far" }), { total } = pattern;
  const { height } = highest(pattern, pattern.powers, (theta, phi) => powerOf(pattern.at(theta, phi) ?? [0, 0, 0, 0]))!;

  const directivity = decibels(4 * Math.PI * height / total);
  const near = scan.zone === "near" ? 10 ** (proximityDb(scan.frequency!, radius, [directivity]) / 10) - 1 : 0;
  const unseen = unseenPart(scan), error = Math.hypot(near, 2 * (pattern.roughness?.error ?? 0));
  return {
    peak: levelOf(radius ** 2 * height, Math.hypot(error, unseen)),
    power: levelOf(radius ** 2 * total, Math.hypot(error, 2 * unseen / (1 - unseen))),
  };
}

/** |F|² along a plane's normal, where F = jk/2π·∫E dA and a probe needs no correction. */
export function broadsideLevel(scan: Field, normal: Vector, frequency: number): Level {
  const k = wavenumber(frequency), areas = cellAreas(scan);
  if (k * Math.sqrt(areas.toSorted()[areas.length >> 1]) >= 2 * Math.PI) {
    throw new InputError("The gain standard's plane is stepped by a wavelength or more, which aliases its beam.", {
      file: scan.file,
      remedy: "Scan it in steps of half a wavelength.",
    });
  }

  const places = Array.from(areas, (_, i) => vectorAt(scan.positions, i));
  const middle = scale(places.reduce((a, b) => add(a, b)), 1 / places.length);
  const reaches = places.map((place) => distance(place, middle));
  const outward = scale(normal, Math.sign(dot(normal, places[0])));
  const within = (reach: number): number => {
    const sums = new Float64Array(6);
    scan.positionOf.forEach((position, reading) => {
      if (reaches[position] > reach) return;
      const phase = k * dot(outward, places[position]), [re, im] = scan.values.subarray(2 * reading);
      vectorAt(scan.polarisations, reading).forEach((part, axis) => {
        sums[2 * axis] += areas[position] * part * (re * Math.cos(phase) - im * Math.sin(phase));
        sums[2 * axis + 1] += areas[position] * part * (re * Math.sin(phase) + im * Math.cos(phase));
      });
    });
    return (k / (2 * Math.PI) * Math.hypot(...sums)) ** 2;
  };

  // The sum swings about its limit as the edge moves out, and no less within the plane than beyond it.
  const value = within(Infinity), corner = reaches.reduce((a, b) => Math.max(a, b));
  return levelOf(value, Math.max(...INNER_PARTS.map((part) => Math.abs(within(part * corner) / value - 1))));
}

/** The share of the sphere that a scan leaves out. */
function unseenPart(samples: Field): number {
  const cap = (1 + Math.cos((edgeOfScan(samples) ?? 180) * DEGREE)) / 2;
  return Math.min(0.99, Math.max(cap, unseenShare(samples, evenDirections(500))));
}

/** How far, relatively, draws of the error move the square of a vector in 95 % of cases. */
function spread(values: Float64Array, errors: Float64Array[]): number {
  const changes = errors.map((error) => 2 * inner(values, error) + inner(error, error));
  return COVERAGE * Math.hypot(...changes) / Math.sqrt(changes.length) / inner(values, values);
}

/** The error of a square is taken as twice that of a magnitude, whose logarithm may go either way. */
function levelOf(value: number, relativeError: number): Level {
  return { value, uncertaintyDb: 2 * decibels(1 + relativeError / 2) };
}
