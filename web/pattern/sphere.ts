import { max, range } from "d3";
import { sphericalFrame } from "../../lib/pattern/field.ts";
import { type CoPolarisation, ellipseAt, polarComponents } from "../../lib/pattern/polarisation.ts";
import { decibels } from "../format.ts";
import { type ColourScale, GREY } from "../plots/colours.ts";
import type { Scene } from "../plots/scene.tsx";
import type { SphereLevels } from "../plots/sphere_map.tsx";
import { levelDomain, type Pattern, stepOf } from "./pattern.ts";

/** What a map shows: the first or the second component of a pair, or something of the whole field. */
export type MapKind = "total" | "first" | "second" | "difference" | "axial-ratio";

function levelScale({ quantity, unit, peak }: Pattern, range: number): ColourScale {
  return { ramp: "viridis", domain: [Math.ceil(peak) - range, Math.ceil(peak)], label: `${quantity} (${unit})` };
}

function totalLevel(values: ArrayLike<number>, cell: number): number {
  const at = 4 * cell;
  return 10 * Math.log10(values[at] ** 2 + values[at + 1] ** 2 + values[at + 2] ** 2 + values[at + 3] ** 2);
}

export function sphereLevels(
  pattern: Pattern,
  kind: MapKind,
  coPolarisation: CoPolarisation,
  range: number,
): SphereLevels {
  const { rows, columns, thetaMax, reference } = pattern, values = Float64Array.from(pattern.values);
  const map = (level: (cell: number) => number, scale = levelScale(pattern, range)): SphereLevels => (
    { rows, columns, thetaMax, scale, levels: new Float32Array(rows * columns).map((_, cell) => level(cell)) }
  );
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
    const result = map((cell) => totalLevel(difference, cell));
    const worst = max(result.levels.filter(Number.isFinite)) ?? pattern.peak;
    return {
      ...result,
      scale: { ramp: "inferno", domain: levelDomain(worst, 30), label: `Difference (${pattern.unit})` },
    };
  }
  const angles = new Float64Array(2 * rows * columns).map((_, i) =>
    i % 2 ? (i >> 1) % columns * stepOf(pattern, "φ") : Math.floor(i / 2 / columns) * stepOf(pattern, "θ")
  );
  const parts = polarComponents({ angles, values }, coPolarisation), at = kind === "first" ? 0 : 2;
  return map((cell) => decibels(parts[4 * cell + at], parts[4 * cell + at + 1]));
}

/** The total level as a surface whose distance from the centre is its height in dB above the bottom of the range. */
export function lobeScene(pattern: Pattern, rangeDb: number): Scene {
  const { rows, columns, values, thetaMax = 180 } = pattern,
    scale = levelScale(pattern, rangeDb),
    [floor] = scale.domain;
  const thetaStep = stepOf(pattern, "θ"), phiStep = stepOf(pattern, "φ");
  const levels = new Float32Array(rows * columns).map((_, cell) => totalLevel(values, cell));
  const vertices = new Float32Array(3 * rows * columns);
  levels.forEach((level, cell) => {
    const [radial] = sphericalFrame(Math.floor(cell / columns) * thetaStep, cell % columns * phiStep);
    for (let axis = 0; axis < 3; axis++) vertices[3 * cell + axis] = radial[axis] * Math.max(0.01, level - floor);
  });
  const strip = (from: number, to: number): Uint32Array => {
    const triangles = new Uint32Array(6 * (to - from) * columns);
    for (let cell = from * columns, at = 0; cell < to * columns; cell++, at += 6) {
      const next = (cell + 1) % columns ? cell + 1 : cell + 1 - columns;
      triangles.set([cell, cell + columns, next, next + columns, next, cell + columns], at);
    }
    return triangles;
  };
  const rim = Math.min(rows - 1, Math.round(thetaMax / thetaStep)), triangles = strip(0, rim);
  const faceLevels = Float32Array.from(range(triangles.length / 3), (t) => levels[triangles[3 * t]]);
  const solids: Scene["solids"] = [{ name: pattern.name, vertices, triangles, colour: GREY, levels: faceLevels }];
  if (rim < rows - 1) solids.push({ name: "Not measured", vertices, triangles: strip(rim, rows - 1), colour: GREY });
  return { solids, scale, metric: false };
}
