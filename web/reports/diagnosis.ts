/** The antenna seen close up: its aperture, and an array's elements. */
import { max } from "d3";
import type { Aperture } from "../../lib/diagnosis/aperture.ts";
import type { AntennaDiagnosis } from "../../lib/diagnosis/diagnose.ts";
import type { ArrayExcitation, ElementExcitation } from "../../lib/diagnosis/elements.ts";
import type { Cell, KeyFigure, PlainBlock, Section } from "../content.ts";
import { decibels, fixed, metres, percent } from "../format.ts";
import type { PlaneMap } from "../plots/plane_map.tsx";
import { table } from "./write.ts";

/** In dB under the peak: the range of the amplitude's map, and the level under which a phase is left blank. */
const RANGE_DB = 30, PHASE_RANGE_DB = 15;

/** The sections on the elements and on the aperture, as far as there are any. */
export function diagnosisSections({ array, aperture }: Partial<AntennaDiagnosis> = {}): Section[] {
  return [...array ? [elementSection(array)] : [], ...aperture ? [apertureSection(aperture, array?.elements)] : []];
}

export function elementFigures({ array }: Partial<AntennaDiagnosis> = {}): KeyFigure[] {
  if (!array) return [];
  const flagged = array.elements.filter(({ flag }) => flag), dead = flagged.filter(({ flag }) => flag === "dead");
  const detail = dead.length > 0 ? `${dead.length} dead` : undefined;
  return [{ name: "Elements that stand out", value: `${flagged.length} of ${array.elements.length}`, detail }];
}

function elementSection({ elements, misfit }: ArrayExcitation): Section {
  const row = ({ name, position, levelDb, phaseDeg, phaseErrorDeg, flag }: ElementExcitation): Cell[] => [
    { text: name, flag, tone: flag === "dead" ? "bad" : "caution" },
    position.map((coordinate) => fixed(1000 * coordinate, 1)).join(", "),
    `${fixed(levelDb, 1)} dB`,
    ...[phaseDeg, phaseErrorDeg].map((angle) => flag === "dead" ? "–" : `${fixed(angle, 1)}°`),
  ];
  const flaggedFirst = elements.toSorted((a, b) => Number(!a.flag) - Number(!b.flag));
  return {
    title: "Elements",
    note:
      "Levels and phases are relative to the median live element. The phase front is the plane that suits the array " +
      `best, so steering does not count against an element. Like elements at these positions leave ${
        percent(misfit)
      } ` +
      "of the readings unexplained, the noise included.",
    blocks: [
      table("Excitations", flaggedFirst.map(row), {
        header: ["Element", "x, y, z (mm)", "Level", "Phase", "From the phase front"],
      }),
    ],
  };
}

function apertureSection(
  { axis, at, side, grid, amplitude, phase }: Aperture,
  elements: ElementExcitation[] = [],
): Section {
  const [x, y] = grid.map(({ axis, coordinates }): PlaneMap["x"] => ({
    label: axis,
    unit: "mm",
    domain: [1000 * coordinates[0], 1000 * coordinates.at(-1)!],
  }));
  const marks = elements.map(({ name, position, flag }) => {
    const [x, y] = grid.map(({ axis }) => 1000 * position["xyz".indexOf(axis)]);
    return { name, x, y, flagged: flag !== undefined };
  });
  const peak = max(amplitude)!, levels = Float32Array.from(amplitude, (size) => decibels(size / peak));
  const block = (title: string, values: Float32Array, scale: PlaneMap["scale"]): PlainBlock => ({
    type: "map",
    map: { title, x, y, columns: grid[0].coordinates.length, values, scale, marks },
  });
  return {
    title: "Aperture",
    note: `The field of the antenna alone on the plane ${axis} = ${metres(at)}, from the waves that it sends towards ` +
      `${side > 0 ? "+" : "−"}${axis}. The maps resolve about half a wavelength. The phase is that of the strongest ` +
      `polarisation, and is blank more than ${PHASE_RANGE_DB} dB under the peak.`,
    blocks: [
      block("Amplitude", levels, { ramp: "viridis", domain: [-RANGE_DB, 0], label: "Level (dB)" }),
      block("Phase", levels.map((level, i) => level > -PHASE_RANGE_DB ? phase[i] : NaN), {
        ramp: "cyclic",
        domain: [-180, 180],
        label: "Phase (°)",
      }),
    ],
  };
}
