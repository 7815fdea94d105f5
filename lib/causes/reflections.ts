/**
 * A wave that the probe sends back, and the antenna returns. It multiplies a reading by 1/(1 − ρ), where ρ is the round
 * trip's gain, which is greatest where the antenna faces the probe.
 */
import { times } from "../common/vector.ts";
import type { FaultTerm, FittedField } from "../learning/term.ts";
import { Matrix } from "../linalg/matrix.ts";
import { meanSquare } from "../measurement/coverage.ts";
import type { Field } from "../pattern/field.ts";
import { type ShapedFault, shapedFault } from "./fault.ts";

export const reflections: ShapedFault<{ levelDb: number }> = shapedFault({
  option: "reflections",
  usual: 0.003,
  title: "Reflections",
  remedy: "Put absorber round the probe, or average two scans whose radii differ by a quarter of a wavelength.",
  words: ({ levelDb }) => `reflections between probe and antenna of ${levelDb.toFixed(0)} dB`,
  termOf: reflectionsTerm,
  find: (_, share) => ({ levelDb: 20 * Math.log10(share) }),
});

/**
 * What the antenna's port returns crosses the range twice, so ρ follows the square of the reading f, in a probe's one
 * channel or summed over its two. What an aperture or a ground plane returns follows |f|², with a phase of its own.
 */
function reflectionsTerm(samples: Field): FaultTerm | undefined {
  if (samples.zone !== "near") return undefined;
  const scale = 1 / meanSquare(samples);
  return {
    kind: "gain",
    name: "reflections",
    mimicked: true,
    sizes: [1, 1, 1],
    dispersion: Infinity,
    async columnsAt({ positionOf, positions }: Field, field: FittedField): Promise<Matrix> {
      const readings = await field.readings();
      const own = Matrix.zeros(readings.rows, 1);
      const sums = Matrix.zeros(positions.length / 3, 2);
      positionOf.forEach((position, i) => {
        const reading = readings.get(i, 0);
        const [re, im] = times(reading, times(reading, [scale, 0]));
        own.set(i, 0, re, im);
        sums.data[2 * position] += re;
        sums.data[2 * position + 1] += im;
        sums.data[sums.index(position, 1)] += Math.hypot(re, im);
      });
      return Matrix.beside([own, sums.selectRows(positionOf)]);
    },
  };
}
