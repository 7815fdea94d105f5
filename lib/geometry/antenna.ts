/** A measured antenna without its platform: currents on the boxes round it. */
import type { Vector } from "../common/vector.ts";
import type { Matrix } from "../linalg/matrix.ts";
import { type Bounds, boundsOf, middleOf, reachFrom } from "./mesh.ts";
import { type Motion, movePoint, movePoints, rotateVector } from "./motion.ts";
import type { Surface } from "./surface.ts";

/** A box round a measured antenna. */
export interface AntennaBox extends Surface {
  /** If it stood open on a skin or a floor, the unit vector out of its open side. It then needs a skin there. */
  down?: Vector;
  /** The point of that skin under its middle. By default it is the middle of its rim. */
  foot?: Vector;
}

/** One port of a measured antenna at one frequency. Lengths are in metres. */
export interface Antenna {
  /** In Hz. */
  frequency: number;
  /** The name of the port, where the measurement had one. */
  port?: string;
  /** In the frame of the model that it was measured on, unless it has been moved. */
  boxes: AntennaBox[];
  /**
   * RWG coefficients in A/m: box after box, J and then M/η. Column 0 is the antenna's, and the others are independent
   * draws of its error.
   *
   * @internal
   */
  currents: Matrix;
  /** Given a gain standard, the realised gain as a ratio is `scale`·|F|². */
  calibration?: { scale: number };
  /** The expected relative error of its far field alone. */
  estimatedError: number;
  /** The file that it was read from, for messages and reports. */
  file?: string;
}

/** An antenna in a model. */
export interface MountedAntenna extends Antenna {
  /** What the case calls it. */
  name: string;
}

/** A `[[source]]` of a case that names a file. */
export interface AntennaSpec extends Partial<Motion> {
  /** By default its file's name. */
  name: string;
  /** One port, at each frequency that was measured. */
  band: Antenna[];
  /** The line of the case file at which its table starts, for messages. */
  line?: number;
}

/** The same antenna in another place. RWG coefficients are unchanged by a rigid motion. */
export function moveAntenna<A extends Pick<Antenna, "boxes">>(motion: Motion, antenna: A): A {
  const boxes = antenna.boxes.map((box): AntennaBox => ({
    ...box,
    mesh: { ...box.mesh, vertices: movePoints(motion, box.mesh.vertices) },
    down: box.down && rotateVector(motion, box.down),
    foot: box.foot && movePoint(motion, box.foot),
  }));
  return { ...antenna, boxes };
}

/** The bounds of some surfaces together. */
export function boundsOfAll(surfaces: Surface[]): Bounds {
  return boundsOf(surfaces.flatMap(({ mesh }) => [...mesh.vertices]));
}

/** A sphere that holds some surfaces, about the middle of their bounds. */
export function sphereRound(surfaces: Surface[]): { centre: Vector; radius: number } {
  const vertices = surfaces.flatMap(({ mesh }) => [...mesh.vertices]), centre = middleOf(vertices);
  return { centre, radius: reachFrom(centre, vertices) };
}
