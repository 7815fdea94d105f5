/**
 * An aircraft 4.5 m long on a metal apron, with a dipole for 300 MHz on its back, and the airspace round it.
 *
 *     deno run -A examples/drone/write_case.ts FOLDER
 */
import { join } from "node:path";
import { scale } from "../../lib/common/vector.ts";
import { dipoleOverAircraft, writeSyntheticCase } from "../../lib/demo/case.ts";

const [folder = "drone"] = Deno.args;

// The demo's aircraft, ten times as large at a tenth of the frequency.
const SIZE = 10, FLOOR = -0.8;
const small = dipoleOverAircraft({ length: 0.45, fuselageRadius: 0.036, wingThickness: 0.022 }, 0.014);
await writeSyntheticCase(folder, {
  title: "A dipole over an aircraft 4.5 m long",
  frequency: small.frequency / SIZE,
  edge: small.edge * SIZE,
  mesh(edge) {
    const mesh = small.mesh(edge / SIZE);
    return { ...mesh, vertices: mesh.vertices.map((coordinate) => coordinate * SIZE) };
  },
  ground: { z: FLOOR },
  box: { center: scale(small.box.center, SIZE), size: scale(small.box.size, SIZE) },
  sources: small.sources.map((source) => ({ ...source, position: scale(source.position, SIZE) })),
  scanRadius: 6,
});

// The drone may hover at any whole metre from 5 to 7 m from the aircraft's middle, and from 0.8 m above the apron.
const metres = Array.from({ length: 15 }, (_, i) => i - 7);
const airspace = metres.flatMap((x) => metres.flatMap((y) => metres.map((z) => [x, y, z])))
  .filter((place) => place[2] >= 0 && Math.hypot(...place) >= 5 && Math.hypot(...place) <= 7);
await Deno.writeTextFile(join(folder, "airspace.csv"), ["x_m,y_m,z_m", ...airspace, ""].join("\n"));
