import { join } from "node:path";
import { InputError } from "../../common/errors.ts";
import { checkpoint, type RunOptions } from "../../common/run.ts";
import { MAX_TRIANGLES, type Mesh, meshArea } from "../../geometry/mesh.ts";
import { counted, rounded } from "../../geometry/wording.ts";
import { decodeText, quote } from "../text.ts";
import { refuseAt } from "./builder.ts";
import { parseGmsh } from "./gmsh.ts";

/** The CAD formats that gmsh meshes for us. */
export type CadFormat = "STEP" | "IGES";

/** The millimetres in each unit that a STEP file may name. */
const STEP_UNITS = new Map(
  Object.entries({ INCH: 25.4, FOOT: 304.8, MIL: 0.0254, MICRO: 1e-3, MILLI: 1, CENTI: 10, DECI: 100, KILO: 1e6 }),
);

/** The same, for IGES's unit flag from 1. The flag 3 names its unit in text, which is taken as millimetres. */
const IGES_UNITS = [25.4, 1, 1, 304.8, 1_609_344, 1e3, 1e6, 0.0254, 1e-3, 10, 2.54e-5];

/** Tight curves get this many triangles a turn, but none smaller than this fraction of the mesh size. */
const TRIANGLES_A_TURN = 12, SMALLEST = 0.2;

/**
 * Meshes the surfaces of a CAD model with the `gmsh` program. Like `size`, the result is in the unit that the file's
 * own numbers are in. Without a size, gmsh chooses one from the model's extent.
 */
export async function meshCad(
  bytes: Uint8Array,
  file: string,
  format: CadFormat,
  size?: number,
  run: RunOptions = {},
): Promise<Mesh> {
  // gmsh converts every model to millimetres.
  const millimetres = format === "STEP" ? stepUnit(decodeText(bytes), file) : igesUnit(decodeText(bytes), file);
  const folder = await Deno.makeTempDir({ prefix: "nearfar-cad-" });
  try {
    // Under a name of our own, gmsh reads it as this format, and picks up no option file that lies beside it.
    const model = join(folder, `model.${format.toLowerCase()}`);
    await Deno.writeFile(model, bytes);
    checkpoint(run, "Meshing the CAD model", 0);
    let mesh = await runGmsh(model, [], file, run);
    if (size !== undefined) {
      const edge = size * millimetres;
      if (meshArea(mesh) / (edge ** 2 * Math.sqrt(3) / 4) > MAX_TRIANGLES) {
        const problem = `A mesh size of ${rounded(size)} of the file's units needs over ${
          counted(MAX_TRIANGLES, "triangle")
        }, which is the limit.`;
        throw refuseAt({ file }, problem, "Check `units` and the frequency, or raise `max_edge`.");
      }
      mesh = await runGmsh(
        model,
        ["-clmax", `${edge}`, "-clmin", `${SMALLEST * edge}`, "-clcurv", `${TRIANGLES_A_TURN}`],
        file,
        run,
      );
    }
    checkpoint(run, "Meshing the CAD model", 1);
    return { ...mesh, vertices: mesh.vertices.map((value) => value / millimetres) };
  } finally {
    await Deno.remove(folder, { recursive: true });
  }
}

async function runGmsh(model: string, options: string[], file: string, { signal }: RunOptions): Promise<Mesh> {
  const output = `${model}.msh`, args = [model, "-2", "-v", "1", "-format", "msh41", "-bin", "-o", output, ...options];
  let result: Deno.CommandOutput;
  try {
    result = await new Deno.Command("gmsh", { args, signal, stdin: "null" }).output();
  } catch (cause) {
    if (!(cause instanceof Deno.errors.NotFound || cause instanceof Deno.errors.NotCapable)) throw cause;
    throw new InputError(
      "A STEP or IGES file is meshed by the program gmsh, which is not installed or cannot be run.",
      {
        file,
        cause,
        remedy:
          "Install it (on Debian and Ubuntu: sudo apt-get install gmsh) so that it is on the PATH, or export a mesh such as STL.",
      },
    );
  }
  signal?.throwIfAborted();
  if (result.success) return parseGmsh(await Deno.readFile(output), file);
  const reason = /Error\s*:(.*)/.exec(decodeText(result.stderr) + decodeText(result.stdout))?.[1].replaceAll(
    model,
    file,
  );
  throw refuseAt(
    { file },
    `gmsh could not mesh the model${reason ? `: ${quote(reason)}` : ""}.`,
    "Repair it in the CAD tool, or export a mesh from there.",
  );
}

function stepUnit(text: string, file: string): number {
  if (!text.includes("END-ISO-10303-21")) throw refuseAt({ file }, "The file ends before END-ISO-10303-21.");
  // An inch is itself defined by a metric unit, so it is looked for first.
  const name = /CONVERSION_BASED_UNIT\s*\(\s*'(INCH|FOOT|MIL)'/i.exec(text)?.[1] ??
    /CONVERSION_BASED_UNIT\s*\(\s*'(MILLI|CENTI|)MET(?:RE|ER)'/i.exec(text)?.[1] ??
    /SI_UNIT\s*\(\s*(?:\$|\.(\w+)\.)\s*,\s*\.METRE\./.exec(text)?.map((group) => group ?? "")[1] ?? "MILLI";
  return STEP_UNITS.get(name.toUpperCase()) ?? 1e3;
}

/** The unit flag is the global section's 14th parameter. Strings there are written as 5Hhello, and may hold commas. */
function igesUnit(text: string, file: string): number {
  if (!/^.{72}T[ \d]{7}/m.test(text)) throw refuseAt({ file }, "The file ends before its terminate section.");
  const global = [...text.matchAll(/^(.{72})G[ \d]{7}/gm)].map((match) => match[1]).join("");
  const separator = /^\s*1H(.)/.exec(global)?.[1] ?? ",";
  let at = 0;
  for (let parameter = 1; parameter < 14; parameter++) {
    const string = /^\s*(\d+)H/.exec(global.slice(at));
    at = global.indexOf(separator, at + (string ? string[0].length + Number(string[1]) : 0)) + 1;
  }
  return IGES_UNITS[parseInt(global.slice(at)) - 1] ?? IGES_UNITS[0];
}
