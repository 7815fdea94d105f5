/** An estate car of flat panels, 4.9 m long, with its nose at +x. Its tyres insulate it from the floor at z = 0. */
import { distance, type Vector } from "../../lib/common/vector.ts";
import { splitPolygon } from "../../lib/formats/mesh/polygon.ts";
import { joinMeshes, type Mesh, meshOf } from "../../lib/geometry/mesh.ts";
import { between } from "../../lib/geometry/proximity.ts";
import { remesh } from "../../lib/geometry/remesh/remesh.ts";
import { facetedShape } from "../../lib/geometry/remesh/shape.ts";
import { buildSurface } from "../../lib/geometry/surface.ts";

/** Where the antenna stands on the roof. */
export const ANTENNA_FOOT: Vector = [-1.4, 0, 1.75];

/** The left side's outline, from the back of the floor pan forwards and round over the roof. */
const OUTLINE: Vector[] = [
  [-2.3, 0.98, 0.25],
  [2.25, 0.98, 0.25],
  [2.45, 0.98, 0.5],
  [2.45, 0.98, 0.85],
  [2.25, 0.98, 1],
  [1.2, 0.98, 1.15],
  [0.55, 0.8, 1.75],
  [-2.15, 0.8, 1.75],
  [-2.45, 0.98, 1.15],
  [-2.45, 0.98, 0.5],
];

/** The corners of the outline at which the windscreen and the rear window start. */
const WINDSCREEN = 5, REAR_WINDOW = 7;

/** Where each window starts and ends, as shares of its panel's width. */
const SIDE_WINDOWS = [[0.05, 0.34], [0.39, 0.65], [0.7, 0.95]], END_WINDOWS = [[0.07, 0.93]];

/** Edges shrink to these shares of their length at the windows' rims and at folds, and at the antenna's foot. */
const AT_RIMS = 0.5, AT_ANTENNA = 0.25;

/** Away from the antenna, an edge grows by this share of the distance. */
const GROWTH = 0.1;

/** The corners of some flat polygons. */
interface Panels {
  body: Vector[][];
  glass: Vector[][];
}

/** A four-sided panel with windows side by side along its first side. */
function glazed([a, b, c, d]: Vector[], windows: number[][]): Panels {
  if (windows.length === 0) return { body: [[a, b, c, d]], glass: [] };
  const [low, high] = [0.15, 0.85].map((up) =>
    windows.flat().map((along) => between(between(a, b, along), between(d, c, along), up))
  );
  const sill = [a, b, ...low.toReversed()], header = [c, d, ...high];

  // Pillars and panes take turns, from one side to the other.
  const [feet, heads] = [[a, ...low, b], [d, ...high, c]];
  const uprights = feet.slice(1).map((_, i) => [feet[i], feet[i + 1], heads[i + 1], heads[i]]);
  return {
    body: [sill, header, ...uprights.filter((_, i) => i % 2 === 0)],
    glass: uprights.filter((_, i) => i % 2 === 1),
  };
}

/** The car in as few triangles as its shape needs, in the parts "body" and, unless its windows are open, "glass". */
function facetedCar(hasGlass: boolean): Mesh {
  const right = OUTLINE.map(([x, y, z]): Vector => [x, -y, z]);
  const across = OUTLINE.map((_, i) => {
    const next = (i + 1) % OUTLINE.length;
    return glazed(
      [OUTLINE[i], right[i], right[next], OUTLINE[next]],
      i === WINDSCREEN || i === REAR_WINDOW ? END_WINDOWS : [],
    );
  });
  const sides = [OUTLINE, right].flatMap((side): Panels[] => [
    { body: [side.toSpliced(WINDSCREEN + 1, 2)], glass: [] },
    glazed([side[REAR_WINDOW + 1], ...side.slice(WINDSCREEN, REAR_WINDOW + 1)], SIDE_WINDOWS),
  ]);

  const partOf = (name: keyof Panels): Mesh => {
    const polygons = [...across, ...sides].flatMap((panels) => panels[name]);
    const corners = polygons.flatMap((polygon) => splitPolygon(polygon).map((corner) => polygon[corner]));
    return meshOf(corners.flat(), [...corners.keys()], name);
  };
  return buildSurface(joinMeshes([partOf("body"), ...hasGlass ? [partOf("glass")] : []])).mesh;
}

/** The car's skin. Its edges are `edge` metres long, and shorter near the antenna, the windows' rims and the folds. */
export function carMesh(edge: number, hasGlass: boolean): Mesh {
  const at = (point: Vector): number => Math.min(edge, AT_ANTENNA * edge + GROWTH * distance(point, ANTENNA_FOOT));
  // With no finest edge, every crease is kept exactly.
  const { editable, shape } = facetedShape(facetedCar(hasGlass), { finest: 0, tolerance: 1e-6, sharpSeams: true });
  Array.from(remesh(editable, shape, { at, atBorders: AT_RIMS * edge }));
  return editable.toMesh();
}
