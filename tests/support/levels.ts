/** Scans on several surfaces, and the error of a result whose phase was retrieved. */
import { phaseGroupsOf, turnedOnto } from "../../lib/inference/phases.ts";
import { Matrix } from "../../lib/linalg/matrix.ts";
import { intensities } from "../../lib/pattern/directivity.ts";
import type { Field, Points } from "../../lib/pattern/field.ts";
import type { Radiator } from "../../lib/pattern/radiator.ts";
import { judgedDirections } from "../../lib/transform/estimate.ts";
import { relativeDifference } from "./dipoles.ts";

/** Several sets of points, or of readings, as one. */
export function joined<P extends Points & { values?: Float64Array }>(parts: P[]): P {
  const starts = parts.map((_, i) => parts.slice(0, i).reduce((sum, { positions }) => sum + positions.length / 3, 0));
  const positionOf = Uint32Array.from(parts.flatMap((part, i) => [...part.positionOf].map((own) => own + starts[i])));
  const arrays = (["positions", "polarisations", "boresights", "values"] as const).filter((key) => parts[0][key])
    .map((key) => [key, Float64Array.from(parts.flatMap((part) => [...part[key]!]))]);
  return { ...parts[0], ...Object.fromEntries(arrays), positionOf };
}

/** In the judged directions: the error of the field less one phase, and that of its total level. */
export async function errorsAgainst(
  result: Radiator,
  truthAt: (points: Points) => Field | Promise<Field>,
): Promise<{ total: number; levels: number }> {
  const directions = judgedDirections(result, {}, 1500), one = phaseGroupsOf(directions.positionOf.map(() => 0));
  const [own, truth] = [await result.fieldAt(directions), await truthAt(directions)];
  const turned = turnedOnto(Matrix.vector(own.values), Matrix.vector(truth.values), one);
  const [levels, trueLevels] = [own, truth].map((field) => intensities(field).map(Math.sqrt));
  return { total: relativeDifference(turned.data, truth.values), levels: relativeDifference(levels, trueLevels) };
}
