/** Near fields as the x, y and z components of E and of H. */
import { InputError } from "../common/errors.ts";
import { writeAtomically } from "../common/files.ts";
import type { RunOptions } from "../common/run.ts";
import { portsOf } from "../formats/field/choose.ts";
import { short } from "../formats/field/writer.ts";
import { encodeLines } from "../formats/text.ts";
import { textCell } from "../formats/text_cells.ts";
import type { Dipole } from "../geometry/model.ts";
import type { Points } from "../pattern/field.ts";
import type { ProbedRadiator } from "./alone.ts";

/** For each position: Re x, Im x, Re y, Im y, Re z, Im z. */
export interface Components {
  /** In V/m. */
  electric: Float64Array;
  /** In A/m. */
  magnetic: Float64Array;
}

/** A magnetic current M reads −M·H, so this reads H along its polarisation. */
const LOOP: Dipole[] = [{ kind: "magnetic", position: [0, 0, 0], direction: [1, 0, 0], amplitude: [-1, 0] }];

/** Readings along x, y and z at each position. */
export function cartesianPoints(positions: Float64Array): Points {
  const positionOf = new Uint32Array(positions.length).map((_, reading) => reading / 3);
  const polarisations = new Float64Array(3 * positions.length).map((_, at) => Number(at % 9 % 4 === 0));
  return { zone: "near", positions, positionOf, polarisations };
}

/**
 * E and H at any points outside the sources.
 *
 * @param radiator A fit, a simulation, or an antenna alone.
 * @param points Near points. Only their positions, in metres, are used.
 * @param run For progress and cancellation.
 * @example
 * ```ts
 * import { componentsAt, readCase, simulate, sphereGrid } from "nearfar";
 *
 * const { electric, magnetic } = await componentsAt(await simulate(await readCase("case.toml")), sphereGrid(90, 0.2));
 * console.log(electric.subarray(0, 6), magnetic.subarray(0, 6));
 * ```
 */
export async function componentsAt(
  radiator: ProbedRadiator,
  points: Points,
  run: RunOptions = {},
): Promise<Components> {
  checkNear(points);
  const along = { ...cartesianPoints(points.positions), file: points.file };
  return {
    electric: (await radiator.fieldAt(along, run)).values,
    magnetic: (await radiator.fieldAt(along, { ...run, probe: LOOP })).values,
  };
}

/** Refuses directions, at which E and H have no size. */
export function checkNear({ zone, file }: Points): void {
  if (zone === "near") return;
  throw new InputError("Components are those of a near field, and the points are far-field directions.", {
    file,
    remedy: "Give positions with the option `at`, or a sphere with its radius.",
  });
}

/**
 * Writes a table with a row for each position: `x_m,y_m,z_m`, then `ex_re,ex_im` and so on to `hz_im`, in V/m and A/m.
 *
 * @param path The CSV file to write.
 * @param radiators One for each frequency and port: fits, simulations, or antennas alone.
 * @param points Near points: the same for all, or a list with those of each.
 * @param run For progress and cancellation.
 * @example
 * ```ts
 * import { readCase, simulate, sphereGrid, writeComponents } from "nearfar";
 *
 * await writeComponents("near.csv", [await simulate(await readCase("case.toml"))], sphereGrid(30, 0.2));
 * ```
 */
export async function writeComponents(
  path: string,
  radiators: ProbedRadiator[],
  points: Points | Points[],
  run: RunOptions = {},
): Promise<void> {
  const pointsOf = (i: number): Points => Array.isArray(points) ? points[i] : points, fields: Components[] = [];
  for (const [i, radiator] of radiators.entries()) fields.push(await componentsAt(radiator, pointsOf(i), run));
  const hasPort = portsOf(radiators).length > 1;
  const parts = ["ex", "ey", "ez", "hx", "hy", "hz"].flatMap((name) => [`${name}_re`, `${name}_im`]);

  function* lines(): Iterable<string> {
    yield ["x_m", "y_m", "z_m", ...parts, "frequency_hz", ...hasPort ? ["port"] : []].join();
    for (const [i, { frequency, port }] of radiators.entries()) {
      const { positions } = pointsOf(i), labels = [short(frequency!), ...hasPort ? [textCell(port!)] : []];
      for (let at = 0; at < positions.length; at += 3) {
        const place = Array.from(positions.subarray(at, at + 3), (x) => short(Number(x.toFixed(12))));
        const values = [fields[i].electric, fields[i].magnetic].flatMap((
          field,
        ) => [...field.subarray(2 * at, 2 * at + 6)]);
        yield [...place, ...values.map((value) => value.toExponential(9)), ...labels].join();
      }
    }
  }
  await writeAtomically(path, encodeLines(lines()));
}
