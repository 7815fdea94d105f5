import assert from "node:assert/strict";
import { join } from "node:path";
import { simulate } from "../../lib/basis/simulate.ts";
import { SPEED_OF_LIGHT } from "../../lib/common/constants.ts";
import { readCase } from "../../lib/formats/case.ts";
import { readMesh } from "../../lib/formats/mesh/read.ts";
import { writeMesh } from "../../lib/formats/mesh/write.ts";
import { buildModel } from "../../lib/geometry/case.ts";
import { meshOf } from "../../lib/geometry/mesh.ts";
import { boxMesh, plateMesh, sphereMesh } from "../../lib/geometry/shapes.ts";
import { summariseCase } from "../../lib/geometry/summary.ts";
import { compareFields } from "../../lib/pattern/compare.ts";
import { sphereGrid } from "../../lib/pattern/grid.ts";
import { badInput, inFolder } from "../support/meshes.ts";

/** The wavelength is one metre. */
const EMPTY = { frequencies: [SPEED_OF_LIGHT], boxes: [], sources: [], scan: {} };

const wire = (points, radius = 1e-3) => ({ points, radius });
const below = (value, limit) => assert.ok(value <= limit, `${value} is above ${limit}`);

async function scattered(tables, options = {}) {
  const planeWave = { theta: 60, phi: 20, polarisation: "theta" };
  const simulation = await simulate({ ...EMPTY, ...tables }, { planeWave, backend: "cpu", ...options });
  return await simulation.fieldAt(sphereGrid(30));
}

async function describe(spec) {
  const { platform, changes } = await summariseCase({ ...EMPTY, ...spec });
  return { ...platform, wires: changes.find((change) => change.startsWith("The wires")) };
}

/** A rod along z with flat ends and eight sides, of the capacitance of a round one. */
function rod(radius, length) {
  const sides = 8, corner = 1.036 * radius, cells = 36, vertices = [], triangles = [];
  const wall = Array.from({ length: cells + 1 }, (_, i) => [corner, -length / 2 * Math.cos(Math.PI * i / cells)]);
  const cap = (z) => [0, 0.6, 0.9].map((share) => [share * corner, z]);
  [...cap(-length / 2), ...wall, ...cap(length / 2).reverse()].forEach(([r, z], ring) => {
    for (let j = 0; j < sides; j++) {
      vertices.push(r * Math.cos(2 * Math.PI * j / sides), r * Math.sin(2 * Math.PI * j / sides), z);
      const p = (ring - 1) * sides + j, q = (ring - 1) * sides + (j + 1) % sides;
      if (ring > 0) triangles.push(p, q, q + sides, p, q + sides, p + sides);
    }
  });
  return meshOf(vertices, triangles, "rod");
}

Deno.test("a resonant wire scatters as the solid rod that it stands for", async () => {
  const truth = await scattered({ platform: { mesh: rod(0.005, 0.46), remesh: false } });
  below(compareFields(await scattered({ wires: [wire([[0, 0, -0.23], [0, 0, 0.23]], 0.005)] }), truth).total, 0.015);
});

Deno.test("a resonant whip on a box is the same in every solver and equation, however thin", async () => {
  for (const radius of [1e-2, 1e-5]) {
    const boom = wire([[0.2, 0.1, 0], [1.5, 0.4, 0.3], [1.5, 2, 1]], radius);
    const whip = wire([[0.03, 0.02, 0.15], [0.03, 0.02, 0.39]], radius);
    const tables = { platform: { mesh: boxMesh([0, 0, 0], [0.4, 0.3, 0.3], 0.1) }, wires: [whip, boom] };
    const dense = await scattered(tables), onWarning = assert.fail;
    below(compareFields(await scattered(tables, { solver: "fast", onWarning }), dense).total, 0.002);
    below(compareFields(await scattered(tables, { formulation: "cfie", onWarning }), dense).total, 0.02);
  }
});

