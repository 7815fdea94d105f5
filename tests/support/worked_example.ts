/** The small case that the manual's commands run on: a dipole over a plate of 1.5 × 1.2 wavelengths, at 3 GHz. */
import { ETA } from "../../lib/common/constants.ts";
import { writeMesh } from "../../lib/formats/mesh/write.ts";
import { plateMesh } from "../../lib/geometry/shapes.ts";
import {
  antennaOf,
  buildBasis,
  buildModel,
  readCase,
  reconstruct,
  saveBasis,
  saveSource,
  simulate,
  sphereGrid,
  writeField,
} from "../../mod.ts";
import { Folder } from "./cli.ts";
import { dipole, dipoleField } from "./dipoles.ts";
import { solvedOnce } from "./solved_once.ts";

export const FREQUENCY = 3e9;
export const SCAN_RADIUS = 0.5;

export const CASE = `frequency = "3 GHz"

[platform]
mesh = "platform.msh"
units = "m"

[box]
center = [0.01, 0, 0.03]
size = [0.03, 0.03, 0.03]

[scan]
radius = "0.5 m"

[[source]]
kind = "electric"
position = [0.01, 0, 0.03]
moment = [1e-3, 0, 0]
`;

const solved = solvedOnce("worked-example", solve);

/** A fresh folder that holds the example's files. */
export async function workedExample(): Promise<Folder> {
  const files = await solved(), folder = new Folder();
  for (const [name, bytes] of files) folder.write(name, bytes);
  return folder;
}

async function solve(): Promise<Map<string, Uint8Array>> {
  using folder = new Folder();
  folder.write("case.toml", CASE);
  folder.write("band.toml", CASE.replace(`frequency = "3 GHz"`, `frequencies = ["2.8 GHz", "3 GHz", "3.2 GHz"]`));
  await writeMesh(folder.file("platform.msh"), plateMesh(0.15, 0.12, 0.01));
  await writeMesh(folder.file("platform.stl"), plateMesh(150, 120, 10));

  const spec = await readCase(folder.file("case.toml")), truth = await simulate(spec);
  const scan = sphereGrid(15, SCAN_RADIUS), fullScan = sphereGrid(5, SCAN_RADIUS);
  const basis = await buildBasis(spec), samples = await truth.fieldAt(scan);
  await saveBasis(folder.file("x.basis"), basis);
  await writeField(folder.file("scan.csv"), samples);
  await saveSource(folder.file("x.source"), await antennaOf(await reconstruct(basis, samples)));
  folder.write("placements.csv", "offset_x_m,offset_y_m,offset_z_m\n0,0,0\n0.04,0.03,0\n");
  folder.write("elements.csv", "x_m,y_m,z_m\n0.01,0,0.03\n0.01,0.012,0.03\n");
  for (const pair of ["ab", "ac", "bc"]) folder.write(`${pair}.s2p`, "# GHz S DB R 50\n3 -20 0 -32 0 -32 0 -20 0\n");
  await writeField(folder.file("full-scan.csv"), await truth.fieldAt(fullScan));
  await writeField(folder.file("reference.csv"), await truth.fieldAt(sphereGrid(5)));

  const band = await readCase(folder.file("band.toml")), scans = [];
  for (const frequency of band.frequencies) {
    scans.push(await (await simulate(await buildModel(band, { frequency }))).fieldAt(scan));
  }
  await writeField(folder.file("band.csv"), scans);

  const standard = [dipole("electric", [0, 0, 0], [0, 0, 1], [1.2e-3, 0])];
  const huygens = [dipole("electric", [0, 0, 0], [1, 0, 0]), dipole("magnetic", [0, 0, 0], [0, 1, 0], [ETA, 0])];
  await writeField(folder.file("isolated.csv"), dipoleField(spec.sources, FREQUENCY, sphereGrid(10, SCAN_RADIUS)));
  await writeField(folder.file("standard.csv"), dipoleField(standard, FREQUENCY, scan));
  await writeField(folder.file("probe.cut"), dipoleField(huygens, FREQUENCY, sphereGrid(10)));
  return new Map(folder.names().map((name) => [name, Deno.readFileSync(folder.file(name))]));
}
