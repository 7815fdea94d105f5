/**
 * The fields that the box functions throw on the platform, reduced to their leading singular vectors.
 *
 * They have far fewer dimensions than there are functions. On a large platform a sample of its unknowns shows which
 * functions stand for the rest, and only their fields are computed on the whole of it.
 */
import { seededRandom } from "../common/random.ts";
import { type Stages, type Watch, watchStep } from "../common/stages.ts";
import { bisect, leavesOf, sequence, type Spheres } from "../geometry/clusters.ts";
import type { Model } from "../geometry/model.ts";
import { unknownCount } from "../geometry/unknowns.ts";
import { rwgElements, rwgSpheres } from "../integrals/elements.ts";
import { memberSpheres } from "../integrals/family.ts";
import { type Cut, interpolateColumns, tallSvd, truncatedSvd } from "../linalg/compress.ts";
import type { Svd } from "../linalg/decompose.ts";
import { Matrix } from "../linalg/matrix.ts";
import { drawRows, gapSquared, type RowSample } from "../scatter/fast/sample.ts";
import type { Scatterer } from "../scatter/scatterer.ts";
import { boxFamilies, boxUnknowns, incidentForm } from "./columns.ts";

/** Unknowns that are sampled for each box column. The sample pays if the platform has three times as many. */
const OVERSAMPLING = 6;

/** The skeleton's tolerance, as a share of the singular values'. */
const SKELETON_SHARE = 0.2;

/** Unknowns whose fields are computed at a time. */
const PANEL = 65536;

/** Gives the fields of some box columns, in rising order, on some unknowns. */
type Fields = (rows: Uint32Array, cols: Uint32Array, watch: Watch) => Promise<Matrix>;

function isLarge(model: Model): boolean {
  return unknownCount(model) > 3 * OVERSAMPLING * 2 * boxUnknowns(model);
}

/** About how many fields are held on the whole platform, if they are cut at a tolerance. */
export function heldColumns(model: Model): number {
  return boxUnknowns(model) * (isLarge(model) ? 1 : 2);
}

/** The leading singular triplets of the matrix of unknowns × box columns, J and M together. */
export async function reduceIncidentFields(model: Model, scatterer: Scatterer, cut: Cut, stages: Stages): Promise<Svd> {
  const found = await stages.run("incident", "Incident fields", async (watch) => {
    const fields = await fieldsOf(model, scatterer, watch), rows = sequence(unknownCount(model));
    const skeleton = "tolerance" in cut && isLarge(model)
      ? await skeletonOf(model, memberSpheres(scatterer.tests), fields, SKELETON_SHARE * cut.tolerance, watch)
      : undefined;
    return {
      incident: await fields(rows, skeleton?.kept ?? sequence(2 * boxUnknowns(model)), watch),
      mix: skeleton?.mix,
    };
  });
  using incident = found.incident;
  const reduce = ({ signal }: Watch): Promise<Svd> =>
    found.mix && "tolerance" in cut
      ? tallSvd(incident, found.mix, cut.tolerance, signal)
      : truncatedSvd(incident, cut, signal);
  return await stages.run("reduce", "Reducing them", reduce);
}

async function fieldsOf(model: Model, scatterer: Scatterer, watch: Watch): Promise<Fields> {
  const families = boxFamilies(model), tested: Awaited<ReturnType<Scatterer["tested"]>>[] = [];
  for (const { family } of families) tested.push(await scatterer.tested(incidentForm(family, model), watch));
  return async (rows, cols, watch) => {
    const result = Matrix.zeros(rows.length, cols.length), panels = Math.ceil(rows.length / PANEL);
    let done = 0;
    for (const [index, { family, first }] of families.entries()) {
      const own = cols.filter((col) => col >= first && col < first + family.count).map((col) => col - first);
      for (let panel = 0; panel < panels; panel++) {
        const some = rows.subarray(panel * PANEL, (panel + 1) * PANEL),
          into = result.block(panel * PANEL, done, some.length, own.length);
        await tested[index].fill(
          [{ rows: some, cols: own, into }],
          watchStep(watch, index * panels + panel, families.length * panels),
        );
      }
      done += own.length;
    }
    return result;
  };
}

/** The box columns that stand for all, in rising order, and the `mix` for which all fields ≈ their fields·mixᴴ. */
async function skeletonOf(
  model: Model,
  spheres: Spheres,
  fields: Fields,
  tolerance: number,
  { signal }: Watch,
): Promise<{ kept: Uint32Array; mix: Matrix }> {
  const columns = 2 * boxUnknowns(model),
    { rows, weights: rowWeights } = sampleUnknowns(model, spheres, OVERSAMPLING * columns);
  using sample = await fields(rows, sequence(columns), { signal });
  const { order, rank, weights } = await interpolateColumns(sample.scaleRows(rowWeights), tolerance);
  const mix = Matrix.zeros(columns, rank).assignRows(order.subarray(0, rank), Matrix.identity(rank))
    .assignRows(order.subarray(rank), weights.adjoint());
  const rising = sequence(rank).sort((a, b) => order[a] - order[b]);
  return { kept: rising.map((i) => order[i]), mix: mix.selectColumns(rising) };
}

/** Draws unknowns by the solid angle that they may fill as seen from the boxes, so that the nearest are all taken. */
function sampleUnknowns({ boxes }: Model, spheres: Spheres, wanted: number): RowSample {
  const places = Float64Array.from(
    boxes.flatMap((box) => leavesOf(bisect(rwgSpheres(rwgElements(box)), 8)).flatMap(({ centre }) => centre)),
  );
  const runs = leavesOf(bisect(spheres, 16)).map(({ members, centre, radius }) => {
    const solidAngle = radius ** 2 / (gapSquared(Float64Array.from(centre), 0, places) + radius ** 2);
    return { from: members, first: 0, count: members.length, merit: solidAngle / members.length };
  });
  return drawRows(runs, wanted, seededRandom(1));
}
