/** Thin wires, added to a platform's mesh as strips that share edges with the skin, the floor and each other. */
import { InputError } from "../../common/errors.ts";
import { distance } from "../../common/vector.ts";
import { counted, pointText, rounded } from "../../common/wording.ts";
import { spread } from "../edges.ts";
import { MAX_TRIANGLES, type Mesh } from "../mesh.ts";
import { WIRE_PART } from "../parts.ts";
import { tooFine } from "../prepare.ts";
import { between } from "../proximity.ts";
import { refineMesh } from "../refine.ts";
import { EditableMesh, type Vertex } from "../remesh/editable.ts";
import type { ModelContext, WireSpec } from "../spec.ts";
import { TriangleTree } from "../triangle_tree.ts";
import { footRow } from "./foot.ts";
import { isFree, type Link, type Run, wireNetwork, type WireNode } from "./network.ts";
import { skinSizes } from "./skin_sizes.ts";
import { CELL, headingsOf, layStrip, nodeRow, stationsOf, widthAt } from "./strip.ts";

/** In wavelengths. Round a thicker wire the current is not even, and a thinner one is lost to rounding. */
const THICKEST = 0.02, THINNEST = 1e-7;

/** In wavelengths. A narrower foot would need triangles so small that the fast solver loses their currents. */
const NARROWEST_FOOT = 0.005;

/** The magnetic equation is left out for this many rings of triangles round a foot. */
const RINGS = 6;

/** The runs between the points that a case's wires list. */
export function runsThrough(wires: WireSpec[]): Run[] {
  return wires.flatMap(({ points = [], radius, line }) =>
    points.slice(1).map((to, i) => ({ from: points[i], to, radius, line }))
  );
}

/** An oriented mesh, which may have no triangles, with the strips of some wires in a further part. */
export function addWires(given: Mesh, runs: Run[], context: ModelContext): Mesh {
  const { wavelength } = context;
  checkRuns(runs, context);
  const coarse = given.parts.length > 0 ? new TriangleTree(given) : undefined;
  const nodes = wireNetwork(runs, coarse, context), links = [...new Set(nodes.flatMap((node) => node.links))];

  const onSkin = nodes.filter(({ foot }) => foot === "skin");
  const feet = onSkin.map((node) => ({ node, width: footWidth(node, onSkin, wavelength) }));
  const refined = coarse ? refineMesh(given, Infinity, skinSizes(feet, links, wavelength)) : given;
  if (!refined) throw tooFine(NARROWEST_FOOT * wavelength, runs[0], "The skin beside the wires", context);
  const skin = refined === given ? coarse : new TriangleTree(refined);

  const mesh = new EditableMesh({ ...refined, partNames: [...refined.partNames, WIRE_PART] });
  const rows = new Map<WireNode, Vertex[]>();
  for (const { node, width } of feet) {
    const start = mesh.vertices[refined.triangles[3 * skin!.nearest(node.point, width)!.triangle]];
    rows.set(node, footRow(mesh, start, node.point, width, headingsOf(node)));
  }
  for (const node of nodes) {
    const previous = node.links.flatMap(({ ends }) => ends).find((end) => rows.has(end));
    if (!rows.has(node)) rows.set(node, nodeRow(mesh, node, wavelength, previous && rows.get(previous)));
  }
  for (const link of links) {
    const ends = link.ends.map((end) => rows.get(end)!), stations = stationsOf(link, ends, wavelength);
    checkClear(link, skin, context);
    layStrip(mesh, link, ends, stations, refined.partNames.length);
  }

  context.onChange(describe(nodes, links));
  return mesh.toMesh();
}

/**
 * For each triangle, 1 if it is a wire's or close to one's foot. The magnetic equation is too rough for the currents
 * there: its error acts as a load on the wire, which put a resonant whip's field out by 0.13.
 */
export function besideWires(mesh: Mesh): Uint8Array {
  const { parts, partNames } = mesh;
  return spread(mesh, Uint8Array.from(parts, (part) => Number(partNames[part] === WIRE_PART)), RINGS);
}

/** A thin wire's foot is widened, as far as its own length and the other feet leave room. */
function footWidth(node: WireNode, feet: WireNode[], wavelength: number): number {
  const others = [...node.links.flatMap(({ ends }) => ends), ...feet].filter((other) => other !== node);
  const room = others.reduce((least, { point }) => Math.min(least, distance(point, node.point) / 4), Infinity);
  return Math.max(widthAt(node), Math.min(NARROWEST_FOOT * wavelength, room));
}

function checkRuns(runs: Run[], context: ModelContext): void {
  const { wavelength, file } = context;
  let cells = 0;
  for (const run of runs) {
    const { from, to, radius, line } = run, size = radius / wavelength;
    if (!(size >= THINNEST && size <= THICKEST * (1 + 1e-3))) {
      const limit = size > THICKEST ? `over ${THICKEST}, so it is not thin` : `under ${THINNEST}`;
      throw new InputError(`The wire's radius of ${rounded(radius)} m is ${rounded(size)} wavelengths: ${limit}.`, {
        file,
        line,
        remedy: "Check `radius`: a bare number is in metres. A thick rod belongs in the platform's mesh, as a tube.",
      });
    }
    cells += distance(from, to) / (CELL * wavelength);
    if (2 * cells > MAX_TRIANGLES) throw tooFine(CELL * wavelength, run, "The wires", context);
  }
}

/** Refuses a link that lies in the skin or the floor for a good part of its length. */
function checkClear({ ends, radius, line }: Link, skin: TriangleTree | undefined, context: ModelContext): void {
  const { ground, file } = context, [from, to] = ends.map(({ point }) => point);
  if (distance(from, to) < 8 * radius && !ends.every(({ foot }) => foot)) return;
  for (const share of [0.5, 0.25, 0.75]) {
    const point = between(from, to, share);
    const isInFloor = ground && point[2] - ground.z < radius / 2;
    if (!isInFloor && !(skin && skin.nearest(point, radius / 2))) continue;
    throw new InputError(`The wire lies in the ${isInFloor ? "floor" : "skin"} at ${pointText(point)} m.`, {
      file,
      line,
      remedy: "Raise it by more than its radius. If it is bonded to metal all along, leave that length of it out.",
    });
  }
}

function describe(nodes: WireNode[], links: Link[]): string {
  const length = links.reduce((sum, { ends: [a, b] }) => sum + distance(a.point, b.point), 0);
  const howMany = (isSo: (node: WireNode) => boolean): number => nodes.filter(isSo).length;
  const figures = [
    `${counted(howMany(({ foot }) => foot === "skin"), "joint")} with the skin`,
    `${howMany(({ foot }) => foot === "floor")} with the floor`,
    `${counted(howMany(({ foot, links }) => !foot && links.length > 2), "branch", "branches")}`,
    `${counted(howMany(isFree), "free end")}`,
  ];
  return `The wires: ${rounded(length)} m in all, with ${figures.join(", ")}.`;
}
