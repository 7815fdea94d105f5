/** One frequency's basis, solved on this machine with checkpoints. */
import type { Basis } from "../basis/basis.ts";
import { solveBasis } from "../basis/build.ts";
import { Checkpoint } from "../basis/checkpoint.ts";
import type { BasisOptions } from "../basis/estimate.ts";
import { saveBasis } from "../basis/file.ts";
import type { Model } from "../geometry/model.ts";
import { workFolder } from "./basis_parts.ts";

/** Options of a solve on this machine. */
export interface HereOptions extends BasisOptions {
  /** Is told of earlier work that is taken up again. */
  onNote?: (note: string) => void;
  /** Runs the saving of a local solve, for a caller that would hold back Ctrl-C meanwhile. */
  protect?: (save: () => Promise<void>) => Promise<void>;
}

export async function solveHere(path: string, model: Model, options: HereOptions): Promise<Basis> {
  const checkpoint = new Checkpoint(workFolder(path), model, options);
  const basis = await solveBasis(model, options, checkpoint);
  const { protect = (save) => save() } = options;
  await protect(async () => {
    await saveBasis(path, basis);
    await checkpoint.remove();
  });
  return basis;
}
