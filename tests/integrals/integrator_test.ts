import assert from "node:assert/strict";
import { ETA, SPEED_OF_LIGHT } from "../../lib/common/constants.ts";
import { seededRandom } from "../../lib/common/random.ts";
import { vectorAt } from "../../lib/common/vector.ts";
import { sequence } from "../../lib/geometry/clusters.ts";
import { joinMeshes } from "../../lib/geometry/mesh.ts";
import { sphereMesh } from "../../lib/geometry/shapes.ts";
import { buildSurface } from "../../lib/geometry/surface.ts";
import { diagnose } from "../../lib/integrals/doctor.ts";
import { fillAll } from "../../lib/integrals/cpu/kernels.ts";
import { rwgElements } from "../../lib/integrals/elements.ts";
import { dipoleFamily, rwgFamily } from "../../lib/integrals/family.ts";
import { openIntegrator } from "../../lib/integrals/open.ts";
import { receive } from "../../lib/integrals/radiation.ts";
import { Reaction } from "../../lib/integrals/reaction.ts";
import { receiverFamily } from "../../lib/integrals/receivers.ts";
import { GpuIntegrator } from "../../lib/integrals/webgpu/integrator.ts";
import { Matrix } from "../../lib/linalg/matrix.ts";
import { multiply } from "../../lib/linalg/multiply.ts";
import { sphereGrid } from "../../lib/pattern/grid.ts";
import { dipole, dipoleField, probeReadings, relativeDifference } from "../support/dipoles.ts";
import { asHardware } from "../support/gpu.ts";
import { placed } from "../support/meshes.ts";

// The wavelength is not 1, so that a slip in scaling shows.
const wavelength = 0.25, k = 2 * Math.PI / wavelength, frequency = SPEED_OF_LIGHT / wavelength;
const sphere = buildSurface(placed(sphereMesh(0.06, 3), "ball", [0.1, -0.05, 0.2]));
const sources = [
  dipole("electric", [0.1, 0.2, 0], [1, 2, 3], [1, 2]),
  dipole("magnetic", [0, -0.1, 0.1], [0, 1, 1], [300, -200]),
];
const close = (got, want, limit, what = "") => {
  const error = relativeDifference(got, want);
  assert.ok(error <= limit, `${what} is off by ${error}`);
};

Deno.test("the doctor finds a working BLAS and adapter", async () => {
  const { blas, gpu } = await diagnose();
  assert.deepEqual([blas.problem, gpu.problem], [undefined, undefined]);
});

const INTEGRATORS = [
  ["webgpu", "webgpu", () => openIntegrator({ backend: "webgpu" })],
  ["webgpu, as hardware", "webgpu", async () => new GpuIntegrator(await asHardware())],
  ["cpu", "cpu", () => openIntegrator({ backend: "cpu" })],
];

