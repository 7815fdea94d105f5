/** Seeded scenes: an antenna, a scan of it, and what the range did to the readings. */
import { SPEED_OF_LIGHT } from "../../lib/common/constants.ts";
import { type Random, seededRandom } from "../../lib/common/random.ts";
import { norm } from "../../lib/common/vector.ts";
import type { Dipole, Ground } from "../../lib/geometry/model.ts";
import { stepWithin } from "../../lib/pattern/directions.ts";
import { type Field, type Points, sphericalPoints } from "../../lib/pattern/field.ts";
import { sphereGrid } from "../../lib/pattern/grid.ts";
import { aboveGround } from "../../lib/pattern/ground.ts";
import { addNoise } from "../../lib/pattern/noise.ts";
import { withinCone } from "../../lib/pattern/select.ts";
import { dipoleField } from "../../tests/support/dipoles.ts";
import { withImageDipoles } from "../../tests/support/floor.ts";
import {
  withChannels,
  withDrift,
  withEcho,
  withLeakage,
  withoutPhase,
  withReflections,
  withShakyPositions,
} from "../../tests/support/range_faults.ts";
import { planePoints } from "../../tests/support/scans.ts";
import { type AntennaKind, ANTENNAS, between, moved, oneOf, type Specimen, specimen } from "./antennas.ts";

/** Of a wavelength of 1 m. */
export const FREQUENCY = SPEED_OF_LIGHT;

const METHODS = ["transform", "reconstruct"] as const;

/** Whole scans come thrice, since they alone show needless doubt. */
const SCANS = [
  "whole",
  "cut off",
  "over a floor",
  "whole",
  "coarse in θ",
  "coarse in φ",
  "whole",
  "planar",
  "one polarisation",
] as const;

const FAULTS = ["drift", "channels", "echo", "positions", "leakage", "reflections"] as const;

const PHASES = ["levels", "pairs", "levels", "cuts", "levels"] as const;

/** In wavelengths: the radius of a sphere, and the antenna's height over a floor. */
const SCAN_RADIUS = 6, HEIGHT = 0.6;

export type Fault = typeof FAULTS[number];

/** What is measured, and how. */
export interface Scene {
  seed: number;
  method: typeof METHODS[number];
  antenna: AntennaKind;
  scan: typeof SCANS[number];
  fault?: Fault;
  /** Infinite without noise. */
  snrDb: number;
  box: Specimen["box"];
  /** All that radiates, with any images in the floor. */
  dipoles: Dipole[];
  ground?: Ground;
  /** The user did not say that there is a floor. */
  floorUnstated: boolean;
  /** Which readings share a phase, if not all do. */
  phase?: typeof PHASES[number];
  readings(): Promise<Field>;
}

/** The scene of a seed. Any 108 seeds in a row hold each method with each antenna and each scan. */
export function sceneOf(seed: number): Scene {
  const random = seededRandom(seed);
  const method = METHODS[seed % METHODS.length];
  const antenna = ANTENNAS[Math.floor(seed / METHODS.length) % ANTENNAS.length];
  const scan = SCANS[Math.floor(seed / METHODS.length / ANTENNAS.length) % SCANS.length];

  const ground = scan === "over a floor"
    ? { z: oneOf(random, method === "transform" ? [0, 0, -0.5] : [0]) }
    : undefined;
  const alone = specimen(antenna, random, method === "transform" && !ground);
  const { box, dipoles: own } = ground ? moved(alone, [0, 0, ground.z + HEIGHT]) : alone;
  const dipoles = ground ? withImageDipoles(own, ground.z) : own;
  const floorUnstated = ground?.z === 0 && method === "transform" && random.uniform() < 0.4;

  const possible = FAULTS.filter((fault) => canHave(scan, fault, ground));
  const fault = random.uniform() < 0.4 ? oneOf(random, possible) : undefined;
  const snrDb = oneOf(random, fault ? [45, 55, 65] : [30, 40, 50, 55, 60, 70, Infinity]);
  const points = pointsOf({ method, scan, box, dipoles, ground }, random);
  const severity = between(random, 0.3, 1.5);

  const readings = async (): Promise<Field> => {
    const clean = dipoleField(dipoles, FREQUENCY, points);
    const faulty = await withFault(clean, { fault, dipoles, seed }, severity);
    const noisy = snrDb < Infinity ? addNoise(faulty, snrDb, seed) : faulty;
    return scan === "one polarisation" && noisy.angles ? withDeadChannel(noisy) : noisy;
  };
  return { seed, method, antenna, scan, fault, snrDb, box, dipoles, ground, floorUnstated, readings };
}

