/** The files that a folder lacks, told by the holes in the grid that its names make. */
import { type NamePattern, numberInName, type Slot, spelling } from "./folder_names.ts";

/** Names that fill less of their grid than this are of a scan that was never meant to fill it. */
const LEAST_SHARE = 0.75;

/** Of a step: names round their numbers. */
const STEP_TOLERANCE = 0.02;

/** What tells one file's place from another's. Numbers are compared as such. */
export function placeOf(slots: Slot[], texts: string[]): string {
  return slots.map(({ isNumber }, i) => isNumber ? numberInName(texts[i]) : texts[i]).join("/");
}

/** The names that would complete the grid. `files` has the texts in each file's slots. */
export function missingNames(pattern: NamePattern, files: string[][]): string[] {
  const slots = pattern.slots.map((slot) => isPlace(slot) ? slot : { ...slot, isNumber: false });
  const places = files.map((texts) => texts.map((text, i) => isPlace(slots[i]) ? text : "*"));
  const held = new Set(places.map((texts) => placeOf(slots, texts)));
  const axes = slots.map((slot, i) => axisOf(slot, places.map((texts) => texts[i])));

  // Scattered positions make no grid, but each is still wanted for every port and polarisation.
  const positions = Map.groupBy(places, (texts) => `${texts.filter((_, i) => slots[i].isNumber).map(numberInName)}`);
  const scattered = [...positions.values()].map(([texts]) =>
    axes.map((all, i) => slots[i].isNumber ? [texts[i]] : all)
  );

  const isWanted = poleRule(slots, places);
  for (const grids of [[axes], scattered]) {
    const size = grids[0].reduce((product, { length }) => product * length, grids.length);
    if (size > 2 * held.size) continue;

    const holes = grids.flatMap(combinations).filter((texts) => !held.has(placeOf(slots, texts)) && isWanted(texts));
    const isGrid = holes.length <= 1 || held.size >= LEAST_SHARE * (held.size + holes.length);
    if (isGrid || grids === scattered) return holes.map((texts) => pattern.nameOf(texts));
  }
  return [];
}

function isPlace({ key }: Slot): boolean {
  return key !== undefined && key !== "time" && key !== "group";
}

/** A slot's values, with those that its even steps pass over. */
function axisOf({ isNumber, name }: Slot, texts: string[]): string[] {
  if (!isNumber) return [...new Set(texts)];
  const spelt = new Map(texts.map((text) => [numberInName(text), text]));
  const values = [...spelt.keys()].sort((a, b) => a - b), known = [...spelt.values()];
  const gaps = values.slice(1).map((value, i) => value - values[i]);
  const step = gaps.toSorted((a, b) => a - b)[(gaps.length - 1) >> 1];

  const counts = gaps.map((gap) => Math.round(gap / step));
  const isEven = gaps.every((gap, i) => counts[i] > 0 && Math.abs(gap / step - counts[i]) < STEP_TOLERANCE * counts[i]);
  const passed = counts.reduce((sum, count) => sum + count - 1, 0);
  if (values.length < 4 || !isEven || values.length < LEAST_SHARE * (values.length + passed)) return known;

  const holes = counts.flatMap((count, i) =>
    Array.from({ length: count - 1 }, (_, k) => values[i] + (k + 1) * gaps[i] / count)
  );
  // A turn that stops one step short lacks an end.
  const [first, last] = [values[0], values.at(-1)!];
  if (!/_(mm|cm|in)$/.test(name) && Math.abs(last - first + 2 * step - 360) < STEP_TOLERANCE * step) {
    holes.push([0, -180].includes(first) ? last + step : first - step);
  }
  return [...known, ...holes.map((value) => spelling(value, known))];
}

/** A pole may be read once, and not at every φ. */
function poleRule(slots: Slot[], places: string[][]): (texts: string[]) => boolean {
  const [theta, phi] = ["theta", "phi"].map((key) => slots.findIndex((slot) => slot.key === key));
  if (theta < 0 || phi < 0) return () => true;

  const rings = Map.groupBy(places, (texts) => numberInName(texts[theta]));
  return (texts) => {
    const angle = numberInName(texts[theta]);
    const phis = new Set(angle % 180 === 0 ? rings.get(angle)?.map((own) => numberInName(own[phi])) : []);
    return phis.size !== 1 || phis.has(numberInName(texts[phi]));
  };
}

function combinations(axes: string[][]): string[][] {
  return axes.reduce<string[][]>((all, axis) => all.flatMap((start) => axis.map((text) => [...start, text])), [[]]);
}
