import assert from "node:assert/strict";
import { boxUnknowns } from "../../lib/basis/columns.ts";
import { planBasis } from "../../lib/basis/estimate.ts";
import { heldColumns, reduceIncidentFields } from "../../lib/basis/incident.ts";
import { SPEED_OF_LIGHT } from "../../lib/common/constants.ts";
import { Stages } from "../../lib/common/stages.ts";
import { plateMesh } from "../../lib/geometry/shapes.ts";
import { openMedium } from "../../lib/integrals/medium.ts";
import { svd } from "../../lib/linalg/decompose.ts";
import { multiply } from "../../lib/linalg/multiply.ts";
import { withScatterer } from "../../lib/scatter/scatterer.ts";
import { buildModel } from "../../mod.ts";

const BOXES = {
  "two boxes far apart": [[-2, 1, 0.4], [1.5, -1, 0.9]].map((center) => ({ center, size: [0.3, 0.3, 0.3] })),
  "a box that stands on the skin": [{ center: [0.7, 0, 0.15], size: [0.3, 0.3, 0.3], open: "-z" }],
};

for (const [name, boxes] of Object.entries(BOXES)) {
  Deno.test(`a sample of a large platform finds the incident fields to their cut: ${name}`, async () => {
    const platform = { mesh: plateMesh(5, 4, 0.1) };
    const model = await buildModel({ frequencies: [SPEED_OF_LIGHT], platform, boxes, sources: [], scan: {} });
    const columns = 2 * boxUnknowns(model), stages = new Stages({});
    assert.ok(heldColumns(model) < columns, "the platform is large enough to be sampled");

    using medium = await openMedium(model);
    const [sampled, whole] = await withScatterer(
      model,
      medium,
      planBasis(model, {}),
      stages,
      async (scatterer) => [
        await reduceIncidentFields(model, scatterer, { tolerance: 1e-3 }, stages),
        await reduceIncidentFields(model, scatterer, { rank: columns }, stages),
      ],
    );
    assert.ok(Math.abs(sampled.u.cols - whole.values.filter((value) => value > 1e-3 * whole.values[0]).length) <= 1);

    const [got, want] = await Promise.all(
      [sampled, whole].map(({ u, values, vh }) => multiply(u, vh.scaleRows(values))),
    );
    const lost = (await svd(got.add(want, -1))).values[0] / whole.values[0];
    assert.ok(lost < 1.1e-3, `${lost} is lost`);
  });
}
