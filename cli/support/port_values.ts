/** Parsers for the flags that combine ports and frequencies. */
import { DEGREE } from "../../lib/common/constants.ts";
import type { Complex } from "../../lib/common/vector.ts";
import type { Direction } from "../../lib/pattern/field.ts";
import { badValue, decibels, degreesWhere, numberWhere } from "./values.ts";

/** Amplitudes, plain or in dB, each with an optional phase: 1,-3dB@90. Semicolons allow decimal commas. */
export function weights(text: string): Complex[] {
  return partsOf(text).map((part) => {
    const [size, phase = "0", ...rest] = part.split("@");
    if (rest.length > 0) throw badValue(part, "an amplitude and one phase, such as 0.7@90");
    const amplitude = /db\s*$/i.test(size)
      ? 10 ** (decibels(size) / 20)
      : numberWhere("an amplitude, such as 0.7 or -3dB", () => true)(size);
    const angle = degreesWhere("a phase in degrees", () => true)(phase) * DEGREE;
    return [amplitude * Math.cos(angle), amplitude * Math.sin(angle)];
  });
}

/** THETA,PHI in degrees. */
export function direction(text: string): Direction {
  const parts = partsOf(text);
  if (parts.length !== 2) throw badValue(text, "θ and φ in degrees, such as 90,0");
  return [
    degreesWhere("a θ from 0 to 180", (theta) => theta >= 0 && theta <= 180)(parts[0]),
    degreesWhere("a φ from −360 to 360", (phi) => Math.abs(phi) <= 360)(parts[1]),
  ];
}

function partsOf(text: string): string[] {
  return text.split(text.includes(";") ? ";" : ",");
}
