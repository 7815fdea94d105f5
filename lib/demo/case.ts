import { join } from "node:path";
import { wavelength } from "../common/constants.ts";
import { writeAtomically } from "../common/files.ts";
import { formatFrequency } from "../common/frequency.ts";
import { add, scale, type Vector } from "../common/vector.ts";
import { writeMesh } from "../formats/mesh/write.ts";
import type { Mesh } from "../geometry/mesh.ts";
import type { Ground } from "../geometry/model.ts";
import type { Side } from "../geometry/shapes.ts";
import { type Aircraft, aircraftMesh } from "./aircraft.ts";

/** A point source as a case file states it: `moment` in A·m if electric, and in V·m if magnetic. */
export interface PointSource {
  kind: "electric" | "magnetic";
  position: Vector;
  moment: Vector;
}

/** An antenna of point sources on a platform that can be meshed at any size. Quantities are in SI units. */
export interface SyntheticCase {
  title: string;
  frequency: number;
  mesh(edge: number): Mesh;
  edge: number;
  /** The text of each `[[material]]` table. */
  materials?: string[];
  ground?: Ground;
  box: { center: Vector; size: Vector; open?: Side };
  sources: PointSource[];
  scanRadius: number;
}

/** The case from which the basis is built, and the one that stands in for the real antenna. */
export interface CaseFiles {
  caseFile: string;
  truthFile: string;
}

/** The names of all that `writeSyntheticCase` writes. */
export const CASE_FILES = ["case.toml", "platform.msh", "truth.toml", "truth.msh"] as const;

/** The truth is solved on a finer mesh, so that it shares no discretisation error with the basis. */
const TRUTH_REFINEMENT = 1.3;

/** Writes a case with a box and no sources, and its truth with sources and no box. */
export async function writeSyntheticCase(folder: string, spec: SyntheticCase): Promise<CaseFiles> {
  const [caseName, meshName, truthName, truthMeshName] = CASE_FILES;
  const list = (vector: Vector): string => `[${vector.map((value) => Number(value.toPrecision(9))).join(", ")}]`;
  const write = async (name: string, meshName: string, edge: number, tables: string[]): Promise<string> => {
    const head = `# ${spec.title}\nfrequency = "${formatFrequency(spec.frequency, 12)}"\n`;
    const platform = `[platform]\nmesh = "${meshName}"\nunits = "m"\nremesh = false\n`;
    const ground = spec.ground ? [`[ground]\nz = ${spec.ground.z}\n`] : [];
    await writeAtomically(
      join(folder, name),
      [head, platform, ...spec.materials ?? [], ...ground, ...tables].join("\n"),
    );
    await writeMesh(join(folder, meshName), spec.mesh(edge));
    return join(folder, name);
  };
  const open = spec.box.open ? `open = "${spec.box.open}"\n` : "";
  const box = `[box]\ncenter = ${list(spec.box.center)}\nsize = ${list(spec.box.size)}\n${open}`;
  const scan = `[scan]\nradius = "${spec.scanRadius} m"\n`;
  const sources = spec.sources.map(({ kind, position, moment }) =>
    `[[source]]\nkind = "${kind}"\nposition = ${list(position)}\nmoment = ${list(moment)}\n`
  );
  return {
    caseFile: await write(caseName, meshName, spec.edge, [box, scan]),
    truthFile: await write(truthName, truthMeshName, spec.edge / TRUTH_REFINEMENT, [scan, ...sources]),
  };
}

/** A half-wave dipole for 3 GHz, 0.3 λ above the fuselage, ahead of the wings and turned 37° from the axis. */
export function dipoleOverAircraft(aircraft: Aircraft, edge: number): SyntheticCase {
  const frequency = 3e9, length = wavelength(frequency) / 2, along: Vector = [0.8, 0.6, 0];
  const center: Vector = [0.15 * aircraft.length, 0, aircraft.fuselageRadius + 0.03];
  // Five equal segments carry a cosine current of 1 A at the feed.
  const sources = [-0.4, -0.2, 0, 0.2, 0.4].map((share): PointSource => ({
    kind: "electric",
    position: add(center, scale(along, share * length)),
    moment: scale(along, Math.cos(Math.PI * share) * length / 5),
  }));
  return {
    title: `A dipole over an aircraft ${aircraft.length} m long`,
    frequency,
    mesh: (size) => aircraftMesh(aircraft, size),
    edge,
    box: { center, size: [0.07, 0.058, 0.04] },
    sources,
    scanRadius: Number((aircraft.length / 2 + 0.3).toFixed(3)),
  };
}
