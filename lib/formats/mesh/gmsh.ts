import { type Vector, vectorAt } from "../../common/vector.ts";
import type { Mesh } from "../../geometry/mesh.ts";
import { NAME_SEPARATOR } from "../../geometry/parts.ts";
import { openingLines, quote, wordsOf } from "../text.ts";
import { checkCount, MeshBuilder, refuseAt } from "./builder.ts";
import { BinaryStream, type GmshStream, TextStream } from "./gmsh_stream.ts";
import { integerFrom } from "./words.ts";

/** The nodes in an element of each type from 1, which a binary file must know even to skip it. */
// deno-fmt-ignore
const NODES = [
  2, 3, 4, 4, 8, 6, 5, 3, 6, 9, 10, 27, 18, 14, 1, 8, 20, 15, 13, 9, 10, 12, 15, 15, 21, 4, 5, 6, 20, 35, 56, 22, 28,
  undefined, undefined, 16, 25, 36, 12, 16, 20,
];

/** The types that are triangles and quadrilaterals, of any order. Their corners come first. */
const TRIANGLES = new Set([2, 9, 20, 21, 22, 23, 24, 25]),
  QUADRILATERALS = new Set([3, 10, 16, 36, 37, 38, 39, 40, 41]);

/** By tag: a surface's physical numbers, and whether it is only a wall between two partitions of a volume. */
type Surfaces = Map<number, { groups: string; internal: boolean }>;

/** Reads Gmsh's format 2.2 or 4.1, ASCII or binary. A part is named by its physical groups, or else by its surface. */
export function parseGmsh(bytes: Uint8Array, file: string): Mesh {
  const { stream, version } = openGmsh(bytes, file), builder = new MeshBuilder(stream);
  const names = new Map<string, string>(), surfaces: Surfaces = new Map();
  for (let mark; (mark = stream.text()) !== undefined;) {
    if (mark.startsWith("#")) continue;
    if (!/^\$\w+$/.test(mark)) throw refuseAt(stream, `${quote(mark)} stands where a section should start.`);
    const end = `$End${mark.slice(1)}`;
    if (mark === "$PhysicalNames") readNames(stream, names);
    else if (mark === "$Nodes") (version === 2 ? readNodes2 : readNodes4)(stream, builder);
    else if (mark === "$ParametricNodes") readNodes2(stream, builder, true);
    else if (mark === "$Elements") (version === 2 ? readElements2 : readElements4)(stream, builder, surfaces);
    else {
      if (mark === "$Entities" || mark === "$PartitionedEntities") readEntities(stream, surfaces, mark !== "$Entities");
      stream.skipTo(end);
      continue;
    }
    const found = stream.text();
    if (found === end) continue;
    throw refuseAt(
      stream,
      found === undefined ? `The file ends before ${end}.` : `${mark} does not end where its count says.`,
    );
  }
  // While reading, a part is known by its physical numbers or by "surface N".
  return builder.finish((key) => {
    const tags = key.startsWith("surface") ? surfaces.get(Number(key.split(" ")[1]))?.groups : key;
    return tags ? tags.split(" ").map((tag) => names.get(tag) ?? tag).join(NAME_SEPARATOR) : key;
  });
}

/** The lines of an ASCII file of format 2.2, with a physical group for each part. */
export function* formatGmsh(mesh: Mesh): Generator<string> {
  yield* ["$MeshFormat", "2.2 0 8", "$EndMeshFormat", "$PhysicalNames", `${mesh.partNames.length}`];
  yield* mesh.partNames.map((name, part) => `2 ${part + 1} "${name.replace(/[\p{C}"]/gu, "_")}"`);
  yield* ["$EndPhysicalNames", "$Nodes", `${mesh.vertices.length / 3}`];
  for (let v = 0; v < mesh.vertices.length / 3; v++) yield `${v + 1} ${vectorAt(mesh.vertices, v).join(" ")}`;
  yield* ["$EndNodes", "$Elements", `${mesh.parts.length}`];
  for (let t = 0; t < mesh.parts.length; t++) {
    const tag = mesh.parts[t] + 1;
    yield `${t + 1} 2 2 ${tag} ${tag} ${vectorAt(mesh.triangles, t).map((v) => v + 1).join(" ")}`;
  }
  yield "$EndElements";
}

function openGmsh(bytes: Uint8Array, file: string): { stream: GmshStream; version: 2 | 4 } {
  const lines = openingLines(bytes, 200).map((line) => line.trim()).filter(Boolean),
    start = lines.indexOf("$MeshFormat");
  const [version, binary, size] = wordsOf(lines[start + 1] ?? "");
  if (start < 0 || size === undefined) {
    throw refuseAt({ file }, "The file does not start with Gmsh's $MeshFormat section.");
  }
  if (!/^(2(\.\d)?|4\.1)$/.test(version)) {
    throw refuseAt({ file }, `Gmsh format ${quote(version)} cannot be read.`, "Save the mesh in format 2.2 or 4.1.");
  }
  const stream = binary === "0" ? new TextStream(bytes, file) : new BinaryStream(bytes, file);
  stream.skipTo("$MeshFormat");
  stream.text();
  if (stream instanceof BinaryStream) {
    const one = stream.integer();
    if ((one !== 1 && one !== 2 ** 24) || !["4", "8"].includes(size)) {
      throw refuseAt(stream, "The binary header is not valid.");
    }
    stream.littleEndian = one === 1;
    stream.sizeBytes = Number(size);
  }
  stream.skipTo("$EndMeshFormat");
  return { stream, version: version === "4.1" ? 4 : 2 };
}

