/** One scene through nearfar with default options, set against its closed form. */
import { analyse } from "../../lib/analysis/analyse.ts";
import { FIGURES } from "../../lib/analysis/catalogue.ts";
import { calibrationForPower } from "../../lib/analysis/input_power.ts";
import type { Analysis } from "../../lib/analysis/result.ts";
import type { Basis } from "../../lib/basis/basis.ts";
import { buildBasis } from "../../lib/basis/build.ts";
import { reconstruct } from "../../lib/fit/reconstruct.ts";
import { DEFAULT_TARGET, type ErrorEstimate } from "../../lib/fit/result.ts";
import { compareFields } from "../../lib/pattern/compare.ts";
import type { Field } from "../../lib/pattern/field.ts";
import type { Figure } from "../../lib/pattern/figures.ts";
import { anglesOf, sphereGrid } from "../../lib/pattern/grid.ts";
import type { Radiator } from "../../lib/pattern/radiator.ts";
import { inCone, type Region } from "../../lib/pattern/region.ts";
import { selectPositions } from "../../lib/pattern/select.ts";
import { transform } from "../../lib/transform/transform.ts";
import { dipoleRadiator } from "../../tests/support/radiators.ts";
import { withoutPhase } from "../../tests/support/range_faults.ts";
import { FREQUENCY, type Scene } from "./scenes.ts";

/** What became of one figure: its interval held the truth or missed it, or there was none to judge. */
export type Holding = "held" | "missed" | "withheld";

/** What a scene showed. */
export interface Trial {
  scene: Scene;
  estimate: ErrorEstimate;
  /** The true error of the far field, less one complex factor where the range has a fault or no phase. */
  error: number;
  /** The same of its magnitudes, where the readings had no phase. */
  levels?: number;
  /** The corrections that were made of faults that are not there, and bad readings where there are none. */
  invented: string[];
  figures: Map<string, Holding>;
}

export const TARGET = DEFAULT_TARGET;

/** The shares of the coverage curve that are judged. */
const SHARES = [10, 50, 90];

/** Levels in dBi over what a plane lets through, which is its convention and not the antenna's directivity. */
const BY_TOTAL_POWER = /^(directivity|efficiency|region\.power_share)/;

/** Those that a fault's one unknown factor changes. */
const ABSOLUTE = /^(gain|efficiency)/;

/** Figures are found to about this, in their own units, whatever the data. */
const RESOLUTION: Record<string, number> = { "°": 0.05, m: 1e-3, "": 0 };
const RESOLUTION_DB = 0.005;

/** Under this level in dB, or over this ratio, a figure is the rounding of an exact zero. */
const DEEPEST_DB = 70;

/** More than any of the antennas radiates, so that each is passive. */
const WATTS = 1e7;

const bases = new Map<string, Promise<Basis>>();

export async function tryScene(scene: Scene): Promise<Trial> {
  const { result, invented } = await solve(scene);
  const { valid } = result, floor = scene.ground !== undefined;
  const truth = dipoleRadiator(scene.dipoles, FREQUENCY, { floor, valid });

  const grid = sphereGrid(4);
  const judged = selectPositions(grid, (i) => !valid || inCone(valid, ...anglesOf(grid, i)));
  const [found, exact] = [await result.fieldAt(judged), await truth.fieldAt(judged)];
  if (floor) exact.values.forEach((_, at) => exact.angles[at >> 2 << 1] > 90 && (exact.values[at] = 0));
  const { total: error } = compareFields(found, exact, { relative: (scene.fault ?? scene.phase) !== undefined });
  const levels = scene.phase &&
    compareFields(magnitudesOf(found), magnitudesOf(exact), { relative: !!scene.fault }).total;
  return { scene, estimate: result.estimate, error, levels, invented, figures: await holdings(scene, result, truth) };
}

function magnitudesOf(field: Field): Field {
  return { ...withoutPhase(field), phaseGroups: undefined };
}

async function solve(scene: Scene): Promise<{ result: Radiator & { estimate: ErrorEstimate }; invented: string[] }> {
  const { box, ground, floorUnstated, fault } = scene, readings = await scene.readings();
  if (scene.method === "transform") {
    const [result] = await transform(readings, { ground: floorUnstated ? undefined : ground });
    return { result, invented: Object.keys(result.corrections).filter((name) => name !== fault) };
  }

  const key = JSON.stringify([box, ground]);
  if (!bases.has(key)) {
    bases.set(key, buildBasis({ frequencies: [FREQUENCY], boxes: [box], sources: [], scan: {}, ground }));
  }
  const fit = await reconstruct(await bases.get(key)!, readings);
  const invented = Object.keys(fit.corrections).filter((name) => name !== fault);
  return { result: fit, invented: fit.badReadings.length > 0 ? [...invented, "bad readings"] : invented };
}

async function holdings(scene: Scene, result: Radiator, truth: Radiator): Promise<Map<string, Holding>> {
  const onPlane = result.valid !== undefined;
  const region: Region = { theta: onPlane || scene.seed % 4 < 2 ? [0, 20] : [60, 90] };
  // Half of the scenes are calibrated, so that the levels are gain; a plane's always, as its directivity is a convention.
  const calibrated = onPlane || (scene.fault === undefined && scene.seed % 8 < 4);
  const options = { region, calibration: calibrated ? calibrationForPower(WATTS) : undefined };
  const found = await analyse(result, options);
  // A cross-polar level has a meaning only for one choice of polarisation.
  const own = await analyse(truth, options), { coPolarisation } = found.figures;
  const { crossPolarDb } = own.figures.coPolarisation === coPolarisation
    ? own.figures
    : (await analyse(truth, { coPolarisation })).figures;
  const exact = { ...own, figures: { ...own.figures, crossPolarDb } };

  const entries = [
    ...FIGURES,
    ...SHARES.map((share) => ({
      key: `coverage, exceeded over ${share} %`,
      unit: "dBi",
      of: ({ coverage }: Analysis) => coverage?.[share],
    })),
  ];
  const figures = new Map<string, Holding>();
  for (const { key, unit, of } of entries) {
    const [given, right] = [of(found), of(exact)];
    if (!given || !right || right.withheld || (onPlane && BY_TOTAL_POWER.test(key))) continue;
    if (scene.fault && calibrated && (ABSOLUTE.test(key) || unit === "dBi")) continue;
    figures.set(key, given.withheld ? "withheld" : holds(given, right.value, key, unit) ? "held" : "missed");
  }
  return figures;
}

function holds({ value, interval = [value, value] }: Figure, truth: number, key: string, unit: string): boolean {
  const slack = (RESOLUTION[unit] ?? RESOLUTION_DB) || 1e-4 * truth;
  const within = (level: number): number =>
    unit.startsWith("dB") && !ABSOLUTE.test(key) && unit !== "dBi"
      ? Math.max(-DEEPEST_DB, Math.min(DEEPEST_DB, level))
      : level;
  const turns = key === "peak_phi_deg" ? [-360, 0, 360] : [0];
  return turns.some((turn) =>
    within(truth) + turn >= within(interval[0]) - slack && within(truth) + turn <= within(interval[1]) + slack
  );
}
