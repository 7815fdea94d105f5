import { type MeshBuilder, refuseAt } from "./builder.ts";
import type { GmshStream } from "./gmsh_stream.ts";
import { integerFrom, list } from "./words.ts";

/** An element without its further nodes. */
export interface Element {
  dimension: number;
  corners: number[];
}

/** For each shape, its dimension, its corners, and runs of types: the first type, then the nodes of each in turn. */
// deno-fmt-ignore
const SHAPES: [dimension: number, corners: number, runs: number[][]][] = [
  [0, 1, [[15, 1]]],
  [1, 2, [[1, 2], [8, 3], [26, 4, 5, 6], [62, 7, 8, 9, 10, 11]]],
  [2, 3, [[2, 3], [9, 6], [20, 9, 10, 12, 15, 15, 21], [42, 28, 36, 45, 55, 66], [52, 18, 21, 24, 27, 30]]],
  [2, 4, [[3, 4], [10, 9], [16, 8], [36, 16, 25, 36, 12, 16, 20], [47, 49, 64, 81, 100, 121], [57, 24, 28, 32, 36, 40]]],
  [3, 4, [[4, 4], [11, 10], [29, 20, 35, 56, 22, 28], [71, 84, 120, 165, 220, 286], [137, 16]]],
  [3, 5, [[7, 5], [14, 14], [19, 13], [118, 30, 55, 91], [125, 21, 29, 37]]],
  [3, 6, [[6, 6], [13, 18], [18, 15], [90, 40, 75], [106, 126], [111, 24, 33, 42]]],
  [3, 8, [[5, 8], [12, 27], [17, 20], [92, 64, 125, 216, 343, 512, 729, 1000], [99, 32, 44, 56]]],
];

const TYPES = new Map(
  SHAPES.flatMap(([dimension, corners, runs]) =>
    runs.flatMap(([first, ...counts]) => counts.map((nodes, i) => [first + i, { dimension, corners, nodes }] as const))
  ),
);

/** Reads the nodes of an element of one of Gmsh's types. Its corners come first. */
export function readElement(stream: GmshStream, type: number, readNode: () => number): Element {
  const shape = TYPES.get(type);
  if (!shape) throw refuseAt(stream, `Elements of type ${type} cannot be read.`, "Save a first-order mesh.");
  return { dimension: shape.dimension, corners: list(shape.nodes, readNode).slice(0, shape.corners) };
}

/** The name of a part that is in no physical group. */
export function entityName(dimension: number, tag: number): string {
  return `${dimension === 1 ? "curve" : "surface"} ${tag}`;
}

/** Reads the elements of the formats 1 and 2. A part is known by its physical numbers, or by its entity. */
export function readElementList(stream: GmshStream, builder: MeshBuilder, version: number): void {
  let previous = { corners: [] as number[], key: "", index: -1 };
  const add = (type: number, tagCount: number): void => {
    const [physical = 0, entity = 0] = list(tagCount, () => stream.integer());
    const { dimension, corners } = readElement(stream, type, () => stream.integer());
    const key = physical ? String(Math.abs(physical)) : entityName(dimension, entity);
    // An element in several physical groups is written once for each of them, in a row.
    const again = physical !== 0 && key !== previous.key && previous.key.length < 200 &&
      corners.length === previous.corners.length && corners.every((node, c) => node === previous.corners[c]);
    if (!again) previous = { corners, key, index: builder.addElement(dimension, corners, key) };
    else builder.setPart(dimension, previous.index, builder.part(previous.key += ` ${key}`));
  };

  for (let left = integerFrom(stream.text(), stream); left > 0;) {
    // A binary run starts with its type and length; a text line with its number and type.
    const [first, second] = list(2, () => stream.integer());
    const tagCount = version === 1 ? 3 : stream.integer();
    const run = stream.binary ? second : 1;
    if (run < 1 || run > left) throw refuseAt(stream, "$Elements does not end where its count says.");
    for (let i = 0; i < run; i++, left--) {
      if (stream.binary) stream.integer();
      add(stream.binary ? first : second, tagCount);
    }
  }
}
