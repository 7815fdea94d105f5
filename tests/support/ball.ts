/** A dipole beside a conducting sphere of one wavelength across, at 3 GHz: a small case for the fast solver. */
import { writeMesh } from "../../lib/formats/mesh/write.ts";
import { sphereMesh } from "../../lib/geometry/shapes.ts";
import { type Basis, compareFields, type Field, reconstruct, simulate, sphereGrid } from "../../mod.ts";
import type { Folder } from "./cli.ts";
import { CASE } from "./worked_example.ts";

/** Writes ball.toml and its mesh. */
export async function writeBall(folder: Folder): Promise<void> {
  folder.write("ball.toml", CASE.replace("platform.msh", "ball.msh").replaceAll("[0.01, 0, 0.03]", "[0.01, 0, 0.08]"));
  await writeMesh(folder.file("ball.msh"), sphereMesh(0.05, 5));
}

/** The largest difference between the far field from the first basis and that from any other, on one scan. */
export async function farFieldSpread(...bases: Basis[]): Promise<number> {
  const scan = await (await simulate(bases[0].model)).fieldAt(sphereGrid(30, 0.5)), fields: Field[] = [];
  for (const basis of bases) fields.push(await (await reconstruct(basis, scan)).fieldAt(sphereGrid(10)));
  return Math.max(...fields.slice(1).map((field) => compareFields(field, fields[0]).total));
}
