import { extname } from "node:path";
import { InputError } from "../../common/errors.ts";
import { checkSize, readInput } from "../../common/files.ts";
import { noteInput } from "../../common/provenance.ts";
import type { RunOptions } from "../../common/run.ts";
import { counted } from "../../common/wording.ts";
import type { Mesh } from "../../geometry/mesh.ts";
import type { Mesher } from "../../geometry/spec.ts";
import { linesOffFaces } from "../../geometry/wire/lines.ts";
import { closingLines, openingLines } from "../text.ts";
import { parseAustin } from "./austin.ts";
import { refuseAt } from "./builder.ts";
import { type CadFormat, cadMesher } from "./cad.ts";
import { parseGmsh } from "./gmsh.ts";
import { parseMedit } from "./medit.ts";
import { parseNastran } from "./nastran.ts";
import type { DeckOptions } from "./nastran_deck.ts";
import { parseObj } from "./obj.ts";
import { parsePly } from "./ply.ts";
import { isBinaryStl, isUncountedStl, parseStl } from "./stl.ts";
import { parseUnv } from "./unv.ts";

/** The formats that a surface may come in. */
type MeshFormat = keyof typeof PARSERS | CadFormat;

const MESH_FILE = { bytes: 2e9, remedy: "Mesh it more coarsely, or save it as binary." };

/** How a format's opening lines look, and the extensions that suggest it when they look like nothing. */
const SIGNS: [MeshFormat, RegExp | undefined, string[]][] = [
  ["Gmsh", /^[ \t]*\$(MeshFormat|NOD)$/m, [".msh"]],
  ["PLY", /^ply\n/, [".ply"]],
  ["Medit", /^[ \t]*MeshVersionFormatted\b/im, [".mesh"]],
  ["STEP", /^\s*ISO-10303-21\s*;/, [".step", ".stp"]],
  ["IGES", /^.{72}S[ 0]{6}1\n/, [".iges", ".igs"]],
  ["STL", /^[ \t]*solid\b.*\s+(color.*\s+)?facet\s/im, [".stl"]],
  ["UNV", /^\s*-1\n *\d{1,4}\n/, [".unv", ".uff"]],
  ["OBJ", /^[ \t]*v([ \t]+[-+.\d]\S*){3}/m, [".obj"]],
  ["Nastran", /^(BEGIN BULK|CEND$|(GRID|CTRIA3|CQUAD4)\*?[ \t,]+\d+[ \t,]+[-+.\d])/im, [
    ".nas",
    ".bdf",
    ".nastran",
    ".blk",
  ]],
  ["Austin", undefined, [".inp"]],
];

const PARSERS = {
  Gmsh: parseGmsh,
  STL: parseStl,
  OBJ: parseObj,
  PLY: parsePly,
  Medit: parseMedit,
  Nastran: parseNastran,
  UNV: parseUnv,
  Austin: parseAustin,
};

/** The format of a mesh or CAD file: by its content, or by its name if the content is too damaged to tell. */
function meshFormat(bytes: Uint8Array, name: string): MeshFormat | undefined {
  if (isBinaryStl(bytes)) return "STL";
  const opening = openingLines(bytes, 2000).filter(Boolean).map((line) => line.slice(0, 200)).join("\n");
  const extension = extname(name).toLowerCase();
  return SIGNS.find(([, sign]) => sign?.test(opening))?.[0] ?? (isAustin(opening, bytes) ? "Austin" : undefined) ??
    SIGNS.find(([, , extensions]) => extensions.includes(extension))?.[0] ??
    (isUncountedStl(bytes) ? "STL" : undefined);
}

/** Whether a file is a mesh or a CAD model. */
export function isMesh(bytes: Uint8Array, name: string): boolean {
  return meshFormat(bytes, name) !== undefined;
}

/** The mesh in a file's bytes, as it is written there: in its own unit and unrepaired, with its polygons split. */
export function parseMesh(bytes: Uint8Array, name: string, options: DeckOptions = {}): Mesh {
  const format = meshFormat(bytes, name), place = { file: name };
  if (bytes.length === 0) throw refuseAt(place, "The file is empty.");
  if (format === undefined) {
    throw refuseAt(
      place,
      "This is not a mesh in a known format.",
      "Export it as Gmsh, STL, OBJ, PLY, Medit, Nastran, UNV, STEP or IGES.",
    );
  }
  if (isCad(format)) {
    throw refuseAt(place, `A ${format} file holds no mesh yet.`, "Read it with readMesh, which has gmsh mesh it.");
  }
  return PARSERS[format](bytes, name, options);
}

/**
 * Reads a mesh as it is written: in its own unit and unrepaired, with its polygons split.
 *
 * @param path A mesh in any known format, or a STEP or IGES model, which gmsh meshes.
 * @param options For a CAD model, the `size` of the edges in the file's own unit.
 * @example
 * ```ts
 * import { readMesh } from "nearfar";
 *
 * console.log((await readMesh("platform.stl")).triangles.length / 3);
 * ```
 */
export async function readMesh(path: string, options: { size?: number } & RunOptions = {}): Promise<Mesh> {
  const read = await readMeshOrModel(path, options);
  if (typeof read === "function") return read(options.size, options);

  const { length } = linesOffFaces(read), wires = counted(length, "line element");
  const use = "In a case, a [[wire]] with a `radius` and no `points` makes wires of them.";
  if (read.parts.length === 0) throw refuseAt({ file: path }, `The file holds no faces, but ${wires}.`, use);
  if (length > 0) options.onWarning?.(`${path} has ${wires} off its faces, which STL cannot hold. ${use}`);
  return read;
}

/** As `readMesh`, but a CAD model is left to be meshed once the wavelength is known. `units` is in metres. */
export async function readMeshOrModel(path: string, options: { units?: number } & RunOptions): Promise<Mesh | Mesher> {
  const bytes = await readInput(path, MESH_FILE), format = meshFormat(bytes, path);
  if (isCad(format)) return cadMesher({ bytes, file: path, format }, options);
  return parseMesh(bytes, path, { ...options, include: readIncluded });
}

function isCad(format: MeshFormat | undefined): format is CadFormat {
  return format === "STEP" || format === "IGES";
}

/** Tables of fields may start with counts too, so the end must also look like a triangle's node numbers. */
function isAustin(opening: string, bytes: Uint8Array): boolean {
  const last = closingLines(bytes).findLast(Boolean) ?? "";
  return /^\s*\d+([ \t]+\d+){1,2}\n[ \t]*[-+]?\d*\.\S*([ \t]+\S+){2}\n/.test(opening) &&
    /^\s*\d+(\s+\d+){2,}$/.test(last);
}

function readIncluded(path: string): Uint8Array | undefined {
  try {
    const { isFile, size } = Deno.statSync(path);
    checkSize(path, size, MESH_FILE);
    if (!isFile) return undefined;
    const bytes = Deno.readFileSync(path);
    noteInput(path, bytes);
    return bytes;
  } catch (error) {
    if (error instanceof InputError) throw error;
  }
}
