/** Thin wires against nec2c, in the scattered far field of a plane wave. Lengths are in wavelengths. */
import { simulate } from "../lib/basis/simulate.ts";
import { SPEED_OF_LIGHT } from "../lib/common/constants.ts";
import type { Vector } from "../lib/common/vector.ts";
import type { Case } from "../lib/geometry/case.ts";
import { boxMesh } from "../lib/geometry/shapes.ts";
import { compareFields } from "../lib/pattern/compare.ts";
import { sphericalPoints } from "../lib/pattern/field.ts";
import { sphereGrid } from "../lib/pattern/grid.ts";
import { atMost, type Check } from "./check.ts";
import { necFarField, type NecProblem, type NecWire } from "./nec.ts";

const WAVE = { theta: 60, phi: 20, polarisation: "theta" } as const;

/** Each is at or near a resonance, where the field is most sensitive to its length and its radius. */
const SHAPES: Record<string, { paths: Vector[][]; floor?: boolean }> = {
  "straight": { paths: [[[0, 0, -0.235], [0, 0, 0.235]]] },
  "3 λ/2": { paths: [[[0, 0, -0.73], [0, 0, 0.73]]] },
  "bent": { paths: [[[0, 0, 0], [0, 0, 0.2], [0.15, 0, 0.2], [0.15, 0.17, 0.22]]] },
  "loop": { paths: [[[0, 0, 0], [0, 0, 0.27], [0.27, 0, 0.27], [0.27, 0, 0], [0, 0, 0]]] },
  "four arms": {
    paths: [[[0, 0, 0.25], [0, 0, 0], [0.24, 0, -0.05]], [[-0.1, 0.2, -0.1], [0, 0, 0], [-0.1, -0.2, -0.1]]],
  },
  "leaning on a floor": { paths: [[[0, 0, 0], [0.05, 0, 0.235]]], floor: true },
  "inverted L": { paths: [[[0, 0, 0], [0, 0, 0.1], [0.15, 0, 0.1]]], floor: true },
};

/** The pairs of θ and φ of a grid, up to some θ. */
function anglesTo(thetaMax: number): Float64Array {
  return sphereGrid(15).angles.filter((_, at, angles) => angles[at - at % 2] < thetaMax);
}

async function errorOf(tables: Partial<Case>, problem: Omit<NecProblem, "wave">, scratch: string): Promise<number> {
  const ground = problem.floor ? { z: 0 } : undefined;
  const spec = { frequencies: [SPEED_OF_LIGHT], boxes: [], sources: [], scan: {}, ground, ...tables };
  const simulation = await simulate(spec, { planeWave: WAVE, backend: "cpu" });
  const field = await simulation.fieldAt(sphericalPoints(anglesTo(ground ? 90 : 180)));
  const values = await necFarField({ ...problem, wave: WAVE }, field.angles, scratch);
  return compareFields(field, { ...field, values }).total;
}

function shapesCheck(radius: number, names: string[]): Check {
  return {
    name: `wires of radius λ/${Math.round(1 / radius)}, against nec2c`,
    async run({ scratch }): Promise<string> {
      const figures: string[] = [];
      for (const name of names) {
        const { paths, floor } = SHAPES[name], wires = paths.map((points) => ({ points, radius }));
        const problem = { wires, floor, segment: Math.max(0.008, 2 * radius) };
        figures.push(atMost(name, await errorOf({ wires }, problem, scratch), 0.03));
      }
      return figures.join("; ");
    },
  };
}

/** A cube about the origin as a grid of wires, whose area is twice that of its faces. */
function wireCube(side: number, cells: number): NecWire[] {
  const wires: NecWire[] = [], at = (i: number): number => side * (i / cells - 0.5);
  for (let i = 0; i <= cells; i++) {
    for (let j = 0; j <= cells; j++) {
      if (i % cells !== 0 && j % cells !== 0) continue;
      for (const axis of [0, 1, 2]) {
        const end = (k: number): Vector => {
          const [x, y, z] = [at(i), at(j)].toSpliced(axis, 0, at(k));
          return [x, y, z];
        };
        wires.push({ points: [end(0), end(cells)], radius: side / cells / (2 * Math.PI) });
      }
    }
  }
  return wires;
}

const whip: Check = {
  name: "a quarter-wave whip on a box, against nec2c's wire grid",
  async run({ scratch }): Promise<string> {
    const side = 0.3, cells = 10, figures: string[] = [];
    for (const radius of [1e-3, 1e-4]) {
      const wires: NecWire[] = [{ points: [[0, 0, side / 2], [0, 0, side / 2 + 0.24]], radius }];
      const platform = { mesh: boxMesh([0, 0, 0], [side, side, side], 0.04) };
      const problem = { wires: [...wires, ...wireCube(side, cells)], segment: side / cells };
      figures.push(atMost(`radius λ/${1 / radius}`, await errorOf({ wires, platform }, problem, scratch), 0.03));
    }
    return figures.join("; ");
  },
};

export const checks: Check[] = [
  // For so thick an inverted L, nec2c is itself 0.085 from the rod meshed as a tube.
  shapesCheck(1e-2, Object.keys(SHAPES).filter((name) => name !== "inverted L")),
  shapesCheck(1e-3, Object.keys(SHAPES)),
  shapesCheck(1e-4, Object.keys(SHAPES)),
  whip,
];
