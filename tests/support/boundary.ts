/** Feko's near-field files of a Cartesian boundary, read and radiated with nothing of the library's. */
import { cross, norm, scale, type Vector, vectorAt } from "../../lib/common/vector.ts";
import type { Dipole } from "../../mod.ts";

function rowsOf(text: string): number[][] {
  return text.split("\n").filter((line) => /^\s*-?\d/.test(line)).map((line) => line.trim().split(/\s+/).map(Number));
}

/** J = n × H and M = E × n at each point, as dipoles weighted by the trapezoidal rule. The files have one frequency. */
export function equivalentDipoles(efe: string, hfe: string): Dipole[] {
  const counts = ["X", "Y", "Z"].map((axis) => Number(new RegExp(`#No. of ${axis} Samples: (\\d+)`).exec(efe)![1]));
  const electric = rowsOf(efe), magnetic = rowsOf(hfe), low = electric[0], high = electric.at(-1)!;
  const faces = [0, 1, 2].flatMap((axis) =>
    [-1, 1].flatMap((side) => Array(counts[0] * counts[1] * counts[2] / counts[axis]).fill({ axis, side }))
  );
  if (faces.length !== electric.length || faces.length !== magnetic.length) throw new Error("The counts are wrong.");

  return faces.flatMap(({ axis, side }, i) => {
    const position = vectorAt(electric[i], 0), normal = vectorAt([0, 0, 0].with(axis, side), 0);
    if (position[axis] !== (side < 0 ? low : high)[axis]) throw new Error(`Row ${i + 1} is not on its face.`);
    const width = (n: number): number =>
      (high[n] - low[n]) / (counts[n] - 1) / (position[n] === low[n] || position[n] === high[n] ? 2 : 1);
    const area = width((axis + 1) % 3) * width((axis + 2) % 3);
    const part = (row: number[], at: number): Vector => [row[at], row[at + 2], row[at + 4]];
    return [3, 4].flatMap((at) =>
      ([["electric", cross(normal, part(magnetic[i], at))], [
        "magnetic",
        cross(part(electric[i], at), normal),
      ]] as const)
        .filter(([, current]) => norm(current) > 0)
        .map(([kind, current]): Dipole => {
          const size = area * norm(current);
          return {
            kind,
            position,
            direction: scale(current, 1 / norm(current)),
            amplitude: at === 3 ? [size, 0] : [0, size],
          };
        })
    );
  });
}
