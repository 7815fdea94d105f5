/** The first interior resonance of a conducting sphere, near ka = 2.744, and what it does to the currents. */
import { simulate } from "../../lib/basis/simulate.ts";
import { Stages } from "../../lib/common/stages.ts";
import { vectorAt } from "../../lib/common/vector.ts";
import { triangleCurrents } from "../../lib/geometry/current.ts";
import { trianglesOf } from "../../lib/integrals/near/triangles.ts";
import { openIntegrator } from "../../lib/integrals/open.ts";
import { svd } from "../../lib/linalg/decompose.ts";
import { Matrix } from "../../lib/linalg/matrix.ts";
import { fillDense } from "../../lib/scatter/dense.ts";
import { Equation, type Formulation } from "../../lib/scatter/equation.ts";
import { relativeDifference } from "./dipoles.ts";
import { MIE_WAVE, mieCurrent, mieModel } from "./mie.ts";

async function inverseCondition(ka: number, divisions: number): Promise<number> {
  using integrator = await openIntegrator();
  const source = await new Equation(mieModel(ka, divisions), "efie").matrix({ integrator, wavenumber: ka });
  const matrix = Matrix.zeros(source.count, source.count);
  await fillDense({ ...source, symmetric: false }, matrix, new Stages({}));
  const { values } = await svd(matrix);
  return values.at(-1)! / values[0];
}

/** The ka at which the mesh's EFIE matrix is worst conditioned. One over the condition number is a V about it. */
export async function findResonance(divisions: number): Promise<{ ka: number; condition: number }> {
  let ka = 2.744;
  for (const step of [0.02, 0.002]) {
    const below = await inverseCondition(ka - step, divisions), above = await inverseCondition(ka + step, divisions);
    ka += step * (below - above) / (below + above);
  }
  return { ka, condition: 1 / await inverseCondition(ka, divisions) };
}

/** The relative error of the current at the triangles' centres, against the Mie series. */
export async function currentError(ka: number, divisions: number, formulation: Formulation): Promise<number> {
  const model = mieModel(ka, divisions), { centres, areas } = trianglesOf(model.platform!);
  const { platformCurrent } = await simulate(model, { planeWave: MIE_WAVE, formulation });
  const exact = [...areas].flatMap((_, t) => {
    const [re, im] = mieCurrent(ka, vectorAt(centres, t));
    return re.flatMap((x, axis) => [x, im[axis]]);
  });
  return relativeDifference(triangleCurrents(model.platform!, platformCurrent!), exact);
}
