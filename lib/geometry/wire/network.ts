/** Straight runs of wire made into a network, with a node wherever they meet each other, the skin or the floor. */
import { InputError } from "../../common/errors.ts";
import { distance, dot, subtract, unit, type Vector } from "../../common/vector.ts";
import { pointText, rounded } from "../../common/wording.ts";
import { bisect, overlapping, type Spheres } from "../clusters.ts";
import { FOLD } from "../grading.ts";
import { areaVector, triangleAt } from "../mesh.ts";
import { between, nearestOnSegment } from "../proximity.ts";
import type { ModelContext } from "../spec.ts";
import type { TriangleTree } from "../triangle_tree.ts";

/** A straight run of wire, in metres. */
export interface Run {
  from: Vector;
  to: Vector;
  radius: number;
  /** The line of its table in the case file. */
  line?: number;
}

export interface WireNode {
  point: Vector;
  /** What the wires are joined to here, besides each other. */
  foot?: "skin" | "floor";
  links: Link[];
}

/** A run between two nodes, with none on the way. */
export interface Link {
  ends: [WireNode, WireNode];
  radius: number;
  line?: number;
}

/** Whether a wire ends at a node, joined to nothing. */
export function isFree({ foot, links }: WireNode): boolean {
  return !foot && links.length === 1;
}

/** The nodes of some runs, each with its links. Wires that touch are joined. */
export function wireNetwork(runs: Run[], skin: TriangleTree | undefined, context: ModelContext): WireNode[] {
  const stops = stopsOn(runs, skin);
  const nodes = mergeStops(stops, runs);

  runs.forEach(({ radius, line }, r) => {
    for (let i = 1; i < nodes[r].length; i++) {
      const a = nodes[r][i - 1], b = nodes[r][i], twin = a.links.find(({ ends }) => ends.includes(b));
      if (a === b) continue;
      if (twin) twin.radius = Math.max(twin.radius, radius);
      else {
        const link: Link = { ends: [a, b], radius, line };
        a.links.push(link);
        b.links.push(link);
      }
    }
  });

  const bare = nodes.findIndex(([first]) => first.links.length === 0);
  if (bare >= 0) {
    throw new InputError(`The wire at ${pointText(runs[bare].from)} m is no longer than it is thick.`, {
      file: context.file,
      line: runs[bare].line,
      remedy: "Check its `points` and its `radius`. A bare number is in metres.",
    });
  }

  const network = [...new Set(nodes.flat())];
  for (const node of network) settle(node, skin, context);
  return network;
}

/** For each run, in order: its ends, and its points that touch another run or pass through the skin. */
function stopsOn(runs: Run[], skin?: TriangleTree): Vector[][] {
  const spheres: Spheres = {
    centres: Float64Array.from(runs.flatMap(({ from, to }) => between(from, to, 0.5))),
    radii: Float64Array.from(runs, ({ from, to, radius }) => distance(from, to) / 2 + radius),
  };
  const tree = bisect(spheres, 8);

  return runs.map((run, r) => {
    const { from, to } = run, stops = [from, to];
    for (const other of overlapping(tree, spheres, between(from, to, 0.5), spheres.radii[r])) {
      if (other !== r) stops.push(...contacts(run, runs[other]));
    }
    for (const { fraction } of skin?.crossings(from, to, 1e-9) ?? []) stops.push(between(from, to, fraction));
    return stops.sort((a, b) => distance(a, from) - distance(b, from));
  });
}

