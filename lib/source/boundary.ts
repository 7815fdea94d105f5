/** A measured antenna for another solver: its E and H on a closed box, from which that radiates it again. */
import { extname } from "node:path";
import { boxFamilies } from "../basis/columns.ts";
import type { ResponseOptions } from "../basis/response.ts";
import { type Alone, standAlone } from "../basis/stand_alone.ts";
import { wavelength } from "../common/constants.ts";
import { InputError } from "../common/errors.ts";
import { checkWritable, writeAtomically } from "../common/files.ts";
import { checkpoint } from "../common/run.ts";
import { mayReplace, noteAsWritten } from "../common/unnamed_files.ts";
import { add, subtract, type Vector } from "../common/vector.ts";
import { portsOf } from "../formats/field/choose.ts";
import { type Boundary, type BoundaryField, boundaryLines, boundaryPositions } from "../formats/field/feko_boundary.ts";
import { encodeLines, quoteAll } from "../formats/text.ts";
import type { Antenna } from "../geometry/antenna.ts";
import { edgeLengths } from "../geometry/edges.ts";
import { boundsOf } from "../geometry/mesh.ts";
import { movePoints } from "../geometry/motion.ts";
import { cellsAlong } from "../geometry/shapes.ts";
import { asDipoles } from "../integrals/family.ts";
import { currentsOf } from "../integrals/illumination.ts";
import { radiatorOf } from "./alone.ts";
import { cartesianPoints, componentsAt } from "./components.ts";

/** In wavelengths. The boundary stands off by this, or by an edge of the box's mesh, to be clear of the mesh's ripple. */
const LEAST_MARGIN = 0.15;

/** In wavelengths. A sum over points at the finer spacing radiates to about 0.003; a large box has at most the coarser. */
const SPACING = { fine: 1 / 24, coarse: 1 / 8 };
const MANY_POINTS = 60_000;

/** The paths of the .efe and the .hfe file that go together, if `path` is either. */
export function boundaryPaths(path: string): [electric: string, magnetic: string] | undefined {
  const extension = extname(path), stem = path.slice(0, -extension.length);
  if (!/^\.[eh]fe$/i.test(extension)) return undefined;
  const letters = extension[1] === extension[1].toLowerCase() ? "eh" : "EH";
  return [`${stem}.${letters[0]}${extension.slice(2)}`, `${stem}.${letters[1]}${extension.slice(2)}`];
}

/**
 * Writes E and H on a closed box round an antenna alone, as Feko's .efe and .hfe files of a Cartesian boundary. An
 * antenna from an open box is written with its image in an infinite plane under it.
 *
 * @param path Either file. The other is written beside it, unless that would replace a file of the user's.
 * @param band One port, at one frequency or several.
 * @param options The `backend` of the integrals.
 * @returns The number of points at the first frequency.
 * @example
 * ```ts
 * import { loadSource, writeBoundary } from "nearfar";
 *
 * await writeBoundary("antenna.efe", await loadSource("x.source"));
 * ```
 */
export async function writeBoundary(path: string, band: Antenna[], options: ResponseOptions = {}): Promise<number> {
  const paths = boundaryPaths(path), ports = portsOf(band);
  if (!paths) {
    throw new InputError("This is not a name for Feko's near fields.", { file: path, remedy: "End it in .efe." });
  }
  if (ports.length > 1) {
    throw new InputError(`Feko's files hold one port, and the source has ${quoteAll(ports)}.`, {
      file: band[0].file,
      remedy: "Choose one with the option `port`.",
    });
  }
  for (const each of paths) await checkWritable(each);
  const companion = paths.find((each) => each !== path)!;
  if (!await mayReplace(companion)) {
    throw new InputError("This file would be written beside the one that was named, and is not as nearfar left it.", {
      file: companion,
      remedy: "Move it away, or give the output another name.",
    });
  }

  const electric: BoundaryField[] = [], magnetic: BoundaryField[] = [];
  for (const [i, antenna] of band.entries()) {
    checkpoint(options, "Radiating", i / band.length);
    const { frequency } = antenna, alone = standAlone(antenna), boundary = boundaryRound(alone);
    // As the dipoles that its far field is summed from, so that the boundary holds that very field.
    const families = boxFamilies(alone.model).map(({ family }) => asDipoles(family));
    const radiator = radiatorOf(alone, currentsOf({ families, coefficients: antenna.currents }), options);
    const fields = await componentsAt(radiator, cartesianPoints(boundaryPositions(boundary)));
    electric.push({ frequency, boundary, values: fields.electric });
    magnetic.push({ frequency, boundary, values: fields.magnetic });
  }
  await writeAtomically(paths[0], encodeLines(boundaryLines("E", electric)));
  await writeAtomically(paths[1], encodeLines(boundaryLines("H", magnetic)));
  for (const each of paths) await noteAsWritten(each);
  return electric[0].values.length / 6;
}

function boundaryRound({ model: { boxes, ground, frequency }, turn }: Alone): Boundary {
  const lambda = wavelength(frequency), own = boxes.flatMap(({ mesh }) => [...mesh.vertices]);
  const images = ground ? own.map((value, at) => at % 3 === 2 ? 2 * ground.z - value : value) : [];
  const { min, max } = boundsOf(movePoints(turn, Float64Array.from([...own, ...images])));
  const margin = Math.max(LEAST_MARGIN * lambda, ...boxes.map(({ mesh }) => edgeLengths(mesh).mean));
  const margins: Vector = [margin, margin, margin], bounds = { min: subtract(min, margins), max: add(max, margins) };

  const [x, y, z] = subtract(bounds.max, bounds.min), area = 2 * (x * y + y * z + z * x);
  const spacing = Math.min(SPACING.coarse * lambda, Math.max(SPACING.fine * lambda, Math.sqrt(area / MANY_POINTS)));
  return { ...bounds, counts: [x, y, z].map((side) => cellsAlong(side, spacing) + 1) };
}
