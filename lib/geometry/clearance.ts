import { wavelength } from "../common/constants.ts";
import { InputError } from "../common/errors.ts";
import type { RunOptions } from "../common/run.ts";
import { add, distance, dot, norm, scale, unit, type Vector, vectorAt } from "../common/vector.ts";
import { findEdges, rimSides, sideEnd, sideStart } from "./edges.ts";
import { sealedSides } from "./enclosure.ts";
import { passingParts } from "./material.ts";
import { areaVector, type Bounds, boundsOf, type Mesh, middleOf, reachFrom, triangleAt } from "./mesh.ts";
import type { Ground, Model, Platform } from "./model.ts";
import { distanceToSegment, distanceToTriangle, solidAngle, triangleCrossings } from "./proximity.ts";
import { AIR } from "./regions.ts";
import type { Surface } from "./surface.ts";
import { TriangleTree } from "./triangle_tree.ts";
import { counted, pointText, rounded } from "../common/wording.ts";

/** A direction along which no regular mesh has an edge. It points away from any floor. */
const SKEW = unit([0.5377, 0.3188, 0.7806]);

/** A straight rim edge dips into a curved skin. Within this fraction of its length, that is standing, not cutting. */
const RIM_DIP = 0.35;

/** In wavelengths: a sample nearer than this to the skin is on it. */
const ON_THE_SKIN = 0.01;

/** Directions whose mean is shorter than this surround the origin; those of a hemisphere have a mean of 0.5. */
const SURROUNDING = 0.4;

/** The radius of the smallest sphere about the origin that holds the platform, the boxes and the sources. */
export function modelRadius({ platform, boxes, sources, antennas = [] }: Model): number {
  const surfaces = [...platform ? [platform] : [], ...boxes, ...antennas.flatMap((antenna) => antenna.boxes)];
  const reaches = [...surfaces.map(({ mesh }) => meshRadius(mesh)), ...sources.map(({ position }) => norm(position))];
  return reaches.reduce((a, b) => Math.max(a, b), 0);
}

/** As `modelRadius`, with the images in the floor too. It bounds how fine the far field can be. */
export function fieldRadius(model: Model): number {
  // A point's image is further out than itself only if the floor is under the origin, by at most twice that depth.
  return modelRadius(model) - 2 * Math.min(0, model.ground?.z ?? 0);
}

/** The bounds of all the boxes together, and their middle, from which the strongest rays leave. */
export function boxBounds({ boxes }: Model): Bounds & { middle: Vector } {
  const { min, max } = boundsOf(boxes.flatMap(({ mesh }) => [...mesh.vertices]));
  return { min, max, middle: scale(add(min, max), 0.5) };
}

/** A sphere and its inside, in metres. */
export interface Ball {
  /** Its middle. */
  centre: Vector;
  /** Its radius. */
  radius: number;
}

/** A ball about the model's own middle that holds it, its images in the floor, and any `others` as x, y, z of each. */
export function fieldBall(model: Model, others: Float64Array = new Float64Array()): Ball {
  const { platform, boxes, sources, antennas = [], ground } = model;
  const surfaces = [...platform ? [platform] : [], ...boxes, ...antennas.flatMap((antenna) => antenna.boxes)];
  const dipoles = Float64Array.from(sources.flatMap(({ position }) => position));
  const clouds = [...surfaces.map(({ mesh }) => mesh.vertices), dipoles].filter(({ length }) => length > 0);

  const [x, y, z] = middleOf(clouds.map(boundsOf).flatMap(({ min, max }) => [...min, ...max]));
  const centre: Vector = [x, y, ground?.z ?? z];
  return { centre, radius: Math.max(...[...clouds, others].map((points) => reachFrom(centre, points))) };
}

/** A point at which a box passes through the platform or lies against it, other than along its rim. */
export function findCut(box: Mesh, platform: TriangleTree): Vector | undefined {
  const rim = Array.from(
    rimSides(findEdges(box)),
    (side) => [sideStart(box, side), sideEnd(box, side)].map((v) => vectorAt(box.vertices, v)),
  );
  const onRim = (point: Vector): boolean =>
    rim.some(([a, b]) => distanceToSegment(point, a, b) <= RIM_DIP * distance(a, b));
  for (let t = 0; t < box.parts.length; t++) {
    const own = triangleAt(box, t);
    for (const other of platform.near(own, 1e-5 * distance(own[0], own[1]))) {
      const cut = triangleCrossings(own, triangleAt(platform.mesh, other)).find((point) => !onRim(point));
      if (cut) return cut;
    }
  }
}

