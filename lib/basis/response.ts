/** A basis's fields, wherever the samples really are. */
import { wavenumber } from "../common/constants.ts";
import type { RunOptions } from "../common/run.ts";
import { watchStage, watchStep } from "../common/stages.ts";
import { sequence } from "../geometry/clusters.ts";
import type { Dipole, Model } from "../geometry/model.ts";
import type { Backend } from "../integrals/integrator.ts";
import { openIntegrator } from "../integrals/open.ts";
import { type Current, receive } from "../integrals/radiation.ts";
import { Reaction } from "../integrals/reaction.ts";
import { receiverFamily } from "../integrals/receivers.ts";
import { Matrix } from "../linalg/matrix.ts";
import { multiply } from "../linalg/multiply.ts";
import type { Points } from "../pattern/field.ts";
import { platformFamily } from "../scatter/equation.ts";
import type { Basis } from "./basis.ts";
import { boxFamilies } from "./columns.ts";

/** How fields are read. */
export interface ResponseOptions extends RunOptions {
  /** Dipoles in the probe's own frame. By default a reading is E along its polarisation. */
  probe?: Dipole[];
  backend?: Backend;
}

/** The readings of each basis function are the columns of `direct` + `scattered`·excitation. */
export interface Response {
  /** Readings × columns: the box functions in free space. */
  direct: Matrix;
  /** Readings × rank: the platform's currents. */
  scattered: Matrix;
}

/** Entries of readings × unknowns that are held at a time. */
const ENTRIES = 2 ** 24;

/** The readings of every box function and every platform current. */
export async function respond(basis: Basis, points: Points, options: ResponseOptions = {}): Promise<Response> {
  const { model, platformCurrents } = basis, watch = watchStage(options, "Evaluating the basis"), { signal } = watch;
  using integrator = await openIntegrator(options);
  const medium = { integrator, wavenumber: wavenumber(model.frequency) };
  const receivers = receiverFamily(points, medium.wavenumber, options.probe), readings = receivers.count;
  const direct = Matrix.zeros(readings, basis.excitation.cols),
    scattered = Matrix.zeros(readings, platformCurrents.cols);
  for (const { family, first } of boxFamilies(model)) {
    await (await Reaction.between(medium, receivers, family)).matrix(
      { signal },
      direct.columnRange(first, family.count),
    );
  }
  if (model.platform) {
    const reaction = await Reaction.between(medium, receivers, platformFamily(model.platform));
    const unknowns = platformCurrents.rows, height = Math.min(readings, 2048);
    const width = Math.min(unknowns, Math.ceil(ENTRIES / height)), across = Math.ceil(unknowns / width);
    const steps = across * Math.ceil(readings / height);
    using room = Matrix.zeros(height, width);
    for (let step = 0; step < steps; step++) {
      const row = Math.floor(step / across) * height, col = step % across * width;
      const into = room.block(0, 0, Math.min(height, readings - row), Math.min(width, unknowns - col));
      await reaction.fill(
        [{ rows: sequence(into.rows, row), cols: sequence(into.cols, col), into }],
        watchStep(watch, step, steps),
      );
      await multiply(into, platformCurrents.rowRange(col, into.cols), {
        into: scattered.rowRange(row, into.rows),
        beta: 1,
      });
    }
  }
  return { direct, scattered };
}

/** The readings of the sum of some currents, real and imaginary. */
export async function readCurrents(
  model: Model,
  currents: Current[],
  points: Points,
  options: ResponseOptions,
): Promise<Float64Array> {
  using integrator = await openIntegrator(options);
  const medium = { integrator, wavenumber: wavenumber(model.frequency) };
  const receivers = receiverFamily(points, medium.wavenumber, options.probe);
  return await receive(medium, receivers, currents, watchStage(options, "Radiating"));
}

/** The readings of one current: a coefficient for each box column, and one for each of the platform's currents. */
export async function radiate(
  basis: Basis,
  { box, platform }: { box: Float64Array; platform: Float64Array },
  points: Points,
  options: ResponseOptions = {},
): Promise<Float64Array> {
  const { model } = basis;
  const currents = boxFamilies(model).map(({ family, first }): Current => ({
    family,
    coefficients: box.subarray(2 * first, 2 * (first + family.count)),
  }));
  if (model.platform) {
    const sum = await multiply(basis.platformCurrents, Matrix.vector(Float32Array.from(platform)));
    currents.push({ family: platformFamily(model.platform), coefficients: Float64Array.from(sum.data) });
  }
  return await readCurrents(model, currents, points, options);
}
