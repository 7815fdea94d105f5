import type { Mesh } from "../../geometry/mesh.ts";
import { LineReader } from "../text.ts";
import { checkCount, MeshBuilder, refuseAt } from "./builder.ts";
import { checkLastLine } from "./cut_off.ts";
import { checkNoMore, integerFrom, nextWords, pointFrom } from "./words.ts";

/** Reads the `.inp` of the Austin RCS benchmarks: two counts, the nodes, the triangles. A fourth column is the part. */
export function parseAustin(bytes: Uint8Array, file: string): Mesh {
  const reader = new LineReader(bytes, file), builder = new MeshBuilder(reader);
  const header = nextWords(reader, "its header");
  if (header[0].startsWith("*")) {
    throw refuseAt(
      reader,
      "This is an Abaqus file, not the .inp of the Austin benchmarks.",
      "Export the mesh as Nastran, Gmsh or STL.",
    );
  }
  const nodes = integerFrom(header[0], reader), triangles = integerFrom(header[1], reader);
  checkCount(reader, nodes, "node");
  checkCount(reader, triangles, "triangle");
  for (let id = 1; id <= nodes; id++) builder.addNode(id, pointFrom(nextWords(reader, "its last node"), 0, reader));
  for (let t = 0; t < triangles; t++) {
    const words = nextWords(reader, "its last triangle");
    builder.addFace([0, 1, 2].map((c) => integerFrom(words[c], reader)), builder.part(words[3] ?? "1"));
  }
  const mesh = builder.finish();
  checkLastLine(mesh, reader);
  checkNoMore(reader);
  return mesh;
}
