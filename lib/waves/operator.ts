import type { Dipole } from "../geometry/model.ts";
import type { Points } from "../pattern/field.ts";
import {
  emptyFunctions,
  emptyTerms,
  type Harmonics,
  type Latitude,
  setTerms,
  spreadDegrees,
  spreadTerms,
  sumDegrees,
  type Terms,
} from "./degrees.ts";
import type { Truncation } from "./layout.ts";
import { type Legendre, legendreOrders } from "./legendre.ts";
import { radialFunctions } from "./special.ts";
import { gatherRings, type Ring } from "./taps.ts";

/** The linear map from mode coefficients to readings, and its conjugate transpose. Neither stores a matrix. */
export interface ModeOperator {
  apply(coefficients: Float64Array): Float64Array;
  applyAdjoint(readings: Float64Array): Float64Array;
}

/** Rings of one radius and kind, which share the terms of each order. Their harmonics lie end to end. */
interface Block {
  rings: Ring[];
  latitudes: Latitude[];
}

/** The most rings in a block. */
const BLOCK = 128;

/** The cosines and sines of a ring and of its mirror image agree to this. */
const MIRRORED = 1e-14;

/** Fresh memory for the harmonics would cost as much as the sums do. */
let spare: WeakRef<Float64Array> | undefined;

/** The readings that a probe, which must be ideal for far points, takes of modes at wavenumber `k`. */
export function modeOperator(
  { degree, order }: Truncation,
  k: number,
  points: Points,
  probe?: readonly Dipole[],
): ModeOperator & { applyEach(sets: Float64Array[]): Float64Array[] } {
  const width = 6 * (2 * order + 1), blocks = blocksOf(gatherRings(points, probe), width);
  const most = blocks.reduce((count, { rings }) => Math.max(count, rings.length), 0);
  const ofOrder = legendreOrders(degree), functions = emptyFunctions(degree, most);
  const magnetic = blocks.some(({ rings }) => rings[0].magnetic), size = 4 * degree * (degree + 2);

  const applyEach = (sets: Float64Array[]): Float64Array[] => {
    const kinds = [sets, magnetic ? sets.map((coefficients) => quarterTurn(coefficients, 1)) : sets];
    const terms = sets.map(() => emptyTerms(degree)), harmonics = scratch(sets.length, width * most);
    const readings = sets.map(() => new Float64Array(2 * points.positionOf.length));

    for (const { rings, latitudes } of blocks) {
      const radial = radialFunctions(degree, k, rings[0].radius), needed = rings.some((ring) => ring.radial);
      for (let m = 0; m <= order; m++) {
        kinds[Number(rings[0].magnetic)].forEach((own, set) => setTerms(terms[set], own, ofOrder(m), radial, needed));
        sumOrder(ofOrder(m), functions, latitudes, terms, harmonics);
      }
      harmonics.forEach((own, set) => {
        rings.forEach((ring, i) => ring.read(own.subarray(width * i, width * (i + 1)), readings[set]));
      });
    }
    return readings;
  };

  const applyAdjoint = (readings: Float64Array): Float64Array => {
    const kinds = [new Float64Array(size), new Float64Array(magnetic ? size : 0)], terms = emptyTerms(degree);
    const [q] = functions;
    for (const { rings, latitudes } of blocks) {
      const radial = radialFunctions(degree, k, rings[0].radius), [harmonics] = scratch(1, width * rings.length);
      harmonics.fill(0);
      rings.forEach((ring, i) => ring.spread(harmonics.subarray(width * i, width * (i + 1)), readings));
      for (let m = 0; m <= order; m++) {
        const legendre = ofOrder(m);
        terms.fill(0);
        for (const latitude of latitudes) {
          legendre.evaluate(latitude.cos, latitude.sin, q);
          spreadDegrees(terms, harmonics, legendre, q, latitude);
        }
        spreadTerms(terms, kinds[Number(rings[0].magnetic)], legendre, radial);
      }
    }
    return magnetic ? quarterTurn(kinds[1], -1).map((value, at) => value + kinds[0][at]) : kinds[0];
  };
  return { apply: (coefficients) => applyEach([coefficients])[0], applyEach, applyAdjoint };
}

/** Sets one order of each set's harmonics. */
function sumOrder(
  legendre: Legendre,
  functions: Float64Array[],
  latitudes: Latitude[],
  terms: Float64Array[],
  harmonics: Float64Array[],
): void {
  for (let i = 0; i < latitudes.length; i++) legendre.evaluate(latitudes[i].cos, latitudes[i].sin, functions[i]);
  for (let set = 0; set < terms.length; set++) sumSet(terms[set], harmonics[set], legendre, functions, latitudes);
}

function sumSet(
  terms: Terms,
  h: Harmonics,
  legendre: Legendre,
  functions: Float64Array[],
  latitudes: Latitude[],
): void {
  for (let i = 0; i < latitudes.length; i++) sumDegrees(terms, h, legendre, functions[i], latitudes[i]);
}

/** Arrays that hold anything, and are good until the next call. */
function scratch(count: number, length: number): Float64Array[] {
  const used = spare?.deref(), needed = count * length;
  const all = used && used.length >= needed ? used : new Float64Array(Math.ceil(1.5 * needed));
  if (all !== used) spare = new WeakRef(all);
  return Array.from({ length: count }, (_, i) => all.subarray(i * length, (i + 1) * length));
}

/** `width` is the length of a ring's harmonics. */
function blocksOf(rings: Ring[], width: number): Block[] {
  const alike = Map.groupBy(rings, ({ radius, magnetic }) => `${radius?.toPrecision(12)} ${magnetic}`);
  return [...alike.values()].flatMap((own) => {
    own.sort((a, b) => a.sin - b.sin);
    return Array.from({ length: Math.ceil(own.length / BLOCK) }, (_, i) => {
      const rings = own.slice(BLOCK * i, BLOCK * (i + 1));
      return { rings, latitudes: latitudesOf(rings, width) };
    });
  });
}

/** The rings come by rising sin θ, so each is beside its mirror image, if it has one. */
function latitudesOf(rings: Ring[], width: number): Latitude[] {
  const latitudes: Latitude[] = [];
  for (let i = 0; i < rings.length; i++) {
    const { cos, sin, radial } = rings[i], next = rings.at(i + 1), middle = width * i + (width - 6) / 2;
    const mirrored = next !== undefined && Math.abs(next.cos + cos) + Math.abs(next.sin - sin) < MIRRORED;
    latitudes.push({ cos, sin, radial: radial || (mirrored && next.radial), middle, toMirror: mirrored ? width : 0 });
    if (mirrored) i++;
  }
  return latitudes;
}

/** With `sign` 1, the modes whose E is these modes' ηH: te′ = −tm and tm′ = te. With −1, the inverse. */
function quarterTurn(coefficients: Float64Array, sign: 1 | -1): Float64Array {
  return coefficients.map((_, at) => (at & 2 ? sign : -sign) * coefficients[at ^ 2]);
}
