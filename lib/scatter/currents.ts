/** The currents that a platform's unknowns stand for, in the air and in each solid. */
import { ONE, over, scaled, squareRoot, ZERO } from "../common/complex.ts";
import type { Complex } from "../common/vector.ts";
import { carries, lawOf, materialAt } from "../geometry/material.ts";
import { mediumAt, type Substance } from "../geometry/medium.ts";
import type { Model, Platform } from "../geometry/model.ts";
import { AIR } from "../geometry/regions.ts";
import type { SheetLaw } from "../geometry/sheet_law.ts";
import { crossesIntoGround, type Surface } from "../geometry/surface.ts";
import { type Carrier, unknownsOf } from "../geometry/unknowns.ts";
import { closedHalves } from "../integrals/closed_halves.ts";
import { rwgElements } from "../integrals/elements.ts";
import type { Family, Term } from "../integrals/family.ts";
import { unfoldJoint } from "../integrals/joint.ts";
import { mixtureOf } from "../integrals/mixture.ts";

/** A platform at one frequency, over its floor. */
export type Body = Pick<Model, "platform" | "frequency" | "ground">;

/** Makes a function that gives each triangle's law, if it has one. */
export function lawsOf({ platform, frequency }: Body): (triangle: number) => SheetLaw | undefined {
  const laws = new Map<number, SheetLaw | undefined>();
  return (t) => {
    if (!platform!.materials) return undefined;
    const hasM = carries(platform!, t, "M"), key = 2 * platform!.mesh.parts[t] + Number(hasM);
    return laws.getOrInsertComputed(key, () => lawOf(materialAt(platform!, t), frequency, hasM));
  };
}

/** Makes a function that gives Z/η on a triangle where M = −Z·n × J, and else zero. */
export function tiedImpedances(body: Body): (triangle: number) => Complex {
  const platform = body.platform!, lawAt = lawsOf(body);
  return (t) => platform.closed[t] && materialAt(platform, t).tied ? lawAt(t)!.J.impedance : ZERO;
}

/** What fills a solid's region. */
export function substanceOf({ platform, frequency }: Body, region: number): Substance {
  return mediumAt(platform!.materials![region - 1].medium!, frequency);
}

/** The mean of `value` over each function's two triangles. It is halved at the floor; see `unfoldJoint`. */
function byFunction({ rwg }: Surface, value: (triangle: number) => Complex): Float64Array {
  return new Float64Array(2 * rwg.count).map((_, at) => {
    const n = at >> 1, part = at & 1;
    const second = crossesIntoGround(rwg, n) ? 0 : value(rwg.triangles[2 * n + 1])[part];
    return (value(rwg.triangles[2 * n])[part] + second) / 2;
  });
}

/** A carrier's functions times their weights, with each unknown times its size. */
function termOf({ kind, surface, shares }: Carrier, weights: Float64Array, count: number, sizes?: Float64Array): Term {
  const whole = unfoldJoint(surface), term = { kind, surface: whole, elements: rwgElements(whole) };
  if (!shares) return { ...term, weights: weights.map((weight, at) => weight * (sizes?.[at >> 1] ?? 1)) };

  const sized = shares.map((share) => ({ ...share, factor: share.factor * (sizes?.[share.member] ?? 1) }));
  return { ...term, weights, mixture: mixtureOf(count, sized) };
}

/** The magnetic currents n × J on closed triangles, each times its factor. There are none if all those are zero. */
export function rotatedTerms(body: Body, factorAt: (triangle: number) => Complex, sizes?: Float64Array): Term[] {
  const platform: Platform = body.platform!, weights = byFunction(platform, factorAt);
  if (weights.every((weight) => weight === 0)) return [];

  const { count, carriers: [{ shares }] } = unknownsOf(platform, body.ground);
  const used = shares?.slice(0, platform.rwg.count).filter(({ element: n }) => weights[2 * n] || weights[2 * n + 1]);
  const carrier: Carrier = { kind: "magnetic", region: AIR, surface: closedHalves(platform), shares: used };
  const term = termOf(carrier, weights, count, sizes);
  return [{ ...term, elements: { ...term.elements, kind: "rotated" } }];
}

/**
 * The currents in one region, with each unknown times its size. In a solid whose impedance is ζ·η, J has the weight √ζ
 * and M/η the weight 1/√ζ, so that their reactions are those of a vacuum with the solid's wavenumber.
 */
export function familyIn(body: Body, region: number, sizes?: Float64Array): Family {
  const { count, carriers } = unknownsOf(body.platform!, body.ground);
  const { permittivity, permeability } = region === AIR ? VACUUM : substanceOf(body, region);
  const root = squareRoot(over(squareRoot(permeability), squareRoot(permittivity)));
  const weight = { electric: root, magnetic: over(ONE, root) };

  const terms = carriers.filter((carrier) => carrier.region === region)
    .map((carrier) => termOf(carrier, byFunction(carrier.surface, () => weight[carrier.kind]), count, sizes));
  return { count, terms };
}

const VACUUM: Substance = { permittivity: ONE, permeability: ONE };

const families = new WeakMap<Platform, { frequency: number; family: Family }>();

/** The currents that the platform's coefficients radiate in the air. All that use them at one frequency share these. */
export function platformFamily(body: Body): Family {
  const platform = body.platform!, { frequency } = body;
  if (families.get(platform)?.frequency !== frequency) {
    families.set(platform, { frequency, family: sourcesInAir(body) });
  }
  return families.get(platform)!.family;
}

/** The same, with each unknown times its size. */
export function sourcesInAir(body: Body, sizes?: Float64Array): Family {
  const { count, terms } = familyIn(body, AIR, sizes), impedanceAt = tiedImpedances(body);
  if (!hasTiedCurrent(body.platform!)) return { count, terms };
  return { count, terms: [...terms, ...rotatedTerms(body, (t) => scaled(impedanceAt(t), -1), sizes)] };
}

/** Whether some of the platform's M is tied to its J. The matrix is then not symmetric, and CFIE cannot be used. */
export function hasTiedCurrent({ materials }: Platform): boolean {
  return !!materials?.some(({ tied }) => tied);
}
