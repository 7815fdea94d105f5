/** A far field that is known only at its points, made ready for analysis. */
import { DEGREE } from "../common/constants.ts";
import { InputError } from "../common/errors.ts";
import type { RunOptions } from "../common/run.ts";
import { distance, vectorAt } from "../common/vector.ts";
import { evenDirections } from "../pattern/directions.ts";
import type { Field, SphericalField } from "../pattern/field.ts";
import { ANGLE_TOLERANCE, detectGrid, distinct, sphereGrid, wrapPhi } from "../pattern/grid.ts";
import { interpolate } from "../pattern/interpolate.ts";
import { nearestSite } from "../pattern/nearest.ts";
import type { Radiator } from "../pattern/radiator.ts";
import { regridded } from "../pattern/regrid.ts";
import { selectPositions } from "../pattern/select.ts";
import { asSpherical } from "../pattern/spherical.ts";
import { unfolded } from "../pattern/symmetry.ts";
import { modesField } from "../waves/modes.ts";
import { sphericalWaves } from "../waves/transform.ts";

/** Scattered directions cover the sphere if none is further from one than this many times their mean spacing. */
const WIDEST_GAP = 2;

/** With fewer half-planes than this, a pattern between them is more assumed than measured. */
const FEW_COLUMNS = 8;

/** The source itself if it is a radiator, and else one that interpolates it. */
export async function asRadiator(source: Radiator | Field, run: RunOptions): Promise<Radiator> {
  if ("fieldAt" in source) return source;
  if (source.zone === "near") {
    throw new InputError("This is a near field, and figures are those of a far field.", {
      file: source.file,
      remedy: "Use `transform`, which finds the far field and gives the same figures.",
    });
  }
  return gridRadiator(await onGrid({ ...source, zone: "far" }, run));
}

/** A radiator of which only the far field on this grid is known. */
export function gridRadiator(farGrid: SphericalField): Radiator {
  const { frequency, port } = farGrid;
  return { frequency, port, farGrid, fieldAt: (points) => Promise.resolve(interpolate(farGrid, points)) };
}

async function onGrid(field: Field, run: RunOptions): Promise<SphericalField> {
  const spherical = asSpherical(field), { file } = field;
  if (!spherical) {
    throw new InputError("The far field does not have two polarisations in every direction.", {
      file,
      remedy: "Give both, such as Eθ and Eφ.",
    });
  }
  const name = file ?? "The field", mirrored = unfolded(spherical);
  if (mirrored) run.onWarning?.(`${name} is a sector of φ between planes of symmetry, and is mirrored in them.`);
  const gridded = mirrored ?? (isGrid(spherical) ? spherical : evenCuts(spherical));
  if (gridded) {
    const { fullCircle, phis } = detectGrid(gridded)!;
    if (fullCircle && phis.length < FEW_COLUMNS) {
      run.onWarning?.(
        `${name} has only ${phis.length} evenly spaced values of φ. Its figures are from those, and hold only if the ` +
          "pattern varies no faster than that between them, as a round horn's does.",
      );
    }
    return gridded;
  }

  const moved = regridded(spherical);
  if (moved) return moved;
  if (!coversSphere(spherical)) {
    throw new InputError("The directions neither fill a grid nor cover the sphere.", {
      file,
      remedy: "Directivity needs the power in all directions. Give an even grid, or at least two cuts at right angles.",
    });
  }
  const modes = await sphericalWaves(spherical, run);
  return { ...modesField(modes, sphereGrid(90 / (modes.degree + 1))), file, port: field.port };
}

function isGrid(field: Field): boolean {
  return (detectGrid(field)?.phis.length ?? 0) > 2;
}

/** Of a few uneven cuts, such as φ = 0°, 45° and 90°, the two at right angles. */
function evenCuts(field: SphericalField): SphericalField | undefined {
  const phis = field.angles.filter((_, i) => i % 2).map(wrapPhi);
  if (distinct(new Set(phis)).length > 2 * FEW_COLUMNS) return undefined;
  const cuts = selectPositions(field, (i) => Math.abs((phis[i] + 45) % 90 - 45) < ANGLE_TOLERANCE);
  return cuts.positions.length > 0 && detectGrid(cuts)?.phis.length === 4 ? cuts : undefined;
}

function coversSphere({ positions }: Field): boolean {
  const count = positions.length / 3, nearest = nearestSite(positions);
  const probes = evenDirections(Math.min(count, 2000)).positions;
  // Up to 10°, a gap is allowed however close the other directions are.
  const widest = Math.max(WIDEST_GAP * Math.sqrt(4 * Math.PI / count), 10 * DEGREE);
  return count >= 50 && Array.from({ length: probes.length / 3 }, (_, i) => vectorAt(probes, i))
    .every((probe) => distance(probe, vectorAt(positions, nearest(probe))) <= Math.min(widest, 30 * DEGREE));
}
