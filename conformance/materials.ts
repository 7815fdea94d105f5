/** Thin plates of a dielectric and of a magnetic absorber, against the Austin benchmark's simulation. */
import { join } from "node:path";
import { wavelength } from "../lib/common/constants.ts";
import { plateMesh } from "../lib/geometry/shapes.ts";
import { type Layer, monostaticRcs, sphericalPoints } from "../mod.ts";
import { atMost, type Check } from "./check.ts";
import { meanDifference } from "./solvers.ts";

const INCH = 0.0254;

/** The benchmark's names for its frequencies. */
export const AUSTIN_FREQUENCIES = { f9: 2.56e9, f10: 5.12e9 };

const table = (low: number, high: number): [number, number][] => [[2.56e9, low], [5.12e9, high]];

export const AUSTIN_LAYERS = {
  "II.C": { permittivity: 2.61, lossTangent: table(0.036 / 2.61, 0.0354 / 2.61), thickness: 1.5e-3 },
  "II.D": {
    permittivity: table(17, 16.9),
    lossTangent: table(0.353 / 17, 0.393 / 16.9),
    permeability: table(3.33, 2.46),
    magneticLossTangent: table(1.72 / 3.33, 1.95 / 2.46),
    thickness: 1.5e-3,
  },
} satisfies Record<string, Layer>;

/** The mean difference in dB of the monostatic RCS for V and for H, on a mesh of cells λ/10 wide. */
export async function austinPlate(
  shared: string,
  set: keyof typeof AUSTIN_LAYERS,
  band: keyof typeof AUSTIN_FREQUENCIES,
): Promise<number[]> {
  const frequency = AUSTIN_FREQUENCIES[band], azimuths = Array.from({ length: 91 }, (_, phi) => phi);
  const mesh = plateMesh(6 * INCH, 10.5 * INCH, wavelength(frequency) / 10);
  const platform = { mesh, rotation: [0, 90, 0] as const, materials: [{ layers: [AUSTIN_LAYERS[set]] }] };
  const rcs = await monostaticRcs(
    { frequencies: [frequency], platform, boxes: [], sources: [], scan: {} },
    sphericalPoints(Float64Array.from(azimuths.flatMap((phi) => [90, phi]))),
  );

  return await Promise.all(["V", "H"].map(async (polarisation, reading) => {
    const file = join(shared, "cases", "austin-plates", `ref_rcs.${set}.sx1.${band}.${polarisation}.txt`);
    const rows = (await Deno.readTextFile(file)).trim().split("\n").map((line) => line.trim().split(/\s+/).map(Number));
    const reference = azimuths.map((phi) => rows.find((row) => row[2] === phi)![3]);
    return meanDifference(azimuths.map((_, i) => 10 * Math.log10(rcs[2 * i + reading])), reference);
  }));
}

export const checks: Check[] = (["II.C", "II.D"] as const).map((set) => ({
  name: `the Austin benchmark's plate ${set}: monostatic RCS at 2.56 GHz`,
  async run({ shared }): Promise<string> {
    const [v, h] = await austinPlate(shared, set, "f9");
    return [atMost("V, mean difference in dB", v, 1), atMost("H", h, 1)].join("; ");
  },
}));
