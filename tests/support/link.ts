/** A lossy, mismatched dipole as a network analyser sees it through a probe. */
import { ETA, wavelength } from "../../lib/common/constants.ts";
import type { Dipole } from "../../lib/geometry/model.ts";
import type { Field, Points } from "../../lib/pattern/field.ts";
import { dipole, dipoleField, probeReadings } from "./dipoles.ts";

export const FREQUENCY = 3e9, PROBE_DBI = 6.3, S11 = 0.4, EFFICIENCY = 0.6;
export const REALISED_DBI = 10 * Math.log10(1.5 * EFFICIENCY * (1 - S11 ** 2));
export const DIPOLE = dipole("electric", [0.01, 0, -0.02], [1, 0, 1]);

/**
 * S21 from the powers alone: what the dipole radiates, and what the probe's effective area takes of E²/2η. `others` are
 * stray sources.
 */
export function transmission(
  points: Points,
  { lossDb = 0, others = [], probe }: { lossDb?: number; others?: Dipole[]; probe?: Dipole[] } = {},
): Field {
  const sources = [DIPOLE, ...others], lambda = wavelength(FREQUENCY);
  const field = probe ? probeReadings(sources, FREQUENCY, points, probe) : dipoleField(sources, FREQUENCY, points);
  const incident = ETA * Math.PI / 3 / lambda ** 2 / EFFICIENCY / (1 - S11 ** 2);
  const area = 10 ** ((PROBE_DBI - lossDb) / 10) * lambda ** 2 / (4 * Math.PI);
  return { ...field, values: field.values.map((value) => value * Math.sqrt(area / (2 * ETA) / incident)) };
}
