import { InputError } from "../common/errors.ts";
import { seededRandom } from "../common/random.ts";
import type { Field } from "./field.ts";

/**
 * A copy of a field with white complex Gaussian noise.
 *
 * @param field Any readings.
 * @param snrDb In dB: ‖noise‖ is exactly 10^(−snrDb/20)·‖readings‖.
 * @param seed The same whole number gives the same noise.
 * @example
 * ```ts
 * import { addNoise, compareFields, readField } from "nearfar";
 *
 * const scan = await readField("scan.csv");
 * console.log(compareFields(addNoise(scan, 40, 1), scan).total);
 * ```
 */
export function addNoise<F extends Field>(field: F, snrDb: number, seed: number): F {
  if (!Number.isFinite(snrDb)) {
    throw new InputError(`A signal-to-noise ratio of ${snrDb} dB cannot be used.`, { remedy: "Give one such as 40." });
  }
  const random = seededRandom(seed), noise = field.values.map(() => random.normal());
  const energy = (values: Float64Array): number => values.reduce((sum, value) => sum + value * value, 0);
  const factor = 10 ** (-snrDb / 20) * Math.sqrt(energy(field.values) / energy(noise));
  return { ...field, values: field.values.map((value, i) => value + factor * noise[i]) };
}
