/** A platform's unknowns, in named blocks, and the RWG functions that each stands for in each region. */
import { type Circuit, circuitsOf } from "./circuits.ts";
import { findEdges, sideEnd, sideLength, sideStart, triangleOf, valence } from "./edges.ts";
import { carries } from "./material.ts";
import { selectTriangles } from "./mesh.ts";
import type { Ground, Platform } from "./model.ts";
import { AIR } from "./regions.ts";
import type { CurrentName } from "./sheet_law.ts";
import { rwgSpace, type Surface } from "./surface.ts";

/** One RWG function's share in one unknown. */
export interface Share {
  member: number;
  element: number;
  factor: number;
}

/** The electric or the magnetic currents that radiate in one region. */
export interface Carrier {
  kind: "electric" | "magnetic";
  region: number;
  /** Only the triangles that it needs. */
  surface: Surface;
  /** For each of those, its number in the platform. Absent if the surface is the platform. */
  origins?: Uint32Array;
  /** Absent if the unknowns are the surface's functions and no more. */
  shares?: Share[];
}

/** J on each edge, M/η on each edge, and then Jn and Mn at each vertex, wherever the material has them. */
export interface Unknowns {
  count: number;
  blocks: Record<CurrentName, { first: number; count: number }>;
  /** The first is the electric current in the air. */
  carriers: Carrier[];
}

const known = new WeakMap<Platform, Unknowns>();

/** The unknowns of a platform, worked out once. The first of them are its own RWG functions. */
export function unknownsOf(platform: Platform, ground?: Ground): Unknowns {
  return known.getOrInsertComputed(platform, () => layOut(platform, ground));
}

/** The number of a model's unknowns, which is zero with no platform. */
export function unknownCount({ platform, ground }: { platform?: Platform; ground?: Ground }): number {
  return platform ? unknownsOf(platform, ground).count : 0;
}

/** The block that an unknown is in. */
export function blockOf({ blocks: { M, Jn, Mn } }: Unknowns, member: number): CurrentName {
  return member < M.first ? "J" : member < Jn.first ? "M" : member < Mn.first ? "Jn" : "Mn";
}

function layOut(platform: Platform, ground?: Ground): Unknowns {
  const { rwg, regions, materials = [] } = platform;
  const has = (current: "M" | "Jn" | "Mn"): boolean => materials.some(({ currents }) => currents?.includes(current));
  const circuits: Record<CurrentName, Circuit[]> = {
    J: regions ? circuitsOf(platform, "J", ground) : [],
    M: regions || has("M") ? circuitsOf(platform, "M") : [],
    Jn: has("Jn") ? loopsOf(platform, "Jn") : [],
    Mn: has("Mn") ? loopsOf(platform, "Mn") : [],
  };

  let count = 0;
  const next = (size: number): Unknowns["blocks"]["J"] => ({ first: (count += size) - size, count: size });
  const blocks = {
    J: next(regions ? circuits.J.length : rwg.count),
    M: next(circuits.M.length),
    Jn: next(circuits.Jn.length),
    Mn: next(circuits.Mn.length),
  };
  if (count === rwg.count) return { count, blocks, carriers: [{ kind: "electric", region: AIR, surface: platform }] };

  if (!regions) {
    circuits.J = Array.from({ length: rwg.count }, (_, n) => [{ region: AIR, sides: sidesOf(platform, n), factor: 1 }]);
  }
  const carriers: Carrier[] = [];
  for (const [kind, names] of [["electric", ["J", "Mn"]], ["magnetic", ["M", "Jn"]]] as const) {
    const passages = names.flatMap((name) =>
      circuits[name].flatMap((circuit, i) => circuit.map((passage) => ({ ...passage, member: blocks[name].first + i })))
    );
    for (const [region, own] of Map.groupBy(passages, ({ region }) => region)) {
      carriers.push({ kind, region, ...gather(platform, own, kind === "electric" && region === AIR, carriers) });
    }
  }
  return { count, blocks, carriers };
}

function sidesOf({ rwg: { triangles, corners } }: Surface, n: number): [number, number] {
  return [3 * triangles[2 * n] + corners[2 * n], 3 * triangles[2 * n + 1] + corners[2 * n + 1]];
}

/** The functions that some passages use. Carriers with the same functions share a surface, and so its singular pass. */
function gather(
  platform: Platform,
  passages: (Circuit[number] & { member: number })[],
  isOwn: boolean,
  others: Carrier[],
): Omit<Carrier, "kind" | "region"> {
  const { mesh, closed, rwg } = platform, elements = new Map<number, number>(), sides: number[] = [];
  const shares = passages.map(({ sides: pair, factor, member }): Share => {
    const key = pair[0] * mesh.triangles.length + pair[1];
    if (!elements.has(key) || (isOwn && member < rwg.count)) elements.set(key, sides.push(...pair) / 2 - 1);
    return { member, element: elements.get(key)!, factor };
  });

  const twin = others.find(({ surface, origins }) =>
    2 * surface.rwg.count === sides.length && sides.every((side, half) => {
      const t = surface.rwg.triangles[half];
      return side === 3 * (origins?.[t] ?? t) + surface.rwg.corners[half];
    })
  );
  if (isOwn || twin) return { surface: twin?.surface ?? platform, origins: twin?.origins, shares };

  const origins = Uint32Array.from(new Set(sides.map(triangleOf))).sort();
  const places = new Map(Array.from(origins, (t, place) => [t, place]));
  const surface = {
    mesh: selectTriangles(mesh, (t) => places.has(t)),
    closed: Uint8Array.from(origins, (t) => closed[t]),
    rwg: rwgSpace(Uint32Array.from(sides, (side) => 3 * places.get(triangleOf(side))! + side % 3)),
  };
  return { surface, origins, shares };
}

/**
 * For each vertex that lies wholly within a material with this current, n × ∇φ, where φ is 1 there and 0 at the others.
 * That is a loop of the functions round the vertex, each over its edge's length.
 */
function loopsOf(platform: Platform, current: "Jn" | "Mn"): Circuit[] {
  const { mesh } = platform, edges = findEdges(mesh), loops = new Map<number, Circuit>(), broken = new Set<number>();
  for (let edge = 0; edge < edges.count; edge++) {
    const [first, second] = edges.sides.subarray(edges.starts[edge]);
    const start = sideStart(mesh, first), end = sideEnd(mesh, first);
    const isWithin = valence(edges, edge) === 2 && sideStart(mesh, second) === end &&
      carries(platform, triangleOf(first), current) && carries(platform, triangleOf(second), current);

    for (const [vertex, turn] of [[start, 1], [end, -1]]) {
      if (!isWithin) broken.add(vertex);
      else {loops.getOrInsert(vertex, []).push({
          region: AIR,
          sides: [first, second],
          factor: turn / sideLength(mesh, first),
        });}
    }
  }
  return [...loops].filter(([vertex]) => !broken.has(vertex)).map(([, loop]) => loop);
}
