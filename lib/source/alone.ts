/**
 * A measured antenna with no platform. One from a closed box is then in free space. One from an open box means nothing
 * without a skin, so it stands on an infinite plane, behind which its field is taken to be the mirror image.
 */
import { antennaFeed } from "../basis/induce.ts";
import { type ProbeOptions, readCurrents, type ResponseOptions } from "../basis/response.ts";
import { type Alone, standAlone } from "../basis/stand_alone.ts";
import { wavenumber } from "../common/constants.ts";
import { type Antenna, sphereRound } from "../geometry/antenna.ts";
import { checkOutside, fieldBall, fieldRadius } from "../geometry/clearance.ts";
import type { Model } from "../geometry/model.ts";
import { movePoint } from "../geometry/motion.ts";
import { currentsOf } from "../integrals/illumination.ts";
import type { Current } from "../integrals/radiation.ts";
import { pointsInModelFrame } from "../measurement/frame.ts";
import { evenDirections } from "../pattern/directions.ts";
import { type Field, type Points } from "../pattern/field.ts";
import { aboveGround } from "../pattern/ground.ts";
import type { Radiator } from "../pattern/radiator.ts";

/** A radiator whose near field can be read through any probe. */
export interface ProbedRadiator extends Radiator {
  /** The near or far field at any points outside the sources. */
  fieldAt<P extends Points>(points: P, options?: ProbeOptions): Promise<P & Field>;
}

/** Even directions, above any floor, that hold the far field of a model's boxes to about 1e-4. */
export function directionsFor({ boxes, ground, frequency }: Model): Points {
  const { centre, radius } = sphereRound(boxes);
  const size = wavenumber(frequency) * (radius + (ground ? centre[2] - ground.z : 0));
  return aboveGround(evenDirections(Math.ceil(1.3 * (size + 2 * Math.cbrt(size) + 4) ** 2)), ground);
}

/** The field of currents in an antenna's model, read at points of its own frame. */
export function radiatorOf(
  { model, turn }: Alone,
  currents: Current[],
  { backend, signal }: ResponseOptions,
): ProbedRadiator {
  const { frequency } = model, { centre, radius } = fieldBall(model);
  return {
    frequency,
    radius: fieldRadius(model),
    ball: { centre: movePoint(turn, centre), radius },
    async fieldAt<P extends Points>(points: P, options: ProbeOptions = {}): Promise<P & Field> {
      const turned = model.ground ? pointsInModelFrame(points, turn) : points;
      const values = await readCurrents(model, currents, turned, { signal, ...options, backend });
      return { ...points, zone: points.zone === "near" ? "near" : "far", values, frequency };
    },
  };
}

/**
 * A measured antenna with no platform: in free space, or from an open box together with its image in an infinite plane
 * under it.
 *
 * @param antenna From `loadSource` or `antennaOf`.
 * @param options The `backend` of the integrals.
 * @returns Its field at any points outside its boxes: in V/m when near, and in volts when far.
 * @example
 * ```ts
 * import { analyse, loadSource, radiateAlone } from "nearfar";
 *
 * const [antenna] = await loadSource("x.source");
 * console.log((await analyse(radiateAlone(antenna))).figures.directivityDbi.value);
 * ```
 */
export function radiateAlone(antenna: Antenna, options: ResponseOptions = {}): ProbedRadiator {
  const alone = standAlone(antenna), { boxes } = alone.model;
  const radiator = radiatorOf(alone, currentsOf(antennaFeed({ ...antenna, boxes })), options);
  return {
    ...radiator,
    port: antenna.port,
    fieldAt(points, reading) {
      if (points.zone === "near") checkOutside({ ...alone.model, boxes: antenna.boxes }, points.positions, points.file);
      return radiator.fieldAt(points, reading);
    },
  };
}
