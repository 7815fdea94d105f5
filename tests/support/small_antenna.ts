// A small antenna of three dipoles in a box: alone, where its field is a closed form, and over a small plate.
import type { Basis } from "../../lib/basis/basis.ts";
import { buildBasis } from "../../lib/basis/build.ts";
import { simulate } from "../../lib/basis/simulate.ts";
import { SPEED_OF_LIGHT } from "../../lib/common/constants.ts";
import type { Reconstruction } from "../../lib/fit/result.ts";
import type { Case } from "../../lib/geometry/case.ts";
import { plateMesh } from "../../lib/geometry/shapes.ts";
import { compareFields } from "../../lib/pattern/compare.ts";
import type { Field, Points } from "../../lib/pattern/field.ts";
import { sphereGrid } from "../../lib/pattern/grid.ts";
import { dipole, dipoleField } from "./dipoles.ts";

/** A wavelength of 1 m. */
export const FREQUENCY = SPEED_OF_LIGHT;
export const RADIUS = 5;

export const SOURCES = [
  dipole("electric", [0.25, 0.1, 0.5], [1, 0, 1]),
  dipole("electric", [0.15, 0.15, 0.45], [0, 1, 0], [0, 0.6]),
  dipole("magnetic", [0.2, 0.05, 0.55], [1, 1, 0], [150, 50]),
];

export const ALONE: Case = {
  frequencies: [FREQUENCY],
  boxes: [{ center: [0.2, 0.1, 0.5], size: [0.4, 0.4, 0.4], maxEdge: 0.2 }],
  sources: SOURCES,
  scan: { radius: RADIUS },
};

export const ON_PLATE: Case = { ...ALONE, platform: { mesh: plateMesh(1.8, 1.2, 0.15) } };

/** A basis, and the antenna's true field, which owes nothing to the box. */
export interface Antenna {
  basis: Basis;
  fieldAt<P extends Points>(points: P): Promise<P & Field>;
}

export async function alone(): Promise<Antenna> {
  const basis = await buildBasis(ALONE);
  return { basis, fieldAt: (points) => Promise.resolve(dipoleField(SOURCES, FREQUENCY, points)) };
}

export async function onPlate(frequency: number = FREQUENCY): Promise<Antenna> {
  const model = { ...ON_PLATE, frequencies: [frequency] }, truth = await simulate(model);
  return { basis: await buildBasis(model), fieldAt: (points) => truth.fieldAt(points) };
}

/** The true error of a fit's far field. */
export async function errorOf(fit: Reconstruction, antenna: Pick<Antenna, "fieldAt">): Promise<number> {
  return compareFields(await fit.farField({ step: 12 }), await antenna.fieldAt(sphereGrid(12))).total;
}
