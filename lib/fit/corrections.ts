import { InputError } from "../common/errors.ts";
import type { Correction } from "./result.ts";

/** The choice of what a fit may allow for. */
export interface CorrectOptions {
  /** "auto", the default, allows for all that the samples give evidence of. "none" fits the antenna alone. */
  correct?: "auto" | "none" | readonly Correction[];
}

export const CORRECTIONS: readonly Correction[] = ["model", "drift", "channels", "echo"];

export function chosenCorrections({ correct = "auto" }: CorrectOptions): readonly Correction[] {
  if (correct === "auto") return CORRECTIONS;
  if (correct === "none") return [];
  const unknown = Array.isArray(correct) ? correct.find((name) => !CORRECTIONS.includes(name)) : correct;
  if (unknown === undefined) return correct;
  throw new InputError(`"${unknown}" is not something that a fit can correct.`, {
    remedy: `Give auto, none, or a list of any of ${CORRECTIONS.join(", ")}.`,
  });
}
