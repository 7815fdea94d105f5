import type { Basis } from "../basis/basis.ts";
import type { ResponseOptions } from "../basis/response.ts";
import { InputError } from "../common/errors.ts";
import { checkpoint } from "../common/run.ts";
import type { IsolatedOptions } from "../fit/isolated.ts";
import { caseProbe, checkFrequency, usableSamples } from "../measurement/samples.ts";
import { prepareSystem } from "./system.ts";
import { chosenCorrections, type CorrectOptions } from "../causes/list.ts";
import { modelRadius } from "../geometry/clearance.ts";
import { sphereRound } from "../geometry/antenna.ts";
import { comparerWith } from "../pattern/compare.ts";
import type { Field } from "../pattern/field.ts";
import { levelGroups } from "../pattern/levels.ts";
import { addNoise } from "../pattern/noise.ts";
import { classicalCount, nyquistStep } from "../pattern/nyquist.ts";
import { selectPositions } from "../pattern/select.ts";
import { modesField } from "../waves/modes.ts";
import { degreeFor, sphericalWaves } from "../waves/transform.ts";
import type { NyquistLimit, Study, StudyMethod, StudyRow, StudyTarget } from "./result.ts";
import { defaultSteps, thinnings } from "./steps.ts";

/** What to try in a study, and what counts as enough. */
export interface StudyOptions extends IsolatedOptions, CorrectOptions, ResponseOptions {
  /** In degrees; multiples of the scan's step. By default those that divide 180°, from the Nyquist step to 60°. */
  steps?: number[];
  /** Signal-to-noise ratios in dB. The study is always run without noise too. */
  snr?: number[];
  /** The fits see the levels alone. Without a phase, the errors are of the field less one complex factor. */
  noPhase?: boolean;
  /** By default all of them that the readings allow. */
  methods?: StudyMethod[];
  /** The total error to be met; by default 0.01. */
  target?: number;
  /** Instead of that, the directivity error over the −3 dB beam, in dB. */
  beamTarget?: number;
  /** Of the noise; by default 1. */
  seed?: number;
  /** In degrees; readings beyond it are left out. */
  thetaMax?: number;
}

const METHODS: StudyMethod[] = ["1", "2", "plain", "swe"];
const DEFAULT_TARGET = 0.01;

/**
 * Thins a regular scan, adds noise, and measures each method's error against a reference. Every method sees the same
 * noisy readings, and the basis is evaluated once.
 *
 * @param basis From `buildBasis` or `loadBasis`.
 * @param samples A full scan on a regular grid of θ and φ.
 * @param reference The true far field.
 * @param options The `steps` in degrees, the `snr` in dB and the `methods` to try, and the `target`.
 * @example
 * ```ts
 * import { loadBasis, readField, readSamples, study } from "nearfar";
 *
 * const [basis, scan] = [await loadBasis("x.basis"), await readSamples("scan.csv")];
 * const { rows } = await study(basis, scan, await readField("reference.csv"), { steps: [30, 45], methods: ["1"] });
 * console.log(rows.map(({ samples, error }) => [samples, error.total]));
 * ```
 */
