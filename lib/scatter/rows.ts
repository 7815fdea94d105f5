/** A few exact rows of a platform's equation, at a cost that is in proportion to their number. */
import type { Watch } from "../common/stages.ts";
import { type Vector, vectorAt } from "../common/vector.ts";
import { bisect, overlapping, sequence } from "../geometry/clusters.ts";
import type { Surface } from "../geometry/surface.ts";
import type { Family } from "../integrals/family.ts";
import type { Focus, Medium } from "../integrals/medium.ts";
import { trianglesOf } from "../integrals/near/triangles.ts";
import { Matrix } from "../linalg/matrix.ts";
import { multiply } from "../linalg/multiply.ts";
import type { Equation } from "./equation.ts";
import { testedFields } from "./scatterer.ts";

/** Some rows of A·x = −v. */
export interface Rows {
  /** The rows of v for each member of a family. */
  tested(incident: Family): Promise<Matrix>;
  /** The rows of A·x, where `coefficients` gives the currents on a run of unknowns, and so all are never held at once. */
  times(columns: number, coefficients: (first: number, into: Matrix) => void): Promise<Matrix>;
}

/** Unknowns whose entries are held at a time. */
const PANEL = 16384;

/** Two triangles are one if their centres are nearer than this share of the radius. */
const SAME = 1e-3;

/** Does the singular pass for these rows alone. */
export async function rowsOf(equation: Equation, whole: Medium, rows: Uint32Array, watch: Watch = {}): Promise<Rows> {
  const medium = { ...whole, focus: focusOn(equation, rows) };
  const source = await equation.matrix(medium, watch);

  return {
    async tested(incident): Promise<Matrix> {
      const fields = await testedFields(medium, equation.tests, incident, watch);
      const into = Matrix.zeros(rows.length, incident.count);
      await fields.fill([{ rows, cols: sequence(into.cols), into }], watch);
      return into;
    },

    async times(columns, coefficients): Promise<Matrix> {
      const product = Matrix.zeros(rows.length, columns);
      for (let first = 0; first < source.count; first += PANEL) {
        const width = Math.min(PANEL, source.count - first);
        using entries = Matrix.zeros(rows.length, width);
        await source.fill([{ rows, cols: sequence(width, first), into: entries }], watch);

        using x = Matrix.zeros(width, columns);
        coefficients(first, x);
        x.scaleRows(equation.sizes.subarray(first, first + width).map((size) => 1 / size));
        await multiply(entries, x, { into: product, beta: 1 });
      }
      return product;
    },
  };
}

/** The surfaces of an equation's terms number their triangles in many ways, so a triangle is known by where it lies. */
function focusOn({ unknowns, body: { ground } }: Equation, rows: Uint32Array): Focus {
  const members = new Set(rows), centres: number[] = [], radii: number[] = [];
  for (const { surface, shares } of unknowns.carriers) {
    const triangles = trianglesOf(surface);
    for (const n of shares?.filter(({ member }) => members.has(member)).map(({ element }) => element) ?? rows) {
      for (const t of surface.rwg.triangles.subarray(2 * n, 2 * n + 2)) {
        centres.push(...vectorAt(triangles.centres, t));
        radii.push(SAME * triangles.radii[t]);
      }
    }
  }

  const spheres = { centres: Float64Array.from(centres), radii: Float64Array.from(radii) }, tree = bisect(spheres, 8);
  const above = ([x, y, z]: Vector): Vector => [x, y, ground ? ground.z + Math.abs(z - ground.z) : z];
  const mark = (surface: Surface): Uint8Array => {
    const { centres, radii } = trianglesOf(surface);
    return new Uint8Array(radii.length).map((_, t) =>
      Math.sign(overlapping(tree, spheres, above(vectorAt(centres, t)), 0).length)
    );
  };
  const known = new Map<Surface, Uint8Array>();
  return (surface) => known.getOrInsertComputed(surface, mark);
}
