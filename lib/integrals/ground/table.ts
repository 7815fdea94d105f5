/**
 * What a real ground reflects beyond its static image, tabulated. Less the spherical wave from the image, it changes
 * slowly with the logarithms of distance and height, so a few thousand nodes serve any model and any range.
 */
import { exponential, minus, plus, scaled } from "../../common/complex.ts";
import { type Complex, times } from "../../common/vector.ts";
import { indexOf, type Substance } from "../../geometry/medium.ts";
import type { Term } from "../family.ts";
import { cosTurns, sinTurns } from "../phase.ts";
import { type Reflection, reflectionAt, staticImage } from "./fresnel.ts";
import { reflected, wavesFor } from "./sommerfeld.ts";

/** The step in each logarithm. Cubics then hold the field to about 1e-5. */
const STEP = 0.15;

/** In radians: under this distance and this height the nodes are evenly spaced. */
const CLOSE = 0.01;

/** In radians: further off, the field is taken to spread as it does here. */
const FURTHEST = 3000;

/** In radians: within about this distance, the nodes follow the wave that runs along the ground's own side. */
const LATERAL = 40;

/** The parts of a node, real and imaginary. */
export const PARTS = 8;

const ROWS = Math.ceil(Math.log1p(FURTHEST / CLOSE) / STEP) + 4;

/** One kind of test with one kind of source. A node is integrated when it is first needed. */
export class GroundTable {
  readonly isAlike: boolean;
  readonly #index: Complex;
  /** The nodes that the lateral wave adds to each radian of distance. */
  readonly #lateral: number;
  readonly #nodes: Float64Array;
  /** 1 for a node that is known, and 2 if the 4 × 4 that start at it are. */
  readonly #known: Uint8Array;

  constructor(private readonly soil: Substance, private readonly test: Term["kind"], source: Term["kind"]) {
    this.isAlike = test === source;
    this.#index = indexOf(soil);
    this.#lateral = 2 * Math.min(4, Math.abs(this.#index[0] - 1)) / (1 + 4 * Math.abs(this.#index[1]));
    this.#known = new Uint8Array(ROWS * Math.ceil(this.#columnOf(FURTHEST) + 4));
    this.#nodes = new Float64Array(PARTS * this.#known.length);
  }

  /** Overwrites `into` with the parts that `reflected` names, for a distance and a sum of heights in radians. */
  at(rho: number, height: number, into: Float64Array): void {
    const distance = Math.sqrt(rho * rho + height * height), shrunk = distance > FURTHEST ? FURTHEST / distance : 1;
    const across = this.#columnOf(rho * shrunk), up = Math.log(1 + height * shrunk / CLOSE) / STEP;

    // Column 0 lies a step the other side of ρ = 0, and row 0 a step above the ground.
    const column = Math.floor(across), row = Math.max(0, Math.floor(up) - 2), first = column * ROWS + row;
    if (this.#known[first] < 2) this.#complete(column, row);

    const nodes = this.#nodes, u = across - column, v = up - row - 2;
    let a = 0, b = 0, c = 0, d = 0, e = 0, f = 0, g = 0, h = 0;
    cubic(u, ALONG);
    cubic(v, UP);
    for (let i = 0; i < 4; i++) {
      for (let j = 0, at = PARTS * (first + i * ROWS); j < 4; j++, at += PARTS) {
        const w = ALONG[i] * UP[j];
        a += w * nodes[at], b += w * nodes[at + 1], c += w * nodes[at + 2], d += w * nodes[at + 3];
        e += w * nodes[at + 4], f += w * nodes[at + 5], g += w * nodes[at + 6], h += w * nodes[at + 7];
      }
    }

    const turns = distance / (2 * Math.PI), re = cosTurns(turns) / distance, im = -sinTurns(turns) / distance;
    into[0] = a * re - b * im, into[1] = a * im + b * re, into[2] = c * re - d * im, into[3] = c * im + d * re;
    into[4] = e * re - f * im, into[5] = e * im + f * re, into[6] = g * re - h * im, into[7] = g * im + h * re;
  }

  #columnOf(rho: number): number {
    const x = rho / CLOSE;
    return Math.log(x + Math.sqrt(x * x + 1)) / STEP + this.#lateral * rho / Math.sqrt(1 + (rho / LATERAL) ** 2);
  }

  /** The inverse of that, by bisection. */
  #distanceOf(column: number): number {
    let low = 0, high = CLOSE * Math.sinh(STEP * Math.abs(column));
    high = Math.min(high, 4 * FURTHEST);
    for (let round = 0; round < 60; round++) {
      const middle = (low + high) / 2;
      if (this.#columnOf(middle) < Math.abs(column)) low = middle;
      else high = middle;
    }
    return Math.sign(column) * low;
  }

  #complete(firstColumn: number, firstRow: number): void {
    for (let column = firstColumn; column < firstColumn + 4; column++) {
      for (let row = firstRow; row < firstRow + 4; row++) {
        const node = column * ROWS + row;
        if (this.#known[node]) continue;
        this.#nodes.set(
          this.#integrate(this.#distanceOf(column - 1), CLOSE * Math.expm1(STEP * (row + 1))),
          PARTS * node,
        );
        this.#known[node] = 1;
      }
    }
    this.#known[firstColumn * ROWS + firstRow] = 2;
  }

  #integrate(rho: number, height: number): Float64Array {
    const { soil, test, isAlike } = this, image = staticImage(soil, test), waves = wavesFor(rho, height, this.#index);
    const beyond = waves.map(({ q }): Reflection => {
      const [across, within] = reflectionAt(soil, test, q);
      return [plus(across, image), minus(within, image)];
    });
    const parts = reflected(waves, beyond, isAlike);

    // Two magnetic currents react with the other sign.
    const distance = Math.hypot(rho, height), sign = isAlike && test === "magnetic" ? -1 : 1;
    const factor = scaled(exponential([0, distance]), sign * distance);
    for (let at = 0; at < PARTS; at += 2) parts.set(times([parts[at], parts[at + 1]], factor), at);
    return parts;
  }
}

const ALONG = new Float64Array(4), UP = new Float64Array(4);

/** Lagrange's weights of the nodes at −1, 0, 1 and 2. */
function cubic(x: number, into: Float64Array): void {
  into[0] = -x * (x - 1) * (x - 2) / 6;
  into[1] = (x + 1) * (x - 1) * (x - 2) / 2;
  into[2] = -(x + 1) * x * (x - 2) / 2;
  into[3] = (x + 1) * x * (x - 1) / 6;
}

/** Those of the last ground, which a solve and its fields share. */
let kept: { soil: string; tables: Map<string, GroundTable> } | undefined;

export function groundTable(soil: Substance, test: Term["kind"], source: Term["kind"]): GroundTable {
  const name = JSON.stringify(soil);
  if (kept?.soil !== name) kept = { soil: name, tables: new Map() };
  return kept.tables.getOrInsertComputed(test + source, () => new GroundTable(soil, test, source));
}
