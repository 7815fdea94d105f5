import { COVERAGE_FACTOR, type Figure, withheldFigure } from "../pattern/figures.ts";
import type { Radiator } from "../pattern/radiator.ts";
import { mapFigure } from "./catalogue.ts";
import { intervalOf } from "./errors.ts";

/** P/(P + A), of the power P that is radiated and the power A that the platform's materials absorb. */
export function platformEfficiency(radiated: Figure, { absorbedPower = 0, absorbedPowerError }: Radiator): Figure {
  if (absorbedPowerError === Infinity) {
    return withheldFigure("A box is on or very near a lossy material, and no scan shows what it absorbs there.");
  }

  const share = (power: number, absorbed: number): number => power > 0 ? 1 / (1 + Math.max(0, absorbed) / power) : 0;
  const figure = mapFigure(radiated, (power) => share(power, absorbedPower));
  if (figure.withheld || !absorbedPowerError) return figure;

  const [low, high] = intervalOf(radiated), reach = COVERAGE_FACTOR * absorbedPowerError;
  return { ...figure, interval: [share(low, absorbedPower + reach), share(high, absorbedPower - reach)] };
}
