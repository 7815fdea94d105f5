/** A specification in TOML. */
import { z } from "zod";
import { InputError } from "../../common/errors.ts";
import { readInput, TYPED_FILE } from "../../common/files.ts";
import { parseFrequency } from "../../common/quantity.ts";
import { parseToml } from "../../formats/case_toml.ts";
import { parseRegion } from "../../pattern/region.ts";
import { figureNamed } from "../catalogue.ts";
import { checkLimit, type Locate, refuse } from "./check.ts";
import { refuseShape } from "./shape.ts";
import type { Bound, Mask, Scope, Specification } from "./types.ts";

// Each schema's error text completes the sentence "It must be …".
const text = (example: string) => z.string({ error: `text in quotes, such as ${example}` }).trim();
const number = z.number({ error: "a number, with a point for decimals and no unit" });
const within = (least: number, most: number) => {
  const error = `an angle in degrees, from ${least} to ${most}`;
  return z.number({ error }).min(least, { error }).max(most, { error });
};
const listOf = <Item extends z.ZodType>(item: Item) =>
  z.preprocess((value) => Array.isArray(value) ? value : [value], z.array(item)).default([]);
const BAND = { error: 'one frequency, or the least and the greatest, such as ["2.4 GHz", "2.5 GHz"]' };
const LINE = { error: "two or more pairs of an angle and a level, such as [[30, -20], [180, -30]]" };
const frequency = z.union([z.string(), z.number()]);
const line = z.array(z.tuple([z.number(LINE), z.number(LINE)], LINE), LINE).min(2, LINE);

const SCOPE = {
  name: text('"Gain in the band"').optional(),
  band: z.union([frequency.transform((one) => [one, one]), z.tuple([frequency, frequency])], BAND).optional(),
  port: z.union([z.string().trim(), z.int().transform(String)], { error: "a port's name in quotes" }).optional(),
  level: z.enum(["gain", "directivity"], { error: '"gain" or "directivity"' }).optional(),
};
const TABLES = {
  limit: z.strictObject({
    figure: text('"gain_dbi"'),
    min: number.optional(),
    max: number.optional(),
    longest_delay_ns: number.optional(),
    ...SCOPE,
  }, { error: "a table, headed [[limit]]" }),
  mask: z.strictObject({
    phi: within(-360, 360).optional(),
    theta: within(0, 180).optional(),
    unit: z.enum(["dB", "dBi"], { error: '"dB" for levels from the peak, or "dBi"' }),
    component: z.enum(["total", "co", "cross"], { error: '"total", "co" or "cross"' }).default("total"),
    upper: line.optional(),
    lower: line.optional(),
    ...SCOPE,
  }, { error: "a table, headed [[mask]]" }),
};
const FILE = z.strictObject({
  region: text('"60:90" or "60:90,0:180"').optional(),
  regions: z.record(z.string(), text('"60:90"'), { error: 'a table of names, such as horizon = "60:90"' }).optional(),
  decision: z.enum(["guarded", "simple"], { error: '"guarded" or "simple"' }).optional(),
  limit: listOf(TABLES.limit),
  mask: listOf(TABLES.mask),
});

/**
 * Reads a specification: bounds on figures, and masks on cuts.
 *
 * @param path A TOML file of `[[limit]]` and `[[mask]]` tables. Angles are in degrees, and levels in dB.
 * @example
 * ```ts
 * import { analyseBand, readFields, readLimits } from "nearfar";
 *
 * await Deno.writeTextFile("limits.toml", '[[limit]]\nfigure = "front_to_back_db"\nmin = 3\n');
 * const band = await analyseBand(await readFields("reference.csv"), { limits: await readLimits("limits.toml") });
 * console.log(band.limits?.pass);
 * ```
 */
export async function readLimits(path: string): Promise<Specification> {
  return parseLimits(await readInput(path, TYPED_FILE), path);
}

/** As `readLimits`, from the bytes of a file; `file` names it in messages. */
export function parseLimits(bytes: Uint8Array, file: string): Specification {
  const { data, lineOf } = parseToml(bytes, file, "specification");
  const locate: Locate = (path, check) => {
    try {
      return check();
    } catch (cause) {
      if (!(cause instanceof InputError)) throw cause;
      throw new InputError(cause.problem, { file, line: lineOf(path), remedy: cause.remedy, cause });
    }
  };
  const parsed = FILE.safeParse(data, { reportInput: true });
  const atTop = "Put it at the top, before any table.";
  const { region, regions, decision, limit, mask } = parsed.data ??
    refuseShape(parsed.error!.issues, locate, {
      file: FILE,
      tables: TABLES,
      misplaced: { region: atTop, decision: atTop },
    });
  const inside = (...table: PropertyKey[]): Locate => (path, check) => locate([...table, ...path], check);
  const limits = [
    ...limit.map((table, i) => boundOf(table, inside("limit", i))),
    ...mask.map((table, i) => maskOf(table, inside("mask", i))),
  ];
  if (limits.length === 0) locate([], () => refuse("It sets no limits.", "Add a [[limit]] or a [[mask]]."));
  const directions = region === undefined ? undefined : locate(["region"], () => parseRegion(region));
  const named = Object.entries(regions ?? {})
    .map(([name, angles]) => [name, locate(["regions", name], () => parseRegion(`${name}=${angles}`))]);
  return { file, limits, region: directions, ...regions && { regions: Object.fromEntries(named) }, decision };
}

function boundOf(table: z.infer<typeof TABLES.limit>, locate: Locate): Bound {
  const { figure, min, max, longest_delay_ns: longestDelayNs } = table;
  const { label } = locate(["figure"], () => figureNamed(figure));
  const bound = { ...scopeOf(table, label, locate), figure, min, max, longestDelayNs };
  checkLimit(bound, locate);
  return bound;
}

function maskOf(table: z.infer<typeof TABLES.mask>, locate: Locate): Mask {
  const { phi, theta, unit, component, upper, lower } = table;
  const cut = { ...phi !== undefined && { phi }, ...theta !== undefined && { theta } } as Mask["cut"];
  const name = `Mask at ${phi === undefined ? `θ = ${theta}` : `φ = ${phi}`}°`;
  const mask = { ...scopeOf(table, name, locate), cut, component, unit, upper, lower };
  checkLimit(mask, locate);
  return mask;
}

function scopeOf(scope: z.infer<z.ZodObject<typeof SCOPE>>, defaultName: string, locate: Locate): Scope {
  const band = locate(["band"], () => scope.band?.map((edge) => parseFrequency(edge)) as Scope["band"]);
  return { name: scope.name || defaultName, band, port: scope.port, level: scope.level };
}
