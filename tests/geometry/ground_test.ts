import assert from "node:assert/strict";
import { SPEED_OF_LIGHT } from "../../lib/common/constants.ts";
import { checkOutside } from "../../lib/geometry/clearance.ts";
import { boundsOf } from "../../lib/geometry/mesh.ts";
import { plateMesh, sphereMesh } from "../../lib/geometry/shapes.ts";
import { aboveGround } from "../../lib/pattern/ground.ts";
import { buildModel, readCase, sphereGrid } from "../../mod.ts";
import { dipole } from "../support/dipoles.ts";
import { domeMesh } from "../support/floor.ts";
import { assertNear, badInput, inFolder, placed, scrambled } from "../support/meshes.ts";

const dome = domeMesh(0.5, 7), ground = { z: 0 };
const box = (center, open) => ({ center, size: [0.2, 0.2, 0.2], open });

async function build(parts) {
  const warnings = [], spec = { frequencies: [SPEED_OF_LIGHT], ground, boxes: [], sources: [], scan: {}, ...parts };
  return { ...await buildModel(spec, { onWarning: (text) => warnings.push(text) }), warnings: warnings.join("\n") };
}

Deno.test("[ground] takes one height, with or without a unit", () =>
  inFolder(async (folder) => {
    const read = async (table) => {
      await Deno.writeTextFile(
        `${folder}/c.toml`,
        `frequency = "1 GHz"\n${table}\n[box]\ncenter = [0, 0, 1]\nsize = [1, 1, 1]`,
      );
      return (await readCase(`${folder}/c.toml`)).ground;
    };
    assert.deepEqual([await read(""), await read("[ground]\nz = 0")], [undefined, { z: 0 }]);
    assertNear((await read('[ground]\nz = "-150 mm"')).z, -0.15);
    await assert.rejects(read("[ground]"), badInput(/`z` in \[ground\] is missing/, 2));
    await assert.rejects(read("[ground]\nheight = 0"), badInput(/Unknown key "height" in \[ground\]/, 3));
    await assert.rejects(read("ground = true"), badInput(/headed \[ground\]/, 2));
  }));

Deno.test("whatever reaches under the floor is refused", async () => {
  const refusals = [
    [{ platform: { mesh: sphereMesh(0.3, 4) } }, /platform reaches 0.3 m under the floor/],
    [{ platform: { mesh: plateMesh(1, 1, 0.1) } }, /wholly in the floor/],
    [{ boxes: [box([0, 0, 0.05])] }, /box reaches 0.05 m under the floor.*open = "-z"/s],
    [{ boxes: [box([0, 0, -0.3], "-z")] }, /box reaches 0.4 m under the floor/],
    [{ sources: [dipole("electric", [0, 0, -0.01], [0, 0, 1])] }, /source at .* is under the floor/],
    [{ platform: { mesh: dome }, boxes: [box([0, 0, 0.2])] }, /inside the closed platform/],
  ];
  for (const [parts, message] of refusals) await assert.rejects(build(parts), badInput(message));
});

Deno.test("a rim is joined to the floor through a file's rounding, and a real gap is pointed out", async () => {
  const exact = await build({ platform: { mesh: dome } }),
    free = await build({ platform: { mesh: dome }, ground: undefined });
  assert.equal(exact.warnings, "");
  assert.equal(exact.platform.rwg.count - free.platform.rwg.count, 24);

  const rounded = await build({ platform: { mesh: scrambled(placed(dome, "dome", [0, 0, 3]), 1) }, ground: { z: 3 } });
  assert.equal(rounded.platform.rwg.count, exact.platform.rwg.count);
  assert.ok(rounded.platform.closed.every(Boolean));

  assert.match(
    (await build({ platform: { mesh: dome, offset: [0, 0, 0.002] } })).warnings,
    /clears the floor by only 0.002 m/,
  );
  assert.match(
    (await build({ platform: { mesh: sphereMesh(0.3, 4), offset: [0, 0, 0.3] } })).warnings,
    /touches the floor/,
  );
});

Deno.test("an open box stands on the floor, or on the platform above it", async () => {
  const lowest = ({ boxes }) => boundsOf(boxes[0].mesh.vertices).min[2];
  for (const z of [0.05, 0.1, 0.14]) {
    const model = await build({ boxes: [box([0, 0, z], "-z")] });
    assertNear(lowest(model), 0);
    assert.equal(model.warnings, "");
  }
  const platform = { mesh: plateMesh(1, 1, 0.1), offset: [0, 0, 0.05] };
  assertNear(lowest(await build({ platform, boxes: [box([0, 0, 0.1], "-z")] })), 0.05);
});

Deno.test("samples under the floor are left out with a warning, and those in a dome are refused", async () => {
  const warnings = [], kept = aboveGround(sphereGrid(30, 2), { z: -1 }, { onWarning: (text) => warnings.push(text) });
  assert.equal(kept.angles.at(-2), 120);
  assert.match(warnings.join(), /under the floor are left out: 24 of 84/);
  assert.equal(aboveGround(sphereGrid(30), { z: -1 }).angles.at(-2), 90);
  assert.throws(() => aboveGround(sphereGrid(30, 2), { z: 3 }), badInput(/Every point is under the floor/));
  const model = await build({ platform: { mesh: dome } });
  assert.throws(() => checkOutside(model, Float64Array.of(0.1, 0, 0.2)), badInput(/in the platform/));
});
