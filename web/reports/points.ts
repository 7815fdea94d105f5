import { range } from "d3";
import { norm, vectorAt } from "../../lib/common/vector.ts";
import type { Points } from "../../lib/pattern/field.ts";
import { readingsByPosition } from "../../lib/pattern/select.ts";
import type { Block } from "../content.ts";
import { fixed, significant } from "../format.ts";
import { positionCount } from "./positions.ts";
import { table } from "./write.ts";

/** So many rows fit a printed page, where two tables stand side by side. */
const ROWS_ON_A_PAGE = 40;

/** Every position, numbered, with all that the positioner and the probe must be set to. */
export function pointTables(points: Points): Block[] {
  const total = positionCount(points), { header, cellsAt } = columnsOf(points);
  const length = Math.min(ROWS_ON_A_PAGE, Math.ceil(total / (points.angles ? 2 : 1)));
  return range(0, total, length).map((first) => {
    const rows = range(first, Math.min(total, first + length)).map((i) => [String(i + 1), ...cellsAt(i)]);
    return table(`Positions ${first + 1} to ${first + rows.length}`, rows, { header: ["No.", ...header] });
  });
}

function columnsOf(points: Points): { header: string[]; cellsAt(position: number): string[] } {
  const { angles, positions, polarisations, boresights } = points;
  if (angles) {
    const near = points.zone === "near";
    return {
      header: ["θ (°)", "φ (°)", ...near ? ["Radius (m)"] : []],
      cellsAt: (i) => [
        fixed(angles[2 * i], 2),
        fixed(angles[2 * i + 1], 2),
        ...near ? [fixed(norm(vectorAt(positions, i)), 4)] : [],
      ],
    };
  }
  const readings = readingsByPosition(points);
  const directions = (vectors: Float64Array, position: number): string => {
    const triples = readings[position].map((reading) =>
      `(${vectorAt(vectors, reading).map((part) => significant(Number(part.toFixed(3)))).join(", ")})`
    );
    return [...new Set(triples)].join(" and ");
  };
  return {
    header: ["x (m)", "y (m)", "z (m)", "Polarisation", ...boresights ? ["Boresight"] : []],
    cellsAt: (i) => [
      ...vectorAt(positions, i).map((along) => fixed(along, 4)),
      directions(polarisations, i),
      ...boresights ? [directions(boresights, i)] : [],
    ],
  };
}
