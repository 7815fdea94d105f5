/** The materials' laws as a sparse matrix over the unknowns, and the power that follows from them. */
import { magnitude, minus, plus, scaled, ZERO } from "../common/complex.ts";
import { ETA, wavenumber } from "../common/constants.ts";
import { type Complex, inner } from "../common/vector.ts";
import type { Platform } from "../geometry/model.ts";
import { AIR } from "../geometry/regions.ts";
import type { Branch, CurrentName, SheetLaw } from "../geometry/sheet_law.ts";
import { unknownsOf } from "../geometry/unknowns.ts";
import { SparseMatrix } from "../linalg/sparse.ts";
import { type Body, lawsOf, substanceOf } from "./currents.ts";
import { type Facet, facetsIn, overlap, type Shape, twist } from "./overlaps.ts";
import { Stars } from "./stars.ts";

/** Whether each block radiates as an electric current. Jn does so as loops of M, and Mn as loops of J. */
export const IS_ELECTRIC: Record<CurrentName, boolean> = { J: true, M: false, Jn: false, Mn: true };

/** A slope under this share of its impedance is left out. */
const SLIGHT = 2e-3;

/**
 * W, for which row m of W·x is ∫f·E/η if f is electric, and ∫f·H if it is magnetic. The fields are those that the laws
 * ask for with the currents x: see `sheet_law.ts`.
 */
export function lawMatrix(body: Body): SparseMatrix {
  const platform = body.platform!, unknowns = unknownsOf(platform, body.ground), { count } = unknowns;
  const k = wavenumber(body.frequency), lawAt = lawsOf(body), entries: number[] = [];
  const stars = new Map<string, Stars | undefined>();

  for (const facet of platform.materials ? facetsIn(unknowns, AIR, platform.closed.length) : []) {
    const law = lawAt(facet.triangle);
    if (!law) continue;
    for (const f of facet.shapes) {
      for (const g of facet.shapes) {
        const entry = entryOf(law, facet, f, g, k);
        if (entry?.some(Boolean)) entries.push(f.member, g.member, ...entry);
      }
    }

    for (const block of ["J", "M"] as const) {
      const part = platform.mesh.parts[facet.triangle], branch = law[block];
      const own = branch && stars.getOrInsertComputed(`${block} ${part}`, () => starsOf(platform, part, block, branch));
      own?.add(facet, facet.shapes.filter((shape) => shape.block === block));
    }
  }

  for (const own of stars.values()) own?.appendTo(entries, k);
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

/** The rest of a slope acts round the vertices. So does the mending of an impedance that a wave's phase rests on. */
function starsOf({ mesh, materials }: Platform, part: number, block: "J" | "M", branch: Branch): Stars | undefined {
  const { impedance, slope } = branch, { passes, currents } = materials![part];
  const rest = minus(slope, capacitive(slope)), isMended = passes || (block === "M" && currents!.includes("Jn"));
  if (isMended || magnitude(rest) > SLIGHT * magnitude(impedance) + 1e-6) {
    return new Stars(mesh, rest, isMended ? impedance : ZERO);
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

/** The watts that materials absorb, from the platform's coefficients as peak values; or what some unknowns do. */
export type Absorber = (coefficients: Float64Array, counts?: (unknown: number) => boolean) => number;

/** It gives ½·η·Re(xᴴ·W·x). Bare metal has none. */
export function absorberOf(body: Body): Absorber | undefined {
  if (!body.platform?.materials) return undefined;
  const forms = [lawMatrix(body), inflowMatrix(body)];
  return (coefficients, counts) => {
    const fields = new Float64Array(coefficients.length);
    for (const form of forms) form.accumulate(coefficients, fields);
    return Math.max(
      0,
      ETA / 2 * inner(coefficients, counts ? fields.map((value, at) => counts(at >> 1) ? value : 0) : fields),
    );
  };
}
