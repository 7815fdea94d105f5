/** The forward problem: the field of known sources, or of a plane wave, with the platform present. */
import { ETA, wavenumber } from "../common/constants.ts";
import { InputError } from "../common/errors.ts";
import type { RunOptions } from "../common/run.ts";
import { Stages } from "../common/stages.ts";
import type { Case } from "../geometry/case.ts";
import { checkOutside, fieldRadius } from "../geometry/clearance.ts";
import type { Model, Platform } from "../geometry/model.ts";
import { checkPrecision, resolveSources } from "../geometry/resolution.ts";
import { dipoleFamily, type Family } from "../integrals/family.ts";
import { openMedium } from "../integrals/medium.ts";
import type { Current } from "../integrals/radiation.ts";
import { Reaction } from "../integrals/reaction.ts";
import { receiverFamily } from "../integrals/receivers.ts";
import { Matrix } from "../linalg/matrix.ts";
import { exactStep, throughGrid } from "../pattern/band_limit.ts";
import { type Field, type Points, sphericalPoints } from "../pattern/field.ts";
import { isUnderGround, zeroUnderGround } from "../pattern/ground.ts";
import type { Radiator } from "../pattern/radiator.ts";
import { platformFamily } from "../scatter/equation.ts";
import { memoryShortfall, planSolver, type SolverOptions } from "../scatter/options.ts";
import { withScatterer } from "../scatter/scatterer.ts";
import { modelOf } from "./estimate.ts";
import { readCurrents, type ResponseOptions } from "./response.ts";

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

/** A solved model. */
export interface Simulation extends Radiator {
  /** As solved: its skin is refined under any source that is close to it. */
  model: Model;
  /** The RWG coefficients of J in A/m, real and imaginary. */
  platformCurrent?: Float64Array;
  /** The near or far field at any points outside the model. It is zero under a floor. */
  fieldAt<P extends Points>(points: P, options?: Omit<ResponseOptions, "backend">): Promise<P & Field>;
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

function platformOf({ platform, file }: Model): Platform {
  if (platform) return platform;
  throw new InputError("The case has no platform to scatter a plane wave.", { file, remedy: "Add a [platform]." });
}

/** The current that each member of a family induces, one a column; none without a platform. */
async function induce(model: Model, incident: Family, options: SimulateOptions): Promise<Matrix | undefined> {
  checkPrecision(model);
  const plan = planSolver(model, { incident: 2 * incident.count, solved: incident.count }, options);
  const shortfall = memoryShortfall(model, plan), stages = new Stages(options), { platform } = model;
  if (shortfall) throw shortfall;
  using medium = await openMedium(model, options);
  return platform && await withScatterer(platform, medium, plan, stages, async (scatterer) => {
    const currents = Matrix.zeros(platform.rwg.count, incident.count);
    await stages.run("incident", "Incident fields", (watch) => scatterer.test(incident, currents, watch));
    await scatterer.induce(currents);
    return currents;
  });
}

function incidentFamily(model: Model, wave?: PlaneWave): Family {
  if (!wave) {
    if (model.sources.length > 0) return dipoleFamily(model.sources);
    throw new InputError("The case has no sources.", {
      file: model.file,
      remedy: "Add a [[source]], or give a plane wave.",
    });
  }
  platformOf(model);
  if (!Number.isFinite(wave.theta + wave.phi) || !["theta", "phi"].includes(wave.polarisation)) {
    throw new InputError("The plane wave is not understood.", {
      remedy: 'Give θ and φ in degrees, and "theta" or "phi".',
    });
  }
  const { positions, polarisations } = sphericalPoints(Float64Array.of(wave.theta, wave.phi));
  const chosen = polarisations.subarray(wave.polarisation === "theta" ? 0 : 3);
  return planeWaves(
    { zone: "far", positions, polarisations: chosen, positionOf: Uint32Array.of(0) },
    model,
  );
}

/**
 * Solves the platform for the case's sources, or for a plane wave.
 *
 * @param input A case of one frequency, or its model.
 * @param options The plane wave, with its angles in degrees, and how the platform is solved.
 * @returns The platform's current, and the field anywhere: in V/m when near, and in volts when far.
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
  const model = options.planeWave ? given : resolveSources(given, options);
  const incident = incidentFamily(model, options.planeWave);
  const induced = await induce(model, incident, options), platformCurrent = induced && Float64Array.from(induced.data);
  const currents: Current[] = options.planeWave ? [] : [{ family: incident, coefficients: Float64Array.of(1, 0) }];
  if (platformCurrent) currents.push({ family: platformFamily(model.platform!), coefficients: platformCurrent });
  const exactly = (points: Points, reading: ResponseOptions): Promise<Float64Array> =>
    readCurrents(model, currents, points, { ...reading, backend: options.backend });
  const radius = fieldRadius(model);
  const quickly = throughGrid(exactly, exactStep(radius, model.frequency));
  return {
    model,
    frequency: model.frequency,
    radius,
    floor: model.ground !== undefined,
    platformCurrent,
    async fieldAt<P extends Points>(points: P, reading: ResponseOptions = {}): Promise<P & Field> {
      // The boxes play no part in a simulation.
      if (points.zone === "near") checkOutside({ ...model, boxes: [] }, points.positions, points.file);
      const values = await (model.platform && !reading.probe ? quickly : exactly)(points, reading);
      zeroUnderGround(values, points, model.ground);
      if (!values.every(Number.isFinite)) {
        throw new InputError("A point lies on a source.", { file: points.file, remedy: "Move it or leave it out." });
      }
      return { ...points, zone: points.zone === "near" ? "near" : "far", values, frequency: model.frequency };
    },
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
  const model = await modelOf(input, options), sources = platformFamily(platformOf(model));
  if (directions.zone === "near") {
    throw new InputError("A cross-section is taken in the far field.", { remedy: "Give directions with no radius." });
  }
  using currents = (await induce(model, planeWaves(directions, model), options))!;
  using medium = await openMedium(model, options);
  const receivers = receiverFamily(directions, medium.wavenumber);
  using echoes = await (await Reaction.between(medium, receivers, sources)).matrix(options);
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
