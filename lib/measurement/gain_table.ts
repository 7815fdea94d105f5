import { decibels, directivityScale } from "../pattern/directivity.ts";
import type { SphericalField } from "../pattern/field.ts";
import { type CoPolarisation, ellipseAt, polarComponents, polarisationName } from "../pattern/polarisation.ts";
import { patternFigures } from "../pattern/figures.ts";
import type { GainCalibration } from "./gain.ts";

export interface DirectionTableOptions {
  /** By default the antenna's own. */
  coPolarisation?: CoPolarisation;
  /** With it the levels are realised gain, and without it directivity. */
  calibration?: GainCalibration;
  /** The whole far field, when the table's directions are only some: it sets the directivity and the polarisation. */
  whole?: SphericalField;
}

/** CSV text with the total, co-polar and cross-polar level, the axial ratio and the sense in each direction. */
export function directionTable(farField: SphericalField, options: DirectionTableOptions = {}): string {
  const { whole = farField, calibration, coPolarisation = patternFigures(whole).coPolarisation } = options;
  const scale = calibration?.scale ?? directivityScale(whole), parts = polarComponents(farField, coPolarisation);
  const lines = [
    `# Co-polar is ${polarisationName(coPolarisation)}.`,
    `theta_deg,phi_deg,${calibration ? "gain" : "directivity"}_dbi,co_dbi,cross_dbi,axial_ratio_db,sense`,
  ];
  for (let i = 0; i < farField.angles.length / 2; i++) {
    const [co, cross] = [4 * i, 4 * i + 2].map((at) => scale * (parts[at] ** 2 + parts[at + 1] ** 2));
    const { axialRatioDb, sense } = ellipseAt(farField, i);
    const angles = [2 * i, 2 * i + 1].map((at) => +farField.angles[at].toFixed(6));
    const levels = [...[co + cross, co, cross].map(decibels), axialRatioDb].map((level) => level.toFixed(3));
    lines.push([...angles, ...levels, sense].join());
  }
  return `${lines.join("\n")}\n`;
}
