/**
 * A basis's fields, wherever the samples really are. A floor's images are included. Under the floor these functions
 * give the mirror image of the field above it, which keeps a far field band-limited.
 */
import type { RunOptions } from "../common/run.ts";
import { type Watch, watchStage, watchStep } from "../common/stages.ts";
import { sequence } from "../geometry/clusters.ts";
import type { Dipole, Model } from "../geometry/model.ts";
import type { Family } from "../integrals/family.ts";
import { freeCurrents, freeDipoleMatrix, type FreeDipoles } from "../integrals/free_dipoles.ts";
import type { Backend } from "../integrals/integrator.ts";
import { type Medium, openMedium, spaceOf } from "../integrals/medium.ts";
import { type Current, receive } from "../integrals/radiation.ts";
import { Reaction } from "../integrals/reaction.ts";
import { receiverFamily } from "../integrals/receivers.ts";
import { Matrix } from "../linalg/matrix.ts";
import { multiply } from "../linalg/multiply.ts";
import type { Points } from "../pattern/field.ts";
import { platformFamily } from "../scatter/currents.ts";
import type { Basis } from "./basis.ts";
import { boxFamilies, boxUnknowns } from "./columns.ts";
import { type CurrentSet, Skeleton } from "./skeleton.ts";

/** What reads a field. */
export interface ProbeOptions extends RunOptions {
  /** Dipoles in the probe's own frame. By default a reading is E along its polarisation. */
  probe?: Dipole[];
}

/** How fields are read. */
export interface ResponseOptions extends ProbeOptions {
  /** Where the integrals run. */
  backend?: Backend;
}

/** The readings of each basis function are the columns of `direct` + `scattered`·excitation. */
export interface Response {
  /** Readings × columns: the box functions in free space. */
  direct: Matrix;
  /** Readings × rank: the platform's currents. */
  scattered: Matrix;
}

/** Gives the readings of each column of some currents. */
export type CurrentReader = (points: Points, options: ResponseOptions) => Promise<Matrix>;

/** Entries of readings × unknowns that are held at a time. */
const ENTRIES = 2 ** 24;

/** With so many unknowns, a platform's skeleton costs less than it saves in one fit. */
const LARGE = 40_000;

type Platform = Pick<Basis, "model" | "platformCurrents">;

const skeletons = new WeakMap<Platform, Promise<Skeleton>>();

/** The skeleton of a basis's platform currents, which its fits and its plans share. */
function skeletonOf(basis: Platform, medium: Medium, signal?: AbortSignal): Promise<Skeleton> {
  return skeletons.getOrInsertComputed(basis, () => {
    const made = Skeleton.of(medium, platformFamily(basis.model), basis.platformCurrents, signal);
    made.catch(() => skeletons.delete(basis));
    return made;
  });
}

/** The readings of every box function and every platform current. If it is read `often`, a large one is by its skeleton. */
export async function respond(
  basis: Platform,
  points: Points,
  options: ResponseOptions & { often?: boolean } = {},
): Promise<Response> {
  const { model, platformCurrents: coefficients } = basis;
  using medium = await openMedium(model, options);
  const receivers = receiverFamily(points, medium.wavenumber, options.probe);
  const direct = Matrix.zeros(receivers.count, 2 * boxUnknowns(model));
  for (const { family, first } of boxFamilies(model)) {
    const reaction = await Reaction.between(medium, receivers, family);
    await reaction.matrix({ signal: options.signal }, direct.columnRange(first, family.count));
  }
  const scattered = Matrix.zeros(receivers.count, coefficients.cols);
  if (options.often && coefficients.rows > LARGE) {
    await addSkeleton(medium, receivers, await skeletonOf(basis, medium, options.signal), scattered, options.signal);
  } else if (model.platform) {
    const reaction = await Reaction.between(medium, receivers, platformFamily(model));
    const set = { members: sequence(coefficients.rows), coefficients };
    await addReadings(reaction, set, scattered, watchStage(options, "Evaluating the basis"));
  }
  return { direct, scattered };
}

/** The readings of each box function of a model that has no platform, with no probe and no word of progress. */
export async function respondAlone(
  model: Model,
  points: Points,
  { backend, signal }: ResponseOptions,
): Promise<Matrix> {
  return (await respond({ model, platformCurrents: Matrix.zeros(0, 0) }, points, { backend, signal })).direct;
}