function readNames(stream: GmshStream, names: Map<string, string>): void {
  for (let left = integerFrom(stream.text(), stream); left > 0; left--) {
    const fields = /^(\d)\s+(-?\d+)\s+"?(.*?)"?$/.exec(stream.text() ?? "");
    if (!fields) throw refuseAt(stream, "A physical name is missing or incomplete.");
    if (fields[1] === "2" && fields[3]) names.set(fields[2], fields[3]);
  }
}

/** Collects the surfaces. The volumes that follow are not needed. */
function readEntities(stream: GmshStream, surfaces: Surfaces, partitioned: boolean): void {
  if (partitioned) {
    const [, ghosts] = list(2, () => stream.size());
    list(2 * ghosts, () => stream.integer());
  }
  const counts = list(4, () => stream.size());
  for (let dimension = 0; dimension <= 2; dimension++) {
    for (let left = counts[dimension]; left > 0; left--) {
      const [tag, parentDimension] = list(partitioned ? 3 : 1, () => stream.integer());
      if (partitioned) list(stream.size(), () => stream.integer());
      stream.skipReals(dimension === 0 ? 3 : 6);
      const physical = list(stream.size(), () => Math.abs(stream.integer()));
      if (dimension > 0) list(stream.size(), () => stream.integer());
      if (dimension === 2) surfaces.set(tag, { groups: physical.join(" "), internal: parentDimension === 3 });
    }
  }
}

function readNodes2(stream: GmshStream, builder: MeshBuilder, parametric = false): void {
  const count = integerFrom(stream.text(), stream);
  checkCount(stream, count, "node");
  for (let i = 0; i < count; i++) {
    builder.addNode(stream.integer(), readPoint(stream));
    if (!parametric) continue;
    // A node on a curve has one parameter, and one on a surface two.
    const [dimension] = list(2, () => stream.integer());
    stream.skipReals(dimension % 3);
  }
}

function readNodes4(stream: GmshStream, builder: MeshBuilder): void {
  const [blocks, count] = list(4, () => stream.size());
  checkCount(stream, count, "node");
  for (let block = 0; block < blocks; block++) {
    const [dimension, , parametric] = list(3, () => stream.integer()), size = stream.size();
    checkCount(stream, size, "node");
    for (const id of list(size, () => stream.size())) {
      builder.addNode(id, readPoint(stream));
      if (parametric) stream.skipReals(dimension);
    }
  }
}

function readElements2(stream: GmshStream, builder: MeshBuilder): void {
  let previous = { corners: [] as number[], key: "", face: -1 };
  const readElement = (type: number, tagCount: number): void => {
    const [physical = 0, surface = 0] = list(tagCount, () => stream.integer());
    const corners = readCorners(stream, type, () => stream.integer());
    if (!corners) return;
    const key = physical ? String(Math.abs(physical)) : `surface ${surface}`;
    // An element in several physical groups is written once for each of them, in a row.
    if (
      physical && key !== previous.key && corners.every((node, c) => node === previous.corners[c]) &&
      previous.key.length < 200
    ) {
      builder.setPart(previous.face, builder.part(previous.key += ` ${key}`));
    } else previous = { corners, key, face: builder.addFace(corners, builder.part(key)) };
  };

  for (let left = integerFrom(stream.text(), stream); left > 0;) {
    // A binary run starts with its type, length and number of tags; a text line with its number, type and that number.
    const [first, second, tagCount] = list(3, () => stream.integer()), run = stream.binary ? second : 1;
    if (run < 1 || run > left) throw refuseAt(stream, "$Elements does not end where its count says.");
    for (let i = 0; i < run; i++, left--) {
      if (stream.binary) stream.integer();
      readElement(stream.binary ? first : second, tagCount);
    }
  }
}

function readElements4(stream: GmshStream, builder: MeshBuilder, surfaces: Surfaces): void {
  const [blocks] = list(4, () => stream.size());
  for (let block = 0; block < blocks; block++) {
    const [dimension, surface, type] = list(3, () => stream.integer()), count = stream.size();
    if (dimension === 2) checkCount(stream, count, "triangle");
    const part = builder.part(`surface ${surface}`), internal = surfaces.get(surface)?.internal;
    for (let i = 0; i < count; i++) {
      stream.size();
      const corners = readCorners(stream, type, () => stream.size());
      if (corners && !internal) builder.addFace(corners, part);
    }
  }
}

/** Reads an element's nodes, and returns its corners if it is a face. */
function readCorners(stream: GmshStream, type: number, readNode: () => number): number[] | undefined {
  const corners = TRIANGLES.has(type) ? 3 : QUADRILATERALS.has(type) ? 4 : 0, count = NODES[type - 1];
  if (corners === 0 && stream.skipLine()) return undefined;
  if (count === undefined) {
    throw refuseAt(
      stream,
      `Elements of type ${type} cannot be read from a binary file.`,
      "Save a first-order mesh, or save it as ASCII.",
    );
  }
  const nodes = list(count, readNode);
  return corners === 0 ? undefined : corners === count ? nodes : nodes.slice(0, corners);
}

function readPoint(stream: GmshStream): Vector {
  return [stream.real(), stream.real(), stream.real()];
}

/** Grows as values arrive, so a false count runs into the end of the file before it can claim memory. */
function list(count: number, read: () => number): number[] {
  const values: number[] = [];
  for (let i = 0; i < count; i++) values.push(read());
  return values;
}
