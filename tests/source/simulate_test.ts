import assert from "node:assert/strict";
import { movePoint, rotateVector } from "../../lib/geometry/motion.ts";
import { boxMesh, plateMesh, sphereMesh } from "../../lib/geometry/shapes.ts";
import { analyse, buildModel, radiateAlone, simulate, sphereGrid } from "../../mod.ts";
import { difference, EMPTY, measure, MONOPOLE, pointCoupling } from "../support/antennas.ts";
import { dipole, dipoleField } from "../support/dipoles.ts";
import { FREQUENCY, ON_PLATE, SOURCES } from "../support/small_antenna.ts";

const closed = await measure(ON_PLATE, 45);
const open = await measure({ ...EMPTY, ...MONOPOLE, platform: { mesh: plateMesh(1.5, 1.2, 0.12) } }, 45);

const mounted = (antenna, motion = {}) => [{ name: "a", band: [antenna], ...motion }];
const moved = (dipoles, motion) =>
  dipoles.map((each) => ({
    ...each,
    position: movePoint(motion, each.position),
    direction: rotateVector(motion, each.direction),
  }));

Deno.test("an antenna measured on a plate has its own field without it, within about its estimate", async () => {
  const truth = { fieldAt: (points) => Promise.resolve(dipoleField(SOURCES, FREQUENCY, points)) };
  const error = await difference(await simulate({ ...EMPTY, antennas: mounted(closed) }), truth);
  assert.ok(
    error < 0.015 && error < 2.5 * closed.estimatedError && closed.estimatedError < 4 * error,
    `${error}, ${closed.estimatedError}`,
  );
  assert.ok(await difference(radiateAlone(closed), truth) < 0.015);
});

const BALL = { mesh: sphereMesh(0.4, 4) };
const SURROUNDINGS = {
  "a ball": [{ platform: BALL }],
  "a ball, by CFIE": [{ platform: BALL }, { formulation: "cfie" }],
  "a lossy ball over a floor": [{ platform: { ...BALL, surfaceImpedance: [100, 30] }, ground: { z: -0.6 } }],
  "a floor alone": [{ ground: { z: -0.3 } }],
};
for (const [name, [surroundings, options]] of Object.entries(SURROUNDINGS)) {
  Deno.test(`moved and turned, it radiates as its point sources do by ${name}`, async () => {
    const motion = { rotation: [20, 70, -40], offset: [0.25, -0.1, 0.1] }, spec = { ...EMPTY, ...surroundings };
    const simulation = await simulate({ ...spec, antennas: mounted(closed, motion) }, options);
    const error = await difference(simulation, await simulate({ ...spec, sources: moved(SOURCES, motion) }, options));
    assert.ok(error < 0.015, `error ${error}`);
    const { value, interval } = (await analyse(simulation)).figures.directivityDbi;
    assert.ok(interval[0] < value && value < interval[1] && interval[1] - interval[0] < 0.5);
  });
}

Deno.test("an antenna from an open box stands on another skin, on its side, or on a floor", async () => {
  const crate = { platform: { mesh: boxMesh([0, 0, 0], [0.8, 0.8, 0.8], 0.12) } };
  for (
    const [surroundings, motion] of [[crate, { rotation: [0, 90, 0], offset: [0.4, 0.07, 0.1] }], [{
      ground: { z: 0.3 },
    }, { rotation: [0, 0, 30], offset: [1, 0, 0.3] }]]
  ) {
    const spec = { ...EMPTY, ...surroundings }, onWarning = assert.fail;
    const simulation = await simulate({ ...spec, antennas: mounted(open, motion) }, { onWarning });
    const error = await difference(simulation, await simulate({ ...spec, sources: moved(MONOPOLE.sources, motion) }));
    assert.ok(error < 0.02, `error ${error}`);
  }
});

Deno.test("on a curved skin its foot stays put, and its walls are stretched with a warning", async () => {
  const spec = { ...EMPTY, platform: { mesh: sphereMesh(0.8, 6), offset: [0, 0, -0.8] } }, warnings = [];
  const simulation = await simulate({ ...spec, antennas: mounted(open) }, { onWarning: (text) => warnings.push(text) });
  const error = await difference(simulation, await simulate({ ...spec, sources: MONOPOLE.sources }));
  assert.ok(error < 0.05, `error ${error}`);
  assert.match(warnings.join(), /^[^.]*departs by 0.05/);
});

