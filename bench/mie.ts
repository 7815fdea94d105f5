/** Spheres against their Mie series, on finer meshes than the tests can afford. */
import { compareFields, simulate, sphereGrid } from "../mod.ts";
import { MIE_WAVE, mieFarField, mieModel } from "../tests/support/mie.ts";
import { currentError, findResonance } from "../tests/support/resonance.ts";
import type { Benchmark, Row } from "./benchmark.ts";

const resonance: Benchmark = {
  name: "A sphere at its mesh's own resonance",
  async run(): Promise<Row[]> {
    const divisions = 6, aside = 2.5, { ka, condition } = await findResonance(divisions);
    const rows: Row[] = [{ name: `EFIE's condition number at ka = ${ka.toFixed(4)}`, value: condition }];
    for (const formulation of ["cfie", "efie"] as const) {
      const on = await currentError(ka, divisions, formulation),
        off = await currentError(aside, divisions, formulation);
      const name = formulation.toUpperCase(), bound = formulation === "cfie" ? { atMost: 1.5 } : { atLeast: 2 };
      rows.push(
        { name: `${name}, error of the currents`, value: on },
        { name: `${name}, over its error at ka = ${aside}`, value: on / off, unit: "×", ...bound },
      );
    }
    return rows;
  },
};

const impedance: Benchmark = {
  name: "A sphere with a surface impedance",
  async run(): Promise<Row[]> {
    const ka = 4, directions = sphereGrid(5), rows: Row[] = [];
    for (const wall of [{ impedance: [20, 5] }, { impedance: [188, 40], sheet: true }] as const) {
      for (const solver of ["dense", "fast"] as const) {
        const simulation = await simulate(mieModel(ka, 9, wall), { planeWave: MIE_WAVE, solver });
        const { total } = compareFields(await simulation.fieldAt(directions), mieFarField(ka, directions, wall));
        const name = `${"sheet" in wall ? "a sheet" : "a solid"} of ${wall.impedance.join(" + j")} Ω, ${solver} solver`;
        rows.push({ name, value: total, atMost: 0.02 });
      }
    }
    return rows;
  },
};

export const benchmarks: Benchmark[] = [resonance, impedance];
