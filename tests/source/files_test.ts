import assert from "node:assert/strict";
import { join } from "node:path";
import { boundsOfAll } from "../../lib/geometry/antenna.ts";
import { cartesianPoints } from "../../lib/source/components.ts";
import {
  addNoise,
  antennaOfScan,
  buildBasis,
  compareFields,
  componentsAt,
  loadBasis,
  loadSource,
  radiateAlone,
  readCase,
  readField,
  reconstruct,
  saveSource,
  simulate,
  sphereGrid,
  transform,
  writeBoundary,
  writeComponents,
} from "../../mod.ts";
import { difference, EMPTY, measure, MONOPOLE } from "../support/antennas.ts";
import { equivalentDipoles } from "../support/boundary.ts";
import { Folder, ROOT } from "../support/cli.ts";
import { dipole, dipoleField, dipoleMagneticField, relativeDifference } from "../support/dipoles.ts";
import { withImageDipoles } from "../support/floor.ts";
import { ALONE, FREQUENCY, SOURCES } from "../support/small_antenna.ts";

const FIXTURE = join(ROOT, "fixtures", "format-1.source");
const antenna = await measure(ALONE, 45);
const exactly = (dipoles, frequency = FREQUENCY) => ({
  fieldAt: (points) => Promise.resolve(dipoleField(dipoles, frequency, points)),
});

// The fixture stands for users' files. It is never written again: a later format gets a fixture of its own.
Deno.test("a source of format 1 opens whole, and its currents still mean what they did", async () => {
  const all = await loadSource(FIXTURE);
  assert.deepEqual(all.map(({ frequency, port }) => [frequency, port]), [[3e9, "V"], [3e9, "H"], [3.2e9, "V"], [
    3.2e9,
    "H",
  ]]);
  for (const each of all) {
    assert.deepEqual([each.calibration, each.boxes[0].down.map(Math.round).map((x) => x + 0)], [{ scale: 2.5 }, [
      0,
      0,
      -1,
    ]]);
    const source = dipole("electric", [0, 0, 0.015], each.port === "V" ? [0, 0, 1] : [1, 0, 0], [1e-3, 0]);
    const error = await difference(radiateAlone(each), exactly(withImageDipoles([source], 0), each.frequency));
    assert.ok(error < 0.005 && each.estimatedError < 0.01, `error ${error}`);
  }
});

Deno.test("a saved source comes back whole, and any damage is refused by name", async () => {
  using folder = new Folder();
  const file = folder.file("x.source");
  await saveSource(file, antenna);
  const [loaded] = await loadSource(file), bytes = Deno.readFileSync(file);
  assert.deepEqual([loaded.currents.data, loaded.boxes[0].mesh], [antenna.currents.data, antenna.boxes[0].mesh]);
  await assert.rejects(loadBasis(file), /not a basis file/);
  await assert.rejects(saveSource(file, [antenna, antenna]), /one antenna for each frequency and port/);

  const damages = [[bytes.subarray(0, -9), /x.source: The source is damaged/], [
    bytes.with(5000, bytes[5000] ^ 1),
    /checksum/,
  ], [bytes.with(0, 0), /not a source file/]];
  for (const [damaged, message] of damages) {
    folder.write("x.source", damaged);
    await assert.rejects(loadSource(file), message);
  }
});

