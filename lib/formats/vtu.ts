import { Buffer } from "node:buffer";
import { endianness } from "node:os";
import { writeAtomically } from "../common/files.ts";
import {
  type BoxField,
  boxFields,
  currentMagnitudes,
  type ModelCurrents,
  triangleCurrents,
} from "../geometry/current.ts";
import { joinMeshes } from "../geometry/mesh.ts";
import type { Model } from "../geometry/model.ts";
import type { Surface } from "../geometry/surface.ts";
import { encodeLines } from "./text.ts";

/** VTK's number for a triangle. */
const VTK_TRIANGLE = 5;

/**
 * Writes the platform and the boxes as a VTK unstructured grid, for ParaView. Each triangle has the currents at its
 * centre as `J_re`, `J_im`, `J_magnitude` (A/m) and likewise `M` (V/m), and a `surface`: 0 for the platform, and from
 * 1 for the boxes.
 *
 * @param path The .vtu file to write.
 * @param model The basis's model, whose meshes are written in metres.
 * @param currents From a fit's `currents()`, with the `love` of `diagnoseAntenna` if the boxes are to have the physical ones.
 * @example
 * ```ts
 * import { loadBasis, readSamples, reconstruct, writeCurrents } from "nearfar";
 *
 * const basis = await loadBasis("x.basis");
 * const fit = await reconstruct(basis, await readSamples("scan.csv"));
 * await writeCurrents("currents.vtu", basis.model, fit.currents());
 * ```
 */
export async function writeCurrents(path: string, model: Model, currents: ModelCurrents): Promise<void> {
  await writeAtomically(path, encodeLines(formatCurrents(model, currents)));
}

function* formatCurrents(model: Model, currents: ModelCurrents): Generator<string> {
  const { platform, boxes } = model, onBoxes = boxFields(boxes, currents);
  const induced = platform && currents.platform && triangleCurrents(platform, currents.platform);
  const layers: ({ surface: Surface; number: number } & Partial<BoxField>)[] = [
    ...platform ? [{ surface: platform, number: 0, electric: induced }] : [],
    ...boxes.map((surface, i) => ({ surface, number: i + 1, ...onBoxes[i] })),
  ];
  const mesh = joinMeshes(layers.map(({ surface }) => surface.mesh)), count = mesh.parts.length;
  const numbers = new Int32Array(count), vectors = { J: new Float64Array(6 * count), M: new Float64Array(6 * count) };
  let first = 0;
  for (const { surface, number, electric, magnetic } of layers) {
    if (electric) vectors.J.set(electric, 6 * first);
    if (magnetic) vectors.M.set(magnetic, 6 * first);
    numbers.fill(number, first, first += surface.mesh.parts.length);
  }

  const byteOrder = endianness() === "LE" ? "LittleEndian" : "BigEndian";
  yield '<?xml version="1.0"?>';
  yield `<VTKFile type="UnstructuredGrid" version="1.0" byte_order="${byteOrder}" header_type="UInt32">`;
  yield `<UnstructuredGrid><Piece NumberOfPoints="${mesh.vertices.length / 3}" NumberOfCells="${count}">`;
  yield* ["<Points>", dataArray("points", mesh.vertices, 3), "</Points>", "<Cells>"];
  yield dataArray("connectivity", new Int32Array(mesh.triangles));
  yield dataArray("offsets", numbers.map((_, t) => 3 * (t + 1)));
  yield dataArray("types", new Uint8Array(count).fill(VTK_TRIANGLE));
  yield* ["</Cells>", '<CellData Scalars="J_magnitude" Vectors="J_re">', dataArray("surface", numbers)];
  for (const [name, values] of Object.entries(vectors)) {
    yield dataArray(`${name}_re`, new Float32Array(3 * count).map((_, i) => values[2 * i]), 3);
    yield dataArray(`${name}_im`, new Float32Array(3 * count).map((_, i) => values[2 * i + 1]), 3);
    yield dataArray(`${name}_magnitude`, new Float32Array(currentMagnitudes(values)));
  }
  yield* ["</CellData>", "</Piece></UnstructuredGrid>", "</VTKFile>"];
}

/** An inline binary array is its length in bytes and then its bytes, together in base 64. */
function dataArray(
  name: string,
  values: Float64Array | Float32Array | Int32Array | Uint8Array,
  components = 1,
): string {
  const type = values instanceof Uint8Array ? "UInt8" : values[Symbol.toStringTag].replace("Array", "");
  const pieces = [Uint32Array.of(values.byteLength), values].map((array) =>
    new Uint8Array(array.buffer, array.byteOffset, array.byteLength)
  );
  const attributes = `type="${type}" Name="${name}" NumberOfComponents="${components}" format="binary"`;
  return `<DataArray ${attributes}>${Buffer.concat(pieces).toString("base64")}</DataArray>`;
}