/** Makes a test of whether a point is in a solid, or in a space that the platform seals. `tree` is that of its mesh. */
export function insidePlatform(platform: Platform, tree: TriangleTree, ground?: Ground): (point: Vector) => boolean {
  const { mesh, materials, regions } = platform;
  const sealed = regions
    ? Int8Array.from(mesh.parts, (_, t) => Number(regions[2 * t + 1] !== AIR) - Number(regions[2 * t] !== AIR))
    : sealedSides(mesh, ground, passingParts(materials));
  const bounds = boundsOf(mesh.vertices), ray = scale(SKEW, 2 * distance(bounds.min, bounds.max));
  return (point) => {
    if (!within(bounds, point)) return false;
    let exits = 0;
    for (const { triangle } of tree.crossings(point, add(point, ray), 0)) {
      exits += sealed[triangle] * Math.sign(dot(areaVector(triangleAt(mesh, triangle)), ray));
    }
    return exits > 0;
  };
}

/** Makes a test of whether a box, open or closed, fills more than half of a point's view. */
export function insideBox({ mesh }: Surface): (point: Vector) => boolean {
  const bounds = boundsOf(mesh.vertices);
  return (point) =>
    within(bounds, point) &&
    Math.abs(mesh.parts.reduce((sum, _, t) => sum + solidAngle(point, triangleAt(mesh, t)), 0)) > 2 * Math.PI;
}

/**
 * Refuses near-field positions, in metres, that are inside the platform or a box, or on a sphere that passes through
 * the model. Other points may come within the minimum sphere, as those of a plane do. `file` names them in messages.
 */
export function checkOutside(model: Model, positions: Float64Array, file?: string, run: RunOptions = {}): void {
  const radius = modelRadius(model), margin = ON_THE_SKIN * wavelength(model.frequency), count = positions.length / 3;
  const close: Vector[] = [];
  for (let i = 0; i < count; i++) {
    if (norm(vectorAt(positions, i)) <= radius + margin) close.push(vectorAt(positions, i));
  }
  if (close.length === 0) return;
  const remedy = `The model reaches ${rounded(radius)} m from the origin. ` +
    "Check the scan radius, and the units and offsets of the samples and the meshes.";

  const regions = model.boxes.map((box, i): [string, (point: Vector) => boolean] => [
    model.boxes.length > 1 ? `in box ${i + 1}` : "in the box",
    insideBox(box),
  ]);
  if (model.platform) {
    const { mesh } = model.platform, tree = new TriangleTree(mesh);
    regions.push(["in the platform", insidePlatform(model.platform, tree, model.ground)], [
      "on the platform's skin",
      (point) => tree.near([point], margin).some((t) => distanceToTriangle(point, triangleAt(mesh, t)) <= margin),
    ]);
  }
  for (const [where, contains] of regions) {
    const point = close.find(contains);
    if (point) {
      throw new InputError(`Samples lie inside the model: the one at ${pointText(point)} m is ${where}.`, {
        file,
        remedy,
      });
    }
  }

  const scanRadius = norm(close[0]);
  const onOneSphere = close.length === count && count >= 12 &&
    close.every((point) => Math.abs(norm(point) - scanRadius) <= 1e-3 * scanRadius);
  // Sources are left out: one may stand outside the scan, to light the platform from afar.
  if (!onOneSphere || scanRadius >= modelRadius({ ...model, sources: [] })) return;
  const problem = `The ${counted(count, "sample")} lie inside the model's minimum sphere, at a radius of ${
    rounded(scanRadius)
  } m.`;
  const [x, y, z] = close.reduce(add);
  const surrounds = Math.hypot(x, y, model.ground ? 0 : z) < SURROUNDING * scanRadius * count;
  if (surrounds || model.boxes.some(({ mesh }) => meshRadius(mesh) > scanRadius)) {
    throw new InputError(problem, { file, remedy });
  }
  run.onWarning?.(`${problem} ${remedy}`);
}

function meshRadius({ vertices }: Mesh): number {
  return reachFrom([0, 0, 0], vertices);
}

function within({ min, max }: Bounds, point: Vector): boolean {
  return point.every((value, axis) => value >= min[axis] && value <= max[axis]);
}
