/** The bases of a sweep's folder, which are its dear part. */
import { existsSync } from "node:fs";
import { bandBasis } from "../basis/band/band.ts";
import { FEWEST, solveSpan, spansOf } from "../basis/band/span.ts";
import type { Basis } from "../basis/basis.ts";
import { solveKey } from "../basis/checkpoint.ts";
import { type BasisSettings, basisSettings } from "../basis/estimate.ts";
import { loadBasis, saveBasis } from "../basis/file.ts";
import { InputError } from "../common/errors.ts";
import { fingerprint } from "../common/fingerprint.ts";
import { buildBasisFile } from "../engine/basis_file.ts";
import type { Model } from "../geometry/model.ts";
import { changedInput, FILES, type SweepFolder, type SweepTask } from "./folder.ts";
import type { TaskContext } from "./tasks.ts";

/** The fingerprint of all that a basis's file holds. */
export function basisKey(model: Model, settings: BasisSettings): string {
  return fingerprint(solveKey(model, settings), model.scan);
}

/** A frequency's basis. It is built if it is missing, damaged, or of another solve. */
export async function basisOf(
  index: number,
  model: Model,
  { folder, run, warnings }: TaskContext,
  interpolated?: () => Promise<Basis>,
): Promise<Basis> {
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
    basis ??= await interpolated?.();
    if (basis) await saveBasis(file, basis);
    else ({ basis } = await buildBasisFile(file, model, { ...settings, ...run }));
    const { seconds, interpolationError } = basis!.record;
    const summary = { solve_key: key, meshed_for: channel.meshedFor, seconds, interpolation_error: interpolationError };
    return { files: [FILES.basis], summary };
  });
  return { ...basis!, file };
}

/** The highest channel of each mesh on which so many of these bases are wanted that they can share their solves. */
export function bandLeaders({ manifest: { channels } }: SweepFolder, wanted: number[]): number[] {
  const byMesh = Map.groupBy(wanted, (index) => channels[index].meshedFor);
  return [...byMesh.values()].filter(({ length }) => length >= FEWEST).map((those) => those.at(-1)!);
}

/** Makes the bases of all the channels on the leader's mesh, by interpolation wherever that holds. */
export async function basesOnMesh(
  leader: number,
  modelAt: (frequency: number, meshedFor?: number) => Promise<Model>,
  context: TaskContext,
): Promise<void> {
  const { folder, run } = context, { job, channels } = folder.manifest, settings = basisSettings(job);
  const members = new Map<number, { index: number; model: Model }>();
  for (const [index, { frequency, meshedFor, group }] of channels.entries()) {
    if (group === undefined || meshedFor !== channels[leader].meshedFor) continue;
    const task: SweepTask = { stage: "basis", index }, model = await modelAt(frequency, meshedFor);
    const { summary } = await folder.lastRecord(task) ?? {};
    const isKept = summary?.solve_key === solveKey(model, settings) && existsSync(folder.file(task, FILES.basis));
    // A basis that was itself interpolated must not be taken for a solve.
    if (!isKept || summary!.interpolation_error === undefined) members.set(model.frequency, { index, model });
  }

  const at = (frequency: number, interpolated?: () => Promise<Basis>): Promise<Basis> =>
    basisOf(members.get(frequency)!.index, members.get(frequency)!.model, context, interpolated);

  for (const span of spansOf(Array.from(members.values(), ({ model }) => model))) {
    const { entries, record } = await solveSpan(span, ({ frequency }) => at(frequency), { ...settings, ...run });
    const { basisAt } = bandBasis([entries], record, at);
    for (const { frequency, blend } of entries) if (blend) await at(frequency, () => basisAt(frequency));
  }
}
