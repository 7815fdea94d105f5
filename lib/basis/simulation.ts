/** A solved model as something that radiates. */
import { InputError } from "../common/errors.ts";
import type { RunOptions } from "../common/run.ts";
import { checkOutside, fieldRadius } from "../geometry/clearance.ts";
import type { Model } from "../geometry/model.ts";
import { exactStep, throughGrid } from "../pattern/band_limit.ts";
import type { Field, Points } from "../pattern/field.ts";
import { zeroUnderGround } from "../pattern/ground.ts";
import { interpolate } from "../pattern/interpolate.ts";
import type { Radiator } from "../pattern/radiator.ts";
import { currentsOfAll, type Solved } from "./induce.ts";
import { type ProbeOptions, readCurrents, type ResponseOptions } from "./response.ts";

/** A solved model. It has `errorsAt` if it holds measured antennas, and that gives the effect of their errors alone. */
export interface Simulation extends Radiator {
  /** As solved: its skin is refined under any dipole that is close to it. */
  model: Model;
  /** The RWG coefficients of J in A/m, real and imaginary. */
  platformCurrent?: Float64Array;
  /** That of the model's one source, if it was measured against a gain standard. The gain is `scale`·|F|². */
  calibration?: { scale: number };
  /**
   * Between each pair of measured antennas, if there are several: 10·log₁₀(|reaction|²/(16·P₁·P₂)), with P the power that
   * each radiates there alone. It is null on the diagonal, and for two whose boxes overlap.
   */
  couplingDb?: (number | null)[][];
  /** The near or far field at any points outside the model. It is zero under a floor. */
  fieldAt<P extends Points>(points: P, options?: ProbeOptions): Promise<P & Field>;
}

/** The model with the boxes that its field may not be read in: those of its measured antennas, and no others. */
export function asSimulated(model: Model): Model {
  return { ...model, boxes: model.antennas?.flatMap(({ boxes }) => boxes) ?? [] };
}

/** The sum of some solved feeds. `farGrid` is their far field on a grid that holds it, if that is known already. */
export function simulationOf(
  model: Model,
  solved: Solved[],
  { backend }: ResponseOptions,
  farGrid?: Field,
): Simulation {
  const { frequency, ground, platform } = model, radius = fieldRadius(model), currents = currentsOfAll(model, solved);
  const exactly = (points: Points, reading: ResponseOptions, radiating = currents): Promise<Float64Array> =>
    readCurrents(model, radiating, points, { ...reading, backend });
  const quickly = throughGrid(exactly, exactStep(radius, frequency));
  const read = (points: Points, reading: ResponseOptions): Promise<Float64Array> | Float64Array => {
    if (reading.probe || !platform) return exactly(points, reading);
    return farGrid && points.zone !== "near" ? interpolate(farGrid, points).values.slice() : quickly(points, reading);
  };

  const draws = Math.max(...solved.map(({ feed }) => (feed?.coefficients.cols ?? 1) - 1));
  const errorsAt = async (points: Points, run: RunOptions = {}): Promise<Float64Array[]> => {
    const errors: Float64Array[] = [];
    for (let column = 1; column <= draws; column++) {
      const values = await exactly(points, { signal: run.signal }, currentsOfAll(model, solved, column));
      errors.push(zeroUnderGround(values, points, ground));
    }
    return errors;
  };

  return {
    model,
    frequency,
    radius,
    floor: ground !== undefined,
    platformCurrent: platform && currents.at(-1)!.coefficients,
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
