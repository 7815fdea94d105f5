/** The antenna: currents on its boxes, with what the platform scatters of them. */
import type { Basis } from "../basis/basis.ts";
import { wavelength } from "../common/constants.ts";
import { add, norm, scale, type Vector } from "../common/vector.ts";
import { compactGroups, sequence } from "../geometry/clusters.ts";
import { areaVector, triangleAt } from "../geometry/mesh.ts";
import { decompose } from "../inference/spectrum.ts";
import { Matrix } from "../linalg/matrix.ts";
import { multiply } from "../linalg/multiply.ts";
import type { View } from "./view.ts";
import { type Currents, DISPERSION, type SourceTerm } from "./term.ts";

/** Unknowns that share a variance. The term's coefficients are those of `modes`, if it has them, or else the unknowns. */
interface Patch {
  unknowns: Uint32Array;
  modes?: Matrix;
}

/** In wavelengths. A patch this wide radiates a few dozen fields, which is enough to learn a variance from. */
const PATCH_WIDTH = 1.3;
/**
 * Currents that radiate less than this fraction of the best are left out. Of a patch's, that is about nine in ten. A
 * small box keeps all that stand above the rounding of single precision.
 */
const MODE_CUT = { patch: 1e-4, whole: 1e-6 };

/**
 * Method 1 has an unknown for each box function's total field. Method 2 has one for its direct field, and then one for
 * what the platform scatters of it. They are scaled so that their norm is that of the current over the boxes, however
 * uneven the mesh. Given `views`, it keeps the currents that those can see, and large boxes are cut into patches.
 */
export async function antennaTerm(basis: Basis, method: 1 | 2, views: View[] = []): Promise<SourceTerm> {
  const { scales, centres } = boxFunctions(basis);
  const count = scales.length;
  const designAt = async (view: View): Promise<Matrix> => {
    const { direct, scattered } = await view.response();
    const design = Matrix.zeros(direct.rows, method * count);
    design.columnRange(0, count).assign(direct);
    await multiply(scattered, basis.excitation, { into: design.columnRange((method - 1) * count, count), beta: 1 });
    for (let part = 0; part < method; part++) design.columnRange(part * count, count).scaleColumns(scales);
    return design;
  };
  const groups = groupsOf(basis, centres)
    .map((group) => method === 1 ? group : Uint32Array.from([...group, ...group.map((n) => n + count)]));
  const patches: Patch[] = views.length === 0
    ? [{ unknowns: sequence(method * count) }]
    : await withModes(groups, await Promise.all(views.map(designAt)));
  const sizes = patches.map(({ unknowns, modes }) => modes?.cols ?? unknowns.length);

  return {
    kind: "source",
    name: "antenna",
    sizes,
    dispersion: patches.length > 1 ? DISPERSION : 0,
    async columnsAt(view: View): Promise<Matrix> {
      if (views.length === 0) return await designAt(view);
      using design = await designAt(view);
      const parts = [];
      for (const { unknowns, modes } of patches) parts.push(await multiply(design.selectColumns(unknowns), modes!));
      return Matrix.beside(parts);
    },
    async currentsOf(coefficients: Matrix): Promise<Currents> {
      const all = Matrix.zeros(method * count, coefficients.cols);
      let first = 0;
      for (const [i, { unknowns, modes }] of patches.entries()) {
        const own = coefficients.rowRange(first, sizes[i]);
        all.assignRows(unknowns, modes ? await multiply(modes, own) : own);
        first += sizes[i];
      }
      const part = (index: number): Matrix => all.rowRange(index * count, count).copy().scaleRows(scales);
      return { box: part(0), platform: await multiply(basis.excitation, part(method - 1)) };
    },
  };
}

export function hasPatches(basis: Basis): boolean {
  return groupsOf(basis, boxFunctions(basis).centres).length > 1;
}

function groupsOf({ model }: Basis, centres: Float64Array): Uint32Array[] {
  return compactGroups(centres, PATCH_WIDTH * wavelength(model.frequency));
}

/** For each box function, its coefficient for a unit of its unknown, and where it lies. */
function boxFunctions({ model }: Basis): { scales: Float64Array; centres: Float64Array } {
  const functions = model.boxes.flatMap(({ mesh, rwg }) => {
    const electric = Array.from({ length: rwg.count }, (_, n): { area: number; centre: Vector } => {
      const triangles = [...rwg.triangles.subarray(2 * n, 2 * n + 2)].map((t) => triangleAt(mesh, t));
      return {
        area: triangles.reduce((sum, triangle) => sum + norm(areaVector(triangle)) / 2, 0),
        centre: scale(triangles.flat().reduce(add), 1 / 6),
      };
    });
    return [...electric, ...electric];
  });
  return {
    scales: Float64Array.from(functions, ({ area }) => 1 / Math.sqrt(area)),
    centres: Float64Array.from(functions.flatMap(({ centre }) => centre)),
  };
}

/** Each group's leading right singular vectors, with every design counting alike. */
async function withModes(groups: Uint32Array[], designs: Matrix[]): Promise<Patch[]> {
  for (const design of designs) design.scale(1 / (design.norm() || 1));
  const cut = groups.length > 1 ? MODE_CUT.patch : MODE_CUT.whole;
  const patches: Patch[] = [];
  for (const unknowns of groups) {
    using own = Matrix.stacked(designs.map((design) => design.selectColumns(unknowns))).copy("double");
    patches.push({ unknowns, modes: (await decompose(own, { cut })).right.copy("single") });
  }
  for (const design of designs) design[Symbol.dispose]();
  return patches;
}
