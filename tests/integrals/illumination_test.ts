import assert from "node:assert/strict";
import { antennaFeed } from "../../lib/basis/induce.ts";
import { sphereRound } from "../../lib/geometry/antenna.ts";
import { plateMesh } from "../../lib/geometry/shapes.ts";
import { buildSurface } from "../../lib/geometry/surface.ts";
import { dipoleFamily, rwgFamily } from "../../lib/integrals/family.ts";
import { currentsOf, illuminate } from "../../lib/integrals/illumination.ts";
import { openMedium } from "../../lib/integrals/medium.ts";
import { Reaction } from "../../lib/integrals/reaction.ts";
import { standInFor } from "../../lib/integrals/stand_in.ts";
import { measure } from "../support/antennas.ts";
import { relativeDifference } from "../support/dipoles.ts";
import { ALONE, FREQUENCY, SOURCES } from "../support/small_antenna.ts";

Deno.test("an antenna lights a large plate over a floor as its point sources do, through its stand-in", async () => {
  const antenna = await measure({ ...ALONE, boxes: [{ ...ALONE.boxes[0], maxEdge: 0.1 }] });
  const feed = antennaFeed({ ...antenna, currents: antenna.currents.columnRange(0, 1) });
  using medium = await openMedium({ frequency: FREQUENCY, ground: { z: -0.3 } });
  assert.ok(await standInFor(medium, currentsOf(feed), sphereRound(antenna.boxes)));

  const tests = rwgFamily(buildSurface(plateMesh(7, 6, 0.1)), "magnetic");
  const exact = await (await Reaction.between(medium, dipoleFamily(SOURCES), tests)).matrix();
  const error = relativeDifference((await illuminate(medium, tests, feed)).data, exact.data);
  assert.ok(error < 2e-3, `error ${error}`);
});
