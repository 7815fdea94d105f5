/** What is printed of transforms. */
import { count } from "../../lib/common/count.ts";
import type { Transformation, TransformMethod } from "../../lib/transform/result.ts";
import type { OwnOutcome } from "./band_outcome.ts";
import { estimateRow, removedColumn, removedRows } from "./fit.ts";
import { figure, type Row } from "./text.ts";

const METHODS: Record<TransformMethod, string> = {
  spherical: "spherical waves",
  planar: "the plane-wave spectrum",
  box: "currents on a box",
};

export function describeTransforms(results: Transformation[]): OwnOutcome {
  const [{ residual, estimate, corrections }] = results;
  const range = (of: (result: Transformation) => number | undefined, spell: (value: number) => string) => {
    const values = results.flatMap((result) => of(result) ?? []).sort((a, b) => a - b);
    return values.length > 0 && [...new Set([values[0], values.at(-1)!].map(spell))].join(" to ");
  };
  const before: Row[] = [
    ["Samples", range(({ samples }) => samples.positions.length / 3, count)],
    ["Method", [...new Set(results.map(({ method }) => METHODS[method]))].join(", ")],
    ["Degree", range(({ degree }) => degree, String)],
    ["Valid cone", range(({ valid }) => valid?.halfAngle, (angle) => `${angle.toFixed(0)}°`)],
  ];
  if (results.length === 1) {
    before.push(
      ...removedRows(corrections),
      ["Residual", residual !== undefined && figure(residual)],
      estimateRow(estimate),
    );
  }
  return {
    before,
    columns: [["Est. error", results.map(({ estimate }) => figure(estimate.total, 2))], removedColumn(results)],
  };
}
