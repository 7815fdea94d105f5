/** What a model is made of, in its drawing and in a table. */

import { count } from "../../lib/common/count.ts";
import { mediumText, type PartMaterial, partMaterials } from "../../lib/geometry/material_text.ts";
import { selectTriangles } from "../../lib/geometry/mesh.ts";
import type { Ground, Model, Platform } from "../../lib/geometry/model.ts";
import { WIRE_PART } from "../../lib/geometry/parts.ts";
import type { PlainBlock } from "../content.ts";
import { metres } from "../format.ts";
import { INK } from "../plots/colours.ts";
import type { Solid } from "../plots/scene.tsx";
import { simplify } from "./simplify.ts";
import { table } from "./write.ts";

const METAL = "#cfd6dd", ABSORBER = "#55504a";

/** For the other materials in turn. None is a box's colour. */
const COLOURS = ["#8fd0c0", "#cc79a7", "#a9a4e0", "#e8dc6a", "#9c7a54"];

/** A legend has no room for more of a material's words. The table has them all. */
const LONGEST_NAME = 44;

/** A row names no more parts than this. */
const MOST_NAMED = 12;

/** The parts of each material. The wires are apart. */
function groupsOf(platform: Platform, frequency: number): PartMaterial[][] {
  return [...Map.groupBy(partMaterials(platform, frequency), ({ name, text }) => name === WIRE_PART || text).values()];
}

/** The platform as one solid for each material. `levels` has one for each of its triangles. */
export function platformSolids(platform: Platform, frequency: number, levels?: Float32Array): Solid[] {
  const groups = groupsOf(platform, frequency);
  let others = 0;
  return groups.map((group): Solid => {
    const [{ kind, text }] = group, parts = new Set(group.map(({ part }) => part));
    const isIn = (triangle: number): boolean => parts.has(platform.mesh.parts[triangle]);
    const { vertices, triangles } = selectTriangles(platform.mesh, isIn);
    const own = {
      vertices: Float32Array.from(vertices),
      triangles,
      levels: levels?.filter((_, triangle) => isIn(triangle)),
    };
    if (group[0].name === WIRE_PART) {
      // A wire is thinner than a pixel, so its edges are drawn.
      const sides = Array.from(triangles, (vertex, i) => [vertex, triangles[i % 3 === 2 ? i - 2 : i + 1]]);
      return { ...own, name: "Wires", colour: INK, outline: Uint32Array.from(sides.flat()) };
    }

    const name = text.length > LONGEST_NAME ? `${text.slice(0, LONGEST_NAME)}… (${others + 1})` : text;
    return simplify({
      ...own,
      name: kind === "metal" ? (groups.length > 1 ? "Metal" : "Platform") : name,
      colour: kind === "metal" ? METAL : kind === "absorber" ? ABSORBER : COLOURS[others++ % COLOURS.length],
    }, triangles.length / platform.mesh.triangles.length);
  });
}

/** Nothing if the model is all sheet metal. */
export function materialTables({ platform, ground, frequency }: Model): PlainBlock[] {
  const groups = platform ? groupsOf(platform, frequency) : [];
  if (!ground?.medium && groups.every(([{ kind, name }]) => kind === "metal" && name !== WIRE_PART)) return [];

  const rows = groups.map((group) => {
    const [{ text }] = group,
      names = group.slice(0, MOST_NAMED).map(({ name }) => name === WIRE_PART ? "Wires" : name).join(", ");
    const more = group.length > MOST_NAMED ? ` and ${count(group.length - MOST_NAMED)} more` : "";
    return [names + more, text];
  });
  if (ground) rows.push([`Floor at z = ${metres(ground.z)}`, floorText(ground, frequency)]);
  return [table("Materials", rows, { header: ["Parts", "Material at this frequency"] })];
}

export function floorText({ medium }: Ground, frequency: number): string {
  return medium ? mediumText(medium, frequency) : "metal";
}
