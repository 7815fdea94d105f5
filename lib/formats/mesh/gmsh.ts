import type { RunOptions } from "../../common/run.ts";
import { type Vector, vectorAt } from "../../common/vector.ts";
import type { Mesh } from "../../geometry/mesh.ts";
import { NAME_SEPARATOR } from "../../geometry/parts.ts";
import { openingLines, quote, wordsOf } from "../text.ts";
import { checkCount, MeshBuilder, refuseAt } from "./builder.ts";
import { entityName, readElement, readElementList } from "./gmsh_elements.ts";
import { BinaryStream, type GmshStream, TextStream } from "./gmsh_stream.ts";
import { integerFrom, list } from "./words.ts";

/** By dimension and tag: an entity's physical numbers, and whether it only lies between partitions of a volume. */
type Entities = Map<string, { groups: string; internal: boolean }>;

/** Reads Gmsh's format 1, 2 or 4, ASCII or binary. A part is named by its physical groups, or else by its surface. */
export function parseGmsh(bytes: Uint8Array, file: string, run: RunOptions = {}): Mesh {
  const { stream, version } = openGmsh(bytes, file), builder = new MeshBuilder(stream, run);
  const names = new Map<string, string>(), entities: Entities = new Map();
  for (let mark; (mark = stream.text()) !== undefined;) {
    if (mark.startsWith("#")) continue;
    if (!/^\$\w+$/.test(mark)) throw refuseAt(stream, `${quote(mark)} stands where a section should start.`);
    const end = `${version === 1 ? "$END" : "$End"}${mark.slice(1)}`;
    if (mark === "$PhysicalNames") readNames(stream, names);
    else if (mark === "$Nodes" && version >= 4) readNodeBlocks(stream, builder, version);
    else if (/^\$(NOD|Nodes|ParametricNodes)$/.test(mark)) readNodeList(stream, builder, mark === "$ParametricNodes");
    else if (mark === "$Elements" && version >= 4) readElementBlocks(stream, builder, entities, version);
    else if (/^\$(ELM|Elements)$/.test(mark)) readElementList(stream, builder, version);
    else {
      if (/^\$(Partitioned)?Entities$/.test(mark)) readEntities(stream, entities, mark !== "$Entities", version);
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
  // While reading, a part is known by its physical numbers, or by its entity as in "surface N".
  return builder.finish((key, dimension) => {
    const tags = /^[a-z]/.test(key) ? entities.get(key.replace(/^\w+/, String(dimension)))?.groups : key;
    return tags ? tags.split(" ").map((tag) => names.get(`${dimension} ${tag}`) ?? tag).join(NAME_SEPARATOR) : key;
  });
}

/** The lines of an ASCII file of format 2.2, with a physical group for each part. */
export function* formatGmsh(mesh: Mesh): Generator<string> {
  const { lines = [] } = mesh,
    nodes = mesh.vertices.length / 3,
    lineNames = [...new Set(lines.map(({ name }) => name))];
  const named = (dimension: number, names: string[]): string[] =>
    names.map((name, part) => `${dimension} ${part + 1} "${name.replace(/[\p{C}"]/gu, "_")}"`);
  yield* ["$MeshFormat", "2.2 0 8", "$EndMeshFormat", "$PhysicalNames", `${mesh.partNames.length + lineNames.length}`];
  yield* [...named(2, mesh.partNames), ...named(1, lineNames)];

  yield* ["$EndPhysicalNames", "$Nodes", `${nodes + 2 * lines.length}`];
  for (let v = 0; v < nodes; v++) yield `${v + 1} ${vectorAt(mesh.vertices, v).join(" ")}`;
  yield* lines.flatMap(({ from, to }) => [from, to]).map((end, i) => `${nodes + i + 1} ${end.join(" ")}`);

  yield* ["$EndNodes", "$Elements", `${mesh.parts.length + lines.length}`];
  for (let t = 0; t < mesh.parts.length; t++) {
    const tag = mesh.parts[t] + 1;
    yield `${t + 1} 2 2 ${tag} ${tag} ${vectorAt(mesh.triangles, t).map((v) => v + 1).join(" ")}`;
  }
  for (const [i, { name }] of lines.entries()) {
    const tag = lineNames.indexOf(name) + 1;
    yield `${mesh.parts.length + i + 1} 1 2 ${tag} ${tag} ${nodes + 2 * i + 1} ${nodes + 2 * i + 2}`;
  }
  yield "$EndElements";
}

function openGmsh(bytes: Uint8Array, file: string): { stream: GmshStream; version: number } {
  const lines = openingLines(bytes, 200).map((line) => line.trim()).filter(Boolean),
    start = lines.indexOf("$MeshFormat");
  if (lines[0] === "$NOD") return { stream: new TextStream(bytes, file), version: 1 };
  const [version, binary, size] = wordsOf(lines[start + 1] ?? "");
  if (start < 0 || size === undefined) {
    throw refuseAt({ file }, "The file does not start with Gmsh's $MeshFormat section.");
  }
  if (!/^(2(\.\d)?|4(\.[01])?)$/.test(version)) {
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
  return { stream, version: Number(version) };
}

function readNames(stream: GmshStream, names: Map<string, string>): void {
  for (let left = integerFrom(stream.text(), stream); left > 0; left--) {
    const fields = /^(\d)\s+(-?\d+)\s+"?(.*?)"?$/.exec(stream.text() ?? "");
    if (!fields) throw refuseAt(stream, "A physical name is missing or incomplete.");
    if (fields[3]) names.set(`${fields[1]} ${fields[2]}`, fields[3]);
  }
}

/** Collects the points, curves and surfaces. The volumes that follow are not needed. */
function readEntities(stream: GmshStream, entities: Entities, partitioned: boolean, version: number): void {
  if (partitioned) {
    const [, ghosts] = list(2, () => stream.size());
    list(2 * ghosts, () => stream.integer());
  }
  const counts = list(4, () => stream.size());
  for (let dimension = 0; dimension <= 2; dimension++) {
    for (let left = counts[dimension]; left > 0; left--) {
      const [tag, parentDimension] = list(partitioned ? 3 : 1, () => stream.integer());
      if (partitioned) list(stream.size(), () => stream.integer());
      stream.skipReals(dimension === 0 && version > 4 ? 3 : 6);
      const physical = list(stream.size(), () => Math.abs(stream.integer()));
      if (dimension > 0) list(stream.size(), () => stream.integer());
      entities.set(`${dimension} ${tag}`, { groups: physical.join(" "), internal: parentDimension === 3 });
    }
  }
}

function readNodeList(stream: GmshStream, builder: MeshBuilder, parametric: boolean): void {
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

/** What differs between the formats 4.0 and 4.1, in a section of nodes or of elements. */
function* blocksOf(
  stream: GmshStream,
  version: number,
): Generator<{ dimension: number; entity: number; kind: number; count: number; readTag: () => number }> {
  const old = version === 4;
  const readTag = (): number => old ? stream.integer() : stream.size();
  const [blocks] = list(old ? 2 : 4, () => stream.size());
  for (let block = 0; block < blocks; block++) {
    const [first, second, kind] = list(3, () => stream.integer());
    yield { dimension: old ? second : first, entity: old ? first : second, kind, count: stream.size(), readTag };
  }
}

function readNodeBlocks(stream: GmshStream, builder: MeshBuilder, version: number): void {
  for (const { dimension, kind: parametric, count, readTag } of blocksOf(stream, version)) {
    checkCount(stream, count, "node");
    const tags = version > 4 ? list(count, readTag) : [];
    for (let i = 0; i < count; i++) {
      builder.addNode(tags[i] ?? readTag(), readPoint(stream));
      if (parametric) stream.skipReals(dimension);
    }
  }
}

function readElementBlocks(stream: GmshStream, builder: MeshBuilder, entities: Entities, version: number): void {
  for (const { dimension, entity, kind, count, readTag } of blocksOf(stream, version)) {
    if (dimension === 2) checkCount(stream, count, "triangle");
    const internal = entities.get(`${dimension} ${entity}`)?.internal;
    const part = entityName(dimension, entity);
    for (let i = 0; i < count; i++) {
      readTag();
      const element = readElement(stream, kind, readTag);
      if (!internal) builder.addElement(element.dimension, element.corners, part);
    }
  }
}

function readPoint(stream: GmshStream): Vector {
  return [stream.real(), stream.real(), stream.real()];
}
