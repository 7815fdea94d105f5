/** What the fit of an antenna alone adds to that of its readings: priors that tell it from the rest more sharply. */
import { wavelength } from "../common/constants.ts";
import { add, scale } from "../common/vector.ts";
import type { Stray } from "../fit/result.ts";
import { coreTerm } from "../learning/core.ts";
import { skinTerm, strayTerm } from "../learning/dipoles.ts";
import { type Component, componentOf, type SourceTerm } from "../learning/term.ts";
import type { View } from "../learning/view.ts";
import { insideBox } from "../geometry/clearance.ts";
import { sideNormal, SIDES } from "../geometry/shapes.ts";

/** In wavelengths: about how well the fit places a stray. */
const STRAY_REACH = 0.1;

/** The share of the readings that a skin unlike its model is first taken to cause. */
const SKIN_SHARE = 0.01;

/** The cores of the small boxes. `power` is the readings' sum of squares. */
export async function coreComponents(view: View, power: number): Promise<Component<SourceTerm>[]> {
  const term = await coreTerm(view.basis, view.options), columns = term && await view.columnsOf(term);
  return columns ? [componentOf(term, columns, power / columns.norm() ** 2)] : [];
}

/**
 * Seven sites round each stray. A stray lies between the sites of the fit's lattice, which takes many of them to imitate
 * it, and part of the antenna with them.
 */
export async function strayComponents(view: View, strays: Stray[], power: number): Promise<Component<SourceTerm>[]> {
  const { boxes, frequency } = view.basis.model, inBoxes = boxes.map(insideBox);
  const offsets = [
    [0, 0, 0] as const,
    ...SIDES.map((side) => scale(sideNormal(side), STRAY_REACH * wavelength(frequency))),
  ];
  const sites = strays.flatMap(({ position, levelDb }) =>
    offsets.map((offset) => ({ at: add(position, offset), levelDb }))
  )
    .filter(({ at }) => !inBoxes.some((holds) => holds(at)));
  if (sites.length === 0) return [];
  const term = strayTerm(Float64Array.from(sites.flatMap(({ at }) => at))), columns = await view.columnsOf(term);
  const whole = strays.length * power / columns.norm() ** 2;
  return [componentOf(term, columns, Float64Array.from(sites, ({ levelDb }) => whole * 10 ** (levelDb / 10)))];
}

/** Sources on the skin. A fit with a small residual never tries them, though its box may be standing in for them. */
export async function skinComponents(view: View, power: number): Promise<Component<SourceTerm>[]> {
  const term = await skinTerm(view.basis), columns = term && await view.columnsOf(term);
  return columns ? [componentOf(term, columns, SKIN_SHARE ** 2 * power / columns.norm() ** 2)] : [];
}