/** The points of a run's axis at which another run's ends touch it, or else at which that run crosses it. */
function contacts({ from, to, radius }: Run, other: Run): Vector[] {
  const touches = (a: Vector, b: Vector): boolean => distance(a, b) <= radius + other.radius;
  const atEnds = [other.from, other.to].flatMap((end) => {
    const nearest = nearestOnSegment(end, from, to);
    return touches(nearest, end) ? [nearest] : [];
  });
  if (atEnds.length > 0) return atEnds;

  // The nearest points of the two lines, where what joins them is normal to both.
  const u = subtract(to, from), v = subtract(other.to, other.from), w = subtract(other.from, from);
  const fraction = (dot(w, u) * dot(v, v) - dot(w, v) * dot(u, v)) / (dot(u, u) * dot(v, v) - dot(u, v) ** 2);
  if (!(fraction > 0 && fraction < 1)) return [];
  const point = between(from, to, fraction);
  return touches(point, nearestOnSegment(point, other.from, other.to)) ? [point] : [];
}

/** The node of each stop. A stop joins an earlier node that it touches, and the runs' own ends come first. */
function mergeStops(stops: Vector[][], runs: Run[]): WireNode[][] {
  const all = stops.flatMap((points, r) => points.map((point) => ({ point, run: runs[r] })));
  const spheres: Spheres = {
    centres: Float64Array.from(all.flatMap(({ point }) => point)),
    radii: Float64Array.from(all, ({ run }) => run.radius),
  };
  const tree = bisect(spheres, 8), nodes: WireNode[] = new Array(all.length);

  const isEnd = (i: number): number => Number(all[i].point === all[i].run.from || all[i].point === all[i].run.to);
  for (const i of [...all.keys()].sort((a, b) => isEnd(b) - isEnd(a))) {
    if (nodes[i]) continue;
    const node = { point: all[i].point, links: [] };
    for (const other of overlapping(tree, spheres, node.point, spheres.radii[i])) nodes[other] ??= node;
  }
  let next = 0;
  return stops.map(({ length }) => nodes.slice(next, next += length));
}

/** Moves a node that touches the skin or the floor exactly onto it. */
function settle(node: WireNode, skin: TriangleTree | undefined, { ground, file }: ModelContext): void {
  const radius = Math.max(...node.links.map((link) => link.radius));
  const [x, y, z] = node.point, height = z - (ground?.z ?? -Infinity);
  if (height < -radius) {
    throw new InputError(`The wire at ${pointText(node.point)} m is ${rounded(-height)} m under the floor.`, {
      file,
      line: node.links[0].line,
      remedy: `End it on the floor, which is at z = ${ground!.z} m, or above.`,
    });
  }

  const foot = skin && footOnSkin(node, radius, skin);
  if (foot) Object.assign(node, { point: foot, foot: "skin" });
  else if (height <= radius) Object.assign(node, { point: [x, y, ground!.z], foot: "floor" });
}

/** The point of the skin that a node touches. An end that was put on a curved skin may stop short of its facets. */
function footOnSkin({ point, links }: WireNode, radius: number, skin: TriangleTree): Vector | undefined {
  const behind = links[0].ends.find((end) => end.point !== point)!.point;
  const reach = links.length === 1 ? Math.max(radius, distance(point, behind) / 4) : radius;
  const nearest = skin.nearest(point, reach);
  if (!nearest) return undefined;
  if (nearest.gap <= radius) return nearest.point;

  const isHeadOn = dot(unit(subtract(nearest.point, point)), unit(subtract(point, behind))) > 0.5;
  return isHeadOn && nearest.gap <= sagAt(nearest.triangle, skin) ? nearest.point : undefined;
}

/** How far a curved skin may stand off one of its facets. A chord h that spans an angle θ has a sag of hθ/8. */
function sagAt(triangle: number, skin: TriangleTree): number {
  const corners = triangleAt(skin.mesh, triangle), normal = unit(areaVector(corners));
  const bends = skin.near(corners, 0).map((t) => triangleAt(skin.mesh, t))
    .filter((other) => other.some((corner) => corners.some((own) => distance(own, corner) === 0)))
    .map((other) => Math.acos(Math.min(1, dot(normal, unit(areaVector(other))))));
  const side = Math.max(...corners.map((corner, c) => distance(corner, corners[(c + 1) % 3])));
  return side * Math.max(...bends.filter((bend) => bend < FOLD)) / 5;
}
