import assert from "node:assert/strict";
import { ETA } from "../../lib/common/constants.ts";
import { sphereMesh } from "../../lib/geometry/shapes.ts";
import { simulate } from "../../mod.ts";
import { EMPTY, measure } from "../support/antennas.ts";
import { dipole } from "../support/dipoles.ts";

const level = dipole("electric", [0, 0, 0], [1, 0, 0]);
const antenna = await measure({ ...EMPTY, boxes: [{ center: [0, 0, 0], size: [0.2, 0.2, 0.2] }], sources: [level] });
const antennas = [[0, -1, 0], [0, 1, 0]].map((offset) => ({ name: "a", band: [antenna], offset }));

/**
 * A level dipole's power at a height h over a lossless ground, against that in free space, by Sommerfeld's integral:
 * 1 + ¾·Re ∫(s/c)·(r_s − c²·r_p)·exp(−2jkhc) ds, with c² = 1 − s².
 */
function powerOver(permittivity, kh) {
  const steps = 4000, most = Math.sqrt(permittivity - 1);
  let sum = 0;
  for (let i = 0; i < steps; i++) {
    // Waves that travel in the air, by their c; then those that travel only in the ground, by their decay q = j·c.
    const c = (i + 0.5) / steps, t = Math.sqrt(permittivity - 1 + c * c);
    sum += ((c - t) / (c + t) - c * c * (permittivity * c - t) / (permittivity * c + t)) * Math.cos(2 * kh * c) / steps;
    const q = most * c, u = Math.sqrt(permittivity - 1 - q * q), e = permittivity * q;
    sum += 2 * u * (q / (q * q + u * u) + q * q * e / (e * e + u * u)) * Math.exp(-2 * kh * q) * most / steps;
  }
  return 1 + 0.75 * sum;
}

Deno.test("coupling over real ground counts the power that the ground takes", async () => {
  const ground = { z: -0.15, medium: { permittivity: 9 } };
  const one = await simulate({ ...EMPTY, ground, sources: [{ ...level, position: [0, -1, 0] }] });
  const other = { positions: Float64Array.of(0, 1, 0), polarisations: Float64Array.of(1, 0, 0) };
  const { values } = await one.fieldAt({ zone: "near", positionOf: Uint32Array.of(0), ...other });
  const watts = powerOver(9, 2 * Math.PI * 0.15) * ETA * Math.PI / 3;
  const exact = 20 * Math.log10(Math.hypot(...values) / (4 * watts));

  const { couplingDb } = await simulate({ ...EMPTY, ground, antennas });
  assert.ok(Math.abs(couplingDb[0][1] - exact) < 0.25, `${couplingDb[0][1]} against ${exact}`);
});

Deno.test("round a ball, a ground that is nearly air leaves the coupling as in free space", async () => {
  const spec = { ...EMPTY, platform: { mesh: sphereMesh(0.6, 6) }, antennas };
  const free = await simulate(spec);
  const over = await simulate({ ...spec, ground: { z: -1, medium: { permittivity: 1.002 } } });
  assert.ok(Math.abs(over.couplingDb[0][1] - free.couplingDb[0][1]) < 0.1, `${[over, free].map((s) => s.couplingDb)}`);
});
