/** Spherical waves about the antenna's middle, as they are read on several spheres about the origin. */
import { DEGREE, wavenumber } from "../../common/constants.ts";
import { cross, distance, dot, norm, scale, type Vector, vectorAt } from "../../common/vector.ts";
import type { Dipole } from "../../geometry/model.ts";
import type { LinearOperator } from "../../linalg/lsqr.ts";
import { Matrix } from "../../linalg/matrix.ts";
import { intensities } from "../../pattern/directivity.ts";
import { smoothLength } from "../../pattern/fft.ts";
import { sphericalPoints } from "../../pattern/field.ts";
import { degreeAt, innermostRadius, modeScales } from "../../waves/modes.ts";
import { modeOperator } from "../../waves/operator.ts";
import { gaussLegendre } from "../../waves/special.ts";
import { solidAnglesOf } from "../../waves/truncation.ts";
import type { WaveModel } from "./model.ts";
import type { Surface } from "./surfaces.ts";

/** The waves start at this degree, and it grows by this factor while the last ones have more than this gain. */
const GROWTH = { first: 6, factor: 1.5, gain: 0.2 };

/** In radians of phase: an antenna this close to the origin is taken to be there. */
const CENTRED = 0.5;

/**
 * The waves about the origin, and about where the antenna seems to be if that is elsewhere. `most` is the highest
 * degree that they may have about the origin.
 */
export function sphereModels(spheres: Surface[], most: number, probe?: readonly Dipole[]): WaveModel[] {
  const found = centreOf(spheres), isApart = wavenumber(spheres[0].field.frequency!) * norm(found) > CENTRED;
  const centres: Vector[] = isApart ? [[0, 0, 0], found] : [[0, 0, 0]];
  return centres.map((centre) => modelAbout(centre, spheres, most, probe));
}

function modelAbout(centre: Vector, spheres: Surface[], most: number, probe?: readonly Dipole[]): WaveModel {
  const k = wavenumber(spheres[0].field.frequency!), inner = innermostRadius(spheres[0].field);
  const count = spheres.reduce((sum, { readings }) => sum + readings.length, 0);
  const weights = new Float64Array(count), channels = new Uint8Array(count), roundTrip = new Float64Array(2 * count);
  for (const { field, readings } of spheres) {
    const cells = solidAnglesOf(field);
    readings.forEach((reading, i) => {
      const position = vectorAt(field.positions, field.positionOf[i]), path = 2 * k * distance(position, centre);
      const around = cross([0, 0, 1], position), alongPhi = Math.abs(dot(around, vectorAt(field.polarisations, i)));
      weights[reading] = norm(position) / inner * Math.sqrt(cells[field.positionOf[i]]);
      channels[reading] = field.angles ? i % 2 : Number(alongPhi > norm(around) * Math.SQRT1_2);
      roundTrip.set([Math.cos(path), -Math.sin(path)], 2 * reading);
    });
  }

  const upTo = (degree: number): WaveModel => {
    const outer = Math.min(most, degree + (norm(centre) && Math.ceil(k * norm(centre)) + 3));
    const sizes = modeScales(degree, k, inner - norm(centre)).filter((_, at) => at % 2 === 0);
    const shift = norm(centre) ? translation(degree, outer, scale(centre, k)) : undefined;
    const parts = spheres.map(({ field, readings }) => {
      return { readings, operator: ofColumns(modeOperator({ degree: outer, order: outer }, k, field, probe)) };
    });

    const apply = async (coefficients: Matrix): Promise<Matrix> => {
      const own = coefficients.copy("double").scaleRows(sizes), modes = await shift?.apply(own) ?? own;
      const result = Matrix.zeros(count, own.cols);
      for (const { readings, operator } of parts) result.assignRows(readings, await operator.apply(modes));
      return result.scaleRows(weights);
    };
    const applyAdjoint = async (weighted: Matrix): Promise<Matrix> => {
      const all = weighted.copy("double").scaleRows(weights);
      const modes = Matrix.zeros(2 * outer * (outer + 2), all.cols, "double");
      for (const { readings, operator } of parts) modes.add(await operator.applyAdjoint(all.selectRows(readings)));
      return (await shift?.applyAdjoint(modes) ?? modes).scaleRows(sizes).copy("single");
    };

    return {
      weights,
      channels,
      apply,
      applyAdjoint,
      pooled(powers): Float64Array {
        const means = new Float64Array(degree + 1);
        powers.forEach((power, i) => means[degreeAt(2 * i)] += power / (4 * degreeAt(2 * i) + 2));
        return powers.map((_, i) => means[degreeAt(2 * i)]);
      },
      guesses(starts, random): Promise<Matrix> {
        const coefficients = Matrix.gaussian(sizes.length, starts, random);
        for (let j = 0; j < starts; j++) coefficients.column(j).fill(0, 4 * (j % 3 + 1) * (j % 3 + 3));
        return apply(coefficients);
      },
      mirrored: (readings) => readings.adjoint().transpose().multiplyRows(roundTrip),
      wider: (gains) =>
        degree < most && gains.at(-1)! > GROWTH.gain
          ? upTo(Math.min(most, Math.ceil(GROWTH.factor * degree)))
          : undefined,
    };
  };
  return upTo(Math.min(most, GROWTH.first));
}