/**
 * Puts columns of currents on skeletons, which pays where they are read at very many points, as they are for a plan or
 * an alignment. `platform` holds coefficients of the basis's platform currents.
 */
export async function readerOf(
  basis: Basis,
  { box, platform }: { box: Matrix; platform: Matrix },
  options: ResponseOptions,
): Promise<CurrentReader> {
  const { model } = basis;
  using medium = await openMedium(model, options);
  const boxes: Skeleton[] = [];
  for (const { family, first } of boxFamilies(model)) {
    boxes.push(await Skeleton.of(medium, family, box.rowRange(first, family.count), options.signal));
  }
  const skin = model.platform && await skeletonOf(basis, medium, options.signal);

  return async (points, { probe, backend, signal }) => {
    using medium = await openMedium(model, { backend, signal });
    const receivers = receiverFamily(points, medium.wavenumber, probe);
    const sum = Matrix.zeros(receivers.count, box.cols);
    for (const skeleton of boxes) await addSkeleton(medium, receivers, skeleton, sum, signal);
    if (!skin) return sum;

    using scattered = Matrix.zeros(receivers.count, platform.rows);
    await addSkeleton(medium, receivers, skin, scattered, signal);
    return await multiply(scattered, platform, { into: sum, beta: 1 });
  };
}

async function addSkeleton(
  medium: Medium,
  receivers: Family,
  skeleton: Skeleton,
  sum: Matrix,
  signal?: AbortSignal,
): Promise<void> {
  const reaction = await Reaction.between(medium, receivers, skeleton.family);
  for (const set of skeleton.setsFor(receivers)) await addReadings(reaction, set, sum, { signal });
}

async function addReadings(reaction: Reaction, set: CurrentSet, sum: Matrix, watch: Watch): Promise<void> {
  const { members, coefficients } = set;
  const height = Math.min(sum.rows, 2048);
  const width = Math.min(members.length, Math.ceil(ENTRIES / height));
  const across = Math.ceil(members.length / width);
  const steps = across * Math.ceil(sum.rows / height);
  using room = Matrix.zeros(height, width);
  for (let step = 0; step < steps; step++) {
    const row = Math.floor(step / across) * height;
    const col = step % across * width;
    const cols = members.subarray(col, col + width);
    const into = room.block(0, 0, Math.min(height, sum.rows - row), cols.length);
    await reaction.fill([{ rows: sequence(into.rows, row), cols, into }], watchStep(watch, step, steps));
    await multiply(into, coefficients.rowRange(col, into.cols), { into: sum.rowRange(row, into.rows), beta: 1 });
  }
}

/**
 * The readings of six free dipoles at each position, which do not light the platform. Column 6i + j is for position i:
 * electric x, y, z of 1 A·m, then magnetic x, y, z of η V·m.
 */
export function respondToDipoles(
  model: Model,
  positions: Float64Array,
  points: Points,
  options: ResponseOptions = {},
): Promise<Matrix> {
  const space = spaceOf(model), receivers = receiverFamily(points, space.wavenumber, options.probe);
  return freeDipoleMatrix(space, receivers, positions, { signal: options.signal });
}

/** The readings of the sum of some currents, real and imaginary. */
export async function readCurrents(
  model: Model,
  currents: Current[],
  points: Points,
  options: ResponseOptions,
): Promise<Float64Array> {
  using medium = await openMedium(model, options);
  const receivers = receiverFamily(points, medium.wavenumber, options.probe);
  return await receive(medium, receivers, currents, watchStage(options, "Radiating"));
}

/**
 * The readings of one current: a coefficient for each box column, one for each of the platform's currents, and any free
 * dipoles, whose moments are the coefficients of the columns of `respondToDipoles`.
 */
export async function radiate(
  basis: Basis,
  { box, platform, dipoles }: { box: Float64Array; platform: Float64Array; dipoles?: FreeDipoles },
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
    currents.push({ family: platformFamily(model), coefficients: Float64Array.from(sum.data) });
  }
  if (dipoles) currents.push(...freeCurrents(dipoles));
  return await readCurrents(model, currents, points, options);
}