Deno.test("wires are joined where they touch: end to end, at a T, in a cross, on the floor", async () => {
  const { pieces, wires } = await describe({
    ground: { z: 0 },
    wires: [
      wire([[0, 0, 0.0004], [0, 0, 0.5]]),
      wire([[0.0005, 0, 0.5], [0.3, 0, 0.5]], 2e-3),
      wire([[0, 0.001, 0.21], [0, 0.3, 0.21]]),
      wire([[-0.2, 0, 0.3], [0.2, 0, 0.35]]),
      wire([[0, 0.01, 0.4], [0, 0.3, 0.4]]),
    ],
  });
  assert.equal(pieces, 2);
  assert.match(wires, /0 joints with the skin, 1 with the floor, 2 branches, 6 free ends/);
});

Deno.test("a wire is joined to the skin on a face, a fold, a corner, a rim and a curve, and where it passes through", async () => {
  const box = { mesh: boxMesh([0, 0, 0], [0.4, 0.4, 0.4], 0.1) }, onBall = [0.18, 0.144, 0.192];
  const places = [
    [box, [[0.013, 0.027, 0.2], [0.3, 0.1, 0.26]], true],
    [box, [[0.2, 0.033, 0.2], [0.4, 0.1, 0.4]], true],
    [box, [[0.2, 0.2, 0.2], [0.2, 0.2, 0.5]], true],
    [box, [[0.05, 0, 0.1], [0.05, 0, 0.5]], true],
    [{ mesh: plateMesh(0.4, 0.4, 0.1) }, [[0.2, 0.03, 0], [0.5, 0.03, 0]], false],
    [{ mesh: sphereMesh(0.3, 3) }, [onBall, onBall.map((value) => 2 * value)], true],
  ];
  for (const [platform, points, isClosed] of places) {
    for (const radius of [1e-2, 1e-4]) {
      const model = await buildModel({ ...EMPTY, platform, wires: [wire(points, radius)] }, { onWarning: assert.fail });
      const { mesh, closed } = model.platform, last = mesh.partNames.length - 1;
      assert.equal((await describe({ platform, wires: [wire(points, radius)] })).pieces, 1, `${points[0]}`);
      assert.ok(mesh.parts.every((part, t) => closed[t] === Number(isClosed && part !== last)), `${points[0]}`);
    }
  }
  assert.equal((await describe({ platform: box, wires: [wire([[0, 0, 0.204], [0, 0, 0.5]])] })).pieces, 2);
});

Deno.test("a wire that cannot be modelled is refused, with its line", async () => {
  const build = (table, tables) => buildModel({ ...EMPTY, wires: [{ ...table, line: 7 }], ...tables });
  const level = wire([[0, 0, 0], [0.5, 0, 0]]);
  await assert.rejects(build({ ...level, radius: 1 }), badInput(/not thin/, 7));
  await assert.rejects(build(wire([[0, 0, 0], [0, 0, 0.001]])), badInput(/no longer than it is thick/, 7));
  await assert.rejects(build(wire([[0, 0, 0], [0, 0, 1e6]])), badInput(/limit/, 7));
  await assert.rejects(build(level, { ground: { z: 0 } }), badInput(/lies in the floor/, 7));
  await assert.rejects(build(level, { ground: { z: 0.1 } }), badInput(/under the floor/, 7));
  await assert.rejects(build(level, { platform: { mesh: plateMesh(0.6, 0.6, 0.1) } }), badInput(/lies in the skin/, 7));
  await assert.rejects(build({ radius: 1e-3 }), badInput(/no `points`/, 7));
});

/** A plate of 200 mm, with one side as a line too, and a mast of two elements on a corner. */
const NODES = [[0, 0, 0], [200, 0, 0], [200, 200, 0], [0, 200, 0], [0, 0, 100], [0, 0, 250]];
const LINES = [[1, 2], [1, 5], [5, 6]];

