import type { RunOptions } from "../../common/run.ts";
import { vectorAt } from "../../common/vector.ts";
import type { Mesh } from "../../geometry/mesh.ts";
import { LineReader, quote } from "../text.ts";
import { checkCount, MeshBuilder, refuseAt } from "./builder.ts";
import { integerFrom, realFrom, wordReader } from "./words.ts";

/** By keyword: an element's dimension, its corners, and all its nodes. */
const ELEMENTS = new Map(Object.entries({
  edges: [1, 2, 2],
  edgesp2: [1, 2, 3],
  triangles: [2, 3, 3],
  trianglesp2: [2, 3, 6],
  quadrilaterals: [2, 4, 4],
  quadrilateralsq2: [2, 4, 9],
  tetrahedra: [3, 4, 4],
  tetrahedrap2: [3, 4, 10],
  pyramids: [3, 5, 5],
  prisms: [3, 6, 6],
  hexahedra: [3, 8, 8],
}));

/** Sections that say nothing of the shape. */
const IGNORED = /^(meshversionformatted|corners|ridges|required\w+|normal\w*|tangent\w*)$/;

/** Reads an ASCII file of INRIA's Medit, as Mmg and FreeFEM write too. A part is named by its reference number. */
export function parseMedit(bytes: Uint8Array, file: string, run: RunOptions = {}): Mesh {
  const reader = new LineReader(bytes, file);
  const builder = new MeshBuilder(reader, run);
  const word = wordReader(reader, '"End"');
  const integer = (): number => integerFrom(word(), reader);

  let dimensions = 3;
  let skipping = false;
  for (let text; (text = word()).toLowerCase() !== "end";) {
    const keyword = text.toLowerCase();
    if (skipping && !/^[a-z]/.test(keyword)) continue;
    skipping = IGNORED.test(keyword);
    const element = ELEMENTS.get(keyword);
    if (keyword === "dimension") dimensions = integer();
    else if (keyword === "vertices") {
      const count = integer();
      checkCount(reader, count, "node");
      for (let id = 1; id <= count; id++) {
        builder.addNode(id, vectorAt([0, 1, 2].map((axis) => axis < dimensions ? realFrom(word(), reader) : 0), 0));
        integer();
      }
    } else if (element) {
      const [dimension, corners, nodes] = element;
      for (let left = integer(); left > 0; left--) {
        builder.addElement(dimension, Array.from({ length: nodes }, integer).slice(0, corners), String(integer()));
      }
    } else if (!skipping) throw refuseAt(reader, `${quote(text)} stands where a known section should start.`);
  }
  return builder.finish();
}
