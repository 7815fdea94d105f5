/** What a range answers when a live scan asks it for a point. */
import { InputError } from "../common/errors.ts";
import { dot } from "../common/vector.ts";
import { sphericalFrame } from "../pattern/field.ts";
import type { Reading } from "./scan_log.ts";

type Place = Required<Pick<Reading, "theta" | "phi" | "radius">>;

/** The key of each coordinate in a range's JSON. */
const KEYS = { theta: "theta_deg", phi: "phi_deg", radius: "r_m" } as const;

/** No positioner misses by more than this angle in degrees, or this factor in radius. Radians and millimetres do. */
const WIDEST_MISS = { angle: 45, factor: 2 };

/** The reading, with the place at which it was taken. Refuses what a log could not hold, or a fit would misplace. */
export function checkReading(reply: Reading, asked: Place): Required<Reading> {
  const isComplex = (value: unknown): boolean =>
    Array.isArray(value) && value.length === 2 && value.every(Number.isFinite);
  if (!isComplex(reply?.etheta) || !isComplex(reply.ephi)) {
    throw new InputError("This is not a reading, which is two pairs of finite numbers.", {
      remedy: "Give `etheta` and `ephi`, each as [re, im].",
    });
  }

  const reached = { ...asked, ...statedPlace(reply) };
  checkMiss(reached, asked);
  return { etheta: reply.etheta, ephi: reply.ephi, ...reached };
}

/** Keys that are not of a place, such as a temperature, are the range's own. */
function statedPlace(reply: Reading): Partial<Place> {
  const place: Partial<Place> = {};
  const remedy = "Give `theta_deg`, `phi_deg` and `r_m` as numbers, or leave them out.";
  for (const [key, value] of Object.entries(reply)) {
    if (!/^(theta|phi|r|radius)(_(deg|rad|[cm]?m))?$/i.test(key) || value === undefined || value === null) continue;
    const name = (Object.keys(KEYS) as (keyof Place)[]).find((name) => key === name || key === KEYS[name]);
    if (!name) throw new InputError(`A reading has no key "${key}".`, { remedy });
    if (!Number.isFinite(value)) throw new InputError(`The reading's ${key} is not a finite number.`, { remedy });
    // A reply may repeat the request, and add what was reached under the other name.
    if (key === KEYS[name] || place[name] === undefined) place[name] = value;
  }
  return place;
}

function checkMiss(reached: Place, asked: Place): void {
  const [here, there] = [reached, asked].map(({ theta, phi }) => sphericalFrame(theta, phi)[0]);
  const ratio = reached.radius / asked.radius;
  const near = dot(here, there) >= Math.cos(WIDEST_MISS.angle * Math.PI / 180);
  if (near && ratio >= 1 / WIDEST_MISS.factor && ratio <= WIDEST_MISS.factor) return;

  const text = ({ theta, phi, radius }: Place): string => `θ = ${theta}°, φ = ${phi}°, r = ${radius} m`;
  throw new InputError(`The reading is at ${text(reached)}, but ${text(asked)} was asked for.`, {
    remedy: "Give degrees and metres. If the positioner cannot go there, give the option `candidates`.",
  });
}
