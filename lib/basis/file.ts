/** Saves and loads a basis. docs/basis-file.md gives the layout. */
import { z } from "zod";
import { readInput, writeAtomically } from "../common/files.ts";
import type { Model } from "../geometry/model.ts";
import type { Surface } from "../geometry/surface.ts";
import { Matrix } from "../linalg/matrix.ts";
import type { Basis } from "./basis.ts";
import { boxUnknowns } from "./columns.ts";
import { type Contents, damaged, packContainer, type Section, unpackContainer } from "./container.ts";

export { hasMagic as isBasisFile } from "./container.ts";

const Vector = z.tuple([z.number(), z.number(), z.number()]);
const Named = z.object({ partNames: z.array(z.string()) });

const Header = z.object({
  frequency: z.number().positive(),
  rank: z.int().nonnegative(),
  caseFile: z.string().optional(),
  platform: Named.optional(),
  ground: z.object({ z: z.number() }).optional(),
  boxes: z.array(Named),
  sources: z.array(z.object({
    kind: z.enum(["electric", "magnetic"]),
    position: Vector,
    direction: Vector,
    amplitude: z.tuple([z.number(), z.number()]).readonly(),
  })),
  scan: z.object({ radius: z.number().optional(), thetaMax: z.number().optional(), probe: z.string().optional() }),
  record: z.object({
    version: z.string(),
    solver: z.enum(["dense", "fast", "none"]),
    formulation: z.enum(["efie", "cfie"]),
    backend: z.enum(["webgpu", "cpu"]),
    tolerance: z.number(),
    seconds: z.record(z.string(), z.number()),
    peakMemoryBytes: z.number(),
  }),
});

function surfaceSections(name: string, { mesh, rwg, closed }: Surface): Record<string, Section> {
  return {
    [`${name}.vertices`]: mesh.vertices,
    [`${name}.triangles`]: mesh.triangles,
    [`${name}.parts`]: mesh.parts,
    [`${name}.closed`]: closed,
    [`${name}.rwgTriangles`]: rwg.triangles,
    [`${name}.rwgCorners`]: rwg.corners,
  };
}

function readSurface({ section }: Contents, name: string, partNames: string[], file?: string): Surface {
  const vertices = section(`${name}.vertices`, "f64"), parts = section(`${name}.parts`, "u32");
  const triangles = section(`${name}.triangles`, "u32", 3 * parts.length),
    corners = section(`${name}.rwgCorners`, "u8");
  const rwg = { count: corners.length / 2, triangles: section(`${name}.rwgTriangles`, "u32", corners.length), corners };
  const sound = Number.isInteger(rwg.count) && triangles.every((vertex) => 3 * vertex + 2 < vertices.length) &&
    rwg.triangles.every((triangle) => triangle < parts.length) && corners.every((corner) => corner < 3);
  if (!sound) throw damaged(file, `the mesh "${name}" does not hold together`);
  return {
    mesh: { vertices, triangles, parts, partNames },
    rwg,
    closed: section(`${name}.closed`, "u8", parts.length),
  };
}

/**
 * Writes a basis, whole or not at all.
 *
 * @param path The file to write, which by custom ends in `.basis`.
 * @param basis From `buildBasis` or `loadBasis`.
 * @example
 * ```ts
 * import { buildBasis, readCase, saveBasis } from "nearfar";
 *
 * await saveBasis("coarse.basis", await buildBasis(await readCase("case.toml"), { tolerance: 0.01 }));
 * ```
 */
export async function saveBasis(path: string, basis: Basis): Promise<void> {
  const { model: { frequency, file, platform, ground, boxes, sources, scan }, record } = basis;
  const named = ({ mesh }: Surface): z.infer<typeof Named> => ({ partNames: mesh.partNames });
  const packed = (matrix: Matrix): Section =>
    (matrix.stride === matrix.rows ? matrix : matrix.copy()).data.subarray(0, 2 * matrix.rows * matrix.cols);
  const header = { frequency, rank: basis.excitation.rows, caseFile: file, ground, sources, scan, record };
  const sections = Object.assign(
    { singularValues: basis.singularValues, excitation: packed(basis.excitation) },
    ...boxes.map((box, index) => surfaceSections(`box${index}`, box)),
    platform && surfaceSections("platform", platform),
    platform?.impedance && { "platform.impedance": platform.impedance },
    { platformCurrents: packed(basis.platformCurrents) },
  );
  await writeAtomically(
    path,
    packContainer(
      { ...header, platform: platform && named(platform), boxes: boxes.map(named) },
      sections,
      ground ? 2 : 1,
    ),
  );
}

/** A basis from a file's bytes. */
export function parseBasis(bytes: Uint8Array, file?: string): Basis {
  const contents = unpackContainer(bytes, file), { data: header } = Header.safeParse(contents.header);
  if (!header) throw damaged(file, "its header is incomplete");
  const { frequency, rank, sources, scan, record } = header, { section } = contents;
  const boxes = header.boxes.map(({ partNames }, index) => readSurface(contents, `box${index}`, partNames, file));
  const model: Model = { file: header.caseFile, frequency, ground: header.ground, boxes, sources, scan };
  if (header.platform) model.platform = readSurface(contents, "platform", header.platform.partNames, file);
  if (model.platform && contents.has("platform.impedance")) {
    model.platform.impedance = section("platform.impedance", "f64", 2 * model.platform.closed.length);
  }
  const matrix = (name: string, rows: number, cols: number): Matrix =>
    new Matrix(rows, cols, section(name, "f32", 2 * rows * cols));
  return {
    model,
    platformCurrents: matrix("platformCurrents", model.platform?.rwg.count ?? 0, rank),
    excitation: matrix("excitation", rank, 2 * boxUnknowns(model)),
    singularValues: section("singularValues", "f64"),
    record,
    file,
  };
}

/**
 * Reads a basis that `saveBasis` wrote, in this release or an earlier one. A damaged file is refused.
 *
 * @param path The basis file.
 * @returns The basis, with its frequency in Hz and its meshes in metres.
 * @example
 * ```ts
 * import { loadBasis } from "nearfar";
 *
 * const { model, record } = await loadBasis("x.basis");
 * console.log(model.frequency, record.solver);
 * ```
 */
export async function loadBasis(path: string): Promise<Basis> {
  return parseBasis(await readInput(path), path);
}
