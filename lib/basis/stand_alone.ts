import { scale } from "../common/vector.ts";
import { type Antenna, moveAntenna } from "../geometry/antenna.ts";
import { meanPoint, rimOf } from "../geometry/foot.ts";
import type { Model } from "../geometry/model.ts";
import { AT_REST, invertMotion, type Motion, movePoint } from "../geometry/motion.ts";
import { directionAngles } from "../pattern/field.ts";

/** An antenna as the boxes of a model, turned so that any plane under it is the model's floor. */
export interface Alone {
  model: Model;
  /** The rotation that takes the model back to the antenna's own frame. */
  turn: Motion;
}

export function standAlone(antenna: Pick<Antenna, "frequency" | "boxes">): Alone {
  const { frequency } = antenna, open = antenna.boxes.find(({ down }) => down);
  if (!open) return { model: { frequency, boxes: antenna.boxes, sources: [], scan: {} }, turn: AT_REST };
  const turn: Motion = { ...AT_REST, rotation: [0, ...directionAngles(scale(open.down!, -1))] };
  const upright = invertMotion(turn), ground = { z: movePoint(upright, meanPoint(rimOf(open.mesh)))[2] };
  return { model: { frequency, ground, boxes: moveAntenna(upright, antenna).boxes, sources: [], scan: {} }, turn };
}
