/** The 18 terms of A. C. Newell, IEEE Trans. Antennas Propag. 36 (1988), 754, and what belongs under each. */

/** One of the 18. */
export interface TermEntry {
  key: string;
  name: string;
  /**
   * How an error acts that is stated as so many dB of gain: as one factor on every level, or as a stray signal which
   * does that to the peak, and more to what is weaker.
   */
  acts: "level" | "stray";
}

/** In their order. */
export const TERMS: readonly TermEntry[] = ([
  ["probe_pattern", "Probe's relative pattern", "stray"],
  ["probe_polarisation", "Probe's polarisation ratio", "level"],
  ["gain_standard", "Gain of the probe or the standard", "level"],
  ["probe_alignment", "Probe's alignment", "level"],
  ["normalisation", "Normalisation constant", "level"],
  ["mismatch", "Impedance mismatch", "level"],
  ["antenna_alignment", "Antenna's alignment", "level"],
  ["spacing", "Spacing of the points", "stray"],
  ["truncation", "Truncation of the scan", "stray"],
  ["transverse_position", "Probe's transverse position", "stray"],
  ["distance", "Probe's distance", "level"],
  ["multiple_reflections", "Multiple reflections", "stray"],
  ["linearity", "Receiver's linearity", "level"],
  ["phase", "System's phase and drift", "stray"],
  ["dynamic_range", "Receiver's dynamic range", "stray"],
  ["room", "Room scattering", "stray"],
  ["leakage", "Leakage and crosstalk", "stray"],
  ["random", "Random errors", "stray"],
] as const).map(([key, name, acts]) => ({ key, name, acts }));

/** Other words that laboratories have for them. */
export const SYNONYMS: Record<string, string> = {
  probe_gain: "gain_standard",
  standard: "gain_standard",
  probe_polarization: "probe_polarisation",
  normalization: "normalisation",
  cable_loss: "normalisation",
  aut_alignment: "antenna_alignment",
  aliasing: "spacing",
  drift: "phase",
  room_scattering: "room",
  noise: "random",
  repeatability: "random",
};

/** The term of each cause that a fit or a transform learns, and the cause in words. */
const CAUSES: Record<string, [term: string, name: string]> = {
  noise: ["random", "Noise"],
  sampling: ["spacing", "What the samples leave open"],
  model: ["spacing", "What the model lacks"],
  aliasing: ["spacing", "Aliasing"],
  closeness: ["spacing", "Steps that are coarse for so close a plane"],
  truncation: ["truncation", "The field beyond the scan"],
  edges: ["truncation", "The field beyond the edges"],
  gaps: ["truncation", "Missing readings"],
  positions: ["transverse_position", "The positioner"],
  pose: ["antenna_alignment", "The model's pose"],
  channels: ["probe_polarisation", "Unequal channels"],
  drift: ["phase", "Drift"],
  phase: ["phase", "The retrieved phase"],
  reflections: ["multiple_reflections", "Reflections between probe and antenna"],
  echo: ["room", "A wall's echo"],
  room: ["room", "Echoes told by their delay"],
  leakage: ["leakage", "Leakage"],
  grid: ["spacing", "What the grid leaves open"],
  all: ["random", "The scan's own error"],
};

export function causeEntry(cause: string): [term: string, name: string] {
  return CAUSES[cause] ?? ["random", cause];
}
