import assert from "node:assert/strict";
import { join } from "node:path";
import { readCase } from "../lib/formats/case.ts";
import { readMesh } from "../lib/formats/mesh/read.ts";
import { buildModel } from "../lib/geometry/case.ts";
import { findEdges, valence } from "../lib/geometry/edges.ts";
import { boundsOf, meshArea, selectTriangles } from "../lib/geometry/mesh.ts";
import { summariseMesh } from "../lib/geometry/summary.ts";
import { weldVertices } from "../lib/geometry/weld.ts";
import { atMost, type Check } from "./check.ts";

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
];
