/** Results to report on. Their fields are closed forms, so that what a report shows can be checked with no solver. */

import assert from "node:assert/strict";
import { analyseBand, type BandOptions } from "../../lib/analysis/band.ts";
import type { Band } from "../../lib/analysis/result.ts";
import type { Radiator } from "../../lib/pattern/radiator.ts";
import type { Placed, PlacementSurvey } from "../../lib/placement/place.ts";
import type { Plan } from "../../lib/plan/result.ts";
import type { Reconstruction } from "../../lib/fit/result.ts";
import { seededRandom } from "../../lib/common/random.ts";
import type { Mesh } from "../../lib/geometry/mesh.ts";
import type { Dipole, Model } from "../../lib/geometry/model.ts";
import { boxMesh, plateMesh } from "../../lib/geometry/shapes.ts";
import { buildSurface } from "../../lib/geometry/surface.ts";
import { Matrix } from "../../lib/linalg/matrix.ts";
import { intensities } from "../../lib/pattern/directivity.ts";
import { type Field, type Points, sphericalPoints } from "../../lib/pattern/field.ts";
import { sphereGrid } from "../../lib/pattern/grid.ts";
import { addNoise } from "../../lib/pattern/noise.ts";
import type { Study, StudyRow } from "../../lib/study/result.ts";
import { writeBandReport } from "../../web/mod.ts";
import { dipole, dipoleField } from "../support/dipoles.ts";

export const FREQUENCY = 3e9;

/** Text that would run, or break out of its element, if a page took it for HTML. */
export const HOSTILE = `<img src=x onerror="window.broken=1"></script><!--<script>&amp;'`;

/** A Hertzian dipole along z: its directivity is 1.5 sin² θ. */
export const UPRIGHT: Dipole[] = [dipole("electric", [0, 0, 0.03], [0, 0, 1])];

export function assertNear(actual: number, expected: number, tolerance: number): void {
  assert.ok(Math.abs(actual - expected) <= tolerance, `${actual} is not ${expected}`);
}

/** Point sources as an antenna, with whatever else is known of it. */
export function radiatorOf(sources: Dipole[], more: Partial<Radiator> = {}): Radiator {
  const { frequency = FREQUENCY } = more;
  const radius = Math.max(0.02, ...sources.map(({ position }) => Math.hypot(...position)));
  return { frequency, radius, fieldAt: (points) => Promise.resolve(dipoleField(sources, frequency, points)), ...more };
}

/** An upright dipole as port A and one along x as port B, at each of some frequencies. */
export function exampleBand(frequencies: number[], options: BandOptions = {}): Promise<Band> {
  const ports = { A: UPRIGHT, B: [dipole("electric", [0, 0.02, 0], [1, 0, 0])] };
  const radiators = frequencies.flatMap((frequency) =>
    Object.entries(ports).map(([port, sources]) => radiatorOf(sources, { frequency, port }))
  );
  return analyseBand(radiators, options);
}

/** Writes a sweep's report: one frequency that has its own report, and one that failed. */
export async function writeExampleSweep(path: string, report: string, failure: string, options = {}): Promise<void> {
  const band = await analyseBand([radiatorOf(UPRIGHT)]);
  const origins = [{ report, estimate: { total: 0.01 } }], failures = [{ frequency: 4e9, failure }];
  await writeBandReport(path, band, { kind: "Sweep", origins, failures, ...options });
}

/** Writes the report of a sweep whose one frequency failed, which takes no time. */
export function writeFailedSweep(path: string): Promise<void> {
  const failures = [{ frequency: 4e9, failure: "Out of memory." }];
  return writeBandReport(path, { results: [], combinations: [], overBand: [] }, { kind: "Sweep", failures });
}

export function fieldOf<P extends Points>(sources: Dipole[], points: P): P & Field {
  return dipoleField(sources, FREQUENCY, points);
}

export function exampleModel(platform: Mesh = plateMesh(0.3, 0.2, 0.02)): Model {
  return {
    frequency: FREQUENCY,
    platform: buildSurface(platform),
    boxes: [buildSurface(boxMesh([0, 0, 0.03], [0.04, 0.04, 0.04], 0.02))],
    sources: UPRIGHT,
    scan: { radius: 0.5 },
  };
}

