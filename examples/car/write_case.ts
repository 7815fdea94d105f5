/**
 * A car on a metal floor, with a quarter-wave monopole on its roof.
 *
 *     deno run -A examples/car/write_case.ts FOLDER [FREQUENCY] [FINENESS] [glass|absorbing|open]
 */
import { wavelength } from "../../lib/common/constants.ts";
import { InputError } from "../../lib/common/errors.ts";
import { parseFrequency } from "../../lib/common/quantity.ts";
import { add } from "../../lib/common/vector.ts";
import { type CaseFiles, type PointSource, type SyntheticCase, writeSyntheticCase } from "../../lib/demo/case.ts";
import { ANTENNA_FOOT, carMesh } from "./body.ts";

/** In metres: longer edges would not resolve the windows' frames. */
const LONGEST_EDGE = 0.15;

/** The windows' material: 4 mm of soda-lime glass, an absorber that stands for a furnished cabin, or none. */
const WINDOWS = {
  glass: 'layers = [{ permittivity = 6.5, loss_tangent = 0.02, thickness = "4 mm" }]',
  absorbing: "absorber = true",
  open: undefined,
};

type Windows = keyof typeof WINDOWS;

/** The car at a frequency in Hz. Its edges are λ/5 divided by `fineness`, and shorter near the antenna and the rims. */
export function monopoleOnCar(frequency: number, fineness = 1, windows: Windows = "open"): SyntheticCase {
  if (!(frequency >= 1e8 && frequency <= 6e9 && fineness >= 1 && fineness <= 4)) {
    throw new InputError("The car is for 100 MHz to 6 GHz, with a fineness from 1 to 4.", {
      remedy: 'Give both within those ranges, such as "433 MHz" 1.',
    });
  }
  const lambda = wavelength(frequency), height = lambda / 4, material = WINDOWS[windows];
  // Three equal segments carry a cosine current of 1 A at the feed.
  const sources = [1 / 6, 1 / 2, 5 / 6].map((share): PointSource => ({
    kind: "electric",
    position: add(ANTENNA_FOOT, [0, 0, share * height]),
    moment: [0, 0, Math.cos(Math.PI / 2 * share) * height / 3],
  }));
  return {
    title: "A monopole on the roof of a car",
    frequency,
    mesh: (edge) => carMesh(edge, !!material),
    materials: material ? [`[[material]]\nparts = ["glass"]\n${material}\n`] : [],
    edge: Math.min(lambda / 5, LONGEST_EDGE) / fineness,
    ground: { z: 0 },
    box: {
      center: add(ANTENNA_FOOT, [0, 0, 0.2 * lambda]),
      size: [0.4 * lambda, 0.4 * lambda, 0.4 * lambda],
      open: "-z",
    },
    sources,
    scanRadius: 5,
  };
}

/** Writes `case.toml`, with the box, and `truth.toml`, with the monopole's point sources on a mesh 1.3 times finer. */
export function writeCarCase(
  folder: string,
  frequency = 433e6,
  fineness = 1,
  windows: Windows = "open",
): Promise<CaseFiles> {
  return writeSyntheticCase(folder, monopoleOnCar(frequency, fineness, windows));
}

if (import.meta.main) {
  const [folder = "car", frequency = "433 MHz", fineness = "1", windows = "glass"] = Deno.args;
  if (!Object.hasOwn(WINDOWS, windows)) {
    throw new InputError(`The windows cannot be "${windows}".`, { remedy: "Give glass, absorbing or open." });
  }
  const files = await writeCarCase(folder, parseFrequency(frequency), Number(fineness), windows as Windows);
  console.log(Object.values(files).join("\n"));
}
