import { cross, unit, vectorAt } from "../../lib/common/vector.ts";
import { areaVector, triangleAt } from "../../lib/geometry/mesh.ts";
import { trianglesOf } from "../../lib/integrals/near/triangles.ts";
import { cartesianPoints } from "../../lib/source/components.ts";
import { type Antenna, type Dipole, loveCurrents } from "../../mod.ts";
import { dipoleField, dipoleMagneticField, relativeDifference } from "./dipoles.ts";

/** The relative errors of Love's currents on an antenna's box, against n × H and E × n of some dipoles. */
export async function loveErrors(antenna: Antenna, dipoles: Dipole[]): Promise<[electric: number, magnetic: number]> {
  const [box] = antenna.boxes, [love] = await loveCurrents(antenna), points = cartesianPoints(trianglesOf(box).centres);
  const crossed = (field: Float64Array, sign: number): Float64Array =>
    field.map((_, at) => {
      const t = Math.floor(at / 6), part = field.subarray(6 * t, 6 * t + 6).filter((_, i) => i % 2 === at % 2);
      return sign * cross(unit(areaVector(triangleAt(box.mesh, t))), vectorAt(part, 0))[at % 6 >> 1];
    });
  return [
    relativeDifference(love!.electric, crossed(dipoleMagneticField(dipoles, antenna.frequency, points).values, 1)),
    relativeDifference(love!.magnetic, crossed(dipoleField(dipoles, antenna.frequency, points).values, -1)),
  ];
}
