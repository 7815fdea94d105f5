/** The transform of readings without phase: the phase is found from the surfaces together, and one is transformed. */
import { wavelength, wavenumber } from "../../common/constants.ts";
import { InputError } from "../../common/errors.ts";
import { once } from "../../common/once.ts";
import { rounded } from "../../common/wording.ts";
import { phaseGroupsOf } from "../../inference/phases.ts";
import { Matrix } from "../../linalg/matrix.ts";
import type { Measurement } from "../../measurement/measurement.ts";
import type { Field, Points } from "../../pattern/field.ts";
import { withinCone } from "../../pattern/select.ts";
import { innermostRadius, type Modes } from "../../waves/modes.ts";
import { modeOperator } from "../../waves/operator.ts";
import { sphericalWaves } from "../../waves/transform.ts";
import { degreeFor, irregularTruncation, solidAnglesOf } from "../../waves/truncation.ts";
import { planarReader, planarTransform } from "../planar.ts";
import { planarScan } from "../plane/scan.ts";
import type { Transformation, TransformOptions } from "../result.ts";
import { sphericalTransform } from "../spherical.ts";
import { benderOf } from "./bend.ts";
import { type Changes, withRetrievedPhase } from "./judge.ts";
import { planeModel } from "./planes.ts";
import { rivalsOf } from "./rivals.ts";
import { searchPhases } from "./search.ts";
import { sphereModels } from "./spheres.ts";
import { type Surface, surfacesOf } from "./surfaces.ts";

const WITH_A_MODEL = "or fit a model of the platform with `reconstruct`";

/** One surface can fix the phase only if its groups have more readings than a position has. */
const LEAST_GROUP = 3;

/** In wavelengths: the longest step of a plane. */
const COARSEST = 1.05;

/** Transforms one port's readings, which have `phaseGroups`. */
export async function levelsTransform(
  field: Field,
  { probe, thetaMax }: Measurement,
  options: TransformOptions,
): Promise<Transformation> {
  const samples = withinCone(field, thetaMax), surfaces = checkedSurfaces(samples, options);
  const chosen = bestOf(surfaces);
  if (chosen.lattice && !planarScan(chosen.field, probe, { onWarning: options.onWarning })) {
    throw new InputError("Levels on planes must be read by a probe that faces them, in one or two polarisations.", {
      file: field.file,
      remedy: `Scan in that way, ${WITH_A_MODEL}.`,
    });
  }

  const models = surfaces[0].lattice
    ? [planeModel(surfaces, options.minimumRadius)]
    : sphereModels(surfaces, mostDegree(surfaces, options), probe);
  const [{ weights, channels, polarisations: along }] = models;
  const weighted = Matrix.vector(samples.values).copy().scaleRows(weights), size = weighted.norm();
  const readings = weighted.scale(1 / size).copy("single"), bend = benderOf(readings, surfaces, channels);
  const found = await searchPhases(models, { readings, groups: phaseGroupsOf(samples.phaseGroups!), bend }, options);
  const rivals = await rivalsOf(found, surfaces, bend, options);

  const { phaseGroups: _groups, ...surface } = chosen.field;
  const onSurface = (weighted: Matrix): Field[] => {
    const all = weighted.copy("double").scaleRows(weights.map((weight) => weight && size / weight)).selectRows(
      chosen.readings,
    );
    return Array.from(
      { length: all.cols },
      (_, j) => ({ ...surface, values: all.column(j) as Float64Array, conventionStated: true }),
    );
  };
  const [phased] = onSurface(found.turned(found.best));
  const { result, changes } = await (chosen.lattice ? onPlane : onSphere)(
    phased,
    onSurface(rivals.errors),
    probe,
    options,
  );
  const residual = Math.sqrt(found.misfits()[0]);
  return await withRetrievedPhase(
    { ...result, samples, residual },
    { ...rivals, changes, along },
    options,
  );
}

type Transformed = Promise<{ result: Transformation; changes: Changes }>;

async function onPlane(
  phased: Field,
  errors: Field[],
  probe: Measurement["probe"],
  options: TransformOptions,
): Transformed {
  const scan = planarScan(phased, probe, options)!;
  const scans = errors.map((error) => planarScan(error, probe, { unmeasured: "zero" })!);
  return {
    result: await planarTransform(phased, scan, options),
    changes: (points, run) => Promise.resolve(scans.map((own) => planarReader(own)(points, run))),
  };
}

