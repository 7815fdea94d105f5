import assert from "node:assert/strict";
import { seededRandom } from "../../lib/common/random.ts";
import type { Vector } from "../../lib/common/vector.ts";
import { exactStep, throughGrid } from "../../lib/pattern/band_limit.ts";
import { type Points, sphericalPoints } from "../../lib/pattern/field.ts";
import { detectGrid, gridValues, sphereGrid } from "../../lib/pattern/grid.ts";
import { nyquistCount, nyquistStep } from "../../lib/pattern/nyquist.ts";
import { selectPositions, thin } from "../../lib/pattern/select.ts";
import { cellAreas } from "../../lib/pattern/weights.ts";
import { dipole, dipoleField, relativeDifference } from "../support/dipoles.ts";

const sum = (values: Float64Array): number => values.reduce((a, b) => a + b, 0);

function freePoints(positions: Vector[]): Points {
  return {
    zone: "near",
    positions: Float64Array.from(positions.flat()),
    positionOf: Uint32Array.from(positions.keys()),
    polarisations: Float64Array.from(positions.flatMap(() => [1, 0, 0])),
  };
}

Deno.test("grids have the thesis's counts, with repeated poles", () => {
  assert.equal(sphereGrid(15).angles.length / 2, 312);
  assert.equal(thin(sphereGrid(2.25, 2.524), 4.5, 9).angles.length / 2, 1640);
  assert.throws(() => sphereGrid(7), /does not divide/);
  assert.throws(() => sphereGrid(0), /does not divide/);
  assert.throws(() => thin(sphereGrid(3), 10), /not a multiple/);
  const frequency = 2.99792458e9;
  assert(Math.abs(nyquistCount(0.8, frequency) - 3215) < 5);
  assert(Math.abs(nyquistStep(0.05, frequency) - 13.7) < 0.05);
});

Deno.test("a grid is found in any order, with rounded angles, or as a sector across φ = 0", () => {
  const grid = sphereGrid(180 / 64), count = grid.angles.length / 2;
  const shuffled = selectPositions(grid, Array.from({ length: count }, (_, i) => i * 7 % count));
  const found = detectGrid(sphericalPoints(shuffled.angles.map((angle) => +angle.toFixed(2))));
  assert(found?.wholeSphere && found.thetaStep === 180 / 64 && found.phis.length === 128);

  const coarse = sphereGrid(10);
  const sector = detectGrid(selectPositions(coarse, (i) => (coarse.angles[2 * i + 1] + 30) % 360 <= 60));
  assert.deepEqual([...sector!.phis], [330, 340, 350, 360, 370, 380, 390]);
  assert.equal(sector!.fullCircle, false);
  assert.equal(detectGrid(selectPositions(coarse, (i) => i !== 100)), undefined);
});

Deno.test("poles that were read once are filled in", () => {
  const field = dipoleField([dipole("electric", [0.01, 0, 0], [1, 2, 0])], 3e9, sphereGrid(30));
  const sparse = selectPositions(field, (i) => field.angles[2 * i] % 180 > 0 || field.angles[2 * i + 1] === 60);
  assert(relativeDifference(gridValues(sparse, detectGrid(sparse)!), field.values) < 1e-14);
});

Deno.test("cell areas tile a sphere, on a grid or not, and coincident points share", () => {
  const grid = sphereGrid(15, 2), areas = cellAreas(grid);
  assert(Math.abs(sum(areas) / (16 * Math.PI) - 1) < 1e-12);
  const voronoi = cellAreas({ ...grid, angles: undefined });
  assert(Math.abs(sum(voronoi) / (16 * Math.PI) - 1) < 1e-9);
  assert(voronoi.every((area, i) => Math.abs(area / areas[i] - 1) < 0.03));

  const { uniform } = seededRandom(1);
  const angles = new Float64Array(600).map((_, at) =>
    at % 2 ? 360 * uniform() : Math.acos(2 * uniform() - 1) * 180 / Math.PI
  );
  assert(Math.abs(sum(cellAreas(sphericalPoints(angles))) / (4 * Math.PI) - 1) < 1e-9);
});

Deno.test("cells at the edge of a scan do not spread over what was not scanned", () => {
  const grid = sphereGrid(10), cap = { ...selectPositions(grid, (i) => grid.angles[2 * i] <= 120), angles: undefined };
  assert(Math.abs(sum(cellAreas(cap)) / (2 * Math.PI * (1 - Math.cos(125 * Math.PI / 180))) - 1) < 0.02);

  const lattice = (place: (i: number, j: number) => Vector): Points =>
    freePoints(Array.from({ length: 20 * 9 }, (_, at) => place(at % 20, Math.floor(at / 20))));
  assert(cellAreas(lattice((i, j) => [0.01 * i, 0.1 * j, 0])).every((area) => Math.abs(area - 1e-3) < 1e-12));
  const cylinder = cellAreas(
    lattice((i, j) => [Math.cos(i * Math.PI / 10), Math.sin(i * Math.PI / 10), 0.2 * (j - 4)]),
  );
  // Seen from the origin, a cell at height z is foreshortened by 1/√(1 + z²).
  assert(
    cylinder.every((area, at) =>
      Math.abs(area * Math.hypot(1, 0.2 * (Math.floor(at / 20) - 4)) / (0.02 * Math.PI) - 1) < 0.15
    ),
  );

  const cut = selectPositions(grid, (i) => grid.angles[2 * i + 1] === 0);
  for (const few of [cut, freePoints([[0, 0, 1]]), freePoints([[0, 0, 1], [0, 0, 2], [0, 0, 3]])]) {
    assert(cellAreas(few).every((area) => area > 0 && Number.isFinite(area)));
  }
});

Deno.test("a fine far grid through the coarsest exact one is the closed form, for sources on the minimum sphere", async () => {
  for (const radius of [0.05, 0.4, 1.5]) {
    const sources = [dipole("electric", [0.6 * radius, 0, 0.8 * radius], [1, 2, 0])], asked = [];
    const read = throughGrid((points) => {
      asked.push(points.positions.length);
      return Promise.resolve(dipoleField(sources, 3e9, points).values);
    }, exactStep(radius, 3e9));
    const fine = sphereGrid(1),
      error = relativeDifference(await read(fine, {}), dipoleField(sources, 3e9, fine).values);
    assert.ok(error < 1e-6, `${error} at a radius of ${radius}`);
    assert.ok(asked.length === 1 && asked[0] < 0.6 * fine.positions.length);
  }
});

Deno.test("once the exact grid is known it gives small far grids too, but never a probe's readings", async () => {
  const sources = [dipole("electric", [0.1, 0, 0.2], [1, 2, 0])], asked = [];
  const read = throughGrid((points, { probe }) => {
    asked.push(probe);
    return Promise.resolve(dipoleField(sources, 3e9, points).values);
  }, exactStep(0.25, 3e9));
  await read(sphereGrid(2), {});
  const few = sphereGrid(20), probe = [dipole("electric", [0, 0, 0], [1, 1, 0])];
  assert.ok(relativeDifference(await read(few, {}), dipoleField(sources, 3e9, few).values) < 1e-6);
  await read(sphereGrid(2), { probe });
  assert.deepEqual(asked, [undefined, probe]);
});
