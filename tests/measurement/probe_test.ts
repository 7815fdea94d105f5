import assert from "node:assert/strict";
import { DEGREE, ETA, wavelength } from "../../lib/common/constants.ts";
import { probeFromPattern, readProbe } from "../../lib/reading/probe.ts";
import { writeField } from "../../lib/formats/field/write.ts";
import type { Dipole } from "../../lib/geometry/model.ts";
import { type Field, sphericalPoints } from "../../lib/pattern/field.ts";
import { standardWaveguide } from "../../lib/measurement/probe/waveguide.ts";
import { sphereGrid } from "../../lib/pattern/grid.ts";
import { addNoise } from "../../lib/pattern/noise.ts";
import { selectPositions } from "../../lib/pattern/select.ts";
import { dipole, dipoleField, probeReadings, relativeDifference } from "../support/dipoles.ts";
import { arrayProbe } from "../support/probes.ts";

const FREQUENCY = 3e9;
const SOURCES = [
  dipole("electric", [0.1, 0.05, 0.2], [1, 1, 0]),
  dipole("magnetic", [-0.2, 0, 0], [0, 1, 1], [300, 0]),
];

/** An end-fire row behind the origin, each element delayed to add on boresight. */
const END_FIRE = [0, 1, 2, 3].map((i) =>
  dipole("electric", [0, 0, -i * wavelength(FREQUENCY) / 4], [1, 0, 0], [
    Math.cos(i * Math.PI / 2) / 4,
    Math.sin(i * Math.PI / 2) / 4,
  ])
);

function patternOf(probe: Dipole[], keep: (theta: number, phi: number) => boolean = () => true): Field {
  const field = dipoleField(probe, FREQUENCY, sphereGrid(3));
  return selectPositions(field, (i) => keep(field.angles[2 * i], field.angles[2 * i + 1]));
}

/** How differently two probes read sources that are under three wavelengths away. */
function nearFieldError(model: Dipole[], probe: Dipole[]): number {
  const [ours, truth] = [model, probe].map((dipoles) =>
    probeReadings(SOURCES, FREQUENCY, sphereGrid(30, 0.5), dipoles)
  );
  return relativeDifference(ours.values, truth.values);
}

Deno.test("a probe's file gives a few dipoles that read the near field as the probe does", async () => {
  const folder = await Deno.makeTempDir(), probe = arrayProbe(0.054, 0.044);
  try {
    await writeField(`${folder}/probe.cut`, patternOf(probe));
    const model = await readProbe(`${folder}/probe.cut`, FREQUENCY);
    assert(model.length <= 12 && nearFieldError(model, probe) < 1e-3);
  } finally {
    await Deno.remove(folder, { recursive: true });
  }
});

Deno.test("a forward hemisphere, two half cuts or a noisy pattern will do", async () => {
  for (
    const [pattern, limit] of [
      [patternOf(END_FIRE, (theta) => theta <= 90), 1e-3],
      [patternOf(END_FIRE, (theta, phi) => theta <= 90 && (phi === 0 || phi === 90)), 1e-3],
      [patternOf(END_FIRE, (_, phi) => [0, 45, 90].includes(phi % 180)), 1e-3],
      [addNoise(patternOf(END_FIRE), 40, 1), 1e-2],
    ] as const
  ) {
    const model = await probeFromPattern(pattern, FREQUENCY);
    assert(model.length <= 12 && nearFieldError(model, END_FIRE) < limit);
  }
});

Deno.test("a circular probe is not conjugated", async () => {
  const probe = [
    dipole("electric", [0, 0, 0], [1, 0, 0], [0.5, 0]),
    dipole("magnetic", [0, 0, 0], [0, 1, 0], [ETA / 2, 0]),
    dipole("electric", [0.01, 0, 0.02], [0, 1, 0], [0, -1]),
  ];
  assert(nearFieldError(await probeFromPattern(patternOf(probe), FREQUENCY), probe) < 1e-3);
});

Deno.test("an open waveguide reads a plane wave's own E on boresight, and follows its aperture off it", async () => {
  const frequency = 10e9, probe = await readProbe("wr-90", frequency);
  const directions = sphericalPoints(Float64Array.of(0, 0, 45, 0, 45, 90));
  const { values } = dipoleField(probe, frequency, directions);
  const ideal = dipoleField([dipole("electric", [0, 0, 0], [1, 0, 0])], frequency, directions).values;
  assert(probe.length <= 24 && relativeDifference(values.subarray(0, 2), ideal.subarray(0, 2)) < 1e-12);
  // β/k is 0.755; the walls of 10.16 and 22.86 mm give these phases at the aperture's edge.
  const cos = Math.cos(45 * DEGREE), x = 0.7529, y = 1.694;
  assert(Math.abs(values[5] / values[1] - (1 + 0.755 * cos) / 1.755 * Math.sin(x) / x) < 0.01);
  assert(Math.abs(-values[11] / values[1] - cos * Math.cos(y) / (1 - (2 * y / Math.PI) ** 2)) < 0.01);
});

Deno.test("an open waveguide's H-plane follows that of a solved WR90 tube", async () => {
  const directions = sphericalPoints(Float64Array.from([0, 30, 45, 60, 75].flatMap((theta) => [theta, 90])));
  const { values } = dipoleField(await readProbe("WR90", 10e9), 10e9, directions);
  const level = (i) => 20 * Math.log10(Math.hypot(values[4 * i + 2], values[4 * i + 3]));
  [-2.6, -6.1, -10.5, -16.5].forEach((solved, i) => assert(Math.abs(level(i + 1) - level(0) - solved) < 0.8));
});

Deno.test("a probe that cannot be right is refused by name", async () => {
  await assert.rejects(readProbe("WR90", 3e9), /cut off/);
  await assert.rejects(readProbe("WR91", 10e9), /not a standard waveguide/);
  await assert.rejects(probeFromPattern(patternOf([dipole("electric", [0, 0, 0], [0, 1, 0])]), FREQUENCY), /own frame/);
  await assert.rejects(probeFromPattern(patternOf(END_FIRE, (_, phi) => phi % 180 === 0), FREQUENCY), /too few cuts/);
  await assert.rejects(probeFromPattern(patternOf(END_FIRE, (theta) => theta > 60), FREQUENCY), /boresight/);
});

Deno.test("a waveguide is known by its decimal WR number and by its WM number", async () => {
  const walls = {
    "WR6.5": 1651,
    "WR-5.1": 1295.4,
    "wr1p5": 381,
    "WR 22.4": 5689.6,
    "WR1": 254,
    "WM-380": 380,
    "wm86": 86,
  };
  for (const [name, microns] of Object.entries(walls)) {
    const { broad, narrow } = standardWaveguide(name);
    assert(Math.abs(1e6 * broad - microns) < 1e-6 && broad === 2 * narrow, name);
  }
  assert((await readProbe("WR6.5", 140e9)).length > 1);
  for (const name of ["WR6.6", "WM-90"]) await assert.rejects(readProbe(name, 140e9), /not a standard waveguide/);
});
