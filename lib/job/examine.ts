/** What a job asks of the antenna itself: its source, its currents, its elements and its aperture. */
import type { RunOptions } from "../common/run.ts";
import type { AntennaDiagnosis } from "../diagnosis/diagnose.ts";
import type { ArrayExcitation } from "../diagnosis/elements.ts";
import type { Reconstruction } from "../fit/result.ts";
import type { ElementSite } from "../formats/positions.ts";
import type { Antenna } from "../geometry/antenna.ts";
import type { Dipole } from "../geometry/model.ts";
import type { GainCalibration } from "../measurement/gain.ts";
import type { Radiator } from "../pattern/radiator.ts";
import { isFit, isTransform } from "./find.ts";
import type { JobSettings } from "./job.ts";
import { apertureAt } from "./request.ts";

/** One port at one frequency, seen close up. Each part is there if the job asked for it. */
export interface Examined {
  /** The fit that the rest comes from. That of a transform is to a box round the antenna. */
  fit?: Reconstruction;
  /** The antenna alone. */
  antenna?: Antenna;
  /** The excitation of its elements. */
  array?: ArrayExcitation;
  /** Love's currents and the aperture too, where a page or a file shows them. */
  diagnosis?: AntennaDiagnosis;
}

/** `hasPage` says that the result gets a report of its own. */
export async function examine(
  result: Radiator,
  settings: JobSettings,
  given: { elements?: ElementSite[]; probe?: Dipole[]; calibration?: GainCalibration; hasPage: boolean },
  run: RunOptions,
): Promise<Examined> {
  const { source, currents, components, backend } = settings;
  const { elements, probe, calibration, hasPage } = given;
  const needsBox = isTransform(result) && (source ?? components ?? elements) !== undefined;
  const places = elements?.map(({ position }) => position);
  const fit = needsBox
    ? await (await import("../source/from_scan.ts")).fitOfScan(result, { probe, ...run }, places)
    : isFit(result)
    ? result
    : undefined;
  if (!fit) return {};

  const { diagnoseAntenna } = await import("../diagnosis/diagnose.ts");
  const { elementsOf } = await import("../diagnosis/elements.ts");
  const { antennaOf } = await import("../source/separate.ts");
  const options = { elements, aperture: apertureAt(settings, fit.frequency!), calibration, backend, ...run };
  const isShown = fit.method === 1 && fit.phase !== "unknown" && (!needsBox || elements) &&
    (hasPage || currents !== undefined);
  const diagnosis = isShown ? await diagnoseAntenna(fit, options) : undefined;
  if (currents && !diagnosis?.love.every(Boolean)) {
    run.onWarning?.(`${currents}: Love's currents could not be found on every box, so it has the fitted ones there.`);
  }
  return {
    fit,
    diagnosis,
    antenna: source ? await antennaOf(fit, options) : undefined,
    array: elements && (diagnosis?.array ?? await elementsOf(fit, elements, run)),
  };
}
