import assert from "node:assert/strict";
import { boxFamilies } from "../../lib/basis/columns.ts";
import { seededRandom } from "../../lib/common/random.ts";
import { writeMesh } from "../../lib/formats/mesh/write.ts";
import { sequence } from "../../lib/geometry/clusters.ts";
import { griddedBox } from "../../lib/geometry/shapes.ts";
import { openMedium } from "../../lib/integrals/medium.ts";
import { Matrix } from "../../lib/linalg/matrix.ts";
import { multiply } from "../../lib/linalg/multiply.ts";
import { Equation } from "../../lib/scatter/equation.ts";
import { rowsOf } from "../../lib/scatter/rows.ts";
import { testedFields } from "../../lib/scatter/scatterer.ts";
import { buildModel, readCase } from "../../mod.ts";
import { Folder } from "../support/cli.ts";
import { relativeDifference } from "../support/dipoles.ts";

const PLATFORMS = [
  ["metal with a wire", "cfie", `[[wire]]\npoints = [[0.02, 0.02, 0.02], [0.02, 0.02, 0.04]]\nradius = "0.5 mm"`],
  ["an absorber", "efie", "[[material]]\nabsorber = true"],
  ["a solid", "efie", "[[material]]\nsolid = { permittivity = 3 }"],
];

for (const [name, formulation, text] of PLATFORMS) {
  Deno.test(`a few rows alone are those of the whole matrix: ${name}, standing on a floor`, async () => {
    using folder = new Folder();
    await writeMesh(folder.file("block.msh"), griddedBox([0, 0, 0.01], [0.06, 0.06, 0.02], [4, 4, 2], "-z"));
    folder.write(
      "case.toml",
      `frequency = "2 GHz"\n[platform]\nmesh = "block.msh"\nunits = "m"\nremesh = false\n[ground]\nz = 0
[box]\ncenter = [-0.01, 0, 0.033]\nsize = [0.02, 0.02, 0.02]\n${text}\n`,
    );
    const model = await buildModel(await readCase(folder.file("case.toml"))), [{ family }] = boxFamilies(model);
    const equation = new Equation(model, formulation), { count } = equation.unknowns;
    const rows = sequence(count).filter((n) => n % 11 === 0), x = Matrix.gaussian(count, 2, seededRandom(1));
    using medium = await openMedium(model, { backend: "cpu" });
    const rowsFrom = async (source, cols) => {
      const into = Matrix.zeros(rows.length, cols);
      await source.fill([{ rows, cols: sequence(cols), into }]);
      return into;
    };

    const few = await rowsOf(equation, medium, rows), coefficients = x.copy().scaleRows(equation.sizes);
    const product = await few.times(2, (first, into) => into.assign(coefficients.rowRange(first, into.rows)));
    const whole = await multiply(await rowsFrom(await equation.matrix(medium), count), x);
    assert.ok(relativeDifference(product.data, whole.data) < 1e-5);

    const tested = await rowsFrom(await testedFields(medium, equation.tests, family), family.count);
    assert.ok(relativeDifference((await few.tested(family)).data, tested.data) < 1e-5);
  });
}