for (const [label, backend, open] of INTEGRATORS) {
  const test = (name, body) =>
    Deno.test(`${label}: ${name}`, async () => {
      using integrator = await open();
      await body({ integrator, wavenumber: k });
      assert.equal(integrator.backend, backend);
    });
  const one = [{ family: dipoleFamily(sources), coefficients: Float64Array.of(1, 0) }];

  test("dipoles radiate their closed form, from next to them out to 40,000 wavelengths and beyond", async (medium) => {
    for (const radius of [0.3, 1e4, undefined]) {
      const points = sphereGrid(20, radius);
      close(
        await receive(medium, receiverFamily(points, k), one),
        dipoleField(sources, frequency, points).values,
        1e-5,
      );
    }
  });

  test("a probe of electric and magnetic dipoles reads by reciprocity", async (medium) => {
    const probe = [
      dipole("electric", [0.01, 0, 0.03], [1, 0, 1], [1, 1]),
      dipole("magnetic", [0, 0.02, 0], [0, 1, 0], [ETA, 0]),
    ];
    const points = sphereGrid(30, 0.8);
    close(
      await receive(medium, receiverFamily(points, k, probe), one),
      probeReadings(sources, frequency, points, probe).values,
      1e-5,
    );
  });

  test("every kernel matches the reference, in blocks of any shape", async ({ integrator }) => {
    const near = rwgElements(sphere),
      other = rwgElements(buildSurface(placed(sphereMesh(0.05, 2), "b", [0.4, 0, 0.1])));
    const points = [sphereGrid(45, 1), sphereGrid(45)].map((grid) => receiverFamily(grid, k).terms[0].elements);
    const pairs = [...[other, ...points].flatMap((t) => [[t, "rwg"], [t, "rotated"]]), [
      { ...other, kind: "rotated" },
      "rwg",
    ]];
    for (const [tests, kind] of pairs) {
      for (const operator of ["L", "K"]) {
        const kernel = { operator, wavenumber: k, tests, sources: { ...near, kind } }, all = fillAll(kernel);
        const whole = new Matrix(all.length / 540, 270, all), rows = sequence(67).reverse(), cols = sequence(131, 100);
        const into = Matrix.zeros(70, 131).rowRange(2, 67);
        await integrator.fill(kernel, [{ rows, cols, into }]);
        close(
          into.copy().data,
          whole.selectRows(rows).selectColumns(cols).data,
          1e-4,
          `${operator} ${tests.kind} ${kind}`,
        );
      }
    }
  });

  test("a matrix of readings agrees with radiating the current, close to the surface too", async (medium) => {
    const current = Matrix.gaussian(270, 1, seededRandom(1)), receivers = receiverFamily(sphereGrid(15, 0.295), k);
    for (const family of [rwgFamily(sphere, "electric"), rwgFamily(sphere, "magnetic")]) {
      const matrix = await (await Reaction.between(medium, receivers, family)).matrix();
      const radiated = await receive(medium, receivers, [{ family, coefficients: Float64Array.from(current.data) }]);
      close((await multiply(matrix, current)).data, radiated, 1e-4);
    }
  });

  test("the matrix is reciprocal, and its real part is the power that a current radiates", async (medium) => {
    const family = rwgFamily(sphere, "electric"), z = await (await Reaction.between(medium, family, family)).matrix();
    close(z.transpose().data, z.data, 1e-5);
    const current = Matrix.gaussian(270, 1, seededRandom(2)), grid = sphereGrid(3);
    const spent = -ETA / 2 * (await multiply(current, await multiply(z, current), { left: "C" })).get(0, 0)[0];
    const far = await receive(medium, receiverFamily(grid, k), [{
      family,
      coefficients: Float64Array.from(current.data),
    }]);
    const flux = far.reduce(
      (sum, x, at) => sum + x * x * Math.hypot(...vectorAt(grid.positions, at >> 2).slice(0, 2)),
      0,
    );
    close([spent], [flux * (Math.PI / 60) ** 2 / (2 * ETA)], 2e-3);
  });

  test("many small blocks are right, and small triangles keep their shape 1,000 wavelengths out", async (medium) => {
    const balls = [0, 250].map((x) => placed(sphereMesh(0.02, 3), "ball", [x, 0, 0]));
    const elements = rwgElements(buildSurface(joinMeshes(balls))),
      other = rwgElements(
        buildSurface(placed(sphereMesh(0.02, 3), "ball", [250.1, 0.05, 0])),
      );
    const kernel = { operator: "L", wavenumber: k, tests: other, sources: elements };
    const whole = new Matrix(270, 540, fillAll(kernel));
    const blocks = Array.from({ length: 40 }, (_, i) => {
      const rows = sequence(1 + 5 * i, i), cols = sequence(150 - 3 * i, 270 + 2 * i);
      return { rows, cols, into: Matrix.zeros(rows.length, cols.length) };
    });
    await medium.integrator.fill(kernel, blocks);
    for (const { rows, cols, into } of blocks) close(into.data, whole.selectRows(rows).selectColumns(cols).data, 1e-4);
  });

  test("an abort stops a fill", async ({ integrator }) => {
    const all = sequence(270), elements = rwgElements(sphere);
    const kernel = { operator: "L", wavenumber: k, tests: elements, sources: elements };
    const blocks = [{ rows: all, cols: all, into: Matrix.zeros(270, 270) }];
    await assert.rejects(integrator.fill(kernel, blocks, { signal: AbortSignal.abort() }), { name: "AbortError" });
  });
}
