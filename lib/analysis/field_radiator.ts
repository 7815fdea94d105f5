/** A far field that is known only at its points, made ready for analysis. */
import { DEGREE } from "../common/constants.ts";
import { InputError } from "../common/errors.ts";
import type { RunOptions } from "../common/run.ts";
import { distance, vectorAt } from "../common/vector.ts";
import { checkMayBeFar } from "../formats/field/zone.ts";
import type { Ground } from "../geometry/model.ts";
import { withoutPadding } from "../pattern/dense.ts";
import { withErrorOfSize } from "../pattern/error_draws.ts";
import { measuredRegion, unseenBeyond } from "../pattern/extent.ts";
import { aboveGround } from "../pattern/ground.ts";
import { evenDirections } from "../pattern/directions.ts";
import type { Field, SphericalField } from "../pattern/field.ts";
import { ANGLE_TOLERANCE, detectGrid, distinct, sphereGrid, wrapPhi } from "../pattern/grid.ts";
import { interpolate } from "../pattern/interpolate.ts";
import { gridOfLevels } from "../pattern/level_scatter.ts";
import { nearestSite } from "../pattern/nearest.ts";
import type { Radiator } from "../pattern/radiator.ts";
import { regridded } from "../pattern/regrid.ts";
import { selectPositions } from "../pattern/select.ts";
import { asSpherical } from "../pattern/spherical.ts";
import { unfolded } from "../pattern/symmetry.ts";
import { checkStatements } from "../transform/result.ts";
import { sphericalTransform } from "../transform/spherical.ts";
import { unseenOrders } from "../waves/orders.ts";
import { asTotal, isLevelGrid, levelRegion, NO_PHASE, unseenByCuts, withOtherZero } from "./level_radiator.ts";

/** Scattered directions cover the sphere if none is further from one than this many times their mean spacing. */
const WIDEST_GAP = 2;

/** More half-planes than this are not a few cuts. */
const MOST_COLUMNS = 16;

/** What a user may state of a far field that its file does not. */
export interface FieldOptions extends RunOptions {
  /** It stands over an infinite metal floor, so all its power is above the horizon. */
  ground?: Ground;
  /** Nothing radiates in the directions and the orders in φ that it does not hold. */
  unmeasured?: "zero";
}

/** The source itself if it is a radiator, and else one that interpolates it and knows what it lacks. */
export async function asRadiator(source: Radiator | Field, options: FieldOptions): Promise<Radiator> {
  const { ground, unmeasured } = options;
  checkStatements(options);
  if ("fieldAt" in source) {
    if ((!ground || source.floor) && !(unmeasured && source.unseen)) return source;
    throw new InputError("A floor, or what was not measured, cannot be stated once the far field has been found.", {
      remedy: "Give the options `ground` and `unmeasured` to the transform.",
    });
  }
  if (source.zone === "near") {
    throw new InputError("This is a near field, and figures are those of a far field.", {
      file: source.file,
      remedy: "Use `transform`, which finds the far field and gives the same figures.",
    });
  }

  checkMayBeFar(source);
  const floor = ground !== undefined, { missing, unit, phaseGroups } = source;
  // Readings that are all of one group have their phase, but for one factor.
  const isOneGroup = phaseGroups?.every((group) => group === phaseGroups[0]);
  const read = aboveGround({ ...source, zone: "far", ...isOneGroup && { phaseGroups: undefined } }, ground, options);

  const both = asSpherical(read) ?? (read.phaseGroups && asTotal(read)), field = both ?? withOtherZero(read);
  if (!field) refuseOnePolarisation(read);
  const polarisation = !both || field.components === "unnamed";
  const found = field.phaseGroups ? ofLevels(field, options) : await ofComplex(field, polarisation, options);
  const unseen = { ...found.unseen, ...polarisation && !unmeasured && { polarisation } };
  return {
    ...found,
    floor,
    farGrid: { ...found.farGrid!, missing, ...unit && { unit } },
    unseen: Object.keys(unseen).length > 0 ? unseen : undefined,
    ...phaseGroups && { phase: isOneGroup ? "retrieved" : "unknown" },
  };
}

async function ofComplex(field: SphericalField, onePolarisation: boolean, options: FieldOptions): Promise<Radiator> {
  const { ground, unmeasured } = options, farGrid = onePolarisation ? undefined : onGrid(field, options);
  if (!farGrid) {
    const unseen = unseenByCuts(field, !!unmeasured);
    if (unseen) return { ...gridRadiator(field), unseen };
    return onePolarisation ? refuseOnePolarisation(field) : await throughWaves(field, options);
  }

  const radiator = gridRadiator(farGrid);
  if (unmeasured) return radiator;
  const measured = withoutPadding(farGrid), beyond = measuredRegion(measured, ground ? 90 : 180);
  const ringError = unseenOrders(measured, detectGrid(farGrid)!.phis.length);
  return {
    ...ringError ? withErrorOfSize(radiator, ringError) : radiator,
    unseen: beyond && unseenBeyond(beyond, !!ground),
  };
}