Deno.test("a case names a source's file, port and motion, and mistakes in them are refused at their line", async () => {
  using folder = new Folder();
  Deno.copyFileSync(FIXTURE, folder.file("blade.source"));
  const read = (keys) => {
    folder.write("case.toml", `frequency = "3 GHz"\n[ground]\nz = 0\n[[source]]\n${keys}\n`);
    return readCase(folder.file("case.toml"));
  };
  const spec = await read(
    'file = "blade.source"\nport = "H"\nrotation = [0, 0, 90]\noffset = ["20 mm", 0, 0]\nphase = 90',
  );
  assert.equal(spec.antennas[0].name, "blade H");
  const sources = [dipole("electric", [0.02, 0, 0.015], [0, 1, 0], [0, 1e-3])], simulation = await simulate(spec);
  assert.ok(await difference(simulation, await simulate({ ...spec, antennas: [], sources })) < 0.005);
  assert.deepEqual(simulation.calibration, { scale: 2.5 });

  await assert.rejects(read('file = "blade.source"'), /line 4: The source has the ports "V", "H"/);
  await assert.rejects(read('file = "blade.source"\nport = 1'), /line 6: The source has no port "1"/);
  await assert.rejects(read('file = "none.source"'), /line 5: There is no such file/);
  await assert.rejects(read('file = "blade.source"\nposition = [0, 0, 1]'), /line 6: `position` does not apply/);
  await assert.rejects(
    read('kind = "electric"\nmoment = [0, 0, 1]\noffset = [0, 0, 1]'),
    /line 7: `offset` does not apply/,
  );
});

Deno.test("the .efe and .hfe files radiate the antenna again, and one from an open box with its image", async () => {
  using folder = new Folder();
  const monopole = await measure({ ...EMPTY, ...MONOPOLE, ground: { z: 0 } });
  for (const [each, dipoles] of [[antenna, SOURCES], [monopole, withImageDipoles(MONOPOLE.sources, 0)]]) {
    const points = await writeBoundary(folder.file("x.hfe"), [each]), directions = sphereGrid(30);
    const radiated = dipoleField(equivalentDipoles(folder.read("x.efe"), folder.read("x.hfe")), FREQUENCY, directions);
    const { total } = compareFields(radiated, dipoleField(dipoles, FREQUENCY, directions));
    assert.ok(total < 0.01, `error ${total}`);
    assert.equal((await readField(folder.file("x.efe"))).positions.length, 3 * points);
  }
  assert.match(
    folder.read("x.hfe"),
    /^##File Type: Magnetic Near Field\n[^]*#Coordinate System: Cartesian Boundary\n[^]*"Im\(Hz\)"\n/,
  );
  await assert.rejects(writeBoundary(folder.file("x.efe"), await loadSource(FIXTURE)), /hold one port/);
});

Deno.test("E and H along x, y and z are those of the closed form, from a simulation, a fit and an antenna", async () => {
  const points = cartesianPoints(Float64Array.of(1, 0.3, 0.2, 0, 0, 1.4, -0.6, -0.5, 0));
  const truth = await simulate(ALONE),
    fit = await reconstruct(await buildBasis(ALONE), await truth.fieldAt(sphereGrid(15, 5)));
  for (const radiator of [truth, fit, radiateAlone(antenna)]) {
    const { electric, magnetic } = await componentsAt(radiator, points);
    assert.ok(relativeDifference(electric, dipoleField(SOURCES, FREQUENCY, points).values) < 0.01);
    assert.ok(relativeDifference(magnetic, dipoleMagneticField(SOURCES, FREQUENCY, points).values) < 0.01);
  }

  using folder = new Folder();
  await writeComponents(folder.file("near.csv"), [truth], points);
  const [names, row] = folder.read("near.csv").split("\n").map((line) => line.split(","));
  const magnetic = row.slice(names.indexOf("hx_re"), names.indexOf("hz_im") + 1).map(Number);
  assert.ok(relativeDifference(magnetic, dipoleMagneticField(SOURCES, FREQUENCY, points).values.subarray(0, 6)) < 1e-4);
  await assert.rejects(componentsAt(truth, sphereGrid(90)), /those of a near field/);
});

Deno.test("a scan with no model gives an antenna in a small box, wherever it stood", async () => {
  const [result] = await transform(addNoise(dipoleField(SOURCES, FREQUENCY, sphereGrid(15, 5)), 45, 1));
  const found = await antennaOfScan(result), { min, max } = boundsOfAll(found.boxes);
  assert.ok(SOURCES.every(({ position }) => position.every((x, axis) => min[axis] < x && x < max[axis])));
  assert.ok(max[0] - min[0] < 0.65, `side ${max[0] - min[0]}`);
  assert.ok(await difference(radiateAlone(found), exactly(SOURCES)) < 0.005);
});
