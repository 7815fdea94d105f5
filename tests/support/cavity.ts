/** A dipole over a metal can whose underside has a small hole. It rings sharply, and the antenna hardly drives it. */
import { writeMesh } from "../../lib/formats/mesh/write.ts";
import { selectTriangles, triangleAt } from "../../lib/geometry/mesh.ts";
import { griddedBox } from "../../lib/geometry/shapes.ts";
import type { Folder } from "./cli.ts";

/** Writes NAME.toml and its mesh. `frequencies` is the value of that key. */
export async function writeCavity(folder: Folder, name: string, frequencies: string): Promise<string> {
  const can = griddedBox([0, 0, 0], [0.1, 0.1, 0.075], [5, 5, 4]);
  const isHole = (t: number): boolean =>
    triangleAt(can, t).every(([x, y, z]) => z < -0.037 && x > 0 && x < 0.04 && Math.abs(y) < 0.02);
  await writeMesh(folder.file("can.msh"), selectTriangles(can, (t) => !isHole(t)));
  folder.write(
    `${name}.toml`,
    `frequencies = ${frequencies}

[platform]
mesh = "can.msh"
units = "m"
remesh = false

[box]
center = [-0.02, 0.015, 0.065]
size = [0.024, 0.024, 0.024]

[[source]]
kind = "electric"
position = [-0.02, 0.015, 0.065]
moment = [1, 0, 1]

[scan]
radius = "0.5 m"
`,
  );
  return folder.file(`${name}.toml`);
}
