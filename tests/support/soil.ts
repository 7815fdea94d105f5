/** Fields over real ground by Fresnel's formulas. Nothing here uses the library's images. */
import { exponential, minus, over, plus, scaled, squareRoot } from "../../lib/common/complex.ts";
import { ETA, wavenumber } from "../../lib/common/constants.ts";
import { times } from "../../lib/common/vector.ts";
import { sphericalPoints } from "../../lib/pattern/field.ts";
import { dipoleField } from "./dipoles.ts";

/** The far field of dipoles over a ground: their own, and what they send downwards, reflected. */
export function fresnelField(dipoles, frequency, { z, medium }, points) {
  const k = wavenumber(frequency), permittivity = [medium.permittivity, -medium.conductivity * ETA / k];
  const { values } = dipoleField(dipoles, frequency, points);
  const down = dipoleField(dipoles, frequency, sphericalPoints(points.angles.map((x, at) => at % 2 ? x : 180 - x)));
  for (let i = 0; i < values.length / 4; i++) {
    const cos = points.positions[3 * i + 2], root = squareRoot(minus(permittivity, [1 - cos * cos, 0]));
    [scaled(permittivity, cos), [cos, 0]].forEach((above, part) => {
      const reflection = times(over(minus(above, root), plus(above, root)), exponential([0, 2 * k * z * cos]));
      const at = 4 * i + 2 * part, reflected = times(reflection, down.values.subarray(at, at + 2));
      values.set(plus(values.subarray(at, at + 2), reflected), at);
    });
  }
  return { ...points, values, frequency };
}
