/** A band's figures as arrays over frequency and port, under the keys of `--json`. */
import { writeAtomically } from "../common/files.ts";
import { heldArray, type NamedArray, textEntries } from "../formats/arrays/array.ts";
import { encodeArrays, jsonArray } from "../formats/arrays/write.ts";
import { axisArrays, bandAxes } from "../formats/field/arrays_write.ts";
import { bandJson } from "./json.ts";
import type { Band } from "./result.ts";

/** A number, a word, or a list of numbers such as an interval. Null is a number that is withheld. */
type Leaf = number | boolean | null | string | (number | null)[];

/** The keys that are axes, or that hold sentences. */
const LEFT_TO_JSON = ["frequency_hz", "port", "withheld", "notes", "advice"];

/** MATLAB's longest name is 63 characters, and a number may have to be added. */
const LONGEST_NAME = 60;

/**
 * Writes each figure as an array of frequency × port, with NaN where it is withheld. Its name is its key in `--json`,
 * with _ for a dot. The text `json` holds all of that, with the reasons.
 *
 * @param path Its extension names the format: .npz, .mat, .h5 or .hdf5.
 * @param band From `analyseBand`.
 * @param extras More keys for each result, as for `bandJson`.
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { analyseBand, readFields, writeFigures } from "nearfar";
 *
 * await writeFigures("figures.mat", await analyseBand(await readFields("reference.csv")));
 * assert.match(await Deno.readTextFile("figures.mat"), /^MATLAB.*directivity_dbi/s);
 * ```
 */
export async function writeFigures(path: string, band: Band, extras: Record<string, unknown>[] = []): Promise<void> {
  const json = bandJson(band, extras);
  const { axes, setAt } = bandAxes([...band.results, ...band.missing ?? []]);
  const results = (json.results as object[]).map((result) => new Map(leavesOf(result, [])));

  const arrays = [...axisArrays(axes), jsonArray("json", json)];
  for (const key of new Set(results.flatMap((leaves) => [...leaves.keys()]))) {
    const stem = key.replace(/\W/g, "_").slice(0, LONGEST_NAME);
    let name = stem;
    for (let n = 2; arrays.some((array) => array.name === name); n++) name = `${stem}_${n}`;

    const array = arrayOf(name, axes.map(({ length }) => length), setAt.map((i) => results[i]?.get(key) ?? null));
    arrays.push({ ...array, dimensions: axes.map((axis) => axis.name) });
  }
  await writeAtomically(path, await encodeArrays(path, arrays));
}

function leavesOf(value: unknown, path: string[]): [string, Leaf][] {
  if (value === undefined || (path.length === 1 && LEFT_TO_JSON.includes(path[0]))) return [];
  if (Array.isArray(value)) {
    const isNumbers = value.length > 0 && value.every((entry) => entry === null || typeof entry === "number");
    return isNumbers ? [[path.join("."), value]] : [];
  }
  if (typeof value !== "object" || value === null) return [[path.join("."), value as Leaf]];
  return Object.entries(value).flatMap(([key, inner]) => leavesOf(inner, [...path, key]));
}

function arrayOf(name: string, shape: number[], leaves: Leaf[]): NamedArray {
  if (leaves.some((leaf) => typeof leaf === "string")) {
    return heldArray(name, shape, textEntries(leaves.map((leaf) => String(leaf ?? ""))));
  }

  const width = Math.max(...leaves.map((leaf) => Array.isArray(leaf) ? leaf.length : 0));
  const numbers = leaves.flatMap((leaf) => width ? Array.from({ length: width }, (_, i) => [leaf].flat()[i]) : leaf);
  return heldArray(name, width ? [...shape, width] : shape, {
    re: Float64Array.from(numbers, (x) => Number(x ?? NaN)),
  });
}
