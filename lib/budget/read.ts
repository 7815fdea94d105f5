/** A laboratory's terms in TOML. */
import { z } from "zod";
import type { Assessor } from "../analysis/budget.ts";
import type { Locate } from "../analysis/limits/check.ts";
import { refuseShape } from "../analysis/limits/shape.ts";
import { InputError } from "../common/errors.ts";
import { readInput, TYPED_FILE } from "../common/files.ts";
import { parseFrequency } from "../common/quantity.ts";
import { parseToml } from "../formats/case_toml.ts";
import { Laboratory } from "./laboratory.ts";
import type { StatedTerm } from "./stated.ts";

// Each schema's error text completes the sentence "It must be …".
const NUMBER = z.number({ error: "a number, with a point for decimals and no unit" }).optional();
const FREQUENCY = z.union([z.string(), z.number()]);

const SPELLINGS: Record<string, string> = {
  gaussian: "normal",
  uniform: "rectangular",
  arcsine: "u-shaped",
  u_shaped: "u-shaped",
};

const TERM = z.strictObject({
  term: z.union([z.string(), z.int()], { error: 'a number from 1 to 18, or a name in quotes such as "mismatch"' }),
  name: z.string({ error: "text in quotes" }).trim().optional(),
  db: NUMBER,
  stray_db: NUMBER,
  cross_polar_db: NUMBER,
  db_per_10_db: NUMBER,
  degrees: NUMBER,
  vswr: z.tuple([z.number(), z.number()], { error: "two ratios, such as [1.5, 1.2]" }).optional(),
  s11: NUMBER,
  figures: z.preprocess(flattened, z.record(z.string(), NUMBER.unwrap(), { error: "like { side_lobe_db = 0.5 }" }))
    .optional(),
  distribution: z.string({ error: 'a name in quotes, such as "rectangular"' }).trim().toLowerCase().optional(),
  k: NUMBER,
  degrees_of_freedom: NUMBER,
  band: z.tuple([FREQUENCY, FREQUENCY], { error: 'two frequencies, such as ["2 GHz", "3 GHz"]' }).optional(),
}, { error: "a table, headed [[term]]" });

const FILE = z.strictObject({
  coverage_factor: NUMBER,
  term: z.preprocess((value) => [value].flat(), z.array(TERM)).default([]),
});

/**
 * Reads a laboratory's terms of uncertainty, for the option `budget` of `analyseBand`.
 *
 * @param path A TOML file of `[[term]]` tables.
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { analyseBand, readBudget, readFields } from "nearfar";
 *
 * await Deno.writeTextFile("budget.toml", '[[term]]\nterm = "room"\nstray_db = -45\n');
 * const band = await analyseBand(await readFields("reference.csv"), { budget: await readBudget("budget.toml") });
 * assert.equal(band.results[0].budget?.terms[15].status, "stated");
 * ```
 */
export async function readBudget(path: string): Promise<Assessor> {
  const bytes = await readInput(path, TYPED_FILE), { data, lineOf } = parseToml(bytes, path, "budget");
  if (bytes.length === 0) {
    throw new InputError("The file is empty.", {
      file: path,
      remedy: "Add a [[term]]. For a budget of what was measured alone, give a file with just a comment.",
    });
  }

  const locate: Locate = (keys, check) => {
    try {
      return check();
    } catch (cause) {
      if (!(cause instanceof InputError)) throw cause;
      throw new InputError(cause.problem, { file: path, line: lineOf(keys), remedy: cause.remedy, cause });
    }
  };

  const parsed = FILE.safeParse(data, { reportInput: true });
  const misplaced = { coverage_factor: "Put it at the top, before any table. A term's own is `k`." };
  const { coverage_factor: coverageFactor, term } = parsed.data ??
    refuseShape(parsed.error!.issues, locate, { file: FILE, tables: { term: TERM }, misplaced });
  const terms = term.map((table, i): StatedTerm => ({
    ...table,
    strayDb: table.stray_db,
    crossPolarDb: table.cross_polar_db,
    dbPer10Db: table.db_per_10_db,
    degreesOfFreedom: table.degrees_of_freedom,
    distribution: (SPELLINGS[table.distribution!] ?? table.distribution) as StatedTerm["distribution"],
    band: locate(["term", i, "band"], () => table.band?.map((edge) => parseFrequency(edge)) as StatedTerm["band"]),
  }));
  return new Laboratory({ terms, coverageFactor, file: path }, locate);
}

/** TOML takes the figure region.mean_dbi for a key of the table `region`. */
function flattened(table: unknown): unknown {
  if (typeof table !== "object" || table === null || Array.isArray(table)) return table;
  return Object.fromEntries(
    Object.entries(table).flatMap(([key, value]) =>
      typeof value === "object"
        ? Object.entries(flattened(value)!).map(([inner, size]) => [`${key}.${inner}`, size])
        : [[key, value]]
    ),
  );
}