async function onSphere(
  phased: Field,
  errors: Field[],
  probe: Measurement["probe"],
  options: TransformOptions,
): Transformed {
  const result = await sphericalTransform(phased, { ports: [phased], probe }, { ...options, correct: "none" });
  const { degree } = result, { signal, unmeasured } = options;
  const waves = once(() =>
    Promise.all(errors.map((error) => sphericalWaves(error, { degree, probe, signal, unmeasured })))
  );
  const changes = async (points: Points): Promise<Float64Array[]> => {
    const all: Modes[] = await waves();
    return modeOperator(all[0], wavenumber(phased.frequency!), points).applyEach(
      all.map(({ coefficients }) => coefficients),
    );
  };
  return { result, changes };
}

/** The plane that reaches to the widest angles. Of spheres, the outermost of those with nearly the most readings. */
function bestOf(surfaces: Surface[]): Surface {
  const merit = ({ lattice, readings }: Surface): number =>
    lattice
      ? Math.min(...[0, 1].map((axis) => lattice.counts[axis] * lattice.steps[axis])) /
        Math.max(lattice.middle[2], 1e-9)
      : readings.length;
  const most = Math.max(...surfaces.map(merit));
  return surfaces.findLast((surface) => merit(surface) >= 0.9 * most)!;
}

/** That which was asked for, that the densest sphere holds, and that can reach the innermost. */
function mostDegree(spheres: Surface[], { degree, minimumRadius }: TransformOptions): number {
  const { field } = bestOf(spheres), inner = innermostRadius(spheres[0].field);
  if (minimumRadius && inner < minimumRadius) {
    throw new InputError("A sphere of the scan is inside the minimum sphere.", {
      file: field.file,
      remedy: "Check the radii and their units.",
    });
  }
  const wanted = degree ?? (minimumRadius && degreeFor(minimumRadius, field.frequency!));
  const held = irregularTruncation(field, solidAnglesOf(field), { wanted, size: Infinity }, {}).degree;
  return Math.min(held, Math.ceil(wavenumber(field.frequency!) * inner) + 4);
}

function checkedSurfaces(samples: Field, { method, degree, ground, correct }: TransformOptions): Surface[] {
  const refuse = (problem: string, remedy: string): never => {
    throw new InputError(problem, { file: samples.file, remedy });
  };
  if (samples.zone !== "near") {
    refuse(
      "A far field without phase has nothing to transform.",
      "Give its figures with `analyse`, or state the radius of a near field.",
    );
  }
  if (ground) refuse("A transform cannot find the phase over a floor.", `Measure the phase, ${WITH_A_MODEL}.`);
  if (Array.isArray(correct) && correct.length > 0) {
    refuse(`A transform cannot correct "${correct[0]}" in readings without phase.`, `Leave that out, ${WITH_A_MODEL}.`);
  }

  const surfaces = surfacesOf(samples) ?? refuse(
    "Readings without phase must lie on spheres about the origin, or in even rows and columns on parallel planes.",
    `Scan two or more of those, ${WITH_A_MODEL}.`,
  );
  const [own, name] = surfaces[0].lattice ? ["planar", "plane"] : ["spherical", "sphere"];
  if (surfaces.length === 1 && samples.positionOf.length < LEAST_GROUP * new Set(samples.phaseGroups).size) {
    refuse(
      `The readings have no phase and lie on one ${name}, where many antennas give the same levels.`,
      `Measure a second ${name} at another distance and put both in one table, ${WITH_A_MODEL}.`,
    );
  }
  const widest = Math.max(...surfaces.flatMap(({ lattice }) => lattice?.steps ?? [])) / wavelength(samples.frequency!);
  if (widest > COARSEST) {
    refuse(
      `Steps of ${rounded(widest, 2)} wavelengths are too coarse to find a phase.`,
      "Take steps of half a wavelength, or check the frequency and the unit of length.",
    );
  }
  if ((method ?? (degree ? "spherical" : own)) !== own) {
    refuse(`Readings without phase on ${name}s take the ${own} method.`, "Leave the method and the degree out.");
  }
  return surfaces;
}
