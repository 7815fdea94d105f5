import assert from "node:assert/strict";
import { movePoint, rotateVector } from "../../lib/geometry/motion.ts";
import { plateMesh } from "../../lib/geometry/shapes.ts";
import { analyse, judgePlacements, readElements, readPlacements, simulate } from "../../mod.ts";
import { difference, EMPTY, measure } from "../support/antennas.ts";
import { Folder } from "../support/cli.ts";
import { dipole } from "../support/dipoles.ts";
import { ALONE } from "../support/small_antenna.ts";

/** Long enough to be radiated in several patches. */
const STRIP = { ...EMPTY, platform: { mesh: plateMesh(7, 0.8, 0.2), rotation: [10, 0, 0] } };
const MOTIONS = [{ offset: [-2.5, 0, 0], rotation: [0, 0, 0] }, { offset: [3, 0, 0.1], rotation: [20, 0, 130] }];
const region = { theta: [40, 80], phi: [0, 90] };

Deno.test("each placement of a measured antenna is as a single simulation gives it, over a floor too", async () => {
  const band = [await measure(ALONE)];
  for (const ground of [undefined, { z: -0.7 }]) {
    const { results } = await judgePlacements({ ...STRIP, ground, antennas: [{ name: "a", band }] }, MOTIONS, {
      region,
    });
    for (const [i, motion] of MOTIONS.entries()) {
      const single = await simulate({ ...STRIP, ground, antennas: [{ name: "a", band, ...motion }] });
      assert.ok(await difference(results[i].simulation, single) < 5e-4);
      const { meanDbi } = (await analyse({ ...single, errorsAt: undefined }, { region })).region;
      assert.ok(Math.abs(results[i].score - meanDbi.value) < 0.005);
    }
    assert.equal(results[0].rank < results[1].rank, results[0].score > results[1].score);
  }
});

Deno.test("a dipole is placed too, a figure may be best when least, and a place under the floor is left out", async () => {
  const source = dipole("magnetic", [0, 0, 0.3], [1, 0, 0]),
    spec = { ...STRIP, ground: { z: -0.7 }, sources: [source] };
  const { results } = await judgePlacements(spec, [...MOTIONS, { offset: [0, 0, -2] }], { rankBy: "cross_polar_db" });
  const moved = {
    ...source,
    position: movePoint(MOTIONS[1], source.position),
    direction: rotateVector(MOTIONS[1], source.direction),
  };
  assert.ok(await difference(results[1].simulation, await simulate({ ...spec, sources: [moved] })) < 5e-4);
  assert.equal(results[0].rank < results[1].rank, results[0].score < results[1].score);
  assert.deepEqual([results[2].rank, /under the floor/.test(results[2].refusal)], [undefined, true]);

  await assert.rejects(judgePlacements(spec, [{ offset: [0, 0, -2] }]), /none of the placements/);
  await assert.rejects(
    judgePlacements({ ...spec, sources: [source, source] }, MOTIONS),
    /one source, and the case has 2/,
  );
  await assert.rejects(judgePlacements(spec, MOTIONS, { rankBy: "peak_phi_deg" }), /cannot be ranked/);
});

Deno.test("tables of places are read in any unit and order, and a doubtful one is refused at its line", async () => {
  using folder = new Folder();
  const read = (text, reader = readPlacements) => {
    folder.write("rows.csv", text);
    return reader(folder.file("rows.csv"));
  };
  const [row] = await read(
    "Rotation Z [rad]\tOffset Z (mm)\toffset_x_cm\toffset_y_m\tname\r\n3,14159265359\t500\t25\t-1\tfin\r\n",
  );
  assert.deepEqual({ ...row, rotation: row.rotation.map(Math.round) }, {
    name: "fin",
    offset: [0.25, -1, 0.5],
    rotation: [0, 0, 180],
  });
  assert.deepEqual(await read("z_mm,y_mm,x_mm\n0,500,250\n", readElements), [{
    name: undefined,
    position: [0.25, 0.5, 0],
  }]);

  const header = "offset_x_m,offset_y_m,offset_z_m";
  await assert.rejects(read(`${header},rot_z_deg\n0,0,0,90\n`), /line 1: The column "rot_z_deg" is not understood/);
  await assert.rejects(read(`${header},offset_x_furlong\n0,0,0,0\n`), /not understood/);
  await assert.rejects(read("offset_x_m,offset_y_m\n0,0\n"), /no offset_z_m/);
  await assert.rejects(read(`${header}\n0,0,0\n1,,0\n`), /line 3: The row has no "offset_y_m"/);
  await assert.rejects(read("offset_x,offset_y,offset_z\n0,0,40\n"), /"offset_x" names no unit/);
  await assert.rejects(read(`${header}\n`), /0 rows/);
  await assert.rejects(read("x_m,y_m,z_m\n0,0,0\n"), /not a table of placements/);
});
