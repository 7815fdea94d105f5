import assert from "node:assert/strict";
import { packContainer, unpackContainer } from "../../lib/basis/container.ts";
import { BASIS, parseBasis } from "../../lib/basis/stored.ts";
import { radiate, respond } from "../../lib/basis/response.ts";
import { SPEED_OF_LIGHT } from "../../lib/common/constants.ts";
import { PeakMemory } from "../../lib/common/peak_memory.ts";
import { seededRandom } from "../../lib/common/random.ts";
import { plateMesh } from "../../lib/geometry/shapes.ts";
import { buildSurface } from "../../lib/geometry/surface.ts";
import { Matrix } from "../../lib/linalg/matrix.ts";
import { multiply } from "../../lib/linalg/multiply.ts";
import { buildBasis, buildModel, estimateBasis, loadBasis, saveBasis, sphereGrid } from "../../mod.ts";
import { relativeDifference } from "../support/dipoles.ts";
import { badInput, inFolder, scrambled } from "../support/meshes.ts";
import { mieModel } from "../support/mie.ts";

const plate = plateMesh(1.2, 0.8, 0.1);
const spec = {
  frequencies: [SPEED_OF_LIGHT],
  platform: { mesh: plate, surfaceImpedance: [10, 3] },
  boxes: [{ center: [0.1, 0, 0.35], size: [0.3, 0.3, 0.3] }, { center: [-0.35, 0, 0.3], size: [0.2, 0.2, 0.2] }],
  sources: [],
  scan: { radius: 3 },
};
const basis = await buildBasis(spec);
const concatenate = (chunks) => new Uint8Array(chunks.flatMap((chunk) => [...chunk]));

/** The readings of every column, platform included. */
async function totalResponse(basis, points) {
  const { direct, scattered } = await respond(basis, points);
  return multiply(scattered, basis.excitation, { into: direct, beta: 1 });
}

Deno.test("every basis function of a box inside a closed conductor is silent outside", async () => {
  const { frequency, platform: { mesh } } = mieModel(2.2, 6),
    boxes = [{ center: [0.1, 0, 0.2], size: [0.5, 0.5, 0.5] }];
  const free = await buildModel({ frequencies: [frequency], boxes, sources: [], scan: {} });
  const screened = await buildBasis({ ...free, platform: buildSurface(mesh) }), points = sphereGrid(30, 2);
  assert.ok((await totalResponse(screened, points)).norm() < 5e-3 * (await respond(screened, points)).direct.norm());
});

Deno.test("the cut bounds what is lost, and a rank is kept exactly", async () => {
  const points = sphereGrid(30), tight = await totalResponse(await buildBasis(spec, { tolerance: 1e-6 }), points);
  assert.ok(relativeDifference((await totalResponse(basis, points)).data, tight.data) < 2e-3);
  assert.equal((await buildBasis(spec, { rank: 9 })).platformCurrents.cols, 9);
});

Deno.test("radiating a current gives the response times its coefficients", async () => {
  const x = Matrix.gaussian(basis.excitation.cols, 1, seededRandom(1));
  const current = {
    box: Float64Array.from(x.data),
    platform: Float64Array.from((await multiply(basis.excitation, x)).data),
  };
  for (const points of [sphereGrid(30, 1.5), sphereGrid(30)]) {
    const expected = await multiply(await totalResponse(basis, points), x);
    assert.ok(relativeDifference(await radiate(basis, current, points), expected.data) < 1e-4);
  }
});

Deno.test("a mesh in millimetres, with shuffled windings and repeated vertices, gives the same fields", async () => {
  const careless = await buildBasis({
    ...spec,
    platform: { ...spec.platform, mesh: scrambled(plate, 1000), scale: 1e-3 },
  });
  const points = sphereGrid(30);
  assert.ok(
    relativeDifference((await totalResponse(careless, points)).data, (await totalResponse(basis, points)).data) < 1e-3,
  );
});

Deno.test("a saved basis comes back whole, and any damage is refused by name", () =>
  inFolder(async (folder) => {
    const file = `${folder}/x.basis`;
    await saveBasis(file, basis);
    const { file: _, ...loaded } = await loadBasis(file), bytes = await Deno.readFile(file);
    assert.deepEqual(loaded, basis);
    for (const length of [9, 60, bytes.length >> 1, bytes.length - 1]) {
      assert.throws(
        () => parseBasis(bytes.subarray(0, length), "cut.basis"),
        badInput(/cut\.basis: The basis is damaged/),
      );
    }
    for (const at of [0, 8, 12, 40, bytes.length >> 1, bytes.length - 1]) {
      assert.throws(() => parseBasis(bytes.with(at, bytes[at] ^ 4), "bit.basis"), badInput(/bit\.basis.*damaged/));
    }
  }));

Deno.test("a reader passes over sections and keys that it does not know", () => {
  const bytes = concatenate(
    packContainer(BASIS, { later: true }, { later: Uint8Array.of(1, 2, 3), known: Float64Array.of(4, 5) }),
  );
  assert.deepEqual([...unpackContainer(BASIS, bytes).section("known", "f64", 2)], [4, 5]);
  assert.throws(() => parseBasis(bytes), badInput(/header is incomplete/));
});

Deno.test("options that are wrong or idle, and jobs too large, are refused before any work", async () => {
  const refusals = [
    [{ memory: "50 MB" }, /needs about .* MB of memory/],
    [{ tolerance: 1e-2, rank: 4 }, /both given/],
    [{ rank: 1e6 }, /out of range/],
    [{ solver: "dense", preconditioner: "skeleton" }, /no preconditioner/],
    [{ preconditioner: "ilu" }, /skeleton, local, inner-gmres/],
    [{ formulation: "cfie" }, /closed surface/],
  ];
  for (const [options, message] of refusals) {
    const onProgress = ({ stage }) => assert.match(stage, /geometry/i);
    await assert.rejects(buildBasis(spec, { ...options, onProgress }), badInput(message));
  }
  await assert.rejects(buildBasis({ ...spec, boxes: [] }), badInput(/no box/));
});

Deno.test("the solver is chosen by size", async () => {
  assert.equal((await estimateBasis(spec)).solver, "dense");
  assert.equal((await estimateBasis({ ...spec, platform: { mesh: plateMesh(8, 8, 0.1) } })).solver, "fast");
  assert.equal((await estimateBasis({ ...spec, platform: undefined })).solver, "none");
});

Deno.test("a build can be stopped in any stage", async () => {
  for (const when of ["Incident fields", "Filling the matrix", "Factoring"]) {
    const controller = new AbortController(), onProgress = ({ stage }) => stage === when && controller.abort();
    await assert.rejects(buildBasis(spec, { signal: controller.signal, onProgress }), { name: "AbortError" });
  }
});

Deno.test("a job's peak memory is its own, and not an earlier one's", () => {
  const peakOf = (megabytes) => {
    using memory = new PeakMemory();
    using matrix = Matrix.zeros(125_000, megabytes);
    matrix.data.fill(1);
    return memory.bytes;
  };
  const large = peakOf(400);
  assert.ok(peakOf(1) < large - 3e8);
});
