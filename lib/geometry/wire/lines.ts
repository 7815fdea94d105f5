/** The line elements of a platform's mesh file, which are wires once the case gives them a radius. */
import { InputError } from "../../common/errors.ts";
import { distance, type Vector, vectorAt } from "../../common/vector.ts";
import { counted, pointText } from "../../common/wording.ts";
import { insidePlatform } from "../clearance.ts";
import type { Line, Mesh } from "../mesh.ts";
import { AT_REST, movePoints } from "../motion.ts";
import { orientMesh } from "../orient.ts";
import { answersTo, partsNamed } from "../parts.ts";
import { between } from "../proximity.ts";
import type { ModelContext, PlatformSpec, WireSpec } from "../spec.ts";
import { surfaceOn } from "../surface.ts";
import { TriangleTree } from "../triangle_tree.ts";
import type { Run } from "./network.ts";

/** A line whose middle is within this share of its length from the faces, and whose ends are on them, only marks them. */
const ON_FACES = 0.05;

const MAX_LISTED = 6;

/** The runs of the line elements that have a radius, in metres and placed, and the elements that have none. */
export function runsOfLines(
  spec: PlatformSpec,
  wires: WireSpec[],
  context: ModelContext,
): { runs: Run[]; bare: Line[] } {
  const lines = placedLines(spec), tables = wires.filter(({ points }) => !points);
  if (tables.length > 0 && lines.length === 0) {
    throw new InputError("The [[wire]] has no `points`, and the case has no mesh with line elements off its faces.", {
      file: context.file,
      line: tables[0].line,
      remedy: "Give the `points` that it runs through, or export the lines. Gmsh saves only those in a physical group.",
    });
  }

  // A table that names its parts goes before one that is for them all.
  const names = [...new Set(lines.map(({ name }) => name))], tableOf = new Map<string, WireSpec>();
  for (const table of tables.toSorted((a, b) => Number(!a.parts) - Number(!b.parts))) {
    const place = { file: context.file, line: table.line };
    const chosen = table.parts?.flatMap((name) => partsNamed({ partNames: names }, name, place, "line part"));
    for (const name of chosen?.map((part) => names[part]) ?? names) {
      const other = tableOf.getOrInsert(name, table);
      if (other === table || (other.parts && !table.parts)) continue;
      throw new InputError(`Two [[wire]] tables give a radius to the line elements of "${name}".`, {
        ...place,
        remedy: "Name each part in the `parts` of only one.",
      });
    }
  }

  const runs = lines.flatMap(({ from, to, name }): Run[] => {
    const table = tableOf.get(name);
    return table ? [{ from, to, radius: table.radius, line: table.line }] : [];
  });
  return { runs, bare: lines.filter(({ name }) => !tableOf.has(name)) };
}

/** Refuses line elements that have no radius, unless they are all sealed in where no field reaches. */
export function checkBareLines(bare: Line[], skin: Mesh, spec: PlatformSpec, context: ModelContext): void {
  if (bare.length === 0) return;
  const isMetal = skin.parts.length > 0 && !spec.materials && !spec.surfaceImpedance;
  const isSealedIn = isMetal
    ? insidePlatform(
      surfaceOn(orientMesh(skin, context.ground), context.ground),
      new TriangleTree(skin),
      context.ground,
    )
    : (): boolean => false;
  const lit = bare.filter(({ from, to }) => ![0.02, 0.5, 0.98].every((share) => isSealedIn(between(from, to, share))));
  if (lit.length === 0) {
    return context.onChange(`The platform: left out ${counted(bare.length, "line element")} inside it.`);
  }

  const names = [...new Set(lit.map(({ name }) => JSON.stringify(name)))];
  const listed = names.slice(0, MAX_LISTED).join(", ") + (names.length > MAX_LISTED ? ", ..." : "");
  throw new InputError(
    `The platform's mesh has ${counted(lit.length, "line element")} off its faces, such as at ` +
      `${pointText(lit[0].from)} m, and the case gives no radius for them.`,
    {
      file: context.file,
      line: spec.line,
      remedy: 'If they are wires, add a [[wire]] with no `points` and, say, radius = "1 mm". ' +
        `To leave them out, add their parts to \`exclude\`: ${listed}.`,
    },
  );
}

/** The lines that are neither excluded nor on the faces, where the case puts them. */
function placedLines({ mesh, exclude = [], scale = 1, ...motion }: PlatformSpec): Line[] {
  if (typeof mesh === "function" || !mesh.lines) return [];
  const { rotation = AT_REST.rotation, offset = AT_REST.offset } = motion;
  const kept = linesOffFaces(mesh).filter(({ name }) => !exclude.some((excluded) => answersTo(name, excluded)));
  const ends = Float64Array.from(kept.flatMap(({ from, to }) => [...from, ...to]), (value) => scale * value);
  const moved = movePoints({ rotation, offset }, ends);
  return kept.map(({ name }, i) => ({ from: vectorAt(moved, 2 * i), to: vectorAt(moved, 2 * i + 1), name }));
}

/** Meshers write the outlines of faces as lines, and structural models their stiffeners. Any other line is a wire. */
export function linesOffFaces(mesh: Mesh): Line[] {
  const lines = mesh.lines?.filter(({ from, to }) => distance(from, to) > 0) ?? [];
  if (lines.length === 0 || mesh.parts.length === 0) return lines;
  const faces = new TriangleTree(mesh);
  return lines.filter(({ from, to }) => {
    const isOn = (point: Vector, share: number): unknown => faces.nearest(point, share * distance(from, to));
    return !(isOn(from, 1e-3) && isOn(to, 1e-3) && isOn(between(from, to, 0.5), ON_FACES));
  });
}
