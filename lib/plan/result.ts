import type { Points } from "../pattern/field.ts";

/** Where to measure, and what to expect of it. Counts are of positions, not readings. */
export interface Plan {
  /** The positions to measure, in an order that keeps the positioner's travel short. */
  points: Points;
  /** How many they are. */
  count: number;
  /** The far-field error expected of a typical antenna in the box; for a band, at its worst frequency. */
  expectedError: number;
  /** The RMS of the field that the model was allowed to lack, relative to the whole, and the error expected if it does. */
  imperfect?: { modelError: number; expectedError: number };
  /** The signal-to-noise ratio that the plan assumes, in dB. */
  snrDb: number;
  /** The expected error against the number of positions, as they were chosen. */
  progress: { count: number; expectedError: number }[];
  /** What a classical scan needs: 4πr²/(λ/2)², with r the radius of the model's minimum sphere. */
  nyquistCount: number;
  /** The coarsest regular grid that is expected to do as well, with its step in degrees. Absent if none tried does. */
  regularGrid?: { step: number; count: number; expectedError: number };
  /** For a plan of whole cuts, the φ of each in degrees. */
  cuts?: number[];
  /** The positioner's path through `points`: in degrees of its slower axis for angles, else in metres. */
  travel: { length: number; unit: "deg" | "m" };
}
