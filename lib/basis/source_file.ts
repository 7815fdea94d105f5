/** Saves and loads a measured antenna. docs/source-file.md gives the layout. */
import { z } from "zod";
import { InputError } from "../common/errors.ts";
import { writeAtomically } from "../common/files.ts";
import type { Antenna, AntennaBox } from "../geometry/antenna.ts";
import { boxUnknowns } from "./columns.ts";
import { type Format, packContainer, readContainer, type Section, unpackContainer } from "./container.ts";
import { matrixSection, readMatrix, readSurface, surfaceSections, Vector } from "./sections.ts";
import { VERSION } from "../common/version.ts";

/** The source file's kind of container. */
export const SOURCE: Format = {
  noun: "source",
  magic: "NEARSRC\x1a",
  version: 1,
  maker: "`reconstruct` and the option `source`",
};

const Header = z.object({
  boxes: z.array(z.object({ partNames: z.array(z.string()), down: Vector.optional(), foot: Vector.optional() })),
  antennas: z.array(z.object({
    frequency: z.number().positive(),
    port: z.string().optional(),
    boxes: z.array(z.int().nonnegative()).min(1),
    draws: z.int().nonnegative(),
    calibration: z.object({ scale: z.number().positive() }).optional(),
    estimatedError: z.number().nonnegative(),
  })).min(1),
});

/**
 * Writes a measured antenna, whole or not at all.
 *
 * @param path The file to write, which by custom ends in `.source`.
 * @param antenna From `antennaOf`: one, or one for each frequency and port.
 * @example
 * ```ts
 * import { loadSource, saveSource } from "nearfar";
 *
 * const [first] = await loadSource("x.source");
 * await saveSource("first.source", first);
 * ```
 */
export async function saveSource(path: string, antenna: Antenna | Antenna[]): Promise<void> {
  const all = [antenna].flat();
  if (all.length === 0 || new Set(all.map(({ frequency, port }) => `${frequency} ${port}`)).size < all.length) {
    throw new InputError("A source holds one antenna for each frequency and port.", {
      file: path,
      remedy: "Give at least one, and name the ports of those that share a frequency.",
    });
  }
  // The ports of one fit share their meshes.
  const boxes = [...new Map(all.flatMap(({ boxes }) => boxes).map((box) => [box.mesh, box])).values()];
  const header = {
    version: VERSION,
    boxes: boxes.map(({ mesh, down, foot }) => ({ partNames: mesh.partNames, down, foot })),
    antennas: all.map(({ frequency, port, boxes: own, currents, calibration, estimatedError }) => ({
      frequency,
      port,
      boxes: own.map(({ mesh }) => boxes.findIndex((box) => box.mesh === mesh)),
      draws: currents.cols - 1,
      calibration: calibration && { scale: calibration.scale },
      estimatedError,
    })),
  };
  const sections: Record<string, Section> = Object.assign(
    {},
    ...boxes.map((box, index) => surfaceSections(`box${index}`, box)),
    ...all.map(({ currents }, index) => ({ [`antenna${index}.currents`]: matrixSection(currents) })),
  );
  await writeAtomically(path, packContainer(SOURCE, header, sections));
}

/**
 * Reads a file that `saveSource` wrote, in this release or an earlier one. A damaged file is refused.
 *
 * @param path The source file.
 * @returns The antenna at each frequency and port, with its boxes in metres.
 * @example
 * ```ts
 * import { loadSource } from "nearfar";
 *
 * for (const { frequency, estimatedError } of await loadSource("x.source")) console.log(frequency, estimatedError);
 * ```
 */
export async function loadSource(path: string): Promise<Antenna[]> {
  const contents = unpackContainer(SOURCE, await readContainer(SOURCE, path), path);
  const { data: header } = Header.safeParse(contents.header);
  if (!header?.antennas.every(({ boxes }) => boxes.every((index) => index < header.boxes.length))) {
    throw contents.damaged("its header is incomplete");
  }
  const all = header.boxes.map(({ partNames, ...standing }, index): AntennaBox => ({
    ...readSurface(contents, `box${index}`, partNames),
    ...standing,
  }));
  return header.antennas.map(({ boxes: indices, draws, ...labels }, index) => {
    const boxes = indices.map((box) => all[box]);
    const currents = readMatrix(contents, `antenna${index}.currents`, 2 * boxUnknowns({ boxes }), 1 + draws);
    return { ...labels, boxes, currents, file: path };
  });
}
