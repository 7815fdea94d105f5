import assert from "node:assert/strict";
import { ETA } from "../../lib/common/constants.ts";
import { add, scale } from "../../lib/common/vector.ts";
import { reconstruct } from "../../lib/fit/reconstruct.ts";
import { triangleCurrents } from "../../lib/geometry/current.ts";
import { areaVector, triangleAt } from "../../lib/geometry/mesh.ts";
import type { Points } from "../../lib/pattern/field.ts";
import { sphereGrid } from "../../lib/pattern/grid.ts";
import { addNoise } from "../../lib/pattern/noise.ts";
import { sphericalWaves } from "../../lib/waves/transform.ts";
import { dipole, dipoleField, relativeDifference } from "../support/dipoles.ts";
import { badInput } from "../support/meshes.ts";
import { alone, errorOf, FREQUENCY, onPlate, RADIUS, SOURCES } from "../support/small_antenna.ts";

const free = await alone(), mounted = await onPlate();
const scan = await mounted.fieldAt(sphereGrid(20, RADIUS));

Deno.test("a fit in free space gives the dipoles' closed form, far and near", async () => {
  const samples = await free.fieldAt(sphereGrid(30, RADIUS)), fit = await reconstruct(free.basis, samples);
  assert.ok(await errorOf(fit, free) < 1e-3);
  const close = await free.fieldAt(sphereGrid(45, 2));
  assert.ok(relativeDifference((await fit.fieldAt(close)).values, close.values) < 1e-3);
  assert.ok(Math.abs(fit.residual - relativeDifference(fit.fitted, samples.values)) < 1e-9);
  assert.equal(fit.currents().platform, undefined);
});

Deno.test("the box currents, as dipoles in A·m and V·m, radiate the antenna's field", async () => {
  const fit = await reconstruct(free.basis, addNoise(await free.fieldAt(sphereGrid(30, RADIUS)), 40, 1));
  const [box] = free.basis.model.boxes, [currents] = fit.currents().boxes;
  const dipoles = (["electric", "magnetic"] as const).flatMap((kind) => {
    const densities = triangleCurrents(box, currents[kind]);
    return [...box.mesh.parts.keys()].flatMap((t) => {
      const corners = triangleAt(box.mesh, t), area = Math.hypot(...areaVector(corners)) / 2;
      return ([[1, 0, 0], [0, 1, 0], [0, 0, 1]] as const).map((axis, n) =>
        dipole(kind, scale(corners.reduce(add), 1 / 3), axis, [
          area * densities[6 * t + 2 * n],
          area * densities[6 * t + 2 * n + 1],
        ])
      );
    });
  });
  const truth = await free.fieldAt(sphereGrid(30));
  assert.ok(relativeDifference(dipoleField(dipoles, FREQUENCY, truth).values, truth.values) < 0.15);
  assert.ok(Math.hypot(...currents.magnetic) > ETA / 3 * Math.hypot(...currents.electric));
});

Deno.test("both methods recover an antenna over a plate", async () => {
  for (const method of [1, 2] as const) {
    assert.ok(await errorOf(await reconstruct(mounted.basis, scan, { method }), mounted) < 3e-3, `method ${method}`);
  }
});

Deno.test("far-field samples, and one polarisation on a cylinder, fit like any others", async () => {
  assert.ok(await errorOf(await reconstruct(free.basis, await free.fieldAt(sphereGrid(30))), free) < 1e-3);
  const cylinder = (radius: number, turn: number): Points => ({
    zone: "near",
    positions: Float64Array.from(
      [...Array(240).keys()].flatMap((i) => [radius * Math.cos(i + turn), radius * Math.sin(i + turn), i / 40 - 2.5]),
    ),
    positionOf: Uint32Array.from(Array(240).keys()),
    polarisations: Float64Array.from({ length: 720 }, (_, i) => i % 3 === 2 ? 1 : 0),
  });
  const fit = await reconstruct(free.basis, await free.fieldAt(cylinder(2, 0))),
    wider = await free.fieldAt(cylinder(3, 0.4));
  assert.ok(relativeDifference((await fit.fieldAt(wider)).values, wider.values) < 0.01);
});

Deno.test("the isolated antenna makes a few samples enough, and another antenna does no harm", async () => {
  const few = await mounted.fieldAt(sphereGrid(90, RADIUS)), offset = [0.2, 0.1, 0.5] as const;
  const without = await errorOf(await reconstruct(mounted.basis, few), mounted);
  const centred = SOURCES.map((source) => ({ ...source, position: add(source.position, scale(offset, -1)) }));
  const near = dipoleField(centred, FREQUENCY, sphereGrid(20, 3));
  const unstated = { ...dipoleField(SOURCES, FREQUENCY, sphereGrid(20)), zone: "unstated" as const };
  assert.ok(without > 0.1);
  for (const isolated of [near, await sphericalWaves(near, { degree: 6 })]) {
    const fit = await reconstruct(mounted.basis, few, { isolated, isolatedOffset: offset });
    assert.ok(await errorOf(fit, mounted) < 5e-3);
  }
  // A file with no radius turns out to be a far field.
  assert.ok(await errorOf(await reconstruct(mounted.basis, few, { isolated: unstated }), mounted) < 5e-3);
  const other = dipoleField([dipole("magnetic", offset, [0, 0, 1])], FREQUENCY, sphereGrid(20, 3));
  assert.ok(await errorOf(await reconstruct(mounted.basis, few, { isolated: other }), mounted) < 1.5 * without);
});

Deno.test("rows padded with zeros are noticed and left out", async () => {
  const warnings: string[] = [], values = scan.values.map((value, i) => scan.angles[2 * (i >> 2)] > 140 ? 0 : value);
  const fit = await reconstruct(mounted.basis, { ...scan, values }, { onWarning: (text) => warnings.push(text) });
  assert.match(warnings.join(), /36 positions, from θ = 160° to 180°, read exactly zero/);
  assert.equal(fit.thetaMax, 140);
  assert.ok(fit.unmeasuredPowerShare! > 0 && fit.unmeasuredPowerShare! < 0.1);
  assert.ok(await errorOf(fit, mounted) < 0.01);
});

Deno.test("samples that the basis cannot describe are refused", async () => {
  const refuses = (samples: typeof scan, message: RegExp, options = {}): Promise<void> =>
    assert.rejects(reconstruct(mounted.basis, samples, options), badInput(message));
  await refuses({ ...scan, frequency: 1.01 * FREQUENCY }, /frequency/);
  await refuses({ ...scan, ...sphereGrid(20, 0.6) }, /inside/);
  await refuses({ ...scan, values: scan.values.map(() => 0) }, /zero/);
  await refuses({ ...scan, values: scan.values.with(5, NaN) }, /finite/);
  await refuses(scan, /no scan of it/, { isolatedOffset: [0, 0, 1] });
  const unsized = { ...mounted.basis, model: { ...mounted.basis.model, scan: {} } };
  await assert.rejects(reconstruct(unsized, { ...scan, ...sphereGrid(20), zone: "unstated" }), badInput(/no radius/));
});
