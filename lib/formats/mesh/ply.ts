import { Buffer } from "node:buffer";
import type { RunOptions } from "../../common/run.ts";
import type { Mesh } from "../../geometry/mesh.ts";
import { LineReader, quote } from "../text.ts";
import { checkCount, MeshBuilder, type Place, refuseAt } from "./builder.ts";
import { checkLastLine } from "./cut_off.ts";
import { checkNoMore, integerFrom, list, nextWords, realFrom, wordReader } from "./words.ts";

/** Each type of number under both its names, as `DataView` calls it. */
const TYPES = new Map(
  Object.entries({
    Int8: "char",
    Uint8: "uchar",
    Int16: "short",
    Uint16: "ushort",
    Int32: "int",
    Uint32: "uint",
    Float32: "float",
    Float64: "double",
  }).flatMap(([type, name]) => [[name, type], [type.toLowerCase(), type]]),
);

/** A kind of record. A property with two types is a list: its length, then its items. */
interface Element {
  name: string;
  count: number;
  properties: { name: string; types: string[] }[];
}

/** Reads a PLY file, ASCII or binary, as one part. */
export function parsePly(bytes: Uint8Array, file: string, run: RunOptions = {}): Mesh {
  const reader = new LineReader(bytes, file);
  const { format, elements } = readHeader(reader);
  const place = format === "ascii" ? reader : { file };
  const word = wordReader(reader, "its last face");
  const value = format === "ascii" ? () => realFrom(word(), reader) : binaryValues(bytes, format, place);
  const builder = new MeshBuilder(place, run);

  for (const { name, count, properties } of elements.filter(({ properties }) => properties.length > 0)) {
    if (name === "tristrips" && count > 0) throw refuseAt(place, "Strips cannot be read.", "Export plain triangles.");
    for (let id = 1; id <= count; id++) {
      const record = new Map(properties.map(({ name, types }) => [
        name,
        list(types.length === 2 ? value(types[0]) : 1, () => value(types.at(-1)!)),
      ]));
      const [x, y, z] = ["x", "y", "z"].map((axis) => record.get(axis)?.[0] ?? NaN);
      if (name === "vertex") builder.addNode(id, [x, y, z]);
      const corners = record.get("vertex_indices") ?? record.get("vertex_index") ?? [];
      if (name === "face") builder.addElement(2, corners.map((index) => index + 1), "surface");
    }
  }
  const mesh = builder.finish();
  if (format !== "ascii") return mesh;
  checkLastLine(mesh, reader);
  checkNoMore(reader);
  return mesh;
}

function readHeader(reader: LineReader): { format: string; elements: Element[] } {
  const elements: Element[] = [];
  let format = "";
  for (let words; (words = nextWords(reader, "end_header"))[0] !== "end_header";) {
    if (words[0] === "format") format = words[1];
    else if (words[0] === "element") {
      const count = integerFrom(words[2], reader);
      checkCount(reader, count, words[1] === "face" ? "triangle" : "node");
      elements.push({ name: words[1], count, properties: [] });
    } else if (words[0] === "property") {
      const types = words.slice(words[1] === "list" ? 2 : 1, -1).map((name) => TYPES.get(name) ?? "");
      if (types.length !== (words[1] === "list" ? 2 : 1) || types.includes("") || elements.length === 0) {
        throw refuseAt(reader, `${quote(words.join(" "))} is not a property of an element.`);
      }
      elements.at(-1)!.properties.push({ name: words.at(-1)!, types });
    }
  }
  if (!/^(ascii|binary_(little|big)_endian)$/.test(format)) throw refuseAt(reader, "The header names no known format.");
  return { format, elements };
}

function binaryValues(bytes: Uint8Array, format: string, place: Place): (type: string) => number {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const text = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  let offset = text.indexOf("\n", text.indexOf("end_header")) + 1 || bytes.length;
  return (type) => {
    const start = offset;
    offset += Number(type.replace(/\D+/, "")) / 8;
    if (offset > bytes.length) throw refuseAt(place, "The file ends before its last face.");
    return view[`get${type}` as "getFloat64"](start, format === "binary_little_endian");
  };
}
