/** How much of CFIE is the magnetic equation. Any share gives the same true current, so each triangle has its own. */
import { dot, subtract, vectorAt } from "../common/vector.ts";
import { bisect, leavesOf, overlapping } from "../geometry/clusters.ts";
import { spread } from "../geometry/edges.ts";
import type { Ground } from "../geometry/model.ts";
import type { Surface } from "../geometry/surface.ts";
import { besideWires } from "../geometry/wire/wires.ts";
import { type Triangles, trianglesOf } from "../integrals/near/triangles.ts";

/**
 * With equal shares the skin reflects none of the error that meets it squarely from inside. A little more than half damps
 * the waves that graze it too, and gives the shortest search.
 * At a fold the current is singular, and the magnetic equation is the less accurate.
 */
const SHARE = { smooth: 0.6, atFolds: 0.2 };

/** The cosines of the angles by which the skin turns at a fold, and at a sharp one: about 32°, and 70°. */
const FOLD = { least: 0.85, sharp: 0.35 };

/** Two triangles face each other's way if the cosine between their normals is under this. */
const OPPOSED = -0.7;

/** A surface's triangles, as CFIE treats them. */
export interface Skin {
  /**
   * Zero on open sheets, and beside wires. So it is between two skins that are closer than their triangles are wide, and round their rim,
   * where the magnetic equation nearly cancels itself: it put the field of a plate λ/100 thick out by 0.03.
   */
  shares: Float32Array;
  /** The share of the area that is so thin, or open. */
  sheetlike: number;
  /** The share of the area that is either of those, or touches a sharp fold. */
  sharp: number;
}

const known = new WeakMap<Surface, Skin>();

/** A platform's skin over its floor, worked out once. */
export function skinOf(surface: Surface, ground?: Ground): Skin {
  return known.getOrInsertComputed(surface, ({ mesh, closed }) => {
    const triangles = trianglesOf(surface),
      isThin = spread(mesh, thinTriangles(triangles, ground), 1),
      isExempt = besideWires(mesh);
    const cosines = foldsOf(surface), isSheet = (t: number): boolean => !closed[t] || isThin[t] === 1;
    const areaWhere = (isSo: (t: number) => boolean): number =>
      triangles.areas.reduce((sum, area, t) => isSo(t) ? sum + area : sum, 0);
    const whole = areaWhere(() => true);
    return {
      shares: cosines.map((cosine, t) =>
        isSheet(t) || isExempt[t] ? 0 : cosine < FOLD.least ? SHARE.atFolds : SHARE.smooth
      ),
      sheetlike: areaWhere(isSheet) / whole,
      sharp: areaWhere((t) => isSheet(t) || cosines[t] < FOLD.sharp) / whole,
    };
  });
}

/** The cosine between a triangle's normal and that of its image in the floor. */
function toImage(normals: Float64Array, t: number): number {
  return 1 - 2 * normals[3 * t + 2] ** 2;
}

/** For each triangle, the cosine of the sharpest fold at any of its corners. */
function foldsOf(surface: Surface): Float32Array {
  const { mesh: { vertices, triangles }, rwg, closed } = surface, { normals } = trianglesOf(surface);
  const atVertices = new Float32Array(vertices.length / 3).fill(1);
  for (let n = 0; n < rwg.count; n++) {
    const first = rwg.triangles[2 * n], second = rwg.triangles[2 * n + 1];
    const cosine = first === second
      ? toImage(normals, first)
      : dot(vectorAt(normals, first), vectorAt(normals, second));
    for (let turn = 1; turn < 3; turn++) {
      const vertex = triangles[3 * first + (rwg.corners[2 * n] + turn) % 3];
      atVertices[vertex] = Math.min(atVertices[vertex], cosine);
    }
  }
  const at = (corner: number): number => atVertices[triangles[corner]];
  return new Float32Array(closed.length).map((_, t) => Math.min(at(3 * t), at(3 * t + 1), at(3 * t + 2)));
}

/** 1 for each triangle that overlaps one that faces the other way, within its own radius. Its image may be that one. */
function thinTriangles(triangles: Triangles, ground?: Ground): Uint8Array {
  const { centres, radii, normals } = triangles,
    tree = bisect(triangles, 32),
    isThin = new Uint8Array(radii.length).map((_, t) =>
      Number(ground && toImage(normals, t) < OPPOSED && 2 * (centres[3 * t + 2] - ground.z) < radii[t])
    );
  const facing = (a: number, b: number): number =>
    normals[3 * a] * normals[3 * b] + normals[3 * a + 1] * normals[3 * b + 1] + normals[3 * a + 2] * normals[3 * b + 2];

  for (const { members, centre, radius } of leavesOf(tree)) {
    for (const other of overlapping(tree, triangles, centre, radius)) {
      for (const t of members) {
        if (facing(t, other) > OPPOSED) continue;
        const apart = subtract(vectorAt(centres, other), vectorAt(centres, t));
        const isClose = Math.abs(dot(apart, vectorAt(normals, t))) < radii[t];
        if (isClose && dot(apart, apart) < (radii[t] + radii[other]) ** 2) isThin[t] = 1;
      }
    }
  }
  return isThin;
}
