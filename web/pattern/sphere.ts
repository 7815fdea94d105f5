import { max, range } from "d3";
import { sphericalFrame } from "../../lib/pattern/field.ts";
import { type CoPolarisation, ellipseAt, polarComponents } from "../../lib/pattern/polarisation.ts";
import { decibels, levelDifference } from "../format.ts";
import { type ColourScale, GREY } from "../plots/colours.ts";
import { floorDisc } from "../plots/floor.ts";
import type { Scene, Solid } from "../plots/scene.tsx";
import type { SphereLevels } from "../plots/sphere_map.tsx";
import { doubtOf } from "./doubt.ts";
import { horizonOf, levelDomain, type Pattern, stepOf } from "./pattern.ts";

/** What a map shows: the first or the second component of a pair, or something of the whole field. */
export type MapKind = "total" | "first" | "second" | "difference" | "axial-ratio";

function levelScale({ quantity, unit, peak }: Pattern, range: number): ColourScale {
  return { ramp: "viridis", domain: [Math.ceil(peak) - range, Math.ceil(peak)], label: `${quantity} (${unit})` };
}

export function totalLevel(values: ArrayLike<number>, cell: number): number {
  const at = 4 * cell;
  return 10 * Math.log10(values[at] ** 2 + values[at + 1] ** 2 + values[at + 2] ** 2 + values[at + 3] ** 2);
}

export function sphereLevels(
  pattern: Pattern,
  kind: MapKind,
  coPolarisation: CoPolarisation,
  range: number,
): SphereLevels {
  const { rows, columns, reference } = pattern, values = Float64Array.from(pattern.values);
  const map = (level: (cell: number) => number, scale = levelScale(pattern, range)): SphereLevels => ({
    rows,
    columns,
    horizon: horizonOf(pattern),
    doubt: doubtOf(pattern),
    scale,
    levels: new Float32Array(rows * columns).map((_, cell) => Number.isNaN(values[4 * cell]) ? NaN : level(cell)),
  });
  if (kind === "total") return map((cell) => totalLevel(values, cell));
  if (kind === "axial-ratio") {
    return map((cell) => ellipseAt({ values }, cell).axialRatioDb, {
      ramp: "inferno",
      domain: [0, 30],
      label: "Axial ratio (dB)",
    });
  }
  if (kind === "difference") {
    const difference = values.map((value, i) => value - (reference?.values[i] ?? NaN));
    const result = map((cell) =>
      reference?.levelsOnly
        ? levelDifference(totalLevel(values, cell), totalLevel(reference.values, cell))
        : totalLevel(difference, cell)
    );
    const worst = max(result.levels.filter(Number.isFinite)) ?? pattern.peak;
    return {
      ...result,
      scale: { ramp: "inferno", domain: levelDomain(worst, 30), label: `Difference (${pattern.unit})` },
    };
  }
  const angles = new Float64Array(2 * rows * columns).map((_, i) =>
    i % 2 ? (i >> 1) % columns * stepOf(pattern, "φ") : Math.floor(i / 2 / columns) * stepOf(pattern, "θ")
  );
  const parts = polarComponents({ angles, values }, coPolarisation, pattern.polarAxis), at = kind === "first" ? 0 : 2;
  return map((cell) => decibels(parts[4 * cell + at], parts[4 * cell + at + 1]));
}

/** The total level as a surface whose distance from the centre is its height in dB above the bottom of the range. */
export function lobeScene(pattern: Pattern, rangeDb: number): Scene {
  const { rows, columns, values } = pattern, doubt = doubtOf(pattern);
  const scale = levelScale(pattern, rangeDb), [bottom] = scale.domain;
  const direction = (cell: number): [number, number] => [
    Math.floor(cell / columns) * stepOf(pattern, "θ"),
    cell % columns * stepOf(pattern, "φ"),
  ];
  const levels = new Float32Array(rows * columns).map((_, cell) => totalLevel(values, cell));
  const vertices = new Float32Array(3 * rows * columns);
  levels.forEach((level, cell) => {
    const [radial] = sphericalFrame(...direction(cell)), height = Math.max(0.01, level - bottom) || 0;
    for (let axis = 0; axis < 3; axis++) vertices[3 * cell + axis] = radial[axis] * height;
  });

  const trusted: number[] = [], doubtful: number[] = [];
  for (let cell = 0; cell < (rows - 1) * columns; cell++) {
    const next = (cell + 1) % columns ? cell + 1 : cell + 1 - columns;
    if (Number.isNaN(levels[cell] + levels[next] + levels[cell + columns])) continue;
    const side = doubt?.covers(...direction(cell + columns)) ? doubtful : trusted;
    side.push(cell, cell + columns, next, next + columns, next, cell + columns);
  }
  const faceLevels = Float32Array.from(range(trusted.length / 3), (t) => levels[trusted[3 * t]]);
  const solid = (name: string, corners: number[]): Solid => (
    { name, vertices, triangles: Uint32Array.from(corners), colour: GREY }
  );
  const solids = [
    { ...solid(pattern.name, trusted), levels: faceLevels },
    ...doubt ? [solid(doubt.name, doubtful)] : [],
  ];
  if (pattern.floor) solids.push(floorDisc([0, 0, 0], rangeDb));
  return { solids, scale, metric: false };
}
