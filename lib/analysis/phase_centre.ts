/** The point p for which the co-polar phase ψ is nearest to k·r̂·p plus a constant, by least squares. */
import { DEGREE } from "../common/constants.ts";
import { seededRandom } from "../common/random.ts";
import { add, scale, type Vector } from "../common/vector.ts";
import type { DensePattern } from "../pattern/dense.ts";
import { greatest } from "../pattern/lobes.ts";
import type { PolarisationChoice } from "../pattern/own_polarisation.ts";
import { type CoPolarisation, DOWNWARD, ellipseAt, polarComponents } from "../pattern/polarisation.ts";
import { gather } from "../pattern/select.ts";
import { cosine, sine } from "../pattern/trigonometry.ts";
import { directionsOf, type ErrorsAt, reachOf, representativeCells, rms, withError } from "./errors.ts";
import { fitFront, PHASE, type Phases, slopeOf, spread } from "./phase_front.ts";
import type { PhaseCentre } from "./result.ts";

/** Where to find a phase centre. */
export interface PhaseCentreOptions extends PolarisationChoice {
  /** The wavenumber in 1/m. */
  k: number;
  /** That of the field. It is taken out before the fit, as the cells are too far apart to follow it. */
  phaseSlope?: Vector;
  /** Only cells whose co-polar power is at least this share of the greatest are used. */
  floor: number;
  /** The polarisation was not asked for, so another may serve. */
  free: boolean;
  /** That of a region alone, in which the beam's may be weak, or have its one singular point. */
  ofRegion?: PolarisationChoice;
}

/** A field with an axial ratio under this many dB has much of its power in both a linear and a circular component. */
const NEARLY_CIRCULAR = 6;

/**
 * The phase centre of the co-polar field. Round the z axis the phase of a turnstile's E_φ makes a whole turn, and so
 * does that of an upright helix's circular component. There the other kind of component is taken, as it has a centre.
 */
export async function phaseCentre(
  pattern: DensePattern,
  options: PhaseCentreOptions,
  errorsAt: ErrorsAt,
): Promise<PhaseCentre | undefined> {
  const other = options.free ? otherKind(pattern, options.coPolarisation) : undefined;
  const [own, ...others] = await Promise.all(
    [options, other, options.ofRegion].map((choice) =>
      choice && centreOf(pattern, { ...options, ...choice }, errorsAt)
    ),
  );
  return others.reduce(
    (best, next) => best && next && next.variationDeg.value < best.variationDeg.value / 2 ? next : best,
    own,
  );
}

function otherKind({ angles, values, powers }: DensePattern, own: CoPolarisation): PolarisationChoice | undefined {
  const peak = powers.indexOf(greatest(powers));
  const { axialRatioDb, sense } = ellipseAt({ values }, peak);
  if (typeof own === "number" || axialRatioDb > NEARLY_CIRCULAR) return undefined;
  if (own === "rhcp" || own === "lhcp") return { coPolarisation: "theta", polarAxis: [0, 0] };
  return { coPolarisation: sense === "right" ? "rhcp" : "lhcp", polarAxis: [angles[2 * peak] > DOWNWARD ? 180 : 0, 0] };
}

/** Cells are weighted by their power. Phases are taken modulo π, as a field changes sign across a null. */
async function centreOf(
  pattern: DensePattern,
  { coPolarisation, polarAxis, k, floor, phaseSlope = [0, 0, 0] }: PhaseCentreOptions,
  errorsAt: ErrorsAt,
): Promise<PhaseCentre | undefined> {
  const { angles, areas } = pattern, parts = polarComponents(pattern, coPolarisation, polarAxis);
  const weights = coPolarPowers(parts, pattern.powers), cells = weigh(weights, areas, floor * greatest(weights));
  const phases = phasesAt(cells, angles, weights, parts, Float64Array.from(phaseSlope));
  const front = fitFront(phases, cells, pattern.lattice!.phi.count);
  if (!front) return undefined;

  const nodes = representativeCells(weights), draws = await errorsAt(directionsOf(pattern, nodes));
  // What the front leaves of the phase is summed over cells, and comes out a little differently on any others.
  const random = seededRandom(1), ofCells = front.variation * Math.sqrt(nodes.length / cells.length);
  const places = gather(angles, nodes, 2), fields = gather(parts, nodes, 4);
  const unmoved = phasesAt(nodes, angles, weights, parts, new Float64Array(3));
  const shifts = draws?.map((values) => {
    const errors = polarComponents({ angles: places, values }, coPolarisation, polarAxis), shift = unmoved.slice();
    for (let i = 0; i < nodes.length; i++) {
      const re = fields[4 * i], im = fields[4 * i + 1];
      const turn = (errors[4 * i + 1] * re - errors[4 * i] * im) / (re * re + im * im);
      shift[PHASE * i + 3] = turn + ofCells * random.normal();
      shift[PHASE * i + 4] = 1;
    }
    return shift;
  });
  const moves = shifts?.map((shift) => slopeOf(shift) ?? [Infinity, Infinity, Infinity]);
  const reach = (axis: number): number => reachOf(moves!.map((move) => move[axis])) / k;
  return {
    position: scale(add(front.slope, phaseSlope), 1 / k),
    uncertainty: moves && [reach(0), reach(1), reach(2)],
    variationDeg: withError(front.variation / DEGREE, shifts && rms(shifts.map(spread)) / DEGREE, 0),
  };
}

/** Zero in the cells that are not `judged`, where that is NaN. */
function coPolarPowers(parts: Float64Array, judged: Float64Array): Float64Array {
  const powers = new Float64Array(judged.length);
  for (let i = 0; i < powers.length; i++) {
    if (judged[i] >= 0) powers[i] = parts[4 * i] * parts[4 * i] + parts[4 * i + 1] * parts[4 * i + 1];
  }
  return powers;
}

/** Turns powers into weights, which are zero up to the `least` power, and gives the cells that have any. */
function weigh(powers: Float64Array, areas: Float64Array, least: number): number[] {
  const cells: number[] = [];
  for (let i = 0; i < powers.length; i++) {
    if ((powers[i] = powers[i] > least ? Math.abs(areas[i]) * powers[i] : 0) > 0) cells.push(i);
  }
  return cells;
}

/** The co-polar phases of some cells modulo π, less a `slope`. */
function phasesAt(
  cells: number[],
  angles: Float64Array,
  weights: Float64Array,
  parts: Float64Array,
  slope: Float64Array,
): Phases {
  const phases = new Float64Array(PHASE * cells.length);
  for (let i = 0, at = 0; i < cells.length; i++, at += PHASE) {
    const cell = cells[i], theta = angles[2 * cell], phi = angles[2 * cell + 1], across = sine(theta);
    const x = phases[at] = across * cosine(phi), y = phases[at + 1] = across * sine(phi);
    const z = phases[at + 2] = cosine(theta);
    phases[at + 3] = Math.atan(parts[4 * cell + 1] / parts[4 * cell]) - (x * slope[0] + y * slope[1] + z * slope[2]);
    phases[at + 4] = weights[cell];
  }
  return phases;
}
