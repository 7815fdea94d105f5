import type { RunOptions } from "../../common/run.ts";
import type { Mesh } from "../../geometry/mesh.ts";
import { NAME_SEPARATOR } from "../../geometry/parts.ts";
import { LineReader, quote } from "../text.ts";
import { MeshBuilder, type Place, refuseAt } from "./builder.ts";
import { integerFrom, nextWords, pointFrom } from "./words.ts";

/** The datasets that list groups in records of four numbers. */
const GROUP_DATASETS = new Set(["2435", "2452", "2467", "2477"]);

/** In a group's record, the kind of entity that is an element. */
const ELEMENT = 8;

/** More groups than this on one element add no further names to its part. */
const MAX_GROUPS = 16;

/** Where the corners are among the nodes of linear and parabolic tetrahedra, prisms and hexahedra. */
const SOLID_CORNERS: Record<number, number[]> = {
  111: [0, 1, 2, 3],
  118: [0, 2, 4, 9],
  112: [0, 1, 2, 3, 4, 5],
  113: [0, 2, 4, 9, 11, 13],
  115: [0, 1, 2, 3, 4, 5, 6, 7],
  116: [0, 2, 4, 6, 12, 14, 16, 18],
};

/** The lines and faces read so far: for each element's number, its index and the groups that it is in. */
type Elements = Map<number, { dimension: number; index: number; groups?: string[] }>;

/**
 * Reads an I-DEAS universal file. A part is named by its groups, or else by its property number.
 * The units of dataset 164 are not used, since real files get them wrong.
 */
export function parseUnv(bytes: Uint8Array, file: string, run: RunOptions = {}): Mesh {
  const reader = new LineReader(bytes, file), builder = new MeshBuilder(reader, run), elements: Elements = new Map();
  for (let line; (line = reader.next()) !== undefined;) {
    if (line === "") continue;
    if (line.trim() !== "-1") throw refuseAt(reader, `${quote(line)} stands where a dataset should start.`);
    const [dataset] = nextWords(reader, "its last dataset's number");
    const record = (): string[] => nextWords(reader, `the end of dataset ${dataset}`);
    const integers = (count: number): number[] => {
      const values: number[] = [];
      while (values.length < count) for (const word of record()) values.push(integerFrom(word, reader));
      if (values.length > count) throw refuseAt(reader, "The record holds more numbers than its header says.");
      return values;
    };

    for (let words; (words = record()).length > 1 || words[0] !== "-1";) {
      if (dataset === "2411" || dataset === "781") {
        builder.addNode(integerFrom(words[0], reader), pointFrom(record(), 0, reader));
      } else if (dataset === "2412") {
        const [id, type, property, , , count] = [0, 1, 2, 3, 4, 5].map((i) => integerFrom(words![i], reader));
        // Rods and beams have a further record, for their cross-section.
        if (type < 40) record();
        const [dimension, corners] = shapeOf(type, integers(count), reader);
        const index = builder.addElement(dimension, corners, String(property));
        if (index >= 0) elements.set(id, { dimension, index });
      } else if (GROUP_DATASETS.has(dataset)) {
        const count = integerFrom(words[7], reader), name = reader.next()?.trim() || words[0];
        joinGroup(name, integers(4 * count), elements, builder);
      }
    }
  }
  return builder.finish();
}

/**
 * An element's dimension and corners. Types 41 to 96 are faces: the last digit is 1 to 3 for triangles of that order,
 * and 4 to 6 for quadrilaterals. Springs, masses and the like count as points.
 */
function shapeOf(type: number, nodes: number[], place: Place): [dimension: number, corners: number[]] {
  if (type < 40) return nodes.length < 2 ? [0, []] : [1, [nodes[0], nodes.at(-1)!]];
  if (type > 118) return [0, []];
  const sides = type % 10 <= 3 ? 3 : 4;
  // The nodes go round the outline, so the corners are evenly spaced among them. gmsh writes its complete elements
  // of higher order under a linear type, with the corners first.
  const step = [1, 4].includes(type % 10) ? 1 : Math.floor(nodes.length / sides);
  const places = type <= 96 ? [0, step, 2 * step, 3 * step].slice(0, sides) : SOLID_CORNERS[type];
  if (!places || nodes.length < places.length || places.at(-1)! >= nodes.length) {
    throw refuseAt(place, `An element of type ${type} with ${nodes.length} nodes cannot be read.`);
  }
  return [type <= 96 ? 2 : 3, places.map((at) => nodes[at])];
}

function joinGroup(name: string, records: number[], elements: Elements, builder: MeshBuilder): void {
  for (let i = 0; i < records.length; i += 4) {
    const element = records[i] === ELEMENT ? elements.get(records[i + 1]) : undefined;
    if (!element || element.groups?.length === MAX_GROUPS) continue;
    (element.groups ??= []).push(name);
    builder.setPart(element.dimension, element.index, builder.part(element.groups.join(NAME_SEPARATOR)));
  }
}
