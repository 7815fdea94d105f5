/** One frequency's basis as bytes. docs/basis-file.md gives the layout. */
import { z } from "zod";
import type { Model } from "../geometry/model.ts";
import type { Surface } from "../geometry/surface.ts";
import { unknownCount } from "../geometry/unknowns.ts";
import type { Basis } from "./basis.ts";
import { boxUnknowns } from "./columns.ts";
import { type Format, packContainer, unpackContainer } from "./container.ts";
import { matrixSection, readMatrix, readSurface, surfaceSections, Vector } from "./sections.ts";
import { regionSections, StoredMaterial, StoredMedium, withMaterials } from "./stored_materials.ts";

/** The basis file's kind of container. Version 2 adds the floor, 3 materials, and 4 is a band's. */
export const BASIS: Format = { noun: "basis", magic: "NEARFAR\x1a", version: 4, maker: "`basis`" };

const Named = z.object({ partNames: z.array(z.string()) });

export const StoredRecord = z.object({
  version: z.string(),
  solver: z.enum(["dense", "fast", "none"]),
  formulation: z.enum(["efie", "cfie"]),
  backend: z.enum(["webgpu", "cpu"]),
  tolerance: z.number(),
  seconds: z.record(z.string(), z.number()),
  peakMemoryBytes: z.number(),
  interpolationError: z.number().optional(),
});

const Header = z.object({
  frequency: z.number().positive(),
  rank: z.int().nonnegative(),
  caseFile: z.string().optional(),
  platform: Named.extend({ materials: z.array(StoredMaterial).optional() }).optional(),
  ground: z.object({ z: z.number(), medium: StoredMedium.optional() }).optional(),
  boxes: z.array(Named),
  sources: z.array(z.object({
    kind: z.enum(["electric", "magnetic"]),
    position: Vector,
    direction: Vector,
    amplitude: z.tuple([z.number(), z.number()]).readonly(),
  })),
  scan: z.object({ radius: z.number().optional(), thetaMax: z.number().optional(), probe: z.string().optional() }),
  record: StoredRecord,
});

/** The bytes of a basis's file, in pieces. */
export function packBasis(basis: Basis): Uint8Array[] {
  const { model: { frequency, file, platform, ground, boxes, sources, scan }, record } = basis;
  const named = ({ mesh }: Surface): z.infer<typeof Named> => ({ partNames: mesh.partNames });
  const header = { frequency, rank: basis.excitation.rows, caseFile: file, ground, sources, scan, record };
  const sections = Object.assign(
    { singularValues: basis.singularValues, excitation: matrixSection(basis.excitation) },
    ...boxes.map((box, index) => surfaceSections(`box${index}`, box)),
    platform && surfaceSections("platform", platform),
    platform && regionSections(platform),
    { platformCurrents: matrixSection(basis.platformCurrents) },
  );
  return packContainer(
    BASIS,
    {
      ...header,
      platform: platform && { ...named(platform), materials: platform.materials },
      boxes: boxes.map(named),
    },
    sections,
    platform?.materials || ground?.medium ? 3 : ground ? 2 : 1,
  );
}

/** A basis from a file's bytes. */
export function parseBasis(bytes: Uint8Array, file?: string): Basis {
  const contents = unpackContainer(BASIS, bytes, file), { data: header } = Header.safeParse(contents.header);
  if (!header) throw contents.damaged("its header is incomplete");
  const { frequency, rank, sources, scan, record } = header, { section } = contents;
  const boxes = header.boxes.map(({ partNames }, index) => readSurface(contents, `box${index}`, partNames));
  const model: Model = { file: header.caseFile, frequency, ground: header.ground, boxes, sources, scan };
  if (header.platform) {
    const { partNames, materials } = header.platform;
    model.platform = withMaterials(readSurface(contents, "platform", partNames), materials, contents);
  }
  return {
    model,
    platformCurrents: readMatrix(contents, "platformCurrents", unknownCount(model), rank),
    excitation: readMatrix(contents, "excitation", rank, 2 * boxUnknowns(model)),
    singularValues: section("singularValues", "f64"),
    record,
    file,
  };
}