/** From waves about a point to those about the origin: their far field turns by exp(j·u·slope), for a `slope` of k·c. */
function translation(from: number, to: number, slope: Vector): LinearOperator {
  const half = Math.ceil((from + to + norm(slope)) / 2) + 3,
    nodes = gaussLegendre(half),
    count = smoothLength(2 * half);
  const around = Array.from({ length: count }, (_, i) => 360 * i / count);
  const grid = sphericalPoints(
    Float64Array.from(nodes.flatMap(({ theta }) => around.flatMap((phi) => [theta / DEGREE, phi]))),
  );
  const [own, other] = [from, to].map((degree) => ofColumns(modeOperator({ degree, order: degree }, 0, grid)));
  const [forth, back] = [1, -1].map((sign) =>
    Array.from(grid.positionOf).flatMap((i) => {
      const cell = 2 * Math.PI / count * nodes[Math.floor(i / count)].weight,
        phase = dot(vectorAt(grid.positions, i), slope);
      return [cell * Math.cos(phase), sign * cell * Math.sin(phase)];
    })
  );
  return {
    apply: async (modes) => await other.applyAdjoint((await own.apply(modes)).multiplyRows(forth)),
    applyAdjoint: async (modes) => await own.applyAdjoint((await other.apply(modes)).multiplyRows(back)),
  };
}

/** The same operator, for columns in double precision. */
function ofColumns({ applyEach, applyAdjoint }: ReturnType<typeof modeOperator>): LinearOperator {
  const columnsOf = (all: Matrix): Float64Array[] =>
    Array.from({ length: all.cols }, (_, j) => all.column(j) as Float64Array);
  const joined = (columns: Float64Array[]): Promise<Matrix> =>
    Promise.resolve(Matrix.beside(columns.map(Matrix.vector)));
  return {
    apply: (modes) => joined(applyEach(columnsOf(modes))),
    applyAdjoint: (readings) => joined(columnsOf(readings).map(applyAdjoint)),
  };
}

/**
 * Where the antenna is. A ray from c in the direction u crosses a sphere of radius r in the direction
 * u + (c − u·(u·c))/r from the origin, so the mean direction of the power differs between two spheres by that.
 */
function centreOf(spheres: Surface[]): Vector {
  const [near, far] = [spheres[0], spheres.at(-1)!].map(({ field }) => {
    const cells = solidAnglesOf(field), powers = intensities(field).map((level, i) => level * cells[i]);
    const total = powers.reduce((a, b) => a + b), radius = innermostRadius(field);
    const mean = (of: (u: Vector) => number): number =>
      powers.reduce((sum, power, i) => sum + power * of(scale(vectorAt(field.positions, i), 1 / radius)), 0) / total;
    const across = [0, 1, 2].map((a) => vectorAt([0, 1, 2].map((b) => Number(a === b) - mean((u) => u[a] * u[b])), 0));
    return { radius, across, direction: [0, 1, 2].map((a) => mean((u) => u[a])) };
  });

  // A few rounds of Gauss and Seidel leave alone the distance along a narrow beam, which this cannot tell.
  const gap = 1 / near.radius - 1 / far.radius, centre: [number, number, number] = [0, 0, 0];
  for (let round = 0; round < 30 && gap > 0; round++) {
    for (const a of [0, 1, 2]) centre[a] += (near.direction[a] - far.direction[a]) / gap - dot(far.across[a], centre);
  }
  return norm(centre) < near.radius / 2 ? centre : [0, 0, 0];
}