function ofLevels(field: SphericalField, { ground, unmeasured }: FieldOptions): Radiator {
  const isOnGrid = isLevelGrid(field), cuts = isOnGrid ? undefined : unseenByCuts(field, !!unmeasured);
  if (cuts) return { ...gridRadiator(field), unseen: { ...cuts, phase: NO_PHASE } };

  const end = ground ? 90 : 180, beyond = levelRegion(field, end);
  const unseen = { ...beyond && !unmeasured && unseenBeyond(beyond, !!ground), phase: NO_PHASE };
  if (isOnGrid) return { ...gridRadiator(field), unseen };

  const reach = beyond?.theta[1] ?? end;
  checkCovers(field, reach);
  const { grid, error } = gridOfLevels(field, reach);
  return withErrorOfSize({ ...gridRadiator(grid), unseen }, () => error);
}

/** A radiator of which only the far field on this grid is known. */
export function gridRadiator(farGrid: SphericalField): Radiator {
  const { frequency, port } = farGrid;
  return { frequency, port, farGrid, fieldAt: (points) => Promise.resolve(interpolate(farGrid, points)) };
}

function refuseOnePolarisation(field: Field): never {
  throw new InputError("The far field does not have two polarisations in every direction.", {
    file: field.file,
    remedy: "Give both, such as Eθ and Eφ.",
  });
}

function onGrid(field: SphericalField, { unmeasured, onWarning }: FieldOptions): SphericalField | undefined {
  const mirrored = unmeasured ? undefined : unfolded(field);
  if (mirrored) {
    onWarning?.(`${field.file ?? "The field"} is a sector of φ between planes of symmetry, and is mirrored in them.`);
  }
  return mirrored ?? (isGrid(field) ? field : evenCuts(field)) ?? regridded(field);
}

/** Scattered directions, or a grid with holes, as spherical waves whose error knows where the gaps are. */
async function throughWaves(field: SphericalField, options: FieldOptions): Promise<Radiator> {
  const { file } = field, { ground, unmeasured, signal, onWarning } = options;
  checkCovers(field, ground ? 90 : 180);
  const run = { ground, unmeasured, signal, onWarning };
  const { frequency, port, floor, unseen, degree, errorsAt, fieldAt } = await sphericalTransform(field, {
    ports: [field],
  }, run);
  const farGrid = { ...await fieldAt(aboveGround(sphereGrid(90 / (degree! + 1)), ground)), file };
  return { frequency, port, floor, unseen, farGrid, errorsAt, fieldAt };
}

function isGrid(field: Field): boolean {
  return (detectGrid(field)?.phis.length ?? 0) > 2;
}

/** Of a few uneven cuts, such as φ = 0°, 45° and 90°, the two at right angles. */
function evenCuts(field: SphericalField): SphericalField | undefined {
  const phis = field.angles.filter((_, i) => i % 2).map(wrapPhi);
  if (distinct(new Set(phis)).length > MOST_COLUMNS) return undefined;
  const cuts = selectPositions(field, (i) => Math.abs((phis[i] + 45) % 90 - 45) < ANGLE_TOLERANCE);
  return cuts.positions.length > 0 && detectGrid(cuts)?.phis.length === 4 ? cuts : undefined;
}

function checkCovers(field: Field, end: number): void {
  if (coversSphere(field, end)) return;
  throw new InputError("The directions neither fill a grid, nor lie along a few cuts, nor cover the sphere.", {
    file: field.file,
    remedy: "Give an even grid, or cuts that each keep one θ or one φ.",
  });
}

function coversSphere({ positions }: Field, end: number): boolean {
  const count = positions.length / 3, nearest = nearestSite(positions);
  const probes = evenDirections(Math.min(count, 2000), { theta: [0, end] }).positions;
  // Up to 10°, a gap is allowed however close the other directions are.
  const widest = Math.max(WIDEST_GAP * Math.sqrt(4 * Math.PI / count), 10 * DEGREE);
  return count >= 50 && Array.from({ length: probes.length / 3 }, (_, i) => vectorAt(probes, i))
    .every((probe) => distance(probe, vectorAt(positions, nearest(probe))) <= Math.min(widest, 30 * DEGREE));
}
