import { greatest, group, max, range, sum } from "d3";
import { DEGREE } from "../../lib/common/constants.ts";
import { dot, type Vector, vectorAt } from "../../lib/common/vector.ts";
import { type Field, sphericalFrame } from "../../lib/pattern/field.ts";
import type { Block, ScanLines } from "../content.ts";
import { degrees, metres } from "../format.ts";
import { positionCount, scanCoordinates, spreadIndices } from "./positions.ts";

/** How many readings a report carries; a larger scan gives some of its lines only. */
const MOST_READINGS = 9000;

type Direction = [name: string, unit: Vector];

const AXES: Direction[] = [["Ex", [1, 0, 0]], ["Ey", [0, 1, 0]], ["Ez", [0, 0, 1]]];

/** A reading's place: the line that it is on, and how far along. */
type Placing = (position: number) => { line: number; along: number };

/**
 * A field's readings along the lines of its scan, beside `others` at the same points. The lines are great circles
 * through the poles, or the rows of a plane or a cylinder. Points that form no lines are drawn in their order.
 */
export function scanBlock(
  field: Field,
  others: Float64Array | undefined,
  names: [string, string],
  levelsOnly?: boolean,
): Block {
  const { shape, x, y, at } = scanCoordinates(field), readings = range(field.positionOf.length);
  // Files round their coordinates, so a line is all within a hundredth of a degree or a tenth of a millimetre.
  const fineness = shape === "sphere" ? 100 : 1e4;
  const round = (value: number): number => Math.round(value * fineness) / fineness;
  let place: Placing = (position) => {
    const [u, v] = at(position).map(round);
    return shape === "sphere" ? { line: round(u % 180), along: u % 360 < 180 ? v : -v } : { line: v, along: u };
  };
  let lines = [...group(readings, (reading) => place(field.positionOf[reading]).line)].sort(([a], [b]) => a - b);
  let axis = shape === "sphere" ? { ...y, domain: [-180, 180] as [number, number] } : x;
  let nameOf = (line: number): string => shape === "sphere" ? `φ = ${degrees(line)}` : `${y.label} = ${metres(line)}`;
  if (positionCount(field) < 5 * lines.length) {
    place = (position) => ({ line: 0, along: position + 1 });
    lines = [[0, spreadIndices(readings.length, 2000)]];
    axis = { label: "Position", ticks: "whole" };
    nameOf = () => "in the order of the file";
  }

  const power = (reading: number): number => field.values[2 * reading] ** 2 + field.values[2 * reading + 1] ** 2;
  const strongest = greatest(lines, ([, members]) => max(members, power))!;
  const stride = Math.ceil(sum(lines, ([, members]) => members.length) / MOST_READINGS);
  lines = lines.filter((line, i) => i % stride === 0 || line === strongest);
  const componentOf = componentNames(field);
  const scan: ScanLines = {
    names,
    levelsOnly: levelsOnly || field.phaseGroups !== undefined,
    x: axis,
    first: lines.indexOf(strongest),
    lines: lines.map(([line, members]) => ({
      name: nameOf(line),
      components: [...group(members, componentOf)].map(([name, all]) => {
        const along = (reading: number): number => place(field.positionOf[reading]).along;
        const chosen = spreadIndices(all.length, MOST_READINGS / 2).map((i) => all[i]).sort((a, b) =>
          along(a) - along(b)
        );
        // θ̂ and φ̂ reverse across a pole; undoing that keeps the phase continuous.
        const sign = (reading: number): number => {
          const signed = along(reading);
          return field.angles && (signed < 0 || Object.is(signed, -0)) ? -1 : 1;
        };
        const pick = (values: Float64Array): Float32Array =>
          Float32Array.from(
            chosen.flatMap((reading) => [sign(reading) * values[2 * reading], sign(reading) * values[2 * reading + 1]]),
          );
        return {
          name,
          x: Float32Array.from(chosen, along),
          values: pick(field.values),
          others: others && pick(others),
        };
      }),
    })),
  };
  return { type: "scan", scan };
}

/** Names the component that each reading measures, if every probe lies along a spherical or a Cartesian axis. */
export function componentNames(field: Field): (reading: number) => string {
  if (field.angles) return (reading) => reading % 2 ? "Eφ" : "Eθ";
  const spherical = (reading: number): Direction[] => {
    const [x, y, z] = vectorAt(field.positions, field.positionOf[reading]);
    const [, theta, phi] = sphericalFrame(Math.atan2(Math.hypot(x, y), z) / DEGREE, Math.atan2(y, x) / DEGREE);
    return [["Eθ", theta], ["Eφ", phi]];
  };
  const nameIn = (frame: Direction[], reading: number): string | undefined =>
    frame.find(([, direction]) => Math.abs(dot(direction, vectorAt(field.polarisations, reading))) > 0.9999)?.[0];
  if (field.positionOf.every((_, reading) => nameIn(AXES, reading))) return (reading) => nameIn(AXES, reading)!;
  return (reading) => nameIn(spherical(reading), reading) ?? "Reading";
}
