/** The coupling between measured antennas, by reaction (Rumsey, 1954). */
import { ETA } from "../common/constants.ts";
import { type Complex, vectorAt } from "../common/vector.ts";
import type { MountedAntenna } from "../geometry/antenna.ts";
import { findCut, insideBox } from "../geometry/clearance.ts";
import { realGround } from "../geometry/ground.ts";
import type { Model } from "../geometry/model.ts";
import { TriangleTree } from "../geometry/triangle_tree.ts";
import { illuminate } from "../integrals/illumination.ts";
import { type Medium, openMedium } from "../integrals/medium.ts";
import { Matrix } from "../linalg/matrix.ts";
import { multiply } from "../linalg/multiply.ts";
import { exactGrid } from "../pattern/band_limit.ts";
import { decibels, radiatedPower } from "../pattern/directivity.ts";
import { sphereGrid } from "../pattern/grid.ts";
import { absorberOf } from "../scatter/surface_terms.ts";
import { currentsOfAll, type Solved } from "./induce.ts";
import { patternsOf } from "./patterns.ts";
import type { ResponseOptions } from "./response.ts";
import { extentOf, readerOf, type Simulation } from "./simulation.ts";

/**
 * −⟨1, 2⟩/(4·√(P₁·P₂)) for each pair of the model's antennas, which is S₂₁ if they are matched and lossless.
 * ⟨1, 2⟩ = ∫(J₁·E₂ − M₁·H₂), with the field of 2 taken on the platform, and P is the power that each gives out there.
 */
export async function couplingOf(
  model: Model,
  solved: Solved[],
  options: ResponseOptions,
): Promise<Required<Pick<Simulation, "coupling" | "couplingDb">>> {
  using medium = await openMedium(model, options);
  const antennas = model.antennas!;
  const powers = realGround(model.ground, model.frequency)
    ? await powersOverSoil(model, medium, solved, options)
    : await powersOf(model, solved, options);
  const coupling = antennas.map(() => antennas.map((): Complex | null => null));
  for (const [i, first] of antennas.entries()) {
    for (const [j, second] of antennas.slice(0, i).entries()) {
      options.signal?.throwIfAborted();
      if (overlap(first, second)) {
        options.onWarning?.(
          `The boxes of "${second.name}" and "${first.name}" overlap, so their coupling is not known.`,
        );
        continue;
      }
      const [re, im] = await reactionOf(model, medium, solved[i], solved[j]);
      const scale = -1 / (4 * Math.sqrt(powers[i] * powers[j]));
      coupling[i][j] = coupling[j][i] = [scale * re, scale * im];
    }
  }
  return { coupling, couplingDb: coupling.map((row) => row.map((s) => s && decibels(s[0] ** 2 + s[1] ** 2))) };
}

/** Each pair of antennas once, the most strongly coupled first. */
export function couplingPairs(
  antennas: MountedAntenna[],
  couplingDb: (number | null)[][],
): { names: [string, string]; level: number | null }[] {
  return couplingDb
    .flatMap((row, i) =>
      row.slice(0, i).map((level, j) => ({ names: [antennas[j].name, antennas[i].name] as [string, string], level }))
    )
    .sort((a, b) => (b.level ?? 1e3) - (a.level ?? 1e3));
}

/** In watts: what each antenna radiates on the platform with the others absent, and what that absorbs. */
async function powersOf(model: Model, solved: Solved[], options: ResponseOptions): Promise<number[]> {
  const scattered = await patternsOf(model, solved, options), powers: number[] = [];
  const absorbedOf = absorberOf(model);
  for (const [i, antenna] of model.antennas!.entries()) {
    const own = { ...model, sources: [], antennas: [antenna] };
    const grid = sphereGrid(exactGrid(extentOf(own)).step);
    const values = await readerOf(own, [solved[i]], options, scattered[i])(grid, { signal: options.signal });
    const absorbed = absorbedOf?.(currentsOfAll(model, [solved[i]]).at(-1)!.coefficients) ?? 0;
    powers.push((model.ground ? 0.5 : 1) * radiatedPower({ ...grid, values }) + absorbed);
  }
  return powers;
}

/**
 * The same over real ground, where no far field shows what the ground takes. It is what an antenna radiates in free
 * space, less ½·Re ∫(J*·E + M*·H) of the field that the platform and the ground return to it.
 */
async function powersOverSoil(
  model: Model,
  medium: Medium,
  solved: Solved[],
  options: ResponseOptions,
): Promise<number[]> {
  const powers: number[] = [];
  for (const [i, antenna] of model.antennas!.entries()) {
    const { families, coefficients } = solved[i].feed!;
    const alone = { ...model, platform: undefined, ground: undefined, sources: [], antennas: [antenna] };
    const grid = sphereGrid(exactGrid(extentOf(alone)).step);
    const values = await readerOf(alone, [solved[i]], options)(grid, { signal: options.signal });

    const signs = families.flatMap(({ count, terms }) => Array(count).fill(terms[0].kind === "magnetic" ? -1 : 1));
    const conjugate = { feed: { families, coefficients: coefficients.adjoint().transpose().scaleRows(signs) } };
    const [whole] = await reactionOf(model, medium, conjugate, solved[i]);
    const [own] = await reactionOf(alone, { ...medium, ground: undefined }, conjugate, solved[i]);
    powers.push(radiatedPower({ ...grid, values }) - (whole - own) / 2);
  }
  return powers;
}

/** By reciprocity, it is the first feed's own field tested with the second's currents and the platform's. */
async function reactionOf(model: Model, medium: Medium, { feed }: Solved, second: Solved): Promise<Complex> {
  const own = { ...feed!, coefficients: feed!.coefficients.columnRange(0, 1) }, sum = Matrix.zeros(1, 1, "double");
  for (const { family, coefficients } of currentsOfAll(model, [second])) {
    const tested = (await illuminate(medium, family, own)).copy("double");
    await multiply(Matrix.vector(coefficients), tested, { left: "T", into: sum, beta: 1 });
  }
  const [re, im] = sum.column(0);
  return [ETA * re, ETA * im];
}

function overlap(first: MountedAntenna, second: MountedAntenna): boolean {
  return first.boxes.some((a) =>
    second.boxes.some((b) =>
      findCut(a.mesh, new TriangleTree(b.mesh)) || insideBox(a)(vectorAt(b.mesh.vertices, 0)) ||
      insideBox(b)(vectorAt(a.mesh.vertices, 0))
    )
  );
}
