/** A wire as a strip of triangles, one cell wide. */
import { add, cross, distance, dot, norm, scale, subtract, unit, type Vector } from "../../common/vector.ts";
import { between } from "../proximity.ts";
import { type EditableMesh, faceOf, replaceFaces, type Vertex } from "../remesh/editable.ts";
import { isFree, type Link, type WireNode } from "./network.ts";

/**
 * A strip's width in radii of the wire that it stands for. The two have the same inductance and capacitance if they
 * have the same geometric mean distance from themselves: a for a tube, and w·exp(−3/2) for a strip whose current is
 * even across it. The usual 4a is for one whose current crowds to its edges, as that of a single cell cannot.
 */
export const WIDTH = Math.exp(1.5);

/** In wavelengths: the longest cell. */
export const CELL = 0.025;

/** Towards a free end the charge changes quickly, so the cells shrink by this ratio, this many times. */
const SHRINK = 3, SHRINKINGS = 3;

/** In radii: a strip runs on past a free end by this much, to hold the charge on a rod's flat end. */
const CAP = 0.27;

/**
 * A rod's current takes the inside of a bend, so the strip's corner moves along each leg: by `radii` for each tenfold
 * that the radius is over `thin` wavelengths. A thinner wire follows its axis, as in other thin-wire programs. Rods
 * meshed as tubes ask for 0.4 to 0.7 radii, so this goes only part of the way.
 */
const SHORTCUT = { radii: 0.16, thin: 0.001 };

/**
 * A foot that is wider than its wire narrows to it over this share of its width. The slivers there add about as much
 * inductance as the width takes away.
 */
const FLARE = 0.1;

/** The directions from the middle of a cube to half of its faces, edges and corners; the level ones first. */
const LATTICE = [0, 1].flatMap((z) => [0, 1, -1].flatMap((y) => [1, 0, -1].map((x): Vector => [x, y, z])))
  .filter((vector) => norm(vector) > 0).map(unit);

/** The unit vectors along which a node's links leave it. */
export function headingsOf(node: WireNode): Vector[] {
  return node.links.map(({ ends }) => unit(subtract(ends[ends[0] === node ? 1 : 0].point, node.point)));
}

/** The width of the strips at a node. Where it changes, one cell's loss is the next one's gain. */
export function widthAt({ links }: WireNode): number {
  return WIDTH * Math.exp(links.reduce((sum, { radius }) => sum + Math.log(radius), 0) / links.length);
}

/** The edge that all the strips at a node share. It lies across them all, and like `previous` if it can. */
export function nodeRow(mesh: EditableMesh, node: WireNode, wavelength: number, previous?: Vertex[]): Vertex[] {
  const headings = headingsOf(node), first = headings[0];
  const axis = unit(headings.length === 2 ? subtract(first, headings[1]) : first);
  const kept = previous ? [acrossOf(spanOf(previous), axis)] : [];
  const normals = headings.slice(1, 8).map((heading) => unit(cross(first, heading)));
  const candidates = [...kept, unit(cross(axis, [0, 0, 1])), ...normals, ...LATTICE]
    .filter((across) => norm(across) > 0.5 && (node.foot !== "floor" || Math.abs(across[2]) < 1e-12));

  const sineOf = (across: Vector): number => Math.min(...headings.map((heading) => norm(cross(across, heading))));
  const best = Math.max(...candidates.map(sineOf));
  const [x, y, z] = candidates.find((across) => sineOf(across) > 0.97 * best)!;
  return rowAt(
    mesh,
    middleAt(node, wavelength),
    [x, y, node.foot === "floor" ? 0 : z],
    widthAt(node) / Math.max(best, 0.7),
  );
}

/** Where the strip crosses a node: beyond a free end, and on the inside of a bend. */
function middleAt(node: WireNode, wavelength: number): Vector {
  const { point, links, foot } = node, headings = headingsOf(node), radius = widthAt(node) / WIDTH;
  if (isFree(node)) return subtract(point, scale(headings[0], CAP * radius));
  if (foot || links.length !== 2) return point;

  const shortest = Math.min(...links.map(({ ends }) => distance(ends[0].point, ends[1].point)));
  const cut = SHORTCUT.radii * radius * Math.max(0, Math.log10(radius / wavelength / SHORTCUT.thin));
  return add(point, scale(add(headings[0], headings[1]), Math.min(cut, shortest / 4)));
}

/** The points between a link's ends at which its strip has an edge across it. */
export function stationsOf({ ends, radius }: Link, rows: Vertex[][], wavelength: number): Vector[] {
  const [from, to] = ends.map(({ point }) => point), length = distance(from, to);
  const least = ends.some(isFree) || ends.every(({ foot }) => foot) ? 2 : 1;
  const count = Math.max(least, Math.ceil(length / (CELL * wavelength) - 1e-6));

  const [head, tail] = ends.map((end, i) => {
    const shrunk = Array.from({ length: SHRINKINGS }, (_, step) => SHRINK ** (step - SHRINKINGS) / count);
    if (isFree(end)) return shrunk.filter((share) => share * length > radius / 4);

    const width = norm(spanOf(rows[i])), flare = FLARE * width / length;
    return end.foot === "skin" && width > 1.02 * WIDTH * radius && flare < 0.4 / count ? [flare] : [];
  });
  const even = Array.from({ length: count - 1 }, (_, i) => (i + 1) / count);
  return [...head, ...even, ...tail.map((offset) => 1 - offset).reverse()].map((share) => between(from, to, share));
}

/** Lays a link's strip through its stations, from one row to the other. It turns about the wire as it goes. */
export function layStrip(mesh: EditableMesh, link: Link, rows: Vertex[][], stations: Vector[], part: number): void {
  const [from, to] = link.ends.map(({ point }) => point), axis = unit(subtract(to, from));
  const [first, last] = rows.map((row) => unit(spanOf(row)));
  const isAlike = dot(cross(first, axis), cross(last, axis)) >= 0;
  // Beside a slanting foot the edges stay parallel to the skin, so as not to dip into it.
  const inner = stations.map((point) => {
    const across = between(first, scale(last, isAlike ? 1 : -1), distance(point, from) / distance(to, from));
    return rowAt(mesh, point, across, WIDTH * link.radius / norm(cross(across, axis)));
  });

  const all = [rows[0], ...inner, isAlike ? rows[1] : rows[1].toReversed()];
  for (let cell = 1; cell < all.length; cell++) {
    // The diagonals alternate, so that the strip favours neither side.
    const [a, b] = [all[cell - 1], all[cell]].map((row) => cell % 2 === 0 ? row : row.toReversed());
    for (let i = 0, j = 0; i < a.length - 1 || j < b.length - 1;) {
      const isOnA = j === b.length - 1 ||
        (i < a.length - 1 && (i + 0.5) / (a.length - 1) <= (j + 0.5) / (b.length - 1));
      replaceFaces([], [isOnA ? faceOf(a[i], a[++i], b[j], part) : faceOf(b[j], a[i], b[++j], part)]);
    }
  }
}

function rowAt(mesh: EditableMesh, point: Vector, across: Vector, width: number): Vertex[] {
  return [-0.5, 0.5].map((side) => mesh.addVertex(add(point, scale(across, side * width)), width));
}

function spanOf(row: Vertex[]): Vector {
  return subtract(row.at(-1)!.point, row[0].point);
}

/** The direction of that part of a vector which is normal to an axis. */
function acrossOf(vector: Vector, axis: Vector): Vector {
  return unit(subtract(vector, scale(axis, dot(vector, axis))));
}