const FILES = {
  "a.obj": [...NODES.map((node) => `v ${node.join(" ")}`), "f 1 2 3 4", "g mast", "l 2 1 5 6"],
  "a.msh": [
    ...[
      "$MeshFormat",
      "2.2 0 8",
      "$EndMeshFormat",
      "$PhysicalNames",
      2,
      '1 1 "mast"',
      '2 1 "plate"',
      "$EndPhysicalNames",
    ],
    ...["$Nodes", 6, ...NODES.map((node, v) => `${v + 1} ${node.join(" ")}`), "$EndNodes", "$Elements", 4],
    ...[...LINES.map((ends, i) => `${i + 1} 1 2 1 1 ${ends.join(" ")}`), "4 3 2 1 1 1 2 3 4", "$EndElements"],
  ],
  "a.bdf": [
    ...["BEGIN BULK", '$HMNAME PROP 2"mast"', ...NODES.map((node, v) => `GRID,${v + 1},,${node}`)],
    ...[
      "CQUAD4,9,1,1,2,3,4",
      ...LINES.map((ends, i) => `${["CBAR", "CROD", "CBEAM"][i]},${i + 1},2,${ends}`),
      "ENDDATA",
    ],
  ],
  "a.unv": [
    ...["-1", "2411", ...NODES.flatMap((node, v) => [`${v + 1} 1 1 11`, node.join(" ")]), "-1", "-1", "2412"],
    ...[
      ...LINES.flatMap((ends, i) => [`${i + 1} 21 2 1 7 2`, "0 1 1", ends.join(" ")]),
      "4 44 1 1 7 4",
      "1 2 3 4",
      "-1",
    ],
    ...["-1", "2467", "1 0 0 0 0 0 0 2", "mast", "8 2 0 0 8 3 0 0", "-1"],
  ],
};

async function caseIn(folder, file, more) {
  const text = `frequency = "300 MHz"\n[platform]\nmesh = "${file}"\nunits = "mm"\noffset = [0, 0, 1]\n${more}\n`;
  await Deno.writeTextFile(join(folder, "case.toml"), text);
  return await readCase(join(folder, "case.toml"));
}

Deno.test("line elements are wires once they have a radius, and are refused until then", () =>
  inFolder(async (folder) => {
    for (const [file, lines] of Object.entries(FILES)) {
      await Deno.writeTextFile(join(folder, file), lines.join("\n") + "\n");
      const read = (more) => caseIn(folder, file, more);
      await assert.rejects(describe(await read("")), badInput(/2 line elements.*\n.*radius.*mast/, 2));
      assert.equal((await describe(await read('exclude = ["mast"]'))).wires, undefined);
      for (const parts of ["", 'parts = ["Mast"]']) {
        const { wires, pieces, bounds } = await describe(await read(`[[wire]]\nradius = "1 mm"\n${parts}`));
        assert.match(wires, /0.25 m in all, with 1 joint with the skin/);
        assert.deepEqual([pieces, bounds.max[2].toFixed(2)], [1, "1.25"]);
      }
      await assert.rejects(describe(await read('[[wire]]\nradius = 0.001\nparts = ["mist"]')), badInput(/"mast"/));
    }

    const warnings = [], mesh = await readMesh(join(folder, "a.bdf"), { onWarning: (text) => warnings.push(text) });
    assert.match(warnings.join(), /2 line elements off its faces/);
    for (const file of ["b.obj", "b.msh"]) {
      await writeMesh(join(folder, file), mesh);
      assert.deepEqual((await readMesh(join(folder, file))).lines.map(({ to }) => to), NODES.slice(4));
    }
  }));

Deno.test("a file may hold lines alone, and lines that no field reaches need no radius", () =>
  inFolder(async (folder) => {
    await Deno.writeTextFile(join(folder, "a.obj"), "v 0 0 0\nv 0 0 300\nv 200 0 300\nl 1 2 3");
    assert.match((await describe(await caseIn(folder, "a.obj", "[[wire]]\nradius = 0.001"))).wires, /0.5 m in all/);

    const spar = { from: [0, 0, -0.2], to: [0, 0, 0.2], name: "spar" };
    const stiffener = { from: [-0.2, 0.03, 0.2], to: [0.2, 0.03, 0.2], name: "stiffener" };
    const mesh = { ...boxMesh([0, 0, 0], [0.4, 0.4, 0.4], 0.1), lines: [spar, stiffener] };
    assert.equal((await describe({ platform: { mesh } })).triangles, 192);
  }));
