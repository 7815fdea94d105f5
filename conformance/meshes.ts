import assert from "node:assert/strict";
import { join } from "node:path";
import { simulate } from "../lib/basis/simulate.ts";
import { readCase } from "../lib/formats/case.ts";
import { readMesh } from "../lib/formats/mesh/read.ts";
import { buildModel } from "../lib/geometry/case.ts";
import { findEdges, valence } from "../lib/geometry/edges.ts";
import { boundsOf, meshArea, selectTriangles } from "../lib/geometry/mesh.ts";
import { summariseMesh } from "../lib/geometry/summary.ts";
import { weldVertices } from "../lib/geometry/weld.ts";
import { compareFields } from "../lib/pattern/compare.ts";
import { sphereGrid } from "../lib/pattern/grid.ts";
import { atMost, type Check } from "./check.ts";

/** In λ², by the Mie series: what a ball of radius 0.2 λ and ε = 4 − 0.4j absorbs. */
const MIE_ABSORPTION = 0.07567;

/** A mesh's entry in `public/expected.json`. */
interface Expected {
  kind: string;
  vertices: number;
  distinct_vertices: number;
  triangles: number;
  interior_edges: number;
  bbox_min: number[];
  bbox_max: number[];
  area: number;
}

/**
 * The published edge counts are for polygons fanned from their first corner, which is wrong for concave ones.
 * Split properly, this closed wall has three edges for every two triangles.
 */
const INTERIOR_EDGES = new Map([["mesh/obj/wallhole.obj", 99]]);

/** The RWG functions that each case's notes state for the platform, and for a box that comes from a mesh. */
const UNKNOWNS: [file: string, platform: number, box?: number][] = [
  ["aircraft/case.toml", 6915],
  ["dipole-plate/case.toml", 4169],
  ["monopole-box/case.toml", 1287],
  ["reflector-8ghz/case.toml", 10563, 366],
  ["reflector-8ghz/case_arm.toml", 10563, 1030],
];

/** Files that once were misread: whether each is closed, its area in its own unit, and the warning that it needs. */
const FAULTS: [file: string, closed: boolean, area: number, warning?: RegExp][] = [
  ["u_density_first.step", true, 220_000],
  ["u_mm_named.step", true, 220_000],
  ["q9.unv", true, 220_000],
  ["thin_waist.obj", true, 590.3],
  ["gmsh40.msh", false, 1200],
  ["gmsh1.msh", false, 1200],
  ["order6.msh", false, 1200],
  ["medit.msh", true, 236.6],
  ["end_bulk.bdf", true, 236.6],
  ["tet.ply", true, 236.6],
  ["count_zero.stl", true, 236.6, /promises 0/],
  ["solid_and_patch.msh", false, 2.5, /leave out 4 faces/],
];

async function checkFile(folder: string, file: string, expected: Expected): Promise<void> {
  const mesh = await readMesh(join(folder, file)), merged = selectTriangles(weldVertices(mesh, 0), () => true);
  const edges = findEdges(merged), { min, max } = boundsOf(merged.vertices);
  const interior =
    Array.from({ length: edges.count }, (_, e) => valence(edges, e)).filter((count) => count === 2).length;
  assert.deepEqual(
    [file, mesh.vertices.length / 3, merged.vertices.length / 3, mesh.parts.length, interior],
    [
      file,
      expected.vertices,
      expected.distinct_vertices,
      expected.triangles,
      INTERIOR_EDGES.get(file) ?? expected.interior_edges,
    ],
  );
  const bounds = [...expected.bbox_min, ...expected.bbox_max], size = Math.max(...bounds.map(Math.abs));
  atMost(
    `${file}: error of the bounds`,
    Math.max(...[...min, ...max].map((value, i) => Math.abs(value - bounds[i]))) / size,
    1e-6,
  );
  // The published area has five digits, and takes a warped quadrilateral as flat.
  atMost(`${file}: error of the area`, Math.abs(meshArea(mesh) / expected.area - 1), 2e-4);
}