export async function study(
  basis: Basis,
  samples: Field,
  reference: Field,
  options: StudyOptions = {},
): Promise<Study> {
  const { model } = basis, { frequency } = model, { signal, seed = 1 } = options;
  const probe = options.probe ?? await caseProbe(basis, options), correct = chosenCorrections(options);
  const lacksPhase = options.noPhase === true || samples.phaseGroups !== undefined;
  const methods = chosenMethods(options, lacksPhase), target = chosenTarget(options);
  const levels = [null, ...new Set(options.snr)];
  checkFrequency(basis, reference);
  const compare = comparerWith(reference, { relative: lacksPhase });
  const scan = { ...usableSamples(basis, samples, options), frequency };
  const nyquist = {
    mounted: limit(modelRadius(model), frequency),
    isolated: limit(sphereRound(model.boxes).radius, frequency),
  };
  const { used, each } = thinnings(scan, options.steps ?? defaultSteps(scan, nyquist.mounted.step));
  const inUse = selectPositions(scan, used);
  const trials = levels.flatMap((snrDb) =>
    each.map((thinning) => {
      const clean = selectPositions(inUse, thinning.positions);
      const noisy = snrDb === null ? clean : addNoise(clean, snrDb, seed);
      return { ...thinning, snrDb, subset: options.noPhase ? levelsOf(noisy) : noisy };
    })
  );

  const system = methods.some((method) => method !== "swe")
    ? await prepareSystem(basis, inUse, reference, { ...options, probe })
    : undefined;
  const degree = degreeFor(nyquist.mounted.radius, frequency), rows: StudyRow[] = [];
  for (const method of methods) {
    for (const { step, snrDb, subset, positions } of trials) {
      checkpoint(options, "Studying", rows.length / (methods.length * trials.length));
      // Most of these scans are too sparse for spherical waves by design, so that warning is not passed on.
      const values = method === "swe"
        ? modesField(await sphericalWaves(subset, { degree, probe, signal }), reference).values
        : await system!.fit(subset, positions, {
          method: method === "2" ? 2 : 1,
          correct: method === "plain" ? [] : correct,
        });
      const { theta, phi, total, beamErrorDb } = compare(values), error = { theta, phi, total };
      rows.push({ method, step, samples: positions.length, snrDb, error, beamErrorDb });
    }
  }

  const meets = (row: StudyRow): boolean =>
    (target.kind === "beam" ? row.beamErrorDb : row.error.total) <= target.value;
  const fewest = methods.flatMap((method) =>
    levels.map((snrDb) => ({
      method,
      snrDb,
      row: rows.findLast((row) => row.method === method && row.snrDb === snrDb && meets(row)),
    }))
  );
  return { frequency, rows, target, fewest, nyquist, usedIsolated: options.isolated !== undefined };
}

function levelsOf(field: Field): Field {
  const values = field.values.map((re, at, all) => at % 2 ? 0 : Math.hypot(re, all[at + 1]));
  return { ...field, values, phaseGroups: levelGroups(field.positionOf.length) };
}

function chosenMethods(options: StudyOptions, lacksPhase: boolean): StudyMethod[] {
  const { methods = METHODS.filter((method) => method !== "swe" || !lacksPhase), isolated, correct } = options;
  if (lacksPhase && methods.includes("swe")) {
    throw new InputError("Spherical waves need the phase.", { remedy: "Leave swe out of the option `methods`." });
  }
  if (methods.length === 0 || !methods.every((method) => METHODS.includes(method))) {
    throw new InputError(`The methods "${methods.join()}" cannot be used.`, {
      remedy: "Name any of 1, 2, plain and swe.",
    });
  }
  if (isolated && methods.every((method) => method === "swe")) {
    throw new InputError("Spherical waves make no use of the isolated antenna.", {
      remedy: "Add method 1 or 2, or leave out the option `isolated`.",
    });
  }
  if (correct !== undefined && !methods.some((method) => method === "1" || method === "2")) {
    throw new InputError("Only methods 1 and 2 make corrections.", {
      remedy: "Add one of them, or leave out the corrections.",
    });
  }
  return [...new Set(methods)];
}

function chosenTarget({ target, beamTarget }: StudyOptions): StudyTarget {
  if (target !== undefined && beamTarget !== undefined) {
    throw new InputError("Two targets were given.", {
      remedy: "Give either the option `target` or the option `beamTarget`.",
    });
  }
  const value = beamTarget ?? target ?? DEFAULT_TARGET;
  if (value > 0) return { kind: beamTarget === undefined ? "error" : "beam", value };
  throw new InputError(`A target of ${value} cannot be met.`, { remedy: "Give one above zero." });
}

function limit(radius: number, frequency: number): NyquistLimit {
  return { radius, step: nyquistStep(radius, frequency), samples: classicalCount(radius, frequency) };
}
