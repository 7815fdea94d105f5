/**
 * Which side of an open mesh its layers face. A plate has no inside, and few people know which way its normals point.
 * So a material may say it with `outside`, and otherwise a coating is put towards the antennas.
 */
import { InputError } from "../common/errors.ts";
import { add, dot, norm, subtract, unit, type Vector } from "../common/vector.ts";
import { pointText } from "../common/wording.ts";
import { platformOn } from "./assemble.ts";
import { findEdges, findPieces } from "./edges.ts";
import { materialAt } from "./material.ts";
import { areaVector, type Mesh, triangleAt } from "./mesh.ts";
import type { Platform } from "./model.ts";
import { distanceToTriangle, solidAngle } from "./proximity.ts";
import type { MaterialSpec, ModelContext } from "./spec.ts";
import { partsOf } from "./stated_materials.ts";

/** A surface is edge-on to a direction if its cosine is under this. */
const EDGE_ON = 0.01;

/** The platform with its open layers facing as their tables say, or else its open coatings facing the antennas. */
export function withLayersFacing(
  platform: Platform,
  tables: MaterialSpec[],
  antennas: Vector[],
  context: ModelContext,
): Platform {
  const { mesh, materials } = platform;
  if (!tables.some(({ outside, backing }) => outside || backing === "metal")) return platform;

  const { pieceOf: sheetOf } = findPieces(findEdges(mesh), "sheets");
  const stated = tables.filter(({ outside }) => outside).flatMap((table) => {
    const parts = partsOf(table, mesh, context.file), own = mesh.parts.keys().filter((t) => parts.has(mesh.parts[t]));
    return [...Map.groupBy(own, (t) => sheetOf[t])].map(([sheet, faces]) => ({ ...table, sheet, faces }));
  });
  const isBackward = new Map(stated.map(({ sheet, faces, outside }) => [sheet, facing(mesh, faces, outside!) < 0]));
  const isAway = coatingsAway(platform, (t) => !isBackward.has(sheetOf[t]), antennas, context);

  const turned = [...mesh.parts.keys()].filter((t) => isBackward.get(sheetOf[t]) ?? isAway[t]);
  const triangles = mesh.triangles.slice();
  for (const t of turned) triangles.subarray(3 * t + 1, 3 * t + 3).reverse();
  const result = turned.length > 0 ? platformOn({ ...mesh, triangles }, materials, context.ground) : platform;

  const unmet = stated.find(({ faces, outside }) => !(facing(result.mesh, faces, outside!) > EDGE_ON));
  if (!unmet) return result;
  throw new InputError(`The part ${nameAt(mesh, unmet.faces[0])} cannot face ${pointText(unmet.outside!)}.`, {
    file: context.file,
    line: unmet.line,
    remedy: "Give an `outside` that leads away from its outer layer, and not along it. Parts of one sheet share " +
      "their outside, and a closed shell needs none.",
  });
}

/** Marks each piece whose open coating has every antenna behind it. Warns of that, and of a side that is in doubt. */
function coatingsAway(
  platform: Platform,
  isFree: (triangle: number) => boolean,
  antennas: Vector[],
  { onWarning }: ModelContext,
): Uint8Array {
  const { mesh, closed } = platform, isAway = new Uint8Array(closed.length), { pieceOf } = findPieces(findEdges(mesh));
  for (const piece of Map.groupBy(closed.keys(), (t) => pieceOf[t]).values()) {
    const coated = piece.filter((t) => {
      const { kind, layers } = materialAt(platform, t);
      return kind === "coating" && layers && !closed[t] && isFree(t);
    });
    if (coated.length === 0) continue;

    const name = nameAt(mesh, coated[0]), sides = antennas.map((antenna) => sideOf(antenna, mesh, coated, piece));
    const remedy = "Its other side is bare metal. `outside` in its [[material]] says which side is coated.";
    if (sides.length === 0 || sides.some((side) => side === 0 || side !== sides[0])) {
      const normal = pointText(unit(areaVector(triangleAt(mesh, coated[0]))));
      onWarning?.(`The platform: ${name} is coated towards ${normal}, only because it is wound that way. ${remedy}`);
    } else if (sides[0] < 0) {
      for (const t of piece) isAway[t] = 1;
      onWarning?.(`The platform: turned ${name} over, so that its coating faces the antenna. ${remedy}`);
    }
  }
  return isAway;
}

/** 1 if a point is in front of the nearest coated triangle, and −1 if behind. 0 if edge-on, or surrounded by the piece. */
function sideOf(point: Vector, mesh: Mesh, coated: number[], piece: number[]): number {
  const gaps = coated.map((t) => distanceToTriangle(point, triangleAt(mesh, t)));
  const least = gaps.reduce((best, gap, i) => gap < gaps[best] ? i : best, 0),
    nearest = triangleAt(mesh, coated[least]);
  const cosine = dot(subtract(point, nearest[0]), unit(areaVector(nearest))) / gaps[least];
  const view = piece.reduce((sum, t) => sum + solidAngle(point, triangleAt(mesh, t)), 0);
  return Math.abs(cosine) > EDGE_ON && Math.abs(view) < 2 * Math.PI ? Math.sign(cosine) : 0;
}

/** The mean cosine between some triangles' normals and a direction. */
function facing(mesh: Mesh, faces: number[], direction: Vector): number {
  const areas = faces.map((t) => areaVector(triangleAt(mesh, t)));
  return dot(areas.reduce(add), unit(direction)) / areas.reduce((sum, area) => sum + norm(area), 0);
}

function nameAt({ parts, partNames }: Mesh, triangle: number): string {
  return `"${partNames[parts[triangle]]}"`;
}