/** The same for a fit, but read with no reference for the phase. Any 54 in a row hold each antenna with each scan. */
export function phaselessSceneOf(number: number): Scene {
  const scene = sceneOf(METHODS.length * number + METHODS.indexOf("reconstruct"));
  const phase = PHASES[number % PHASES.length];
  const readings = async (): Promise<Field> => {
    const scan = await scene.readings();
    const cutOf = (position: number): number => scan.angles?.[2 * position + 1] ?? scan.positions[3 * position];
    return withoutPhase(scan, { levels: undefined, pairs: (position: number) => position, cuts: cutOf }[phase]);
  };
  return { ...scene, phase, readings };
}

/** The scene in a few words. */
export function sceneName({ seed, method, antenna, scan, fault, snrDb, floorUnstated, phase }: Scene): string {
  const range = [fault, snrDb < Infinity ? `${snrDb} dB` : "no noise"].filter(Boolean).join(" at ");
  return `${seed} (${method}; ${antenna}; ${scan}${floorUnstated ? ", unstated" : ""}; ${range}${
    phase ? `; ${phase}` : ""
  })`;
}

function canHave(scan: Scene["scan"], fault: Fault, ground?: Ground): boolean {
  if (fault === "drift" || fault === "leakage" || fault === "reflections") return true;
  return scan !== "planar" && scan !== "one polarisation" && !(fault === "echo" && ground);
}

function pointsOf(
  { method, scan, box, dipoles, ground }: Pick<Scene, "method" | "scan" | "box" | "dipoles" | "ground">,
  random: Random,
): Points {
  // A transform must hold the degree about the origin. A fit needs only what the box can radiate, and a little to spare.
  const size = 2 * Math.PI * Math.max(...dipoles.map(({ position }) => norm(position)));
  const step = method === "transform"
    ? stepWithin(180 / (size + 3 * Math.cbrt(size) + oneOf(random, [4, 10])))
    : oneOf(random, box.size[0] > 1 ? [12, 15] : [15, 18, 22.5]);
  const coarse = stepWithin(step * between(random, 1.6, 3.6));
  const plane = (polarisations?: number[][]): Points =>
    planePoints(
      method === "transform" ? oneOf(random, [31, 45]) : 15,
      method === "transform" ? 0.48 : 0.7,
      3,
      polarisations,
    );

  switch (scan) {
    case "whole":
      return sphereGrid(step, SCAN_RADIUS);
    case "cut off":
      return withinCone(sphereGrid(step, SCAN_RADIUS), between(random, 100, 170));
    case "over a floor":
      return aboveGround(sphereGrid(step, SCAN_RADIUS), ground);
    case "coarse in θ":
      return sphereGrid([coarse, step], SCAN_RADIUS);
    case "coarse in φ":
      return sphereGrid([step, oneOf(random, [coarse, 30, 45])], SCAN_RADIUS);
    case "planar":
      return plane();
    case "one polarisation":
      return random.uniform() < 0.5 ? sphereGrid(step, SCAN_RADIUS) : plane([[1, 0, 0]]);
  }
}

async function withFault(
  clean: Field,
  { fault, dipoles, seed }: Pick<Scene, "fault" | "dipoles" | "seed">,
  severity: number,
): Promise<Field> {
  const decibels = 20 * Math.log10(severity);
  if (fault === "drift") return withDrift(clean, 0.2 * severity, 8 * severity);
  if (fault === "channels") return withChannels(clean, 0.5 * severity, 4 * severity);
  if (fault === "leakage") return withLeakage(clean, -36 + decibels);
  if (fault === "reflections") return withReflections(clean, -30 + decibels);
  if (fault === "positions") {
    const errors = { degrees: 0.2 * severity, metres: 0.01 * severity, seed };
    return await withShakyPositions(clean, (points) => dipoleField(dipoles, FREQUENCY, points), errors);
  }
  if (fault === undefined) return clean;
  const fieldAt = (angles: Float64Array): Field =>
    dipoleField(dipoles, FREQUENCY, sphericalPoints(angles, SCAN_RADIUS));
  return await withEcho(clean, fieldAt, -26 + decibels, 30 + 40 * severity);
}

/** E_φ as a range writes it when it has one channel. */
function withDeadChannel(field: Field): Field {
  return { ...field, values: field.values.map((value, at) => at & 2 ? 0 : value) };
}
