import { join } from "node:path";
import { InputError } from "../../common/errors.ts";
import { writing } from "../../common/files.ts";
import { checkpoint, type RunOptions } from "../../common/run.ts";
import { MAX_TRIANGLES, type Mesh, meshArea, selectTriangles } from "../../geometry/mesh.ts";
import type { Mesher } from "../../geometry/spec.ts";
import { counted, rounded } from "../../common/wording.ts";
import { decodeText, quote } from "../text.ts";
import { refuseAt } from "./builder.ts";
import { gradingScript, sizeScript } from "./cad_sizes.ts";
import { igesUnit, sameUnit, stepUnit, unitName } from "./cad_units.ts";
import { parseGmsh } from "./gmsh.ts";

/** The CAD formats that gmsh meshes for us. */
export type CadFormat = "STEP" | "IGES";

/** A CAD file, as read. */
export interface CadFile {
  bytes: Uint8Array;
  file: string;
  format: CadFormat;
}

const STAGE = "Meshing the CAD model";

const MAX_WARNINGS = 3;

/**
 * Makes a mesher of a CAD model's surfaces, which runs the `gmsh` program. Its sizes and its mesh are in the unit that
 * the file's own numbers are in. `units` is the metres that the user gave for that unit, to be checked against it.
 */
export function cadMesher(cad: CadFile, options: { units?: number } & RunOptions): Mesher {
  const { bytes, file, format } = cad;
  const stated = (format === "STEP" ? stepUnit : igesUnit)(decodeText(bytes), file, options);
  if (stated !== undefined && options.units !== undefined && !sameUnit(1e3 * options.units, stated)) {
    const [own, given] = [stated, 1e3 * options.units].map(unitName);
    throw refuseAt(
      { file },
      `The file says that it is in ${own}, but \`units\` says ${given}.`,
      `Set \`units\` to ${own}. If its numbers really are ${given}, add \`scale = ${
        rounded(1e3 * options.units / stated, 9)
      }\` too.`,
    );
  }
  // gmsh converts every model to millimetres, and takes one with no unit to be in them.
  const millimetres = stated ?? 1;

  return async (size, run, finer) => {
    const meshWith = async (script: string, done: number): Promise<{ mesh: Mesh; warnings: string[] }> => {
      checkpoint(run, STAGE, done);
      const { mesh, warnings } = await runGmsh(cad, script, run);
      return { mesh: { ...mesh, vertices: mesh.vertices.map((value) => value / millimetres) }, warnings };
    };
    let result = await meshWith("", 0);
    if (size !== undefined) {
      const finest = finer?.finest ?? size;
      checkCount(meshArea(result.mesh), size, file);
      const sizes = sizeScript(size * millimetres, finest * millimetres);
      result = await meshWith(sizes, 0.2);
      if (finer) {
        const { vertices } = result.mesh;
        const wanted = finer.sizesAt(result.mesh);
        checkCount(meshArea(result.mesh), (wanted.reduce((sum, h) => sum + h ** -2, 0) / wanted.length) ** -0.5, file);
        const [points, lengths] = [vertices, wanted].map((values) => values.map((value) => value * millimetres));
        result = await meshWith(sizes + gradingScript(points, lengths, size * millimetres), 0.5);
      }
    }
    checkpoint(run, STAGE, 1);
    passOn(result.warnings, file, run);
    return result.mesh;
  };
}

function checkCount(area: number, size: number, file: string): void {
  if (area / (size ** 2 * Math.sqrt(3) / 4) <= MAX_TRIANGLES) return;
  const limit = counted(MAX_TRIANGLES, "triangle");
  throw refuseAt(
    { file },
    `A mesh size of ${rounded(size)} of the file's units needs over ${limit}, which is the limit.`,
    "Check `units` and the frequency, or raise `max_edge`.",
  );
}

/** gmsh only warns of a face that it could not mesh, but a platform with a face missing gives wrong fields. */
function passOn(warnings: string[], file: string, run: RunOptions): void {
  const lost = warnings.find((warning) => /No elements in surface/i.test(warning));
  if (lost) throw failure(file, lost);
  if (warnings.length === 0) return;
  const more = warnings.length > MAX_WARNINGS ? `, and ${warnings.length - MAX_WARNINGS} more` : "";
  run.onWarning?.(`${file}: gmsh warns ${warnings.slice(0, MAX_WARNINGS).map(quote).join(", ")}${more}.`);
}

function failure(file: string, reason?: string): InputError {
  return refuseAt(
    { file },
    `gmsh could not read and mesh the whole model${reason ? `: ${quote(reason)}` : ""}.`,
    "Repair it in the CAD tool, or export a mesh from there.",
  );
}

async function runGmsh(
  { bytes, file, format }: CadFile,
  script: string,
  { signal }: RunOptions,
): Promise<{ mesh: Mesh; warnings: string[] }> {
  const folder = await Deno.makeTempDir({ prefix: "nearfar-cad-" });
  try {
    // In a folder of our own, which is its home too, gmsh finds none of the user's option files.
    const model = `model.${format.toLowerCase()}`;
    await writing(folder, async () => {
      await Deno.writeFile(join(folder, model), bytes);
      await Deno.writeTextFile(join(folder, "mesh.geo"), `Merge "${model}";\n${script}\n`);
    });
    const args = [
      join(folder, "mesh.geo"),
      "-2",
      "-v",
      "2",
      "-format",
      "msh41",
      "-bin",
      "-o",
      join(folder, "mesh.msh"),
    ];
    const result = await start(file, { args, signal, env: { GMSH_HOME: folder }, stdin: "null" });
    signal?.throwIfAborted();

    const log = `${decodeText(result.stdout)}\n${decodeText(result.stderr)}`.replaceAll(join(folder, model), file);
    // OpenCASCADE prints ERR for what it leaves out, and gmsh goes on without it.
    const reason = /(?:\* ERR|Error\s*:)([^*\n]*)/.exec(log)?.[1];
    if (!result.success || reason !== undefined) throw failure(file, reason);
    const warnings = [...log.split("Mesh generation error summary")[0].matchAll(/Warning\s*:\s*(\w.*)/g)];
    const mesh = parseGmsh(await Deno.readFile(join(folder, "mesh.msh")), file);
    return { mesh: selectTriangles(mesh, () => true), warnings: [...new Set(warnings.map(([, text]) => text))] };
  } finally {
    await Deno.remove(folder, { recursive: true });
  }
}

async function start(file: string, options: Deno.CommandOptions): Promise<Deno.CommandOutput> {
  try {
    return await new Deno.Command("gmsh", options).output();
  } catch (cause) {
    if (!(cause instanceof Deno.errors.NotFound || cause instanceof Deno.errors.NotCapable)) throw cause;
    throw new InputError(
      "A STEP or IGES file is meshed by the program gmsh, which is not installed or cannot be run.",
      {
        file,
        cause,
        remedy: "Install it (on Debian and Ubuntu: sudo apt-get install gmsh) so that it is on the PATH, " +
          "or export a mesh such as STL.",
      },
    );
  }
}
