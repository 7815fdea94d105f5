/** The planes or the spheres on which a scan without phase was taken. */
import { DEGREE, wavelength } from "../../common/constants.ts";
import { cross, dot, norm, subtract, unit, type Vector, vectorAt } from "../../common/vector.ts";
import { type Field, sphericalPoints } from "../../pattern/field.ts";
import { anglesOf, commonRadius } from "../../pattern/grid.ts";
import { selectPositions } from "../../pattern/select.ts";
import { scanPlane } from "../../pattern/weights.ts";
import { findLattice, type Lattice } from "../plane/lattice.ts";
import { ROUNDNESS } from "../result.ts";

/** One surface of a scan. */
export interface Surface {
  field: Field;
  /** For each of its readings, its index in the whole scan. */
  readings: Uint32Array;
  /** That of a plane. */
  lattice?: Lattice;
}

/** Fewer positions than this make no surface. */
const FEWEST = 12;

/** Radii that agree to this share are one, and so are angles within this many radians. */
const ROUNDING = 3e-5;

/** In wavelengths: heights that are closer than this are those of one plane. */
const THICKNESS = 1 / 8;

/** Parallel planes of even rows and columns, or spheres about the origin, if the scan is that. The nearest is first. */
export function surfacesOf(field: Field): Surface[] | undefined {
  const all = Array.from({ length: field.positions.length / 3 }, (_, i) => vectorAt(field.positions, i));
  for (const normal of field.zone === "near" ? normalsOf(field, all) : []) {
    const planes = layers(field, all.map((point) => dot(point, normal)), THICKNESS * wavelength(field.frequency!))
      ?.map((plane) => ({ ...plane, lattice: findLattice(plane.field, field.frequency!) }));
    if (!planes?.every(({ lattice }) => lattice)) continue;
    return planes.sort((a, b) => a.lattice!.middle[2] - b.lattice!.middle[2]);
  }
  const spheres = layers(field, all.map((point) => Math.log(norm(point))), ROUNDNESS);
  if (!spheres?.every((sphere) => hasRings(sphere.field))) return undefined;
  return spheres.map((sphere) => ({ ...sphere, field: withoutRounding(sphere.field) }));
}

/** Whether points cover some of a sphere, as the one or two rings that a cylinder has at each radius do not. */
function hasRings(field: Field): boolean {
  const angles = Array.from(field.positionOf, (position) => anglesOf(field, position));
  return !scanPlane(field) && [0, 1].every((axis) => new Set(angles.map((own) => Math.round(own[axis]))).size > 3);
}

/** A table's rounding would put each position on a ring of its own, and waves are summed a ring at a time. */
function withoutRounding(field: Field): Field {
  const radius = commonRadius(field, ROUNDING);
  if (radius === undefined || (field.angles && commonRadius(field, 1e-11))) return field;

  const angles = Array.from({ length: field.positions.length / 3 }, (_, i) => anglesOf(field, i));
  angles.toSorted((a, b) => a[0] - b[0]).forEach((own, i, all) => {
    if (i > 0 && (own[0] - all[i - 1][0]) * DEGREE < ROUNDING) own[0] = all[i - 1][0];
  });
  return { ...field, positions: sphericalPoints(Float64Array.from(angles.flat()), radius).positions };
}

/** The directions that the planes could face: by the probe's aim, its polarisations, the first points, or the axes. */
function normalsOf({ boresights, polarisations }: Field, all: Vector[]): Vector[] {
  const across = (vectors: Vector[]): Vector | undefined =>
    vectors.map((other) => cross(unit(vectors[0]), unit(other))).find((normal) => norm(normal) > 0.5);
  const normals: (Vector | undefined)[] = [
    boresights && vectorAt(boresights, 0),
    across(Array.from({ length: polarisations.length / 3 }, (_, i) => vectorAt(polarisations, i))),
    [0, 0, 1],
    [0, 1, 0],
    [1, 0, 0],
    across(all.slice(1).map((point) => subtract(point, all[0]))),
  ];
  return normals.flatMap((normal) => normal ? [unit(normal)] : []);
}

/** The parts of a scan whose positions have one value of a coordinate, to within a `thickness`, if it has such. */
function layers(field: Field, coordinates: number[], thickness: number): Surface[] | undefined {
  const members: number[][] = [];
  let start = -Infinity, last = -Infinity;
  for (const position of [...coordinates.keys()].sort((a, b) => coordinates[a] - coordinates[b])) {
    const own = coordinates[position];
    if (own - last > thickness / 2) start = (members.push([]), own);
    if (!(own - start <= thickness)) return undefined;
    members.at(-1)!.push(position);
    last = own;
  }
  if (members.some(({ length }) => length < FEWEST)) return undefined;

  // Selecting carries the times along, and these are the readings' indices.
  const numbered = { ...field, times: Float64Array.from(field.positionOf.keys()) };
  return members.map((positions) => {
    const { times, ...own } = selectPositions(numbered, positions.sort((a, b) => a - b));
    return { field: own, readings: Uint32Array.from(times) };
  });
}
