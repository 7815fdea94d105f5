import { respond } from "../../lib/basis/response.ts";
import { seededRandom } from "../../lib/common/random.ts";
import { Matrix } from "../../lib/linalg/matrix.ts";
import { multiply } from "../../lib/linalg/multiply.ts";
import { evenDirections } from "../../lib/pattern/directions.ts";
import type { Basis } from "../../mod.ts";

/** The largest relative difference of two bases' far fields, over some random antennas in the boxes. No fit hides it. */
export async function differenceOfBases(basis: Basis, truth: Basis): Promise<number> {
  const directions = evenDirections(50), { direct, scattered } = await respond(truth, directions);
  const antennas = await multiply(direct, Matrix.gaussian(direct.rows, 6, seededRandom(7)), { left: "C" });
  const fieldOf = async ({ excitation }: Basis, scattered: Matrix): Promise<Matrix> =>
    (await multiply(direct, antennas)).add(await multiply(scattered, await multiply(excitation, antennas)));

  const want = await fieldOf(truth, scattered),
    got = await fieldOf(basis, (await respond(basis, directions)).scattered);
  const sizes = want.columnNorms();
  return Math.max(...got.add(want, -1).columnNorms().map((size, j) => size / sizes[j]));
}
