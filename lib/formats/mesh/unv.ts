import type { Mesh } from "../../geometry/mesh.ts";
import { NAME_SEPARATOR } from "../../geometry/parts.ts";
import { LineReader, quote } from "../text.ts";
import { MeshBuilder, refuseAt } from "./builder.ts";
import { integerFrom, nextWords, pointFrom } from "./words.ts";

/** The datasets that list groups in records of four numbers. */
const GROUP_DATASETS = new Set(["2435", "2452", "2467", "2477"]);

/** In a group's record, the kind of entity that is an element. */
const ELEMENT = 8;

/** More groups than this on one element add no further names to its part. */
const MAX_GROUPS = 16;

/** The faces read so far: for each element's number, its face and the groups that it is in. */
type Elements = Map<number, { face: number; groups?: string[] }>;

/**
 * Reads an I-DEAS universal file. A part is named by its groups, or else by its property number.
 * The units of dataset 164 are not used, since real files get them wrong.
 */
export function parseUnv(bytes: Uint8Array, file: string): Mesh {
  const reader = new LineReader(bytes, file), builder = new MeshBuilder(reader), elements: Elements = new Map();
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
        const corners = cornersOf(type, integers(count));
        if (corners) elements.set(id, { face: builder.addFace(corners, builder.part(String(property))) });
      } else if (GROUP_DATASETS.has(dataset)) {
        const count = integerFrom(words[7], reader), name = reader.next()?.trim() || words[0];
        joinGroup(name, integers(4 * count), elements, builder);
      }
    }
  }
  return builder.finish();
}

/** Types 41 to 96 are faces: the last digit is 1 to 3 for triangles of that order, and 4 to 6 for quadrilaterals. */
function cornersOf(type: number, nodes: number[]): number[] | undefined {
  if (type < 41 || type > 96) return undefined;
  const order = nodes.length / (type % 10 <= 3 ? 3 : 4);
  // The nodes go round the outline, so the corners are evenly spaced among them.
  return nodes.filter((_, i) => i % order === 0);
}

function joinGroup(name: string, records: number[], elements: Elements, builder: MeshBuilder): void {
  for (let i = 0; i < records.length; i += 4) {
    const element = records[i] === ELEMENT ? elements.get(records[i + 1]) : undefined;
    if (!element || element.groups?.length === MAX_GROUPS) continue;
    (element.groups ??= []).push(name);
    builder.setPart(element.face, builder.part(element.groups.join(NAME_SEPARATOR)));
  }
}
