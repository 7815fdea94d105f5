import { InputError } from "../common/errors.ts";
import { seededRandom } from "../common/random.ts";
import type { Field } from "./field.ts";

/** The field plus white complex Gaussian noise, scaled so that ‖noise‖ is exactly 10^(−snr/20)·‖readings‖. */
export function addNoise<F extends Field>(field: F, snrDb: number, seed: number): F {
  if (!Number.isFinite(snrDb)) {
    throw new InputError(`A signal-to-noise ratio of ${snrDb} dB cannot be used.`, { remedy: "Give one such as 40." });
  }
  const random = seededRandom(seed), noise = field.values.map(() => random.normal());
  const energy = (values: Float64Array): number => values.reduce((sum, value) => sum + value * value, 0);
  const factor = 10 ** (-snrDb / 20) * Math.sqrt(energy(field.values) / energy(noise));
  return { ...field, values: field.values.map((value, i) => value + factor * noise[i]) };
}
