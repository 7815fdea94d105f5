import { join } from "node:path";
import { readMesh } from "../lib/formats/mesh/read.ts";
import { writeMesh } from "../lib/formats/mesh/write.ts";
import { sphereMesh } from "../lib/geometry/shapes.ts";
import { summariseMesh } from "../lib/geometry/summary.ts";
import type { Benchmark, Row } from "./benchmark.ts";
import { betterOfTwo } from "./repeat.ts";

/** Geodesic spheres of 100,820 and 1,003,520 triangles. */
const DIVISIONS = [71, 224];

function rows(work: string, [tenth, million]: number[], atMost?: number): Row[] {
  return [
    { name: `${work}, a million triangles`, value: million, unit: "s" },
    { name: `${work}, against a tenth of them`, value: million / tenth, atMost, unit: "×" },
  ];
}

/** Reading and checking a mesh take linear time. */
export const benchmarks: Benchmark[] = [{
  name: "A mesh of a million triangles",
  async run({ scratch }) {
    const meshes = DIVISIONS.map((divisions) => sphereMesh(1, divisions)), results: Row[] = [], checking: number[] = [];
    for (const extension of ["msh", "obj", "stl"]) {
      const path = join(scratch, `large.${extension}`), reading: number[] = [];
      for (const mesh of meshes) {
        await writeMesh(path, mesh);
        reading.push(await betterOfTwo(() => readMesh(path), mesh === meshes[0] ? 10 : 1));
      }
      await Deno.remove(path);
      results.push(...rows(`Reading .${extension}`, reading, 12));
    }
    for (const mesh of meshes) checking.push(await betterOfTwo(() => summariseMesh(mesh)));
    return [...results, ...rows("Repair and checks", checking)];
  },
}];
