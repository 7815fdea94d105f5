/** Mesh sizes, in gmsh's scripting language. */
import { vectorAt } from "../../common/vector.ts";
import { GROWTH } from "../../geometry/grading.ts";

/** Tight curves get this many triangles a turn, but none smaller than this fraction of the finest size. */
const TRIANGLES_A_TURN = 12, SMALLEST = 0.2;

/** The sizes that points ask for are rounded to steps of this ratio, since each step is one field. */
const STEP = 2 ** 0.25;

/** Above the tags of any model's own points. */
const FIRST_TAG = 10_000_000;

/** Edges of about `size`. The options have their older names, which every version of gmsh knows. */
export function sizeScript(size: number, finest: number): string {
  return `Mesh.CharacteristicLengthMax = ${size};
    Mesh.CharacteristicLengthMin = ${SMALLEST * finest};
    Mesh.CharacteristicLengthFromCurvature = ${TRIANGLES_A_TURN};
    Mesh.MinimumElementsPerTwoPi = ${TRIANGLES_A_TURN};\n`;
}

/**
 * Edges of `sizes[i]` at each of `points`, growing away from them up to `coarsest`. The points are a mesh's of that
 * size, so each speaks for half of it all round.
 */
export function gradingScript(points: Float64Array, sizes: Float64Array, coarsest: number): string {
  const steps = Map.groupBy(sizes.keys(), (i) => Math.round(Math.log(coarsest / sizes[i]) / Math.log(STEP)));
  steps.delete(0);
  if (steps.size === 0) return "";

  const lines = ["Mesh.CharacteristicLengthExtendFromBoundary = 0;"];
  const thresholds: number[] = [];
  let tag = FIRST_TAG;
  for (const [step, members] of steps) {
    const size = coarsest / STEP ** step;
    const [distance, threshold] = [2 * step, 2 * step + 1];
    for (const i of members) lines.push(`Point(${++tag}) = {${vectorAt(points, i)}};`);
    lines.push(
      `Field[${distance}] = Distance; Field[${distance}].NodesList = {${tag - members.length + 1}:${tag}};`,
      `Field[${threshold}] = Threshold;`,
      ...Object.entries({
        IField: distance,
        LcMin: size,
        LcMax: coarsest,
        DistMin: size / 2,
        DistMax: size / 2 + (coarsest - size) / GROWTH,
      }).map(([option, value]) => `Field[${threshold}].${option} = ${value};`),
    );
    thresholds.push(threshold);
  }
  return [...lines, `Field[1] = Min; Field[1].FieldsList = {${thresholds}}; Background Field = 1;`].join("\n");
}
