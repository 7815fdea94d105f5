import { extname } from "node:path";
import { InputError } from "../../common/errors.ts";
import { writeAtomically } from "../../common/files.ts";
import type { Mesh } from "../../geometry/mesh.ts";
import { encodeLines } from "../text.ts";
import { formatGmsh } from "./gmsh.ts";
import { formatObj } from "./obj.ts";
import { formatStl } from "./stl.ts";

const FORMATTERS = new Map([[".msh", formatGmsh], [".obj", formatObj], [".stl", formatStl]]);

/** Writes a mesh, by the path's extension, as ASCII Gmsh 2.2, OBJ or STL. Coordinates keep every digit. */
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