Deno.test("an open box near a skin is seated on it, with a warning, and one with none is refused", async () => {
  const floor = { ...EMPTY, ground: { z: 0 } }, warnings = [];
  const model = await buildModel({ ...floor, antennas: mounted(open, { offset: [0, 0, 0.1] }) }, {
    onWarning: (text) => warnings.push(text),
  });
  assert.match(warnings.join(), /moved by \(0, 0, -0.1\) m/);
  assert.ok(await difference(await simulate(model), await simulate({ ...floor, antennas: mounted(open) })) < 1e-4);

  await assert.rejects(simulate({ ...EMPTY, antennas: mounted(open) }), /open box, and has no skin/);
  await assert.rejects(
    simulate({ ...floor, antennas: mounted(open, { offset: [0, 0, 0.5] }) }),
    /no skin[^]*0.5 m beyond/,
  );
  await assert.rejects(simulate({ ...floor, antennas: mounted(open, { rotation: [180, 0, 0] }) }), /no skin/);
  const ledge = { mesh: plateMesh(2, 2, 0.2), offset: [0.9, 0, 0] };
  await assert.rejects(simulate({ ...EMPTY, platform: ledge, antennas: mounted(open) }), /no skin under part/);
});

Deno.test("a source that cuts the platform, is inside it or under the floor, or lacks the frequency is refused", async () => {
  const refused = (more, offset, message) =>
    assert.rejects(simulate({ ...EMPTY, ...more, antennas: mounted(closed, { offset }) }), message);
  await refused({ platform: ON_PLATE.platform }, [0, 0, -0.45], /"a" cuts or touches the platform near/);
  await refused({ platform: { mesh: sphereMesh(1, 6) } }, [0, 0, -0.45], /inside the closed platform/);
  await refused({ ground: { z: 0.4 } }, undefined, /under the floor/);
  await refused({ frequencies: [2e8] }, undefined, /not measured at 200 MHz/);
  const simulation = await simulate({ ...EMPTY, antennas: mounted(closed) });
  await assert.rejects(
    simulation.fieldAt({
      ...sphereGrid(90, 1),
      positions: new Float64Array(36).fill(0.3).map((x, i) => i % 3 === 1 ? 0.1 : i % 3 ? 0.5 : x),
    }),
    /in the box/,
  );
});

const upright = dipole("electric", [0, 0, 0], [0, 0, 1]);
const alone = (snr) =>
  measure({ ...EMPTY, boxes: [{ center: [0, 0, 0], size: [0.3, 0.3, 0.3] }], sources: [upright] }, snr);

Deno.test("two dipoles 2 wavelengths apart couple as the closed form says", async () => {
  // Side by side, Z₂₁/R = 1.5·(j/x + 1/x² − j/x³)·exp(−jx) with x = kd, and |S₂₁|² = |Z₂₁/R|²/4.
  const x = 4 * Math.PI, exact = 10 * Math.log10(2.25 * ((1 / x - 1 / x ** 3) ** 2 + 1 / x ** 4) / 4);
  for (const antenna of [await alone(), await alone(45)]) {
    const { coupling, couplingDb } = await simulate({
      ...EMPTY,
      antennas: [...mounted(antenna), ...mounted(antenna, { offset: [2, 0, 0] })],
    });
    assert.deepEqual([couplingDb[0][0], couplingDb[1][1], couplingDb[1][0]], [null, null, couplingDb[0][1]]);
    assert.ok(Math.abs(couplingDb[0][1] - exact) < 0.05, `${couplingDb[0][1]} against ${exact}`);
    // S₂₁ = Z₂₁/(2·R), which for x = kr is 3j·exp(−jx)·(1/x − j/x² − 1/x³)/4.
    const [re, im] = coupling[0][1];
    assert.ok(Math.hypot(re - 0.75 / x ** 2, im - 0.75 * (1 / x - 1 / x ** 3)) < 0.01 * 0.75 / x, `${re}, ${im}`);
  }
});

Deno.test("round a ball over a floor they couple as point sources do, and overlapping boxes have no coupling", async () => {
  const spec = { ...EMPTY, platform: BALL, ground: { z: -0.7 } }, antenna = await alone(), warnings = [];
  const motions = [[0.8, 0, 0], [-0.7, 0.2, 0.3], [0.9, 0.1, 0]].map((offset, i) => ({
    offset,
    rotation: [40 * i, 0, 0],
  }));
  const antennas = motions.flatMap((motion) => mounted(antenna, motion));
  const { couplingDb } = await simulate({ ...spec, antennas }, { onWarning: (text) => warnings.push(text) });
  const exact = await pointCoupling(spec, ...motions.slice(0, 2).flatMap((motion) => moved([upright], motion)));
  assert.ok(Math.abs(couplingDb[0][1] - exact) < 0.1, `${couplingDb[0][1]} against ${exact}`);
  assert.equal(couplingDb[0][2], null);
  assert.match(warnings.join(), /overlap/);
});
