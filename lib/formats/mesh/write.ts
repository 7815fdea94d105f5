import { extname } from "node:path";
import { InputError } from "../../common/errors.ts";
import { writeAtomically } from "../../common/files.ts";
import type { Mesh } from "../../geometry/mesh.ts";
import { encodeLines } from "../text.ts";
import { formatGmsh } from "./gmsh.ts";
import { formatObj } from "./obj.ts";
import { formatStl } from "./stl.ts";

const FORMATTERS = new Map([[".msh", formatGmsh], [".obj", formatObj], [".stl", formatStl]]);

/**
 * Writes a mesh as text, with every digit of its coordinates.
 *
 * @param path Its extension names the format: .msh (Gmsh 2.2), .obj or .stl.
 * @param mesh In any unit, which the file does not state.
 * @example
 * ```ts
 * import { readMesh, writeMesh } from "nearfar";
 *
 * await writeMesh("platform.obj", await readMesh("platform.stl"));
 * ```
 */
export async function writeMesh(path: string, mesh: Mesh): Promise<void> {
  const format = FORMATTERS.get(extname(path).toLowerCase());
  if (!format) {
    throw new InputError("A mesh cannot be written in a file of this kind.", {
      file: path,
      remedy: `End the name with one of ${[...FORMATTERS.keys()].join(", ")}.`,
    });
  }
  await writeAtomically(path, encodeLines(format(mesh)));
}
