/** The materials' laws as a sparse matrix over the unknowns, and the power that follows from them. */
import { magnitude, minus, plus, scaled } from "../common/complex.ts";
import { ETA, wavenumber } from "../common/constants.ts";
import { type Complex, inner, vectorAt } from "../common/vector.ts";
import { AIR } from "../geometry/regions.ts";
import type { Branch, CurrentName, SheetLaw } from "../geometry/sheet_law.ts";
import { unknownsOf } from "../geometry/unknowns.ts";
import { SparseMatrix } from "../linalg/sparse.ts";
import { type Body, lawsOf, substanceOf } from "./currents.ts";
import { type Facet, facetsIn, overlap, type Shape, twist } from "./overlaps.ts";

/** Whether each block radiates as an electric current. Jn does so as loops of M, and Mn as loops of J. */
export const IS_ELECTRIC: Record<CurrentName, boolean> = { J: true, M: false, Jn: false, Mn: true };

/** A slope that is not capacitive stays under this many times k·h, h being the edge, or it would resonate. */
const STEEPEST = 0.35;

/** A slope under this is left out. */
const SLIGHTEST = 1e-4;

/**
 * W, for which row m of W·x is ∫f·E/η if f is electric, and ∫f·H if it is magnetic. The fields are those that the laws
 * ask for with the currents x: see `sheet_law.ts`.
 */
export function lawMatrix(body: Body): SparseMatrix {
  const platform = body.platform!, unknowns = unknownsOf(platform, body.ground), { count } = unknowns;
  const k = wavenumber(body.frequency), lawAt = lawsOf(body), entries: number[] = [];
  const charges = new Map<string, Charge>();

  for (const facet of platform.materials ? facetsIn(unknowns, AIR, platform.closed.length) : []) {
    const law = lawAt(facet.triangle);
    if (!law) continue;
    for (const f of facet.shapes) {
      for (const g of facet.shapes) {
        const entry = entryOf(law, facet, f, g, k);
        if (entry?.some(Boolean)) entries.push(f.member, g.member, ...entry);
      }
    }
    for (const block of ["J", "M"] as const) gatherCharges(charges, facet, block, law[block], body);
  }

  for (const { slope, area, sums } of charges.values()) {
    const edge = Math.sqrt(area / (Math.sqrt(3) / 2)), kept = Math.min(1, STEEPEST * k * edge / magnitude(slope));
    for (const [m, a] of sums) {
      for (const [n, b] of sums) entries.push(m, n, ...scaled(slope, kept * a * b / (area * k * k)));
    }
  }
  return SparseMatrix.fromEntries(count, count, entries);
}

/** A factor of sin²θ is −∇²/k², which is moved onto the tests by parts. */
function entryOf(law: SheetLaw, facet: Facet, f: Shape, g: Shape, k: number): Complex | undefined {
  const [test, source] = [law[f.block]!, law[g.block]!], isLoop = ({ block }: Shape): boolean => block.endsWith("n");
  if (IS_ELECTRIC[f.block] !== IS_ELECTRIC[g.block]) {
    // Loops have no twist with loops.
    return isLoop(f) && isLoop(g) ? undefined : scaled((isLoop(f) ? test : source).cross, twist(facet, f, g));
  }
  if (f.block !== g.block) return undefined;

  // For loops, ∫f·g is ∫∇φ·∇φ′, and ∫φ·φ′ is a sixth of the area at one vertex and a twelfth between two.
  const [plain, slanted] = isLoop(f)
    ? [k * k * facet.area / (f === g ? 6 : 12), overlap(facet, f, g)]
    : [overlap(facet, f, g), facet.area * f.divergence * g.divergence / (k * k)];
  return plus(scaled(test.impedance, plain), scaled(isLoop(f) ? test.slope : capacitive(test.slope), slanted));
}

/** The part of a slope that is passive and capacitive, as the charges' own field is. */
function capacitive([resistance, reactance]: Complex): Complex {
  return [Math.max(0, resistance), Math.min(0, reactance)];
}

/** The divergence of each unknown, summed over a third of each triangle of one part round a vertex. */
interface Charge {
  slope: Complex;
  area: number;
  sums: Map<number, number>;
}

/** The rest of a slope acts on the mean divergence round each vertex, which does not see the mesh's finest ripples. */
function gatherCharges(
  charges: Map<string, Charge>,
  { triangle, area, shapes }: Facet,
  block: CurrentName,
  branch: Branch | undefined,
  { platform }: Body,
): void {
  const slope = branch && minus(branch.slope, capacitive(branch.slope)), { mesh } = platform!;
  if (!slope || magnitude(slope) < SLIGHTEST) return;

  for (const vertex of vectorAt(mesh.triangles, triangle)) {
    const charge = charges.getOrInsert(`${block} ${mesh.parts[triangle]} ${vertex}`, {
      slope,
      area: 0,
      sums: new Map(),
    });
    charge.area += area / 3;
    for (const { member, divergence } of shapes.filter((shape) => shape.block === block)) {
      charge.sums.set(member, (charge.sums.get(member) ?? 0) + divergence * area / 3);
    }
  }
}

/** The matrix whose form is ∮J*·(n × M)/η over each lossy solid, with n outward: the power that flows into it. */
function inflowMatrix(body: Body): SparseMatrix {
  const platform = body.platform!, unknowns = unknownsOf(platform, body.ground), entries: number[] = [];
  for (const region of new Set(unknowns.carriers.map(({ region }) => region).filter((region) => region !== AIR))) {
    const { permittivity, permeability } = substanceOf(body, region);
    if (permittivity[1] === 0 && permeability[1] === 0) continue;

    for (const facet of facetsIn(unknowns, region, platform.closed.length)) {
      const outward = platform.regions![2 * facet.triangle] === region ? -1 : 1;
      const { J = [], M = [] } = Object.groupBy(facet.shapes, ({ block }) => block);
      for (const f of J) for (const g of M) entries.push(f.member, g.member, outward * twist(facet, f, g), 0);
    }
  }
  return SparseMatrix.fromEntries(unknowns.count, unknowns.count, entries);
}

/**
 * Makes a function that gives the watts that the materials absorb, ½·η·Re(xᴴ·W·x), from the platform's coefficients x
 * as peak values. Bare metal has none.
 */
export function absorberOf(body: Body): ((coefficients: Float64Array) => number) | undefined {
  if (!body.platform?.materials) return undefined;
  const forms = [lawMatrix(body), inflowMatrix(body)];
  return (coefficients) => {
    const fields = new Float64Array(coefficients.length);
    for (const form of forms) form.accumulate(coefficients, fields);
    return Math.max(0, ETA / 2 * inner(coefficients, fields));
  };
}
