/** The numbers behind a 3D view, as its readout and its CSV give them. */

import { range } from "d3";
import { DEGREE } from "../../lib/common/constants.ts";
import { add, scale, type Vector, vectorAt } from "../../lib/common/vector.ts";
import { fixed, levelText } from "../format.ts";
import type { Readout } from "./drawing.ts";
import type { Place, Scene, Solid } from "./scene.tsx";

/** What a place on a solid's triangle is. */
export function readTriangle(scene: Scene, solid: Solid, triangle: number): Readout {
  const level = solid.levels?.[triangle];
  const position = solid.centre ?? centroid(solid, triangle);
  return { heading: solid.name, values: valuesAt(scene, position, scene.scale?.label, level) };
}

/** What a marked place is. */
export function readPlace(scene: Scene, { name, position, level }: Place): Readout {
  return { heading: name, values: valuesAt(scene, position, scene.markers?.quantity, level) };
}

function valuesAt(scene: Scene, position: Vector, quantity?: string, level?: number): Readout["values"] {
  const values = coordinates(scene, position).map((value, k) => ({
    name: coordinateNames(scene)[k],
    text: fixed(value, scene.metric ? 3 : 0),
  }));
  return quantity && level !== undefined ? [...values, { name: quantity, text: levelText(level, 1) }] : values;
}

/** The marked places, if they have levels and so are what the scene is about. Otherwise all that it shows. */
export function tabulate(scene: Scene): (string | number)[][] {
  const { markers, samples = new Float32Array() } = scene;
  if (markers?.quantity) {
    return [
      ["Place", ...coordinateNames(scene), markers.quantity],
      ...markers.places.map(({ name, position, level }) => [name, ...position, level ?? NaN]),
    ];
  }
  const row = (name: string, position: Vector, level = NaN): (string | number)[] => [
    name,
    ...coordinates(scene, position),
    ...scene.scale ? [level] : [],
  ];
  return [
    ["Part", ...coordinateNames(scene), ...scene.scale ? [scene.scale.label] : []],
    ...(markers?.places ?? []).map(({ name, position }) => row(name, position)),
    ...scene.solids.flatMap((solid) =>
      range(solid.triangles.length / 3).map((t) => row(solid.name, centroid(solid, t), solid.levels?.[t]))
    ),
    ...range(samples.length / 3).map((i) => row("Sample", vectorAt(samples, i))),
  ];
}

function centroid({ vertices, triangles }: Solid, triangle: number): Vector {
  return scale(range(3).map((k) => vectorAt(vertices, triangles[3 * triangle + k])).reduce(add), 1 / 3);
}

function coordinateNames(scene: Scene): string[] {
  return scene.metric ? ["x (m)", "y (m)", "z (m)"] : ["θ (°)", "φ (°)"];
}

function coordinates(scene: Scene, [x, y, z]: Vector): number[] {
  return scene.metric ? [x, y, z] : [Math.atan2(Math.hypot(x, y), z) / DEGREE, (Math.atan2(y, x) / DEGREE + 360) % 360];
}
