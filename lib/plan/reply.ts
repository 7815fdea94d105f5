/** What a live scan asks of a range, and what the range may answer. */
import { DEGREE } from "../common/constants.ts";
import { InputError } from "../common/errors.ts";
import { formatFrequency, sameFrequency } from "../common/frequency.ts";
import { type Complex, dot } from "../common/vector.ts";
import { nameOfSet } from "../formats/field/choose.ts";
import { quoteAll } from "../formats/text.ts";
import { sphericalFrame } from "../pattern/field.ts";

/** Where the probe is. */
export interface Place {
  /** In degrees. */
  theta: number;
  /** In degrees. */
  phi: number;
  /** In metres. */
  radius: number;
}

/** The position that a live scan asks for. */
export interface NextPoint extends Place {
  /** Those to read there, in hertz. */
  frequencies: number[];
  /** Those to read there, once an earlier reply has named them. */
  ports: string[];
  /** Of the far field at the worst frequency and port, from the readings so far. */
  estimatedError: number;
  /** How many positions are measured already. */
  measured: number;
}

/** What the probe read along θ̂ and φ̂, where it was: in V/m or in any one unit throughout a scan, or as levels in dB. */
export type Channels = { etheta: Complex; ephi: Complex } | { ethetaDb: number; ephiDb: number };

/** That of one port at one frequency. */
export type PortReading = Channels & {
  /** In hertz. A scan at one frequency needs none. */
  frequency?: number;
  /** An antenna with one port needs none. */
  port?: string | number;
};

/** The one reading at a position. The place that was reached is by default the one that was asked for. */
export type Reading = Channels & Partial<Place>;

/** One reading; or one for each frequency and port; or that the positioner cannot go there. */
export type Reply = Reading | ({ readings: PortReading[] } & Partial<Place>) | { skip: true };

/** All that was read at one position. */
export interface Stop extends Place {
  /** A level is its amplitude, with no imaginary part. */
  readings: { frequency: number; port?: string; etheta: Complex; ephi: Complex; isLevel: boolean }[];
}

/** A reply as it came, or an entry of its list. */
type Unchecked = Record<string, unknown>;

/** The key of each coordinate in a range's JSON. */
const KEYS = { theta: "theta_deg", phi: "phi_deg", radius: "r_m" } as const;

/** No positioner misses by more than this angle in degrees, or this factor in radius. Radians and millimetres do. */
const WIDEST_MISS = { angle: 45, factor: 2 };

export const REPLY_FORMS = 'Give {"etheta": [re, im], "ephi": [re, im]}; or {"etheta_db": dB, "ephi_db": dB}; ' +
  'or {"readings": [...]}, with those, `frequency_hz` and `port` in each; or {"skip": true}.';

/** The stop that a reply tells of, or none if it skips. Refuses what is incomplete, or what a fit would misplace. */
export function checkReply(reply: Reply, asked: NextPoint): Stop | undefined {
  const given: Unchecked = Object(reply);
  const { skip, readings, frequency_hz } = given, channels = channelsIn(given);
  const forms = [skip || undefined, readings, Object.values(channels)[0]].filter((part) => part != null);
  if (forms.length > 1) refuse("A reply is one reading, a list or a skip, and this is more than one.");
  if (skip === true) return undefined;
  if (readings != null && !(Array.isArray(readings) && readings.length > 0)) {
    refuse("`readings` is not a list of readings.");
  }

  const list: unknown[] = Array.isArray(readings) ? readings : [{ ...channels, frequency_hz }];
  const nameOf = (i: number): string => readings ? `Entry ${i + 1} of \`readings\`` : "This";
  const checked = list.map((entry, i) => checkReading(Object(entry), nameOf(i), asked.frequencies));

  const { theta, phi, radius } = asked;
  const reached = { theta, phi, radius, ...statedPlace(given) };
  checkMiss(reached, asked);
  return { ...reached, readings: checkComplete(checked, asked) };
}

function checkReading(entry: Unchecked, name: string, frequencies: number[]): Stop["readings"][number] {
  const channels = checkChannels(channelsIn(entry), name);
  if (Object.keys(statedPlace(entry)).length > 0) {
    refuse(`${name} has a place of its own.`, "Give the place once, beside `readings`.");
  }

  const stated = entry.frequency_hz ?? entry.frequency ?? (frequencies.length === 1 ? frequencies[0] : undefined);
  if (typeof stated !== "number" || !(stated > 0 && stated < Infinity)) {
    refuse(`${name} gives no frequency in hertz, and the scan is at ${listed(frequencies)}.`);
  }

  const port = entry.port ?? undefined;
  const isName = Number.isFinite(port) || (typeof port === "string" && /^\P{Cc}+$/u.test(port.trim()));
  if (port !== undefined && !isName) {
    refuse(`${name} has a \`port\` that is no name.`, "Give a number, or one line of text.");
  }

  // An analyser rounds its frequencies, and a log must spell each in one way.
  const frequency = frequencies.find((each) => sameFrequency(each, stated)) ?? stated;
  return { frequency, port: port?.toString().trim(), ...channels };
}

