import { max, median, range, sum } from "d3";
import { count } from "../../lib/common/count.ts";
import { ETA, wavelength } from "../../lib/common/constants.ts";
import { dot, subtract, unit } from "../../lib/common/vector.ts";
import type { Stray } from "../../lib/fit/result.ts";
import { boxFields, currentMagnitudes, type ModelCurrents, triangleCurrents } from "../../lib/geometry/current.ts";
import { edgeLengths, findEdges, sideEnd, sideStart, triangleOf, valence } from "../../lib/geometry/edges.ts";
import { areaVector, boundsOf, type Mesh, triangleAt } from "../../lib/geometry/mesh.ts";
import type { Model } from "../../lib/geometry/model.ts";
import { AT_REST, type Motion, movePoints } from "../../lib/geometry/motion.ts";
import type { Surface } from "../../lib/geometry/surface.ts";
import type { Block } from "../content.ts";
import { decibels, metres, significant } from "../format.ts";
import { BLUE, GREEN, INK, ORANGE, SKY } from "../plots/colours.ts";
import { floorDisc } from "../plots/floor.ts";
import type { Markers, Scene, Solid } from "../plots/scene.tsx";
import { materialTables, platformSolids } from "./materials.ts";
import { table } from "./write.ts";

const SOIL = { name: "Ground", colour: "#d9c9a8" };
const CURRENT_RANGE_DB = 40;

interface ModelView {
  /** x, y, z of sample positions. */
  samples?: Float32Array;
  currents?: ModelCurrents;
  /** From the model's frame to that of the samples. */
  motion?: Motion;
  /** Places to mark and number, in place of the sources. */
  strays?: Stray[];
}

/** The platform, the boxes and the sources in 3D. */
export function modelBlock(model: Model, view: ModelView = {}): Block {
  const title = view.currents ? "Surface currents" : view.strays ? "Where the strays are" : "The model";
  return { type: "scene", title, scene: modelScene(model, view) };
}

/** The same as a scene, with any `more` solids. */
export function modelScene(
  model: Model,
  { samples, currents, motion = AT_REST, strays }: ModelView,
  more: Solid[] = [],
): Scene {
  const levels = currents && currentLevels(model, currents);
  const solid = (name: string, { mesh }: Surface, colour: string, levels?: Float32Array): Solid => ({
    name,
    vertices: Float32Array.from(movePoints(motion, mesh.vertices)),
    triangles: mesh.triangles,
    colour,
    levels,
  });
  const solids = model.boxes.map((box, i): Solid => ({
    ...solid(boxName(model, i), box, levels ? GREEN : ORANGE, levels?.boxes[i]),
    outline: levels && creases(box.mesh),
  }));
  for (const { name, boxes } of model.antennas ?? []) solids.push(...boxes.map((box) => solid(name, box, SKY)));
  solids.push(...more);
  if (model.platform) {
    const mesh = { ...model.platform.mesh, vertices: movePoints(motion, model.platform.mesh.vertices) };
    solids.unshift(...platformSolids({ ...model.platform, mesh }, model.frequency, levels?.platform));
  }
  if (model.ground) solids.push({ ...floorUnder(solids, model.ground.z), ...model.ground.medium && SOIL });
  const markers = strays ? strayMarkers(strays) : currents ? undefined : sourceMarkers(model);
  return {
    solids,
    samples,
    markers: markers?.places.length ? markers : undefined,
    scale: levels && { ramp: "inferno", domain: [-CURRENT_RANGE_DB, 0], label: "Current (dB)" },
    metric: true,
  };
}

function strayMarkers(strays: Stray[]): Markers {
  const places = strays.map(({ position, levelDb }, i) => (
    { name: `Stray ${i + 1}`, label: String(i + 1), position, level: levelDb }
  ));
  return { name: "Strays", colour: BLUE, places, quantity: "Share of the power (dB)" };
}

function sourceMarkers({ sources }: Model): Markers {
  return {
    name: "Sources",
    colour: INK,
    places: sources.map(({ position }, i) => ({ name: `Source ${i + 1}`, position })),
  };
}

/** A disc of the floor that shows round the other solids. */
function floorUnder(solids: Solid[], z: number): Solid {
  const { min, max } = boundsOf(Float64Array.from(solids.flatMap(({ vertices }) => [...vertices])));
  const radius = 0.65 * Math.hypot(max[0] - min[0], max[1] - min[1], max[2] - z);
  return floorDisc([(min[0] + max[0]) / 2, (min[1] + max[1]) / 2, z], radius);
}

function boxName(model: Model, index: number): string {
  return model.boxes.length > 1 ? `Box ${index + 1}` : "Box";
}

/** In dB: |J| on the platform, and √(|J|² + |M/η|²) on the boxes. */
function currentLevels(
  model: Model,
  currents: ModelCurrents,
): { platform?: Float32Array; boxes: Float32Array[] } {
  const platform = model.platform && currents.platform &&
    currentMagnitudes(triangleCurrents(model.platform, currents.platform.subarray(0, 2 * model.platform.rwg.count)));
  const boxes = boxFields(model.boxes, currents).map(({ electric, magnetic }) => {
    const sizes = currentMagnitudes(magnetic);
    return currentMagnitudes(electric).map((size, t) => Math.hypot(size, sizes[t] / ETA));
  });
  // A box's hottest spots are left to saturate, or the platform would be dark all over.
  const top = Math.max(max(platform ?? []) ?? 0, ...boxes.map((box) => (platform ? median(box) : max(box)) ?? 0));
  const toLevels = (values: Float64Array): Float32Array => Float32Array.from(values, (value) => decibels(value / top));
  return { platform: platform && toLevels(platform), boxes: boxes.map(toLevels) };
}

/** The ends of the edges at which a mesh stops, or folds by more than 30°. */
function creases(mesh: Mesh): Uint32Array {
  const edges = findEdges(mesh);
  return Uint32Array.from(
    range(edges.count).flatMap((edge) => {
      const sides = [...edges.sides.subarray(edges.starts[edge], edges.starts[edge + 1])];
      const normals = sides.map((side) => unit(areaVector(triangleAt(mesh, triangleOf(side)))));
      const smooth = valence(edges, edge) === 2 && dot(normals[0], normals[1]) > Math.cos(Math.PI / 6);
      return smooth ? [] : [sideStart(mesh, sides[0]), sideEnd(mesh, sides[0])];
    }),
  );
}

/** The size and the mesh of the platform and of each box, and what the platform is made of. */
export function modelTables(model: Model): Block[] {
  const row = (name: string, { mesh, rwg, closed }: Surface): string[] => {
    const bounds = boundsOf(mesh.vertices), { mean, longest } = edgeLengths(mesh), shut = sum(closed);
    const inWavelengths = (length: number): string => `${significant(length / wavelength(model.frequency), 2)} λ`;
    return [
      name,
      subtract(bounds.max, bounds.min).map((side) => metres(Number(side.toFixed(6)))).join(" × "),
      shut === closed.length ? "closed" : shut ? "partly closed" : "open",
      count(closed.length),
      count(rwg.count),
      inWavelengths(mean),
      inWavelengths(longest),
    ];
  };
  const meshes = table("Meshes", [
    model.platform && row("Platform", model.platform),
    ...model.boxes.map((box, i) => row(boxName(model, i), box)),
  ], {
    header: ["Part", "Extent in x, y and z", "Surface", "Triangles", "RWG functions", "Mean edge", "Longest edge"],
  });
  return [...materialTables(model), meshes];
}
