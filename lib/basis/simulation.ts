/** A solved model as something that radiates. */
import { ETA } from "../common/constants.ts";
import { InputError } from "../common/errors.ts";
import type { RunOptions } from "../common/run.ts";
import type { Complex } from "../common/vector.ts";
import { checkOutside, fieldBall, fieldRadius } from "../geometry/clearance.ts";
import { horizonStep } from "../geometry/ground.ts";
import type { Model } from "../geometry/model.ts";
import type { Current } from "../integrals/radiation.ts";
import { Matrix } from "../linalg/matrix.ts";
import { exactGrid, type Extent, type Reader, throughGrid } from "../pattern/band_limit.ts";
import type { Field, Points } from "../pattern/field.ts";
import { zeroUnderGround } from "../pattern/ground.ts";
import { interpolate } from "../pattern/interpolate.ts";
import type { Radiator } from "../pattern/radiator.ts";
import { absorberOf } from "../scatter/surface_terms.ts";
import { currentsOfAll, type Solved } from "./induce.ts";
import { type ProbeOptions, readCurrents, type ResponseOptions } from "./response.ts";

/** A solved model. It has `errorsAt` if it holds measured antennas, and that gives the effect of their errors alone. */
export interface Simulation extends Radiator {
  /** As solved: its skin is refined under any dipole that is close to it, and the very lowest are raised. */
  model: Model;
  /** The RWG coefficients of J in A/m, real and imaginary. */
  platformCurrent?: Float64Array;
  /** In m², under a plane wave: what the materials absorb, over the power that crosses a square metre. */
  absorptionCrossSection?: number;
  /** That of the model's one source, if it was measured against a gain standard. The gain is `scale`·|F|². */
  calibration?: { scale: number };
  /**
   * Between each pair of measured antennas, if there are several: 10·log₁₀(|reaction|²/(16·P₁·P₂)), with P the power that
   * each gives out there alone. It is null on the diagonal, and for two whose boxes overlap.
   */
  couplingDb?: (number | null)[][];
  /** The same as S-parameters, with their phase. */
  coupling?: (Complex | null)[][];
  /** The near or far field at any points outside the model. It is zero under a floor. */
  fieldAt<P extends Points>(points: P, options?: ProbeOptions): Promise<P & Field>;
}

/** The model with the boxes that its field may not be read in: those of its measured antennas, and no others. */
export function asSimulated(model: Model): Model {
  return { ...model, boxes: model.antennas?.flatMap(({ boxes }) => boxes) ?? [] };
}

/** Where a model's sources and their images are. */
export function extentOf(model: Model): Extent {
  return { frequency: model.frequency, radius: fieldRadius(model), ball: fieldBall(model) };
}

/**
 * Reads the sum of some solved feeds, and under a floor its mirror image. `scattered` is the platform's far field on a
 * grid that holds it, if that is known.
 */
export function readerOf(model: Model, solved: Solved[], { backend }: ResponseOptions, scattered?: Field): Reader {
  const currents = currentsOfAll(model, solved);
  const exactly = (radiating: Current[]): Reader => (points, reading) =>
    readCurrents(model, radiating, points, { ...reading, backend });
  const quickly = (part: Model, radiating: Current[]): Reader => {
    const { step, phaseSlope } = exactGrid(extentOf(part));
    return throughGrid(exactly(radiating), step, phaseSlope);
  };
  if (!model.platform || horizonStep(model)) return exactly(currents);

  const whole = quickly(model, currents);
  if (!scattered) return whole;

  const direct = quickly({ ...model, platform: undefined }, currents.slice(0, -1));
  return async (points, reading) => {
    if (reading.probe || points.zone === "near") return await whole(points, reading);
    const values = await direct(points, reading);
    Matrix.vector(values).add(Matrix.vector(interpolate(scattered, points).values));
    return values;
  };
}

/** The sum of some solved feeds, with `scattered` as for `readerOf`. */
export function simulationOf(model: Model, solved: Solved[], options: ResponseOptions, scattered?: Field): Simulation {
  const { frequency, ground, platform } = model, { backend } = options;
  const read = readerOf(model, solved, options, scattered);
  const induced = platform && currentsOfAll(model, solved).at(-1)!.coefficients;
  const absorbed = induced && absorberOf(model)?.(induced), isFed = solved.some(({ feed }) => feed);

  const draws = Math.max(...solved.map(({ feed }) => (feed?.coefficients.cols ?? 1) - 1));
  const errorsAt = async (points: Points, run: RunOptions = {}): Promise<Float64Array[]> => {
    const errors: Float64Array[] = [];
    for (let column = 1; column <= draws; column++) {
      const values = await readCurrents(model, currentsOfAll(model, solved, column), points, {
        signal: run.signal,
        backend,
      });
      errors.push(zeroUnderGround(values, points, ground));
    }
    return errors;
  };

  return {
    model,
    ...extentOf(model),
    floor: ground !== undefined,
    horizonStep: horizonStep(model),
    platformCurrent: induced?.subarray(0, 2 * platform!.rwg.count),
    absorbedPower: isFed ? absorbed : undefined,
    absorptionCrossSection: isFed ? undefined : absorbed && 2 * ETA * absorbed,
    ...draws > 0 && { errorsAt },
    async fieldAt<P extends Points>(points: P, reading: ResponseOptions = {}): Promise<P & Field> {
      if (points.zone === "near") checkOutside(asSimulated(model), points.positions, points.file);
      const values = zeroUnderGround(await read(points, reading), points, ground);
      if (!values.every(Number.isFinite)) {
        throw new InputError("A point lies on a source.", { file: points.file, remedy: "Move it or leave it out." });
      }
      return { ...points, zone: points.zone === "near" ? "near" : "far", values, frequency };
    },
  };
}
