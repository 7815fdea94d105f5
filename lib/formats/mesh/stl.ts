import type { RunOptions } from "../../common/run.ts";
import { norm, scale, type Vector } from "../../common/vector.ts";
import { areaVector, type Mesh, selectTriangles, triangleAt } from "../../geometry/mesh.ts";
import { weldVertices } from "../../geometry/weld.ts";
import { counted } from "../../common/wording.ts";
import { LineReader, openingLines, quote, wordsOf } from "../text.ts";
import { checkCount, MeshBuilder, refuseAt } from "./builder.ts";
import { rimPoints } from "./cut_off.ts";
import { pointFrom } from "./words.ts";

const HEADER_BYTES = 84, FACET_BYTES = 50;

/** A binary STL file has no signature, and may even start with "solid": only its size gives it away. */
export function isBinaryStl(bytes: Uint8Array): boolean {
  return bytes.length > HEADER_BYTES && bytes.length === HEADER_BYTES + FACET_BYTES * viewOf(bytes).getUint32(80, true);
}

/** A writer that cannot go back to the header leaves its count at 0. */
export function isUncountedStl(bytes: Uint8Array): boolean {
  return bytes.length > HEADER_BYTES && (bytes.length - HEADER_BYTES) % FACET_BYTES === 0 &&
    viewOf(bytes).getUint32(80, true) === 0;
}

/** Reads an STL file of either kind, with a part for each solid. Corners at equal positions become one vertex. */
export function parseStl(bytes: Uint8Array, file: string, run: RunOptions = {}): Mesh {
  const isText = !isBinaryStl(bytes) && !openingLines(bytes.subarray(0, 1024), 50).join().includes("\0");
  const mesh = selectTriangles(weldVertices(isText ? parseText(bytes, file) : parseBinary(bytes, file), 0), () => true);
  if (isText || !isUncountedStl(bytes)) return mesh;

  // With no count, only a closed surface shows that no facet was lost.
  const problem = `The header promises 0 triangles, but the file holds ${mesh.parts.length}`;
  if (rimPoints(mesh).length > 0) {
    const remedy = "Export it again, as ASCII STL or by a program that writes the count.";
    throw refuseAt({ file }, `${problem}, and they are not closed, so it may be cut off.`, remedy);
  }
  run.onWarning?.(`${file}: ${problem}. They are closed, so all are read.`);
  return mesh;
}

/** The lines of an ASCII STL file, with a solid for each run of triangles in one part. */
export function* formatStl(mesh: Mesh): Generator<string> {
  for (let t = 0; t < mesh.parts.length; t++) {
    const name = mesh.partNames[mesh.parts[t]].replace(/\p{C}/gu, "_"), corners = triangleAt(mesh, t);
    const normal = areaVector(corners);
    if (mesh.parts[t] !== mesh.parts[t - 1]) yield `solid ${name}`;
    yield* [`facet normal ${scale(normal, 1 / (norm(normal) || 1)).join(" ")}`, "outer loop"];
    yield* [...corners.map((corner) => `vertex ${corner.join(" ")}`), "endloop", "endfacet"];
    if (mesh.parts[t] !== mesh.parts[t + 1]) yield `endsolid ${name}`;
  }
}

function parseBinary(bytes: Uint8Array, file: string): Mesh {
  if (bytes.length < HEADER_BYTES) throw refuseAt({ file }, "The file is too short to be a binary STL file.");
  const view = viewOf(bytes), promised = view.getUint32(80, true), builder = new MeshBuilder({ file });
  // Some writers pad the file, but room for a whole further facet means that the count is wrong.
  const count = Math.floor((bytes.length - HEADER_BYTES) / FACET_BYTES);
  if (count !== promised && !isUncountedStl(bytes)) {
    throw refuseAt({ file }, `The header promises ${counted(promised, "triangle")}, but the file holds ${count}.`);
  }
  checkCount({ file }, count, "triangle");
  const part = builder.part("solid"), real = (at: number): number => view.getFloat32(at, true);
  for (let t = 0; t < count; t++) {
    for (let c = 1; c <= 3; c++) {
      const at = HEADER_BYTES + FACET_BYTES * t + 12 * c;
      builder.addNode(3 * t + c, [real(at), real(at + 4), real(at + 8)]);
    }
    builder.addFace([3 * t + 1, 3 * t + 2, 3 * t + 3], part);
  }
  return builder.finish();
}

function parseText(bytes: Uint8Array, file: string): Mesh {
  const reader = new LineReader(bytes, file), builder = new MeshBuilder(reader);
  let part: number | undefined, loop: number[] = [];
  const addCorner = (point: Vector): void => {
    builder.addNode(builder.nodeCount + 1, point);
    loop.push(builder.nodeCount);
  };
  for (let line; (line = reader.next()) !== undefined;) {
    const words = wordsOf(line), first = words[0]?.toLowerCase();
    if (first === "solid") part = builder.part(words.slice(1).join(" ") || "solid");
    else if (first === undefined || first.startsWith("#") || (part === undefined && builder.nodeCount === 0)) continue;
    else if (part === undefined || !/^(facet|outer|vertex|end(loop|facet|solid)?|color)$/.test(first)) {
      throw refuseAt(reader, `${quote(line)} does not belong here in an STL file.`);
    } else {
      // A few writers put a whole facet on one line.
      for (let i = 0; i < words.length && part !== undefined; i++) {
        const word = words[i].toLowerCase(), keyword = word === "end" ? word + words[++i]?.toLowerCase() : word;
        if (keyword === "vertex") addCorner(pointFrom(words, (i += 3) - 2, reader));
        else if (keyword === "endloop") {
          builder.addFace(loop, part);
          loop = [];
        } else if (loop.length > 0) throw refuseAt(reader, "A facet's loop is not closed.");
        else if (keyword === "endsolid") part = undefined;
      }
    }
  }
  if (part !== undefined) throw refuseAt(reader, 'The file ends before "endsolid".');
  return builder.finish();
}

function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}
