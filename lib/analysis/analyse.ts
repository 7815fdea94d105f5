import type { RunOptions } from "../common/run.ts";
import { type GainCalibration, realisedGain } from "../measurement/gain.ts";
import { exactStep } from "../pattern/band_limit.ts";
import { comparerWith } from "../pattern/compare.ts";
import { directivityScale } from "../pattern/directivity.ts";
import type { Field } from "../pattern/field.ts";
import { patternFigures } from "../pattern/figures.ts";
import { sphereGrid } from "../pattern/grid.ts";
import type { CoPolarisation } from "../pattern/polarisation.ts";
import type { Radiator } from "../pattern/radiator.ts";
import type { Region } from "../pattern/region.ts";
import { withinCone } from "../pattern/select.ts";
import type { Analysis } from "./result.ts";

/** What is asked of one far field. */
export interface AnalyseOptions extends RunOptions {
  /** By default the antenna's own. */
  coPolarisation?: CoPolarisation;
  /** The directions of the region figures, the coverage curve and the phase centre. */
  region?: Region;
  /** With it the levels are realised gain. */
  calibration?: GainCalibration;
  /** A field to give the errors against. */
  reference?: Field;
}

/** The figures of one far field. */
export async function analyse(radiator: Radiator, options: AnalyseOptions = {}): Promise<Analysis> {
  const { frequency, port, radius, floor, valid } = radiator, { calibration, reference, signal } = options;
  const step = radius === undefined || frequency === undefined ? 1 : exactStep(radius, frequency);
  const pattern = await radiator.fieldAt(withinCone(sphereGrid(Math.min(1, step)), floor ? 90 : undefined), { signal });
  const gain = calibration && realisedGain(pattern, calibration);
  return {
    frequency,
    port,
    pattern,
    floor,
    valid,
    scale: calibration?.scale ?? directivityScale(pattern),
    calibration,
    figures: patternFigures(pattern, options),
    gainDbi: gain && { value: gain.gainDbi, belowStray: false },
    efficiency: gain && { value: gain.efficiency, belowStray: false },
    comparison: reference && comparerWith(reference)((await radiator.fieldAt(reference, { signal })).values),
    reference,
  };
}
