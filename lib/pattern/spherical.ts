import { cross, dot, norm, scale, unit, type Vector, vectorAt } from "../common/vector.ts";
import { directionAngles, type Field, type SphericalField, sphericalFrame, sphericalPoints } from "./field.ts";

/** How far a polarisation may lean out of the sphere, and a position lie off its axis at a pole: files round them. */
const ROUNDING = 1e-5;

/**
 * The same field as E_θ and E_φ, if every position has two independent readings that are tangent to its sphere, from
 * a probe that faces the origin. Two whose phases are unrelated must lie along those already. Otherwise undefined.
 */
export function asSpherical(field: Field): SphericalField | undefined {
  if (field.angles) return field as SphericalField;
  const pairs = tangentPairs(field);
  if (!pairs) return undefined;
  const count = pairs.length / 2, angles = anglesOfPairs(field, pairs), values = new Float64Array(4 * count);
  const radii = new Float64Array(count).map((_, i) => norm(vectorAt(field.positions, i)));
  const order = new Float64Array(2 * count);
  for (let i = 0; i < count; i++) {
    const [, thetaHat, phiHat] = sphericalFrame(angles[2 * i], angles[2 * i + 1]);
    const first = pairs[2 * i], second = pairs[2 * i + 1];
    const u = vectorAt(field.polarisations, first), v = vectorAt(field.polarisations, second);
    const [a, b, c, d] = [dot(u, thetaHat), dot(u, phiHat), dot(v, thetaHat), dot(v, phiHat)];
    const [ofTheta, ofPhi] = Math.abs(a) >= Math.abs(c) ? [first, second] : [second, first];
    order.set([ofTheta, ofPhi], 2 * i);
    const unrelated = field.phaseGroups && field.phaseGroups[first] !== field.phaseGroups[second];
    if (unrelated && Math.abs(a * b) + Math.abs(c * d) > 10 * ROUNDING) return undefined;
    for (let part = 0; part < 2; part++) {
      const alongU = field.values[2 * first + part], alongV = field.values[2 * second + part];
      values[4 * i + part] = (d * alongU - b * alongV) / (a * d - b * c);
      values[4 * i + 2 + part] = (a * alongV - c * alongU) / (a * d - b * c);
    }
  }
  const { boresights: _boresights, ...rest } = field, { phaseGroups: groups } = field;
  const grouped = groups && { phaseGroups: order.map((reading) => groups[reading]) };
  return { ...rest, ...sphericalPoints(angles, radii), zone: field.zone, values, ...grouped };
}

/** The two readings of each position. */
function tangentPairs({ positions, positionOf, polarisations, boresights }: Field): Int32Array | undefined {
  if (3 * positionOf.length !== 2 * positions.length) return undefined;
  const pairs = new Int32Array(positionOf.length).fill(-1);
  for (const [reading, position] of positionOf.entries()) {
    const outward = unit(vectorAt(positions, position)), polarisation = vectorAt(polarisations, reading);
    if (!(Math.abs(dot(outward, polarisation)) < ROUNDING) || pairs[2 * position + 1] >= 0) return undefined;
    if (boresights && dot(outward, vectorAt(boresights, reading)) > ROUNDING - 1) return undefined;
    const first = pairs[2 * position];
    if (first >= 0 && norm(cross(polarisation, vectorAt(polarisations, first))) < 0.1) return undefined;
    pairs[2 * position + (first < 0 ? 0 : 1)] = reading;
  }
  return pairs;
}

/** A pole has no φ. It takes the one at which its first polarisation lies as that of the position before. */
function anglesOfPairs({ positions, polarisations }: Field, pairs: Int32Array): Float64Array {
  const count = pairs.length / 2, angles = new Float64Array(2 * count);
  const isPole = (i: number): boolean => {
    const [x, y, z] = vectorAt(positions, i);
    return Math.hypot(x, y) < 1e-3 * ROUNDING * Math.abs(z);
  };
  const firstOf = (i: number): Vector => vectorAt(polarisations, pairs[2 * i]);
  const turnAt = (i: number): number => {
    const [, thetaHat, phiHat] = sphericalFrame(...directionAngles(vectorAt(positions, i)));
    return directionAngles([dot(firstOf(i), thetaHat), dot(firstOf(i), phiHat), 0])[1];
  };
  let neighbour = 0;
  while (neighbour < count && isPole(neighbour)) neighbour++;
  for (let i = 0; i < count; i++) {
    if (!isPole(i)) {
      angles.set(directionAngles(vectorAt(positions, neighbour = i)), 2 * i);
      continue;
    }
    // θ̂ points along φ at the north pole and against it at the south, where turns have the other sense too.
    const side = Math.sign(positions[3 * i + 2]), turn = neighbour < count ? turnAt(neighbour) : 0;
    const phi = directionAngles(scale(firstOf(i), side))[1] - side * turn;
    angles.set([side > 0 ? 0 : 180, directionAngles(sphericalFrame(90, phi)[0])[1]], 2 * i);
  }
  return angles;
}
