/** The outer rule on a sliver, such as a wire's. Its neighbours' potentials change along it within about its width. */
import { vertexDistance } from "../../geometry/mesh.ts";
import type { TriangleRule } from "../../geometry/quadrature.ts";
import type { Triangles } from "./triangles.ts";

/** A sliver has less area than this times the square of its radius: it is about ten times as long as it is wide. */
const SLIVER = 0.11;

/** Gauss's three points on [0, 1], with their weights. */
const GAUSS = [[0.5 - Math.sqrt(0.15), 5 / 18], [0.5, 8 / 18], [0.5 + Math.sqrt(0.15), 5 / 18]];

/** The ends of the rule's panels, from the sharp corner to the short side. */
const PANELS = [0, 0.12, 0.5, 0.85, 0.975, 1];

/** For each corner that may be the sharp one. */
const RULES = [0, 1, 2].map((apex): TriangleRule =>
  Float64Array.from(
    PANELS.slice(1).flatMap((end, panel) =>
      GAUSS.flatMap(([share, weight]) => {
        const length = end - PANELS[panel], along = PANELS[panel] + share * length;
        return GAUSS.flatMap(([across, acrossWeight]) => {
          const coordinates = [1 - along, along * across, along * (1 - across)];
          return [...[3, 4, 5].map((c) => coordinates[(c - apex) % 3]), 2 * along * length * weight * acrossWeight];
        });
      })
    ),
  )
);

/** The rule for a triangle against those that are close to it, if it is a sliver. */
export function sliverRule({ areas, radii, corners }: Triangles, t: number): TriangleRule | undefined {
  if (areas[t] > SLIVER * radii[t] ** 2) return undefined;
  const sides = [0, 1, 2].map((c) => vertexDistance(corners, 3 * t + (c + 1) % 3, 3 * t + (c + 2) % 3));
  return RULES[sides.indexOf(Math.min(...sides))];
}
