import { DEGREE } from "../../common/constants.ts";
import { add, cross, scale, subtract, unit, type Vector } from "../../common/vector.ts";
import { type Place, refuseAt } from "./builder.ts";
import { type Card, integerField, realField } from "./nastran_cards.ts";

/** Turns a point's coordinates in one system into x, y, z in the basic system. */
type Frame = (coordinates: Vector) => Vector;

/** Systems defined in terms of each other, deeper than this, are taken to go round in a circle. */
const MAX_DEPTH = 100;

/** The coordinate systems of a deck: CORD2 by three points in another system, and CORD1 by three nodes. */
export class CoordinateSystems {
  readonly #cards = new Map<number, Card>();
  readonly #frames = new Map<number, Frame>([[0, (point) => point]]);
  #depth = 0;

  /** `locateNode` gives a node's place in the basic system. */
  constructor(readonly locateNode: (id: number, user: Place) => Vector) {}

  /** Takes a CORD1R, C or S card, which may define two systems, or a CORD2R, C or S card. */
  define(card: Card): void {
    this.#cards.set(integerField(card, 0), card);
    if (card.name[4] === "1" && card.fields[4]) {
      this.#cards.set(integerField(card, 4), { ...card, fields: card.fields.slice(4) });
    }
  }

  /** The basic x, y, z of a point that `user` gives in a system. */
  locate(system: number, coordinates: Vector, user: Place): Vector {
    if (!this.#frames.has(system)) this.#frames.set(system, this.#resolve(system, user));
    return this.#frames.get(system)!(coordinates);
  }

  #resolve(system: number, user: Place): Frame {
    const card = this.#cards.get(system), remedy = "Export the nodes in the basic coordinate system.";
    if (!card) throw refuseAt(user, `Coordinate system ${system} is not defined by a CORD1 or CORD2 card.`, remedy);
    if (++this.#depth > MAX_DEPTH) {
      throw refuseAt(card, `Coordinate system ${system} is defined in terms of itself.`, remedy);
    }
    const [origin, onZ, inXZ] = [0, 1, 2].map((i) =>
      card.name[4] === "1"
        ? this.locateNode(integerField(card, 1 + i), card)
        : this.locate(integerField(card, 1, 0), pointField(card, 2 + 3 * i), card)
    );
    this.#depth--;
    const z = unit(subtract(onZ, origin)), y = unit(cross(z, subtract(inXZ, origin))), x = cross(y, z);
    if (!x.every(Number.isFinite)) {
      throw refuseAt(card, `The three points of coordinate system ${system} are in a line.`, remedy);
    }
    return (coordinates) => {
      const [a, b, c] = cartesian(card.name[5], coordinates);
      return add(add(origin, scale(x, a)), add(scale(y, b), scale(z, c)));
    };
  }
}

/** Three real fields, from the one at `first`. */
export function pointField(card: Card, first: number): Vector {
  return [realField(card, first), realField(card, first + 1), realField(card, first + 2)];
}

/** Cylindrical points are r, θ, z, and spherical ones r, θ from the z axis, φ; angles are in degrees. */
function cartesian(kind: string, [r, second, third]: Vector): Vector {
  const theta = second * DEGREE, phi = third * DEGREE;
  if (kind === "C") return [r * Math.cos(theta), r * Math.sin(theta), third];
  if (kind === "S") {
    return [r * Math.sin(theta) * Math.cos(phi), r * Math.sin(theta) * Math.sin(phi), r * Math.cos(theta)];
  }
  return [r, second, third];
}
