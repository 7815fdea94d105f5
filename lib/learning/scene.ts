/** All that a fit needs which depends on where a scan was taken but not on what was read, so that ports can share it. */
import type { Basis } from "../basis/basis.ts";
import { wavelength, wavenumber } from "../common/constants.ts";
import { InputError } from "../common/errors.ts";
import { once } from "../common/once.ts";
import { distance, norm } from "../common/vector.ts";
import { fieldRadius } from "../geometry/clearance.ts";
import { AT_REST, type Motion } from "../geometry/motion.ts";
import { weightedSpectrum } from "../inference/plain.ts";
import type { Noise } from "../inference/prior.ts";
import type { Spectrum } from "../inference/spectrum.ts";
import { evenPositions, unseenShare } from "../measurement/coverage.ts";
import { evenDirections } from "../pattern/directions.ts";
import { aboveGround } from "../pattern/ground.ts";
import type { Region } from "../pattern/region.ts";
import { gradedColumns } from "./core.ts";
import { Lattice } from "./lattice.ts";
import { noiseAt } from "./noise.ts";
import { antennaTerm } from "./antenna.ts";
import type { SourceTerm } from "./term.ts";
import { View } from "./view.ts";

/** The motion p′ = Rz·Ry·Rx·p + offset that was given to the platform and the boxes together. */
export interface Alignment extends Motion {
  /** In metres: how much longer a spherical scan's radius is than it was stated to be. */
  radius?: number;
}

export interface SceneOptions {
  method?: 1 | 2;
  /** The names of the causes that may be allowed for. */
  correct: readonly string[];
  isolated?: SourceTerm;
  /** The noise is held at no less than this share of the readings' RMS. */
  floor?: number;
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
  /** Whether so many directions are unmeasured that a fit could hide power in them, and is to be kept from that. */
  partial: boolean;
  /** In metres: the model lies within this distance of the range's origin. */
  radius: number;
  antenna: SourceTerm;
  /** Of the antenna's columns, weighted by area. */
  spectrum(): Promise<Spectrum>;
  /** The same of its `gradedColumns`, if it has any. */
  graded(): Promise<Spectrum | undefined>;
  /** Where strays are sought. */
  lattice: Lattice;
}

/** Variances are well known from this many readings, and the cost of learning grows as their cube. */
const MOST_READINGS = 3400;
/** A scan that ends at θ = 110° leaves this share of the directions far from any sample. */
const MOST_UNSEEN = 0.2;
/** The response at a large scan is evaluated a part at a time, unless ports share it and it takes under 800 MB. */
const SHARED_ENTRIES = 1e8;

export async function openScene(whole: View, options: SceneOptions): Promise<Scene> {
  const { basis, points } = whole;
  const perPosition = 3 * points.positionOf.length / points.positions.length;
  const positions = evenPositions(points, MOST_READINGS / perPosition);
  const entries = points.positionOf.length * (basis.excitation.rows + basis.excitation.cols);
  if ((options.ports ?? 1) > 1 && entries < SHARED_ENTRIES) await whole.response();
  const view = 3 * positions.length === points.positions.length ? whole : whole.select(positions);
  const noise = noiseAt(view.points, { byArea: !options.correct.includes("model") });
  const directions = options.directions ?? farView(whole);
  const antenna = await antennaTerm(basis, options.method ?? 1, [view, directions]);

  return {
    ...options,
    basis,
    whole,
    positions,
    view,
    noise,
    directions,
    judged: options.region ? farView(whole, options.region) : directions,
    partial: options.correct.includes("model") && unseenShare(view.points, directions.points) > MOST_UNSEEN,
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
    graded: once(async () => {
      const columns = await gradedColumns(view, antenna, options.isolated);
      return columns && await weightedSpectrum(columns, noise);
    }),
    lattice: new Lattice(view),
  };
}

/** In wavelengths: the lattice's columns still find the strays of a model that has moved by this much. */
const SLIGHT = 0.05;

/** The same scan with the model in another pose. The errors are judged in the directions of the first. */
export function inPose(scene: Scene, motion: Alignment): Scene {
  const { basis, whole: { points, options }, positions, lattice } = scene;
  const whole = new View(basis, points, { ...options, motion, outward: motion.radius });
  const view = scene.view === scene.whole ? whole : whole.select(positions);
  const moved = distance(motion.offset, (lattice.view.options.motion ?? AT_REST).offset);
  const slight = moved < SLIGHT * wavelength(basis.model.frequency);
  return { ...scene, whole, view, radius: radiusOf(whole), lattice: slight ? lattice : new Lattice(view, lattice) };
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
