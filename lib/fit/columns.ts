/** The unknowns of a fit, and the currents that they stand for. */
import type { Basis } from "../basis/basis.ts";
import { respond, type Response, type ResponseOptions } from "../basis/response.ts";
import { InputError } from "../common/errors.ts";
import { checkpoint } from "../common/run.ts";
import { norm } from "../common/vector.ts";
import { areaVector, triangleAt } from "../geometry/mesh.ts";
import { Matrix } from "../linalg/matrix.ts";
import { multiply } from "../linalg/multiply.ts";
import type { Points } from "../pattern/field.ts";

/** Currents, one a column, as coefficients of the box functions and of the basis's platform currents. */
export interface Currents {
  box: Matrix;
  platform: Matrix;
}

/**
 * Method 1 has an unknown for each box function's total field. Method 2 has one for its direct field, and then one
 * for what the platform scatters of it. The `extra` currents come last.
 */
export interface Columns {
  basis: Basis;
  method: 1 | 2;
  /** A box function's coefficient for a unit of its unknown. */
  scales: Float64Array;
  extra: Currents;
}

/** The unknowns are scaled so that their norm is that of the current over the boxes, however uneven the mesh. */
export function columnsOf(basis: Basis, method: 1 | 2 = 1, extra?: Currents): Columns {
  const scales = Float64Array.from(basis.model.boxes.flatMap(({ mesh, rwg }) => {
    const area = (half: number): number => norm(areaVector(triangleAt(mesh, rwg.triangles[half]))) / 2;
    const electric = Array.from({ length: rwg.count }, (_, n) => 1 / Math.sqrt(area(2 * n) + area(2 * n + 1)));
    return [...electric, ...electric];
  }));
  extra ??= { box: Matrix.zeros(scales.length, 0), platform: Matrix.zeros(basis.excitation.rows, 0) };
  return { basis, method, scales, extra };
}

/** The readings that a unit of each unknown gives. */
export async function designMatrix(columns: Columns, response: Response): Promise<Matrix> {
  const { basis, method, scales, extra } = columns, count = scales.length;
  const design = Matrix.zeros(response.direct.rows, method * count + extra.box.cols);
  design.columnRange(0, count).assign(response.direct);
  const into = design.columnRange((method - 1) * count, count);
  await multiply(response.scattered, basis.excitation, { into, beta: 1 });
  for (let part = 0; part < method; part++) design.columnRange(part * count, count).scaleColumns(scales);
  design.columnRange(method * count, extra.box.cols).assign(await readingsOf(extra, response));
  return design;
}

/** The design matrix at points in the model's frame. */
export async function designAt(columns: Columns, points: Points, options: ResponseOptions): Promise<Matrix> {
  checkFits(columns, points);
  checkpoint(options, "Evaluating the basis", 0);
  const response = await respond(columns.basis, points, options);
  using _direct = response.direct, _scattered = response.scattered;
  return await designMatrix(columns, response);
}

/** The currents of each column of unknowns. */
export async function currentsOf({ basis, method, scales, extra }: Columns, unknowns: Matrix): Promise<Currents> {
  const count = scales.length,
    part = (index: number): Matrix => unknowns.rowRange(index * count, count).copy("single").scaleRows(scales);
  const box = part(0), platform = await multiply(basis.excitation, part(method - 1));
  const amounts = unknowns.rowRange(method * count, extra.box.cols).copy("single");
  await multiply(extra.box, amounts, { into: box, beta: 1 });
  await multiply(extra.platform, amounts, { into: platform, beta: 1 });
  return { box, platform };
}

/** The readings of each current. */
export async function readingsOf({ box, platform }: Currents, { direct, scattered }: Response): Promise<Matrix> {
  return await multiply(scattered, platform, { into: await multiply(direct, box), beta: 1 });
}

/** Refuses points so many that the basis's response at them, and one working copy, would not fit in memory. */
export function checkFits({ basis, method, scales }: Columns, { positionOf, file }: Points): void {
  const bytes = 8 * positionOf.length * ((1 + method) * scales.length + basis.excitation.rows);
  const memory = Deno.systemMemoryInfo().total, gigabytes = (size: number): string => (size / 1e9).toFixed(1);
  if (bytes <= 0.8 * memory) return;
  throw new InputError(
    `${positionOf.length} readings of ${scales.length} box functions need about ${gigabytes(bytes)} GB of memory; ` +
      `this machine has ${gigabytes(memory)} GB.`,
    {
      file,
      remedy: "Thin the points, or give the box a larger max_edge. A few readings for each function are plenty.",
    },
  );
}
