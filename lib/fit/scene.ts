/** All that a fit needs which depends on where a scan was taken but not on what was read, so that ports can share it. */
import type { Basis } from "../basis/basis.ts";
import { wavenumber } from "../common/constants.ts";
import { InputError } from "../common/errors.ts";
import { once } from "../common/once.ts";
import { norm } from "../common/vector.ts";
import { fieldRadius } from "../geometry/clearance.ts";
import { weightedSpectrum } from "../inference/plain.ts";
import type { Noise } from "../inference/prior.ts";
import { noiseAt } from "./noise.ts";
import type { Spectrum } from "../inference/spectrum.ts";
import type { Matrix } from "../linalg/matrix.ts";
import { evenPositions } from "../measurement/coverage.ts";
import { evenDirections } from "../pattern/directions.ts";
import { aboveGround } from "../pattern/ground.ts";
import type { Region } from "../pattern/region.ts";
import type { Correction } from "./result.ts";
import { antennaTerm } from "./terms/antenna.ts";
import { surroundingsTerm } from "./terms/dipoles.ts";
import { latticeSites } from "./terms/sites.ts";
import type { SourceTerm } from "./terms/term.ts";
import { View } from "./view.ts";

export interface SceneOptions {
  method?: 1 | 2;
  correct: readonly Correction[];
  isolated?: SourceTerm;
  region?: Region;
  /** How many ports will be fitted in it. */
  ports?: number;
  /** Far directions that were evaluated for another scene. */
  directions?: View;
}

export interface Scene extends SceneOptions {
  basis: Basis;
  /** All the samples. */
  whole: View;
  /** The positions from which the variances are learnt: all, or an even part of a large scan. */
  positions: number[];
  view: View;
  /** Its shape at the readings of `view`. */
  noise: Noise;
  /** Even directions over the sphere, or above the floor. */
  directions: View;
  /** Even directions over the region, where the error is judged. */
  judged: View;
  /** In metres: the model lies within this distance of the range's origin. */
  radius: number;
  antenna: SourceTerm;
  /** Of the antenna's columns, weighted by area. */
  spectrum(): Promise<Spectrum>;
  surroundings(): SourceTerm;
  /** The sites where strays are sought, a part at a time, with their columns. */
  lattice(): AsyncIterable<{ positions: Float64Array; columns: Matrix }>;
}

/** Variances are well known from this many readings, and the cost of learning grows as their cube. */
const MOST_READINGS = 3400;
/** Of the lattice's columns, as many entries as fill 32 MB are evaluated at a time, and ten times as many are kept. */
const PART_ENTRIES = 4e6;
const KEPT_PARTS = 10;
/** The response at a large scan is evaluated a part at a time, unless ports share it and it takes under 800 MB. */
const SHARED_ENTRIES = 1e8;

export async function openScene(whole: View, options: SceneOptions): Promise<Scene> {
  const { basis, points } = whole;
  const { model } = basis;
  const perPosition = 3 * points.positionOf.length / points.positions.length;
  const positions = evenPositions(points, MOST_READINGS / perPosition);
  const entries = points.positionOf.length * (basis.excitation.rows + basis.excitation.cols);
  if ((options.ports ?? 1) > 1 && entries < SHARED_ENTRIES) await whole.response();
  const view = 3 * positions.length === points.positions.length ? whole : whole.select(positions);
  const noise = noiseAt(view.points, { byArea: !options.correct.includes("model") });
  const directions = options.directions ?? farView(whole);
  const antenna = await antennaTerm(basis, options.method ?? 1, [view, directions]);
  const sites = once(() => latticeSites(model, view.inModel));
  const kept: Matrix[] = [];

  return {
    ...options,
    basis,
    whole,
    positions,
    view,
    noise,
    directions,
    judged: options.region ? farView(whole, options.region) : directions,
    radius: radiusOf(whole),
    antenna,
    spectrum: once(async () => {
      const columns = await view.columnsOf(antenna);
      if (columns.norm() > 0) return await weightedSpectrum(columns, noise);
      throw new InputError("The basis has no field along the polarisations of these samples.", {
        file: points.file,
        remedy: "Check the polarisation vectors and the probe.",
      });
    }),
    surroundings: once(() => surroundingsTerm(sites(), model.frequency)),
    async *lattice() {
      const step = 3 * Math.ceil(PART_ENTRIES / (6 * view.points.positionOf.length));
      for (let part = 0; part * step < sites().length; part++) {
        const positions = sites().subarray(part * step, (part + 1) * step);
        const columns = kept[part] ?? await view.dipoles(positions);
        if (part < KEPT_PARTS) kept[part] = columns;
        yield { positions, columns };
        if (part >= KEPT_PARTS) columns[Symbol.dispose]();
      }
    },
  };
}

/** Errors are spread widely, so a few hundred directions give their mean. A narrow beam needs a few in it too. */
export function farView(near: View, region?: Region): View {
  const { basis, options } = near;
  const size = wavenumber(basis.model.frequency) * radiusOf(near);
  const count = Math.round(Math.min(Math.max(size ** 2 / 8, 400), 1500));
  const upper = basis.model.ground && !region ? { theta: [0, 90] } satisfies Region : region;
  return new View(basis, aboveGround(evenDirections(count, upper), basis.model.ground), {
    ...options,
    probe: undefined,
  });
}

function radiusOf({ basis, options: { motion } }: View): number {
  return fieldRadius(basis.model) + (motion ? norm(motion.offset) : 0);
}
