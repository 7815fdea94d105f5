/** A cause is something that readings may hold beside the antenna and the noise. Each has a file, and a line in the list. */
import type { Matrix } from "../linalg/matrix.ts";
import type { Learning } from "../learning/learning.ts";
import { type Component, isAntenna, isDiscrepancy } from "../learning/term.ts";

export interface Cause<Finding = unknown> {
  /** The name in `--correct` that allows it. Without one it is always allowed. */
  option?: string;
  /** Its coefficients mean the same at every frequency and port of a scan. */
  scope?: "scan";
  /** The search for it radiates nothing. */
  cheap?: boolean;
  /** It is sought even in a residual of the size of the mesh's own error. */
  minute?: boolean;
  /** Its many coefficients can imitate a fault, where a fault's few cannot imitate it. So it must do twice as well. */
  pliant?: boolean;
  /** It can imitate most others, and so is tried when none of those is left. */
  lastResort?: boolean;
  /** Begins to look for it in one fit, if the scan is of a kind that can have it. */
  open(learning: Learning): Inquiry<Finding> | undefined;
}

/** A fault of the range, which is taken out of the readings and reported. */
export interface Fault<Finding> extends Cause<Finding> {
  title: string;
  /** What was found, as a phrase. */
  words(finding: Finding): string;
  /** What to do if it limits the result, as a sentence. */
  remedy: string;
}

/** The search for one cause in one fit. Each method is of the fit as it then stands. */
export interface Inquiry<Finding = unknown> {
  /** What it would add to the model, if anything. */
  propose(): Promise<Proposal | undefined>;
  /** Takes out what has lost its evidence to causes that came later. Says if it did. */
  review(): Promise<boolean>;
  /** Draws of what it may have done to the readings, though the model does not hold it. */
  doubt?(): Promise<Matrix | undefined>;
  /** Draws of the change in each source's coefficients that leads to another solution, which fits as well. */
  rivals?(): Promise<Map<Component, Matrix>>;
  /** The share of the pattern's power by which it may be wrong, beyond what any posterior knows. */
  unresolved?(): Promise<number>;
  /** What was found, if it is in the model. */
  found?(): Promise<Finding | undefined>;
  /** Its block, whether or not it is in the model. */
  component?(): Promise<Component>;
}

export interface Proposal {
  /** The evidence that it is expected to bring, beyond what is asked of it. */
  surplus: number;
  /** Puts it in the model, if that bears the expectation out. Says if more of the kind is worth looking for. */
  admit(): Promise<boolean>;
}

/** The evidence that is asked of a fault. Noise alone gives as much about once in 10⁵ scans. */
export const ADMISSION = 8;

/** An effect under this share of the readings' RMS is of the size of the mesh's own error, and is not looked into. */
export const HARMLESS = 1e-3;

/** In evidence for each reading, which is about the share of the residual's power: a gain that changes no result. */
export const NEGLIGIBLE = 0.01;

/** The error of a wrong model's prior, in evidence: for each coefficient that is determined, and for each reading. */
export const PRIOR_ERROR = { coefficient: 1 / 3, reading: 0.1 };

/**
 * A part of the platform that is out of place gives a smooth phase or a turned pattern, as some faults do, and the prior
 * of such a discrepancy is only roughly right, as is that of errors of position. This is the evidence that those faults
 * can gain from that alone.
 */
export function spuriousEvidence(learning: Learning): number {
  const determined = learning.determined(isDiscrepancy);
  const rough = determined > 0 || learning.prior.blocks.some(({ owners }) => owners);
  return rough ? Math.max(PRIOR_ERROR.coefficient * determined, PRIOR_ERROR.reading * learning.count) : 0;
}

/** A change of this share of the field is no small correction of it: a model that is out of place passes for one. */
export const LARGE = 0.2;

/** Whether the noise's variance is clearly less than it once was. */
export function hasFallen(learning: Learning, earlier: number): boolean {
  return learning.prior.noise.variance < 0.7 * earlier;
}

/** Whether what the model leaves of the readings is no more than the mesh's own error, which a search would only magnify. */
export function isQuiet(learning: Learning): boolean {
  const { blocks, noise: { variance, least = 0 } } = learning.prior;
  const begun = blocks.some(({ term }) => !isAntenna(term) && term.name !== "skin");
  return !begun && variance <= Math.max(HARMLESS ** 2 * learning.signal, least);
}
