/**
 * A positioner that stops a little off each time. An error of position is real, and moves all the readings there along
 * the field's slope, so it spoils one part of them and leaves the rest as good as ever.
 */
import { DEGREE, wavelength } from "../common/constants.ts";
import { bestGain } from "../inference/candidates.ts";
import { LocalColumns } from "../inference/local.ts";
import { DRAWS, localColumnsOf, type Posterior } from "../inference/posterior.ts";
import { rowPowers, total } from "../inference/prior.ts";
import type { Learning } from "../learning/learning.ts";
import type { Component, FaultTerm, FittedField } from "../learning/term.ts";
import { Matrix } from "../linalg/matrix.ts";
import { type Field, sphericalFrame } from "../pattern/field.ts";
import { type Fault, type Inquiry } from "./cause.ts";
import { dismiss, priceOf, settleFaults } from "./fault.ts";
import type { Corrections } from "./list.ts";

type Finding = Required<Corrections>["positions"];

/** The errors begin at no more than these, in radians and wavelengths, though a pattern may have no slope at all. */
const LARGEST = { angle: DEGREE, length: 0.1 };

export const positions: Fault<Finding> = {
  option: "positions",
  scope: "scan",
  pliant: true,
  title: "Positions",
  remedy: "Averaging will not help. Record the positions that are really reached, let the positioner settle, or " +
    "measure more points.",
  words(errors) {
    const mm = (metres: number): string => `${(1e3 * metres).toFixed(2)} mm`;
    const sizes = "xM" in errors
      ? `${mm(errors.xM)} in x, ${mm(errors.yM)} in y and ${mm(errors.zM)} in z`
      : `${errors.thetaDeg.toFixed(2)}° in θ, ${errors.phiDeg.toFixed(2)}° in φ and ${mm(errors.radiusM)} in radius`;
    return `errors of the positioner of ${sizes}, RMS`;
  },
  open,
};

/** A local term: the change in the readings for a radian more of θ and of φ and a metre more of radius, or along each axis. */
function positionsTerm(samples: Field): FaultTerm | undefined {
  const { angles, zone, positionOf } = samples;
  const places = samples.positions.length / 3;
  if (!angles && zone !== "near") return undefined;

  return {
    kind: "added",
    name: "positions",
    sizes: Array(3).fill(places),
    dispersion: Infinity,
    owners: positionOf,
    columnsAt: async (_: Field, field: FittedField): Promise<Matrix> => probeSlopes(samples, await field.slopes()),
    /** Most of an error is a turn ψ of the phase, which also takes ψ²/2 off the readings. */
    secondOrder(effect: Matrix, fitted: Matrix): Matrix {
      const field = LocalColumns.of(fitted, positionOf, places);
      const [overlaps, powers] = [field.products(effect), field.products(fitted)];
      const turnAt = (place: number): number => overlaps.get(place, 0)[1] / powers.get(place, 0)[0] || 0;
      return fitted.copy().scaleRows(Array.from(positionOf, (place) => Math.cos(turnAt(place)) - 1));
    },
  };
}

/** To move the probe is to move the antenna the other way. θ turns about φ̂, and φ about z. */
function probeSlopes({ angles, positionOf }: Field, slopes: Matrix): Matrix {
  if (!angles) return slopes.columnRange(0, 3).copy("single").scale(-1);
  const frames = Array.from(positionOf, (i) => sphericalFrame(angles[2 * i], angles[2 * i + 1]));
  const columns = Matrix.zeros(slopes.rows, 3);
  const subtract = (column: number, slope: number, weights: number[]): Matrix =>
    columns.columnRange(column, 1).add(slopes.columnRange(slope, 1).copy().scaleRows(weights), -1);
  for (let axis = 0; axis < 3; axis++) {
    subtract(0, 3 + axis, frames.map(([, , alongPhi]) => alongPhi[axis]));
    subtract(2, axis, frames.map(([radial]) => radial[axis]));
  }
  subtract(1, 5, frames.map(() => 1));
  return columns;
}

function open(learning: Learning): Inquiry<Finding> | undefined {
  const term = positionsTerm(learning.samples);
  if (!term) return undefined;
  const { angles } = learning.samples;
  const length = LARGEST.length * wavelength(learning.scene.basis.model.frequency);

  /** With the noise shared out evenly among the three errors, from where their variances can be learnt. */
  const candidate = async (): Promise<Component> => {
    const component = await learning.linearised(term, 0);
    const power = learning.prior.noise.variance * learning.count / 2;
    const variances = component.columns.columnNorms().map((size, axis) =>
      Math.min(power / size ** 2, (angles && axis < 2 ? LARGEST.angle : length) ** 2)
    );
    return { ...component, variances };
  };

  return {
    async propose() {
      // Beside the surroundings a trial costs as much as the whole fit, and they come only after it has had its turn.
      if (learning.component(term.name) || learning.component("surroundings")) return undefined;
      const component = await candidate();
      const admit = async (): Promise<boolean> => {
        const { noise } = learning.prior;
        const prior = learning.priorWith([component], { ...noise, variance: noise.variance / 2 });
        if (!await learning.attempt(prior, priceOf(learning, term))) return false;
        await settleFaults(learning);
        return true;
      };
      // The contrast is of one error of the three, with the noise held, which shows under half of their evidence.
      return { surplus: contrast(learning.posterior, component) - priceOf(learning, term) / 2, admit };
    },
    review: () => dismiss(learning, term.name),
    found() {
      const rms = learning.component(term.name)?.variances.map((variance) => Math.sqrt(variance / 2));
      const [a, b, c] = rms ?? [];
      return Promise.resolve(
        rms && (angles ? { thetaDeg: a / DEGREE, phiDeg: b / DEGREE, radiusM: c } : { xM: a, yM: b, zM: c }),
      );
    },
    component: async () => learning.component(term.name) ?? await candidate(),
  };
}

/**
 * The evidence that the likeliest of the three errors has, less what the same slopes have a quarter turn out of phase.
 * Whatever else grows with the field, such as a wrong model's residual, gives both alike. Errors that follow on from one
 * position to the next are a drift, and do not count.
 */
function contrast(posterior: Posterior<Component>, component: Component): number {
  const products = localColumnsOf(component).products(posterior.scores);
  return Math.max(...component.sizes.map((places, axis) => {
    const own = products.rowRange(axis * places, places);
    const precisions = rowPowers(own.columnRange(1, DRAWS));
    const [along, across] = [0, 1].map((part) => precisions.map((_, place) => own.get(place, 0)[part]));
    const gain = bestGain({ precisions, pulls: along }).gain - bestGain({ precisions, pulls: across }).gain;
    return gain * Math.min(1, Math.max(0, 1 - 2 * smoothness(along)));
  }));
}

/** The correlation of each value with the next. */
function smoothness(values: Float64Array): number {
  return total(values.map((value, i) => value * (values[i + 1] ?? 0))) / total(values.map((value) => value ** 2)) || 0;
}