/** The keys of a reply that tell of Eθ and Eφ. */
function channelsIn(reply: Unchecked): Unchecked {
  const isChannel = /^e(theta|phi)(_?(db|mag|phase|deg|rad)\w*)?$/i;
  return Object.fromEntries(Object.entries(reply).filter(([key, value]) => isChannel.test(key) && value != null));
}

function checkChannels(given: Unchecked, name: string): { etheta: Complex; ephi: Complex; isLevel: boolean } {
  const { etheta, ephi } = given;
  if (isComplex(etheta) && isComplex(ephi)) return { etheta, ephi, isLevel: false };

  // With any third key, such as a phase in degrees, levels would be taken for less than was read.
  for (const suffix of Object.keys(given).length === 2 ? ["_db", "Db", "_mag"] : []) {
    const [theta, phi] = [given[`etheta${suffix}`], given[`ephi${suffix}`]]
      .map((level) => typeof level !== "number" ? NaN : suffix === "_mag" ? level : 10 ** (level / 20));
    if (theta >= 0 && phi >= 0 && theta + phi < Infinity) return { etheta: [theta, 0], ephi: [phi, 0], isLevel: true };
  }
  refuse(`${name} is not a reading, which is two pairs of finite numbers, or two levels.`);
}

/** The first stop settles the ports. Frequencies that were not asked for are kept too. */
function checkComplete(readings: Stop["readings"], asked: NextPoint): Stop["readings"] {
  const named = [...new Set(readings.map(({ port }) => port))];
  const ports = asked.measured === 0 ? named : asked.ports.length > 0 ? asked.ports : [undefined];
  if (named.length > 1 && named.includes(undefined)) {
    refuse("Some readings name a port, and some do not.", "Give each its `port`.");
  }

  // An only port is the same port, whether the reply or the log leaves it unnamed.
  const isOnly = named.length === 1 && ports.length === 1 && [...named, ...ports].includes(undefined);
  const labelled = isOnly ? readings.map((reading) => ({ ...reading, port: ports[0] })) : readings;
  const remedy = `Give one reading ${ports.length > 1 ? "of each port " : ""}at ${listed(asked.frequencies)}.`;

  const sets = Map.groupBy(labelled, ({ frequency, port }) => `${frequency} ${port}`);
  for (const [first, second] of sets.values()) {
    if (second) refuse(`The reply has two readings for ${nameOfSet(first)}.`, remedy);
    if (first.port === undefined || ports.includes(first.port)) continue;
    const known = asked.ports.length > 0 ? quoteAll(asked.ports) : "one port, with no name";
    refuse(`The reply has ${nameOfSet(first)}, but the log has ${known}.`, "Read the same ports, or name a new log.");
  }
  for (const frequency of asked.frequencies) {
    const lacking = ports.map((port) => ({ frequency, port })).find(({ port }) => !sets.has(`${frequency} ${port}`));
    if (lacking) refuse(`The reply has no reading for ${nameOfSet(lacking)}.`, remedy);
  }
  return labelled;
}

/** Keys that are not of a place, such as a temperature, are the range's own. */
function statedPlace(reply: Unchecked): Partial<Place> {
  const place: Partial<Place> = {};
  const remedy = "Give `theta_deg`, `phi_deg` and `r_m` as numbers, or leave them out.";
  for (const [key, value] of Object.entries(reply)) {
    if (!/^(theta|phi|r|radius)(_(deg|rad|[cm]?m))?$/i.test(key) || value == null) continue;
    const name = (Object.keys(KEYS) as (keyof Place)[]).find((name) => key === name || key === KEYS[name]);
    if (!name) refuse(`A reading has no key "${key}".`, remedy);
    if (!Number.isFinite(value)) refuse(`The reading's ${key} is not a finite number.`, remedy);
    // A reply may repeat the request, and add what was reached under the other name.
    if (key === KEYS[name] || place[name] === undefined) place[name] = value as number;
  }
  return place;
}

function checkMiss(reached: Place, asked: Place): void {
  const [here, there] = [reached, asked].map(({ theta, phi }) => sphericalFrame(theta, phi)[0]);
  const ratio = reached.radius / asked.radius;
  const near = dot(here, there) >= Math.cos(WIDEST_MISS.angle * DEGREE);
  if (near && ratio >= 1 / WIDEST_MISS.factor && ratio <= WIDEST_MISS.factor) return;

  const text = ({ theta, phi, radius }: Place): string => `θ = ${theta}°, φ = ${phi}°, r = ${radius} m`;
  refuse(
    `The reading is at ${text(reached)}, but ${text(asked)} was asked for.`,
    'Give degrees and metres. If the positioner cannot go there, reply {"skip": true}.',
  );
}

function isComplex(value: unknown): value is Complex {
  return Array.isArray(value) && value.length === 2 && value.every(Number.isFinite);
}

function listed(frequencies: number[]): string {
  const [first, last] = [frequencies[0], frequencies.at(-1)!].map((frequency) => formatFrequency(frequency));
  return frequencies.length === 1 ? first : `each of ${frequencies.length} frequencies from ${first} to ${last}`;
}

function refuse(problem: string, remedy = REPLY_FORMS): never {
  throw new InputError(problem, { remedy });
}
