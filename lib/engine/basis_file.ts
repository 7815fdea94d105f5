/** A basis built into a file: here, with checkpoints, or in parts on Slurm. */
import { resolve } from "node:path";
import type { Basis } from "../basis/basis.ts";
import { solveBasis } from "../basis/build.ts";
import { Checkpoint } from "../basis/checkpoint.ts";
import { type BasisOptions, modelOf } from "../basis/estimate.ts";
import { saveBasis } from "../basis/file.ts";
import { InputError } from "../common/errors.ts";
import { checkWritable } from "../common/files.ts";
import type { Case } from "../geometry/case.ts";
import type { Model } from "../geometry/model.ts";
import { solveOnSlurm } from "./basis_on_slurm.ts";
import { workFolder } from "./basis_parts.ts";
import { checkEngine, type EngineOptions, type Queued } from "./engine.ts";

/** Options of `buildBasisFile`. */
export interface BasisFileOptions extends BasisOptions, EngineOptions {
  /** The number of Slurm jobs that share the right-hand sides. By default 1. */
  parts?: number;
  /** Runs the saving of a local solve, for a caller that would hold back Ctrl-C meanwhile. */
  protect?: (save: () => Promise<void>) => Promise<void>;
}

/** What `buildBasisFile` gives: one of the two. */
export interface BasisFile {
  /** The basis that was saved. */
  basis?: Basis;
  /** The jobs that a detached call left to Slurm. */
  queued?: Queued;
}

/**
 * Builds a basis and saves it, as `nearfar basis` does. A long solve keeps checkpoints in the folder PATH.work, which
 * goes when the basis is saved, so the same call takes up one that was killed.
 *
 * @param path The basis file to write.
 * @param input A case of one frequency, or a model.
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
  const model = await modelOf(input, options);
  if (options.engine === "slurm") return await solveOnSlurm(resolve(path), model, options.parts ?? 1, options);
  if (options.parts !== undefined) {
    throw new InputError("The option parts is for Slurm.", { remedy: "Choose that engine, or leave it out." });
  }

  const checkpoint = new Checkpoint(workFolder(path), model, options);
  const basis = await solveBasis(model, options, checkpoint);
  const { protect = (save) => save() } = options;
  await protect(async () => {
    await saveBasis(path, basis);
    await checkpoint.remove();
  });
  return { basis };
}
