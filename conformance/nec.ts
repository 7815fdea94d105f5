/** Runs nec2c, which solves thin wires by its own method. Lengths are in wavelengths. */
import { join } from "node:path";
import type { PlaneWave } from "../lib/basis/simulate.ts";
import { DEGREE } from "../lib/common/constants.ts";
import { distance, type Vector } from "../lib/common/vector.ts";

/** A wire as nearfar's `[[wire]]` gives it. nec2c joins wires only at the ends of its segments. */
export interface NecWire {
  points: Vector[];
  radius: number;
}

/** A problem for nec2c, which takes 299.8 MHz for a wavelength of one metre. */
export interface NecProblem {
  wires: NecWire[];
  /** The longest segment. */
  segment: number;
  wave: PlaneWave;
  /** Whether there is a metal floor at z = 0. */
  floor?: boolean;
  /** That floor is of this instead, by Sommerfeld's integrals. */
  medium?: { permittivity: number; conductivity: number };
}

/** The scattered far field at pairs of θ and φ in degrees: Eθ and Eφ in volts, real and imaginary. */
export async function necFarField(problem: NecProblem, angles: Float64Array, folder: string): Promise<Float64Array> {
  const { wires, segment, wave, floor, medium } = problem;
  const ground = medium ? `GN 2 0 0 0 ${medium.permittivity} ${medium.conductivity}` : "GN 1";
  const numbers = (values: readonly number[]): string => values.map((value) => Number(value.toPrecision(6))).join(" ");
  const runs = wires.flatMap(({ points, radius }) =>
    points.slice(1).map((to, i) => {
      const segments = Math.ceil(distance(points[i], to) / segment - 1e-6);
      return `GW 1 ${segments} ${numbers([...points[i], ...to, radius])}`;
    })
  );
  const directions = Array.from({ length: angles.length / 2 }, (_, i) => [...angles.subarray(2 * i, 2 * i + 2)]);
  const deck = [
    ...["CE", ...runs, ...floor ? ["GE 1", ground] : ["GE 0"], "EK", "FR 0 1 0 0 299.8"],
    `EX 1 1 1 0 ${wave.theta} ${wave.phi} ${wave.polarisation === "theta" ? 0 : 90}`,
    ...directions.map((direction) => `RP 0 1 1 1000 ${numbers(direction)} 0 0`),
    "EN\n",
  ];

  await Deno.writeTextFile(join(folder, "deck.nec"), deck.join("\n"));
  const { success } = await new Deno.Command("nec2c", { args: ["-ideck.nec", "-odeck.out"], cwd: folder }).output();
  const output = await Deno.readTextFile(join(folder, "deck.out"));
  const rows = [...output.matchAll(/VOLTS\/M +DEGREES\n(.*)/g)].map(([, row]) => row.trim().split(/\s+/).slice(-4));
  if (!success || rows.length !== directions.length) throw new Error(`nec2c failed: ${output.slice(-300)}`);

  return Float64Array.from(
    rows.flatMap((row) =>
      [0, 2].flatMap((at) => [Math.cos, Math.sin].map((part) => Number(row[at]) * part(Number(row[at + 1]) * DEGREE)))
    ),
  );
}
