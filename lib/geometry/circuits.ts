/**
 * How a current crosses an edge at which regions meet (Ylä-Oijala, Taskinen and Sarvas, 2005). In each region as much
 * must leave the edge as reaches it. A solid's face carries opposite currents on its two sides, since the tangential
 * fields are continuous; each side of metal is free. So take the regions as nodes and the faces as arcs between them,
 * with one more node for all that is free. Each loop of that graph is one unknown.
 */
import { findEdges, inGround, triangleOf } from "./edges.ts";
import { carries, materialAt } from "./material.ts";
import type { Ground, Platform } from "./model.ts";
import { AIR, NOWHERE } from "./regions.ts";

/** An RWG function in one region, from one triangle's side to another's. At the floor the two are the same. */
export interface Passage {
  region: number;
  sides: [number, number];
  factor: number;
}

/** The passages that share one unknown. If one is in the air, it is the first, and has a factor of 1. */
export type Circuit = Passage[];

interface Arc {
  side: number;
  ends: [number, number];
}

const FREE = NOWHERE;

/** The side of an arc that leads into the floor. */
const FLOOR = Infinity;

/** The circuits of J or of M, with those that pass through the air first. */
export function circuitsOf(platform: Platform, current: "J" | "M", ground?: Ground): Circuit[] {
  const { mesh } = platform, edges = findEdges(mesh), circuits: Circuit[] = [];
  for (let edge = 0; edge < edges.count; edge++) {
    const sides = [...edges.sides.subarray(edges.starts[edge], edges.starts[edge + 1])];
    const arcs = sides.flatMap((side) => arcsOf(platform, side, current));
    if (current === "J" && inGround(mesh, sides[0], ground)) {
      const regions = new Set(arcs.flatMap(({ ends }) => ends).filter((end) => end !== FREE));
      arcs.unshift(...[...regions].map((region): Arc => ({ side: FLOOR, ends: [region, FREE] })));
    }

    const tree: Arc[] = [];
    for (const arc of arcs) {
      const path = pathIn(tree, arc.ends[1], arc.ends[0]);
      if (path) circuits.push(circuitAlong([arc, ...path]));
      else tree.push(arc);
    }
  }
  return circuits.sort((a, b) => Number(a[0].region !== AIR) - Number(b[0].region !== AIR));
}

function arcsOf(platform: Platform, side: number, current: "J" | "M"): Arc[] {
  const t = triangleOf(side), [front, back] = platform.regions?.subarray(2 * t, 2 * t + 2) ?? [AIR, AIR];
  if (materialAt(platform, t).kind === "solid") return front === back ? [] : [{ side, ends: [front, back] }];
  if (current === "M" && !carries(platform, t, "M")) return [];
  return [...new Set([front, back])].filter((end) => end !== NOWHERE).map((end) => ({ side, ends: [end, FREE] }));
}

/** The arcs that lead from one node to another, each turned to point along the way. */
function pathIn(tree: Arc[], from: number, to: number): Arc[] | undefined {
  if (from === to) return [];
  for (const arc of tree.filter(({ ends }) => ends.includes(from))) {
    const next = arc.ends[0] + arc.ends[1] - from, rest = pathIn(tree.filter((other) => other !== arc), next, to);
    if (rest) return [{ side: arc.side, ends: [from, next] }, ...rest];
  }
}

function circuitAlong(loop: Arc[]): Circuit {
  const passages = loop.map(({ side, ends: [, region] }, i): Passage => {
    const next = loop[(i + 1) % loop.length].side, first = Math.min(side, next), second = Math.max(side, next);
    return { region, sides: [first, second === FLOOR ? first : second], factor: side < next ? 1 : -1 };
  }).filter(({ region }) => region !== FREE).sort((a, b) => a.region - b.region);

  return passages.map((passage) => ({ ...passage, factor: passage.factor * passages[0].factor }));
}
