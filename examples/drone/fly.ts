/**
 * Stands in for the drone. It flies to each place of `waypoints.csv`, and logs two levels there in `flight.csv`. It also
 * writes the true far field, which a real flight would not have.
 *
 *     deno run -A examples/drone/fly.ts FOLDER
 */
import { join } from "node:path";
import { seededRandom } from "../../lib/common/random.ts";
import { vectorAt } from "../../lib/common/vector.ts";
import { withinCone } from "../../lib/pattern/select.ts";
import { addNoise, readCase, readPoints, simulate, sphereGrid, writeField } from "../../mod.ts";

const [folder = "drone"] = Deno.args;

/** In metres, RMS along each axis: how far the drone is from where its log says. */
const POSITION_ERROR = 0.03;
const SNR_DB = 40;

const aircraft = await simulate(await readCase(join(folder, "truth.toml")));
const waypoints = await readPoints(join(folder, "waypoints.csv"));

const random = seededRandom(1);
const positions = waypoints.positions.map((coordinate) => coordinate + POSITION_ERROR * random.normal());
const { values } = addNoise(await aircraft.fieldAt({ ...waypoints, angles: undefined, positions }), SNR_DB, 1);

const rows = Array.from(waypoints.positionOf, (place, reading) => {
  const level = 20 * Math.log10(Math.hypot(values[2 * reading], values[2 * reading + 1]));
  return [...vectorAt(waypoints.positions, place), ...vectorAt(waypoints.polarisations, reading), level]
    .map((number) => number.toFixed(4));
});
await Deno.writeTextFile(join(folder, "flight.csv"), ["x_m,y_m,z_m,ux,uy,uz,level_db", ...rows, ""].join("\n"));
await writeField(join(folder, "reference.csv"), await aircraft.fieldAt(withinCone(sphereGrid(3), 90)));