/** A perfect fit of `sources` to noisy samples, with random currents. */
export function exampleFit(
  sources: Dipole[],
  changes: Partial<Reconstruction> = {},
  model: Model = exampleModel(),
): Reconstruction {
  const exact = fieldOf(sources, changes.samples ?? sphereGrid(15, 0.5)), random = seededRandom(1);
  const draw = (count: number): Float64Array => Float64Array.from({ length: 2 * count }, random.normal);
  const falling = Float64Array.from({ length: 60 }, (_, i) => 0.88 ** i), unknowns = model.platform!.rwg.count;
  const peak = Math.sqrt(Math.max(...intensities(fieldOf(sources, sphereGrid(30)))));
  return {
    ...radiatorOf(sources),
    basis: {
      model,
      platformCurrents: Matrix.zeros(unknowns, 40),
      excitation: Matrix.zeros(40, 2 * model.boxes[0].rwg.count),
      singularValues: falling,
      record: {
        version: "0.1.0",
        solver: "dense",
        formulation: "efie",
        backend: "cpu",
        tolerance: 0.007,
        seconds: { total: 2 },
        peakMemoryBytes: 1e8,
      },
    },
    samples: addNoise(exact, 40, 1),
    fitted: exact.values,
    method: 1,
    residual: 0.01,
    singularValues: falling,
    estimate: { total: 0.012, strayLevelDb: -40, verdict: "enough", advice: "The samples are enough." },
    badReadings: [],
    corrections: {},
    strays: [],
    farField: ({ step = 1 } = {}) => Promise.resolve(fieldOf(sources, sphereGrid(step))),
    // An error of 1 % of the peak, along φ̂.
    errorsAt: ({ positionOf }) =>
      Promise.resolve([new Float64Array(2 * positionOf.length).map((_, i) => i % 4 === 2 ? 0.01 * peak : 0)]),
    uncertaintyAt: (points) => Promise.resolve(new Float64Array(points.positionOf.length).fill(0.01 * peak)),
    currents: () => ({
      platform: draw(unknowns),
      boxes: model.boxes.map(({ rwg }) => ({ electric: draw(rwg.count), magnetic: draw(rwg.count) })),
    }),
    ...changes,
  };
}

export function exampleStudy(): Study {
  const rows = (["1", "2", "swe"] as const).flatMap((method, m) =>
    [null, 30].flatMap((snrDb) =>
      [6, 9, 15, 30, 45].map((step): StudyRow => {
        const total = Math.min(1.2, (step / [100, 70, 25][m]) ** 4 + (snrDb ? step / 1500 : 1e-4));
        const error = { total, theta: 0.9 * total, phi: 1.4 * total };
        return { method, step, samples: (180 / step + 1) * 360 / step, snrDb, error, beamErrorDb: 8 * total };
      })
    )
  );
  return {
    frequency: FREQUENCY,
    rows,
    target: { kind: "error", value: 0.01 },
    fewest: rows.filter((row) => row.step === 6).map(({ method, snrDb }) => ({
      method,
      snrDb,
      row: rows.findLast((row) => row.method === method && row.snrDb === snrDb && row.error.total <= 0.005),
    })),
    nyquist: { mounted: { radius: 0.3, step: 6.2, samples: 453 }, isolated: { radius: 0.035, step: 14.7, samples: 7 } },
    usedIsolated: false,
  };
}

export function examplePlan(): Plan {
  const angles = Float64Array.from({ length: 80 }, (_, i) => i % 2 ? (i * 23) % 360 : 10 + 2 * i);
  return {
    points: sphericalPoints(angles, 0.5),
    count: 40,
    expectedError: 0.01,
    snrDb: 40,
    progress: Array.from({ length: 40 }, (_, i) => ({ count: i + 1, expectedError: 0.01 * 1.12 ** (39 - i) })),
    nyquistCount: 950,
    regularGrid: { step: 30, count: 84, expectedError: 0.009 },
    travel: { length: 1800, unit: "deg" },
  };
}

/** Four placements ranked by their cross-polar level, of which three share a spot and one has no such level. */
export async function exampleSurvey(best: "least" | "greatest"): Promise<PlacementSurvey> {
  const [analysis] = (await analyseBand([radiatorOf(UPRIGHT)])).results;
  const scores = { pure: -300, turned: -30, slanted: -20, far: -10 };
  const results = Object.entries(scores).map(([name, score], i): Placed => ({
    name,
    position: [name === "far" ? 0.1 : 0, 0, 0.03],
    offset: [0, 0, 0],
    rotation: [0, 0, 0],
    analysis,
    score,
    rank: best === "least" ? i + 1 : 4 - i,
  }));
  const criterion = { key: "cross_polar_db", label: "Cross-polar level in the beam", unit: "dB", best, of: () => 0 };
  const model = { ...exampleModel(), boxes: [], sources: [] };
  return { frequencies: [model.frequency], model, criterion, results };
}
