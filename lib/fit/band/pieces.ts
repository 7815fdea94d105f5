/** A fit as a member of a joint posterior: what in its coefficients varies slowly with frequency. */
import { respondAlone } from "../../basis/response.ts";
import { wavenumber } from "../../common/constants.ts";
import { distance, dot, type Vector, vectorAt } from "../../common/vector.ts";
import { fieldBall } from "../../geometry/clearance.ts";
import { whiten } from "../../inference/posterior.ts";
import { deviationsOf, precisionsOf, total } from "../../inference/prior.ts";
import { decompose } from "../../inference/spectrum.ts";
import { sitesOf } from "../../learning/dipoles.ts";
import type { Learning } from "../../learning/learning.ts";
import { type Component, isAntenna, isDiscrepancy, type SourceTerm } from "../../learning/term.ts";
import { Matrix } from "../../linalg/matrix.ts";
import { multiply } from "../../linalg/multiply.ts";
import { evenDirections } from "../../pattern/directions.ts";
import type { Points } from "../../pattern/field.ts";
import type { Piece, Reduced } from "./joint.ts";

/** A reading whose signal is under this share of its noise's amplitude tells nothing, even with the others' help. */
const FAINTEST = 0.15;

/** The antenna's fields under this share of its strongest are taken to be new at each frequency. */
const WEAKEST_FIELD = 1e-4;

/** Where the boxes are, and directions that resolve their field. */
export interface Outlook {
  centre: Vector;
  radius: number;
  directions: Points;
}

export type AntennaMap = Pick<Piece, "map"> & { pattern: Matrix };

export interface Member extends Reduced {
  learning: Learning;
  /** Readings × the singular vectors that are kept. */
  span: Matrix;
}

/** It is for the highest of the frequencies. */
export function outlookOf({ scene: { basis: { model } } }: Learning): Outlook {
  const { centre, radius } = fieldBall({
    ...model,
    platform: undefined,
    ground: undefined,
    sources: [],
    antennas: undefined,
  });
  const degree = wavenumber(model.frequency) * radius + 6;
  return { centre, radius, directions: evenDirections(Math.ceil(degree ** 2)) };
}

export async function memberOf(learning: Learning): Promise<Member> {
  const { whitened, readings } = learning.posterior;
  const { left, values } = await decompose(whitened, { cut: FAINTEST / whitened.norm() });
  const span = left.columnRange(0, Math.max(1, values.filter((value) => value > FAINTEST).length)).copy();
  return {
    learning,
    span,
    readings: await multiply(span, readings.copy("double").scaleRows(rootsOf(learning)), { left: "C" }),
    variances: values.slice(0, span.cols).map((value) => 1 + value ** 2),
  };
}

/** The power of the whitened readings that were cut away, and what noise should give. Repeats count as one reading. */
export function beyondSpan({ learning, readings }: Member): { observed: number; expected: number } {
  const { posterior, prior: { noise: { counts } } } = learning, roots = rootsOf(learning);
  return {
    observed: posterior.readings.copy("double").scaleRows(roots).norm() ** 2 - readings.norm() ** 2,
    expected: total(roots.map((root, i) => root > 0 ? counts?.[i] ?? 1 : 0)) - readings.rows,
  };
}

/** The name of the part that a block belongs to. */
export function partOf({ term }: Component): string {
  return isAntenna(term) ? "antenna" : isDiscrepancy(term) && term.name !== "strays" ? "spread" : term.name;
}

export function blocksOf({ learning }: Member, part: string): Component[] {
  return learning.prior.blocks.filter((block) => partOf(block) === part);
}

/**
 * The latent vector is the antenna's own far field about its middle, whitened. With that field F = U·S·Vᴴ·w, the map is
 * V·Uᴴ. It owes nothing to the mesh, so the bases need not share one. `pattern` is F as the fit has it alone.
 */
export async function antennaMap(member: Member, { centre, directions }: Outlook): Promise<AntennaMap> {
  const { posterior, scene: { basis: { model }, view } } = member.learning, blocks = blocksOf(member, "antenna");
  const currents: Matrix[] = [];
  for (const block of blocks) {
    const units = Matrix.identity(block.columns.cols).scaleColumns(deviationsOf(block));
    currents.push((await (block.term as SourceTerm).currentsOf(units)).box!);
  }

  const k = wavenumber(model.frequency);
  const centring = phasesOf(
    Array.from(directions.positionOf, (i) => -k * dot(vectorAt(directions.positions, i), centre)),
  );
  using response = await respondAlone({ ...model, platform: undefined, ground: undefined }, directions, view.options);
  const fields = (await multiply(response, Matrix.beside(currents))).copy("double").multiplyRows(centring);
  const { left, right } = await decompose(fields, { cut: WEAKEST_FIELD });

  const means = Matrix.stacked(blocks.map((block) => posterior.whitenedMeans(block).columnRange(0, 1)));
  return {
    pattern: await multiply(fields, means),
    async map(columns, operation): Promise<Matrix> {
      const [to, from] = operation === "N" ? [right, left] : [left, right];
      return await multiply(to, await multiply(from, columns, { left: "C" }));
    },
  };
}

/** The latent vector is each dipole's moment, less the delay from the antenna to its site. */
export async function dipolePiece(member: Member, part: string, { centre }: Outlook): Promise<Piece> {
  const blocks = blocksOf(member, part), k = wavenumber(member.learning.scene.basis.model.frequency);
  const angles: number[] = [];
  for (const { term, columns } of blocks) {
    const sites = await sitesOf(term as SourceTerm);
    for (const site of sites) angles.push(...Array(columns.cols / sites.length).fill(-k * distance(site, centre)));
  }

  const phases = { N: phasesOf(angles), C: phasesOf(angles.map((angle) => -angle)) };
  return {
    columns: await columnsOf(member, blocks),
    map: (columns, operation) => Promise.resolve(columns.copy().multiplyRows(phases[operation])),
  };
}

/** The noise, or any part's coefficients, as they are. */
export async function plainPiece(member: Member, part: string): Promise<Piece> {
  const columns = part === "noise" ? member.span.adjoint() : await columnsOf(member, blocksOf(member, part));
  return { columns, map: (given) => Promise.resolve(given.copy()) };
}

/** What the fit alone leaves of its readings, over the noise's deviation. */
export function residualOf({ learning }: Member): Matrix {
  const deviations = rootsOf(learning).map((root) => root > 0 ? 1 / root : 0);
  return learning.posterior.scores.columnRange(0, 1).copy().scaleRows(deviations);
}

async function columnsOf({ learning, span }: Member, blocks: Component[]): Promise<Matrix> {
  using whitened = whiten(blocks, rootsOf(learning));
  return await multiply(span, whitened, { left: "C" });
}

export function rootsOf({ prior }: Learning): Float64Array {
  return precisionsOf(prior.noise).map(Math.sqrt);
}

export function phasesOf(angles: number[]): Float64Array {
  return Float64Array.from(angles.flatMap((angle) => [Math.cos(angle), Math.sin(angle)]));
}
