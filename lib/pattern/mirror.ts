import { wavenumber } from "../common/constants.ts";
import { scale, times, unit, type Vector, vectorAt } from "../common/vector.ts";
import type { Ground } from "../geometry/model.ts";
import type { Field } from "./field.ts";
import { isUnderGround } from "./ground.ts";
import { selectPositions } from "./select.ts";

const reflect = ([x, y, z]: Vector): Vector => [x, y, -z];

/**
 * A field above a conducting floor, continued under it as that of the sources and their images in free space:
 * E(p′) = −R·E(p), with p′ the image of p and R the reflection. A probe is taken to be its own mirror image.
 */
export function withMirrorImage(field: Field, ground: Ground): Field {
  const { zone, frequency, file } = field, near = zone === "near", height = near ? ground.z : 0;
  const positions = field.positions.map((value, at) => at % 3 === 2 ? 2 * height - value : value);
  const polarisations = new Float64Array(field.polarisations.length), boresights = polarisations.slice();
  const aims = polarisations.slice(), values = new Float64Array(field.values.length);
  // On a sphere about a point of the floor the image keeps its angles, and θ̂ becomes −R·θ̂.
  const angles = height === 0 ? field.angles?.map((angle, at) => at % 2 === 0 ? 180 - angle : angle) : undefined;

  field.positionOf.forEach((position, i) => {
    const point = vectorAt(field.positions, position), sign = angles && i % 2 === 0 ? -1 : 1;
    const aim = field.boresights ? vectorAt(field.boresights, i) : scale(unit(point), -1);
    // A far field's phase refers to the origin, and not to the floor.
    const phase = near ? 0 : -2 * wavenumber(frequency ?? 0) * ground.z * point[2];
    polarisations.set(scale(reflect(vectorAt(field.polarisations, i)), sign), 3 * i);
    aims.set(aim, 3 * i);
    boresights.set(reflect(aim), 3 * i);
    values.set(
      times([field.values[2 * i], field.values[2 * i + 1]], [-sign * Math.cos(phase), -sign * Math.sin(phase)]),
      2 * i,
    );
  });

  const whole: Field = { zone, positions, angles, positionOf: field.positionOf, polarisations, boresights, values };
  const image = selectPositions(whole, (position) => isUnderGround(whole, position, ground));
  const both = (own: ArrayLike<number>, other: ArrayLike<number>): Float64Array =>
    Float64Array.from([...Array.from(own), ...Array.from(other)]);
  return {
    zone,
    frequency,
    file,
    positions: both(field.positions, image.positions),
    angles: image.angles && both(field.angles!, image.angles),
    positionOf: Uint32Array.from(both(field.positionOf, image.positionOf.map((i) => i + field.positions.length / 3))),
    polarisations: both(field.polarisations, image.polarisations),
    boresights: both(aims, image.boresights!),
    values: both(field.values, image.values),
  };
}
