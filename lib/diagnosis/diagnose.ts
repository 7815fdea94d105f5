/** All that can be said of the antenna inside a fit's boxes. */
import type { ResponseOptions } from "../basis/response.ts";
import type { Reconstruction } from "../fit/result.ts";
import type { ElementSite } from "../formats/positions.ts";
import type { BoxField } from "../geometry/current.ts";
import { separate } from "../source/separate.ts";
import { type Aperture, apertureField, type AperturePlane, planeThrough } from "./aperture.ts";
import { type ArrayExcitation, elementsOf } from "./elements.ts";
import { loveCurrents } from "./love.ts";

/** What is asked of a diagnosis, beside Love's currents. */
export interface DiagnosisOptions extends Omit<ResponseOptions, "probe"> {
  /** Those of an array in the box. */
  elements?: readonly ElementSite[];
  /** By default the plane of the elements, if that is square to an axis. */
  aperture?: AperturePlane;
}

/** A fitted antenna, seen close up. */
export interface AntennaDiagnosis {
  /** For each box, as `loveCurrents` gives them. */
  love: (BoxField | undefined)[];
  /** Where elements were given. */
  array?: ArrayExcitation;
  /** Where a plane was given, or the elements have one. */
  aperture?: Aperture;
}

/**
 * Love's currents, an aperture's field and an array's excitations together, as a report and `writeCurrents` take them.
 *
 * @param fit From `reconstruct`, by Method 1.
 * @param options The `elements` and the `aperture` plane, in metres in the model's frame.
 * @example
 * ```ts
 * import { diagnoseAntenna, loadBasis, readSamples, reconstruct } from "nearfar";
 * import { writeReport } from "nearfar/report";
 *
 * const basis = await loadBasis("x.basis");
 * const fit = await reconstruct(basis, await readSamples("scan.csv", { basis }));
 * await writeReport("report.html", fit, { diagnosis: await diagnoseAntenna(fit, { aperture: { axis: "z", at: 0.03 } }) });
 * ```
 */
export async function diagnoseAntenna(fit: Reconstruction, options: DiagnosisOptions = {}): Promise<AntennaDiagnosis> {
  const { elements } = options, { antenna } = await separate(fit, options);
  const plane = options.aperture ??
    (elements && planeThrough(elements.map(({ position }) => position), antenna.frequency));
  return {
    love: await loveCurrents(antenna, options),
    array: elements && await elementsOf(fit, elements, options),
    aperture: plane && await apertureField(antenna, plane, options),
  };
}
