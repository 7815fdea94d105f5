// What a real range does to a scan of E_θ and E_φ, worked out with no help from the fit's own terms.
import { seededRandom } from "../../lib/common/random.ts";
import { norm, vectorAt } from "../../lib/common/vector.ts";
import { type Field, type Points, sphericalPoints } from "../../lib/pattern/field.ts";

const NEPERS = Math.LN10 / 20, RADIANS = Math.PI / 180;

function withGain(scan: Field, gainAt: (reading: number) => [decibels: number, degrees: number]): Field {
  const values = scan.values.slice();
  for (let i = 0; i < values.length / 2; i++) {
    const [decibels, degrees] = gainAt(i), size = Math.exp(NEPERS * decibels);
    const [re, im] = [size * Math.cos(RADIANS * degrees), size * Math.sin(RADIANS * degrees)];
    values[2 * i] = re * scan.values[2 * i] - im * scan.values[2 * i + 1];
    values[2 * i + 1] = re * scan.values[2 * i + 1] + im * scan.values[2 * i];
  }
  return { ...scan, values };
}

/** A warm-up and a swing of the thermostat, in the order of the rows, reaching about ± these sizes. */
export function withDrift(scan: Field, decibels = 0.2, degrees = 8): Field {
  const last = scan.positions.length / 3 - 1;
  return withGain(scan, (reading) => {
    const time = scan.positionOf[reading] / last;
    return [decibels * Math.sin(5 * time + 1), degrees * (0.7 * (2 * time - 1) - 0.3 * Math.cos(3 * Math.PI * time))];
  });
}

/** E_φ is read with this gain over E_θ's. */
export function withChannels(scan: Field, decibels = 0.5, degrees = 4): Field {
  return withGain(scan, (reading) => reading % 2 ? [decibels, degrees] : [0, 0]);
}

/** The directions `turn` degrees further along each position's great circle, and the sign that a pole gives them. */
function furtherAlong({ angles }: Field, turn: number): { angles: Float64Array; signs: number[] } {
  const further = angles!.slice(), signs = [];
  for (let at = 0; at < further.length; at += 2) {
    const theta = (further[at] + turn + 360) % 360, over = theta > 180;
    further.set(over ? [360 - theta, (further[at + 1] + 180) % 360] : [theta], at);
    signs.push(over ? -1 : 1);
  }
  return { angles: further, signs };
}

/** Adds what a wall sees, `turn` degrees further in θ. `fieldAt` gives the clean readings at pairs of angles. */
export async function withEcho(
  scan: Field,
  fieldAt: (angles: Float64Array) => Field | Promise<Field>,
  decibels = -26,
  turn = 51,
): Promise<Field> {
  const { angles, signs } = furtherAlong(scan, turn);
  const { values } = withGain(await fieldAt(angles), () => [decibels, 70]);
  return { ...scan, values: scan.values.map((value, at) => value + signs[at >> 2] * values[at]) };
}

/** What is read where a positioner really stopped: so many degrees off in each angle, and metres in radius, RMS. */
export async function withShakyPositions(
  scan: Field,
  fieldAt: (points: Points) => Field | Promise<Field>,
  { degrees, metres, seed }: { degrees: number; metres: number; seed: number },
): Promise<Field> {
  const { normal } = seededRandom(1000 + seed);
  const angles = scan.angles!.map((angle) => angle + degrees * normal());
  const radii = new Float64Array(angles.length / 2).map((_, i) =>
    norm(vectorAt(scan.positions, i)) + metres * normal()
  );
  return { ...scan, values: (await fieldAt(sphericalPoints(angles, radii))).values };
}

/** Adds a constant of this level against the RMS reading, with another phase in every second reading. */
export function withLeakage(scan: Field, decibels = -36): Field {
  const size = Math.exp(NEPERS * decibels) *
    Math.sqrt(2 * scan.values.reduce((sum, x) => sum + x * x, 0) / scan.values.length);
  const leak = [Math.cos(0.7), Math.sin(0.7), Math.cos(2.5), Math.sin(2.5)];
  return { ...scan, values: scan.values.map((value, at) => value + size * leak[at % 4]) };
}

/** A mismatched probe and antenna: S21/(1 − Γ₁·Γ₂·S21²), with a round trip of this level at the strongest reading. */
export function withReflections(scan: Field, decibels = -30): Field {
  const polar = (i: number): number[] => {
    const [re, im] = scan.values.subarray(2 * i);
    return [re * re + im * im, Math.atan2(im, re)];
  };
  const peak = Math.max(...Array.from(scan.positionOf, (_, i) => polar(i)[0]));
  return withGain(scan, (reading) => {
    const [power, phase] = polar(reading);
    const trip = Math.exp(NEPERS * decibels) * power / peak;
    const [re, im] = [1 - trip * Math.cos(2 * phase + 1), -trip * Math.sin(2 * phase + 1)];
    return [-Math.log(Math.hypot(re, im)) / NEPERS, -Math.atan2(im, re) / RADIANS];
  });
}

/** What a receiver with no reference reads: each group of readings in a phase of its own. By default, levels alone. */
export function withoutPhase(scan: Field, groupOf?: (position: number, reading: number) => number): Field {
  const phaseGroups = Float64Array.from(scan.positionOf, groupOf ?? ((_, reading) => reading));
  const { uniform } = seededRandom(7), turns = new Map<number, number>();
  const turnOf = (i: number): number =>
    groupOf
      ? turns.getOrInsert(phaseGroups[i], 360 * uniform())
      : -Math.atan2(scan.values[2 * i + 1], scan.values[2 * i]) / RADIANS;
  return { ...withGain(scan, (reading) => [0, turnOf(reading)]), phaseGroups };
}
