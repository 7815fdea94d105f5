/** A basis built into a file: here, with checkpoints, or in parts on Slurm. */
import { resolve } from "node:path";
import type { Basis } from "../basis/basis.ts";
import type { BandBasis } from "../basis/band/band.ts";
import { modelsOf } from "../basis/band/build.ts";
import { spansOf } from "../basis/band/span.ts";
import { modelOf } from "../basis/estimate.ts";
import { InputError } from "../common/errors.ts";
import { checkWritable } from "../common/files.ts";
import type { Case } from "../geometry/case.ts";
import type { Model } from "../geometry/model.ts";
import { solveBandOnSlurm, solveOnSlurm } from "./basis_on_slurm.ts";
import { type HereOptions, solveHere } from "./basis_here.ts";
import { BandWork } from "./band_work.ts";
import { checkEngine, type EngineOptions, type Queued } from "./engine.ts";

/** Options of `buildBasisFile`. */
export interface BasisFileOptions extends HereOptions, EngineOptions {
  /** In Hz: which of a case's frequencies to take. By default all. */
  frequency?: number;
  /** The number of Slurm jobs that share the right-hand sides, or a band's frequencies. By default 1. */
  parts?: number;
}

/** What `buildBasisFile` gives: one of the three. */
export interface BasisFile {
  /** The basis that was saved. */
  basis?: Basis;
  /** The same, of a case with several frequencies. */
  band?: BandBasis;
  /** The jobs that a detached call left to Slurm. */
  queued?: Queued;
}

/**
 * Builds a basis and saves it, as `nearfar basis` does. A long solve keeps checkpoints in the folder PATH.work, which
 * goes when the basis is saved, so the same call takes up one that was killed.
 *
 * @param path The basis file to write.
 * @param input A case or a model. All the frequencies of a case go into the one file.
 * @param options Those of `buildBasis`, and the `engine`. On Slurm, `parts` jobs share the solve; that needs the
 * permission to start programs.
 * @example
 * ```ts
 * import { buildBasisFile, readCase } from "nearfar";
 *
 * const { basis } = await buildBasisFile("plate.basis", await readCase("case.toml"), { onNote: console.log });
 * console.log(basis?.record.seconds.total);
 * ```
 */
export async function buildBasisFile(
  path: string,
  input: Case | Model,
  options: BasisFileOptions = {},
): Promise<BasisFile> {
  checkEngine(options);
  await checkWritable(path);
  const { engine, parts = 1 } = options;
  if (engine !== "slurm" && options.parts !== undefined) {
    throw new InputError("The option parts is for Slurm.", { remedy: "Choose that engine, or leave it out." });
  }

  if ("frequencies" in input && input.frequencies.length > 1 && options.frequency === undefined) {
    const spans = spansOf(await modelsOf(input, options));
    if (engine === "slurm") return await solveBandOnSlurm(resolve(path), spans, parts, options);
    return { band: await new BandWork(path, spans, options).doAll() };
  }

  const model = await modelOf(input, options);
  if (engine === "slurm") return await solveOnSlurm(resolve(path), model, parts, options);
  return { basis: await solveHere(path, model, options) };
}