/** Mesh files as real tools wrote them, and the meshes of the shared cases. */
export const checks: Check[] = [
  {
    name: "Every public mesh gives its expected figures",
    async run({ shared }) {
      const folder = join(shared, "public");
      const entries: Record<string, Expected> = JSON.parse(await Deno.readTextFile(join(folder, "expected.json")));
      const meshes = Object.entries(entries).filter(([, { kind }]) => kind === "mesh");
      assert.ok(meshes.length > 0);
      for (const [file, expected] of meshes) await checkFile(folder, file, expected);
      return `${meshes.length} files`;
    },
  },
  {
    name: "Merging with a tolerance closes an STL solid that exact merging leaves open",
    async run({ shared }) {
      const { closed, unknowns } = summariseMesh(await readMesh(join(shared, "public/mesh/stl/angle_block.STL")));
      assert.deepEqual([closed, unknowns], [true, 1056]);
      return `${unknowns} unknowns`;
    },
  },
  {
    name: "The shared cases build without a warning, with their stated unknowns",
    async run({ shared }) {
      const run = { onWarning: (message: string) => assert.fail(message) };
      for (const [file, platform, box] of UNKNOWNS) {
        const model = await buildModel(await readCase(join(shared, "cases", file), run), run);
        assert.deepEqual([file, model.platform?.rwg.count, box && model.boxes[0].rwg.count], [file, platform, box]);
      }
      return `${UNKNOWNS.length} cases`;
    },
  },
  {
    name: "A Prius that was made to be drawn is remeshed for 2.4 GHz, and keeps its shape",
    async run({ shared }) {
      const whole = await readMesh(join(shared, "cases/prius/Hybrid.obj"));
      const body = selectTriangles(whole, (t) => whole.partNames[whole.parts[t]] === "Hybrid");
      const { platform } = await buildModel({
        frequencies: [2.4e9],
        platform: { mesh: body, scale: 0.01 },
        ground: { z: 0 },
        boxes: [{ center: [0, 0.8, 1.66], size: [0.05, 0.05, 0.05] }],
        sources: [],
        scan: {},
      });
      const change = Math.abs(meshArea(platform!.mesh) / (1e-4 * meshArea(body)) - 1);
      return `${atMost("unknowns", platform!.rwg.count, 220_000)}; ${atMost("change of area", change, 1e-4)}`;
    },
  },
  {
    name: "A CAD ball that is a solid keeps its volume, and so its loss",
    async run({ scratch }) {
      const [script, file] = ["ball.geo", "ball.toml"].map((name) => join(scratch, name));
      await Deno.writeTextFile(script, 'SetFactory("OpenCASCADE");\nSphere(1) = {0, 0, 0, 200};\n');
      await new Deno.Command("gmsh", { args: [script, "-0", "-o", join(scratch, "ball.step")] }).output();
      await Deno.writeTextFile(
        file,
        'frequency = "299.792458 MHz"\n[platform]\nmesh = "ball.step"\nunits = "mm"\n' +
          "[[material]]\nsolid = { permittivity = 4, loss_tangent = 0.1 }\n",
      );
      const planeWave = { theta: 0, phi: 0, polarisation: "theta" } as const;
      const { absorptionCrossSection } = await simulate(await readCase(file), { planeWave });
      return atMost("error", Math.abs(absorptionCrossSection! / MIE_ABSORPTION - 1), 0.04);
    },
  },
  {
    name: "Awkward meshes are read right, warned of or refused",
    async run({ shared }) {
      const folder = join(shared, "faults/meshes");
      const warnings: string[] = [];
      const run = { onWarning: (message: string) => void warnings.push(message) };
      for (const [file, closed, area, warning = /^$/] of FAULTS) {
        const summary = summariseMesh(await readMesh(join(folder, file), run));
        assert.deepEqual([file, summary.closed], [file, closed]);
        atMost(`${file}: error of the area`, Math.abs(summary.area / area - 1), 1e-4);
        assert.match(warnings.splice(0).join(), warning);
      }
      await assert.rejects(readCase(join(folder, "plate_cm.toml")), /in cm, but `units` says mm/);
      await assert.rejects(readMesh(join(folder, "lost_face.step")), /whole model/);
      return `${FAULTS.length + 2} files`;
    },
  },
  {
    name: "Physics that a mesh cannot hold is right or refused",
    async run({ shared }) {
      const farField = async (name: string) => {
        const spec = await readCase(join(shared, "faults", `${name}.toml`));
        const simulation = await simulate(spec);
        return await simulation.fieldAt(sphereGrid(15));
      };
      const zenith = Math.hypot(...(await farField("models/flat_near")).values.subarray(0, 4));
      atMost("flat_near: error at the zenith", Math.abs(zenith / 23.5 - 1), 0.1);
      const { total } = compareFields(await farField("models/bulkhead"), await farField("models/bulkhead_off"));
      atMost("The change that a bulkhead makes", total, 1e-4);
      const window = compareFields(await farField("trust/cabin_air"), await farField("trust/cabin_open"));
      atMost("The change that a window of air makes", window.total, 1e-3);
      for (const name of ["monopole_on", "flat_on"]) await assert.rejects(farField(`models/${name}`), /on the skin/);
      await assert.rejects(farField("tiny/case"), /lost to rounding/);
      return `${zenith.toFixed(1)} V over the plate`;
    },
  },
];
