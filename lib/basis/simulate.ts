/** The forward problem: the field of known sources, or of a plane wave, with the platform present. */
import { ETA, wavenumber } from "../common/constants.ts";
import { InputError } from "../common/errors.ts";
import type { RunOptions } from "../common/run.ts";
import type { Case } from "../geometry/case.ts";
import type { Model } from "../geometry/model.ts";
import { resolveSources } from "../geometry/resolution.ts";
import { dipoleFamily, type Family } from "../integrals/family.ts";
import type { Feed } from "../integrals/illumination.ts";
import { openMedium } from "../integrals/medium.ts";
import { Reaction } from "../integrals/reaction.ts";
import { receiverFamily } from "../integrals/receivers.ts";
import { type Points, sphericalPoints } from "../pattern/field.ts";
import { isUnderGround } from "../pattern/ground.ts";
import { platformFamily } from "../scatter/currents.ts";
import type { SolverOptions } from "../scatter/options.ts";
import { couplingOf } from "./coupling.ts";
import { modelOf } from "./estimate.ts";
import { antennaFeed, induce, pointFeed } from "./induce.ts";
import { type Simulation, simulationOf } from "./simulation.ts";

/** A wave of 1 V/m that arrives from (θ, φ) in degrees, polarised along θ̂ or φ̂, with zero phase at the origin. */
export interface PlaneWave {
  /** In degrees; at most 90 over a floor. */
  theta: number;
  /** In degrees. */
  phi: number;
  /** The unit vector that E lies along. */
  polarisation: "theta" | "phi";
}

/** Options of `simulate`. */
export interface SimulateOptions extends SolverOptions, RunOptions {
  /** Gives this wave's scattered field, in place of the total field of the case's sources. A floor's own echo is not part of it. */
  planeWave?: PlaneWave;
}

/** A wave of 1 V/m from each reading's direction: the field of a dipole of moment 4πj/(kη) at infinity. */
function planeWaves(directions: Points, { frequency, ground, file }: Model): Family {
  if (ground && directions.positionOf.some((position) => isUnderGround(directions, position, ground))) {
    throw new InputError("A plane wave cannot arrive from under the floor.", {
      file,
      remedy: "Give a θ of up to 90°.",
    });
  }
  const k = wavenumber(frequency), waves = receiverFamily({ ...directions, zone: "far" }, k);
  waves.terms[0].weights = new Float64Array(2 * waves.count).map((_, at) => at % 2 * 4 * Math.PI / (k * ETA));
  return waves;
}

function checkPlatform({ platform, file }: Model): void {
  if (platform) return;
  throw new InputError("The case has no platform to scatter a plane wave.", { file, remedy: "Add a [platform]." });
}

function planeWaveFeed(model: Model, wave: PlaneWave): Feed {
  checkPlatform(model);
  if (!Number.isFinite(wave.theta + wave.phi) || !["theta", "phi"].includes(wave.polarisation)) {
    throw new InputError("The plane wave is not understood.", {
      remedy: 'Give θ and φ in degrees, and "theta" or "phi".',
    });
  }
  const { positions, polarisations } = sphericalPoints(Float64Array.of(wave.theta, wave.phi));
  const chosen = polarisations.subarray(wave.polarisation === "theta" ? 0 : 3);
  return pointFeed(planeWaves({ zone: "far", positions, polarisations: chosen, positionOf: Uint32Array.of(0) }, model));
}

/**
 * Solves the platform for the case's sources, or for a plane wave.
 *
 * @param input A case of one frequency, or its model.
 * @param options The plane wave, with its angles in degrees, and how the platform is solved.
 * @returns The platform's current, the coupling between measured antennas, and the field anywhere: in V/m when near,
 * and in volts when far.
 * @example
 * ```ts
 * import { readCase, simulate, sphereGrid } from "nearfar";
 *
 * const planeWave = { theta: 30, phi: 0, polarisation: "theta" } as const;
 * const simulation = await simulate(await readCase("case.toml"), { planeWave });
 * const scattered = await simulation.fieldAt(sphereGrid(15));
 * console.log(scattered.values.length);
 * ```
 */
export async function simulate(input: Case | Model, options: SimulateOptions = {}): Promise<Simulation> {
  const given = await modelOf(input, options);
  if (options.planeWave) {
    const model = { ...given, antennas: undefined };
    const [{ induced }] = await induce(model, [planeWaveFeed(model, options.planeWave)], options);
    return simulationOf(model, [{ induced }], options);
  }

  const model = resolveSources(given), { sources, antennas = [] } = model;
  const feeds = [...antennas.map(antennaFeed), ...sources.length > 0 ? [pointFeed(dipoleFamily(sources))] : []];
  if (feeds.length === 0) {
    throw new InputError("The case has no sources.", {
      file: model.file,
      remedy: "Add a [[source]], or give a plane wave.",
    });
  }
  const solved = await induce(model, feeds, options);
  return {
    ...simulationOf(model, solved, options),
    calibration: feeds.length === 1 ? antennas[0]?.calibration : undefined,
    ...antennas.length > 1 && await couplingOf(model, solved.slice(0, antennas.length), options),
  };
}

/**
 * The platform's monostatic radar cross-section in m², for each reading of `directions`: 4π|F|², with the wave sent
 * and received along that reading's polarisation. All the waves are solved as one block.
 *
 * @param input A case of one frequency with a platform, or its model.
 * @param directions Far-field points; above the floor, if there is one.
 * @param options How the platform is solved.
 * @example
 * ```ts
 * import { monostaticRcs, readCase, sphericalPoints } from "nearfar";
 *
 * const broadside = sphericalPoints(Float64Array.of(0, 0));
 * const [alongTheta, alongPhi] = await monostaticRcs(await readCase("case.toml"), broadside);
 * console.log(alongTheta, alongPhi);
 * ```
 */
export async function monostaticRcs(
  input: Case | Model,
  directions: Points,
  options: SolverOptions & RunOptions = {},
): Promise<Float64Array> {
  const model = await modelOf(input, options);
  checkPlatform(model);
  if (directions.zone === "near") {
    throw new InputError("A cross-section is taken in the far field.", { remedy: "Give directions with no radius." });
  }
  using currents = (await induce(model, [pointFeed(planeWaves(directions, model))], options))[0].induced!;
  using medium = await openMedium(model, options);
  const receivers = receiverFamily(directions, medium.wavenumber);
  using echoes = await (await Reaction.between(medium, receivers, platformFamily(model))).matrix(options);
  return new Float64Array(currents.cols).map((_, wave) => {
    let re = 0, im = 0;
    for (let n = 0; n < currents.rows; n++) {
      const [a, b] = echoes.get(wave, n), [c, d] = currents.get(n, wave);
      re += a * c - b * d;
      im += a * d + b * c;
    }
    return 4 * Math.PI * (re * re + im * im);
  });
}
