/** The bases of a sweep's folder, which are its dear part. */
import { existsSync } from "node:fs";
import type { Basis } from "../basis/basis.ts";
import { solveKey } from "../basis/checkpoint.ts";
import { type BasisSettings, basisSettings } from "../basis/estimate.ts";
import { loadBasis, saveBasis } from "../basis/file.ts";
import { InputError } from "../common/errors.ts";
import { fingerprint } from "../common/fingerprint.ts";
import { buildBasisFile } from "../engine/basis_file.ts";
import type { Model } from "../geometry/model.ts";
import { changedInput, FILES, type SweepTask } from "./folder.ts";
import type { TaskContext } from "./tasks.ts";

/** The fingerprint of all that a basis's file holds. */
export function basisKey(model: Model, settings: BasisSettings): string {
  return fingerprint(solveKey(model, settings), model.scan);
}

/** A frequency's basis. It is built if it is missing, damaged, or of another solve. */
export async function basisOf(index: number, model: Model, { folder, run, warnings }: TaskContext): Promise<Basis> {
  const task: SweepTask = { stage: "basis", index }, file = folder.file(task, FILES.basis);
  const { job, channels: { [index]: channel } } = folder.manifest;
  const settings = basisSettings(job), key = solveKey(model, settings);
  if (basisKey(model, settings) !== channel.basisKey) throw changedInput();

  // If only [scan] changed, the currents still hold.
  const sameSolve = (await folder.lastRecord(task))?.summary.solve_key === key && existsSync(file);
  const kept = !sameSolve ? undefined : await loadBasis(file).catch((error) => {
    if (!(error instanceof InputError)) throw error;
    run.onWarning?.(`${error.problem} It is built again.`);
  });
  let basis = kept ? { ...kept, model } : undefined;
  if (!basis) await folder.forget(task);

  await folder.perform(task, warnings, async () => {
    if (basis) await saveBasis(file, basis);
    else ({ basis } = await buildBasisFile(file, model, { ...settings, ...run }));
    const summary = { solve_key: key, meshed_for: channel.meshedFor, seconds: basis!.record.seconds };
    return { files: [FILES.basis], summary };
  });
  return { ...basis!, file };
}
