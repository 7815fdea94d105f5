/** Cases and bases as jobs take them: read and checked first, and solved only when all else is known to be good. */
import type { Basis } from "../basis/basis.ts";
import type { BandBasis } from "../basis/band/band.ts";
import { buildBandBasis } from "../basis/band/build.ts";
import { type BasisSettings, basisSettings } from "../basis/estimate.ts";
import { loadBandBasis } from "../basis/file.ts";
import { InputError, refuseIdle } from "../common/errors.ts";
import type { RunOptions } from "../common/run.ts";
import { readCase } from "../formats/case.ts";
import { type Case, chooseFrequency, meshFiles, modeller } from "../geometry/case.ts";
import type { Model } from "../geometry/model.ts";
import { SOLVING } from "./check.ts";
import { kindOf } from "./kind.ts";

/** A basis at each of some frequencies, saved or yet to be built. */
export interface Bases {
  /** In Hz. */
  frequencies: number[];
  /** The files that they are read from, which no output may replace. */
  files: string[];
  modelAt(frequency: number): Promise<Model>;
  /** Each is built once. The first call builds all whose models have been asked for, since a band shares its solves. */
  basisAt(frequency: number): Promise<Basis>;
}

/**
 * Opens a basis file, or a case at all its frequencies or at the one that the settings choose. A case that gives none
 * takes that one, or else those that `otherwise` gives.
 */
export async function openBases(
  path: string,
  settings: BasisSettings & { frequency?: number },
  run: RunOptions,
  otherwise?: () => Promise<number[]>,
): Promise<Bases> {
  const { frequency: chosen } = settings;
  if (await kindOf(path) === "basis") {
    refuseIdle(settings, SOLVING, "on a basis that is already built");
    const { frequencies, modelAt, basisAt } = await loadBandBasis(path);
    const taken = chosen === undefined ? frequencies : [(await modelAt(chosen)).frequency];
    return { frequencies: taken, files: [path], modelAt, basisAt };
  }

  const options = { ...solveSettings(settings), ...run };
  await checkIsCase(path);
  const spec = await readCase(path, { ...run, defaultFrequencies: chosen ? [chosen] : await otherwise?.() });
  const build = modeller(spec, run);
  const models = new Map<number, Promise<Model>>(), built = new Map<number, Promise<BandBasis>>();
  const modelAt = (frequency: number): Promise<Model> =>
    models.getOrInsertComputed(chooseFrequency(spec, frequency), build);
  return {
    frequencies: chosen === undefined ? spec.frequencies : [chooseFrequency(spec, chosen)],
    files: caseFiles(spec),
    modelAt,
    async basisAt(frequency: number): Promise<Basis> {
      const model = await modelAt(frequency);
      if (!built.has(model.frequency)) {
        const left = [...models.keys()].filter((each) => !built.has(each));
        const band = Promise.all(left.map(modelAt)).then((those) => buildBandBasis(those, options));
        for (const each of left) built.set(each, band);
      }
      return await (await built.get(model.frequency)!).basisAt(model.frequency);
    },
  };
}

/** Reads a case file. One that gives no frequency takes `frequency`. */
export async function openCase(path: string, run: RunOptions, frequency?: number): Promise<Case> {
  await checkIsCase(path);
  return await readCase(path, { ...run, defaultFrequencies: frequency ? [frequency] : [] });
}

/** Says so if a file is something else. */
export async function checkIsCase(path: string): Promise<void> {
  const kind = await kindOf(path);
  if (kind === "case") return;
  const problem = kind === "field" ? "This is not a case file or a basis." : `This is a ${kind}, not a case file.`;
  throw new InputError(problem, {
    file: path,
    remedy: "Check the order of the arguments. A case is a .toml file that names the platform and the box.",
  });
}

/** The case file and the files that it names. */
export function caseFiles(spec: Case): string[] {
  return [...(spec.file === undefined ? [] : [spec.file]), ...meshFiles(spec)];
}

/** The settings that say how to solve, of which none may be idle. */
export function solveSettings(settings: BasisSettings): BasisSettings {
  if (settings.solver === "dense") {
    refuseIdle(settings, ["preconditioner", "compressionTolerance"], "on the dense solver");
  }
  return basisSettings(settings);
}
