/** Refuses a specification that could pass with no evidence, whether it comes from a file or from a script. */
import { InputError } from "../../common/errors.ts";
import { nearestWord } from "../../common/nearest.ts";
import { quote } from "../../formats/text.ts";
import { LINEAR_AXIAL_RATIO_DB } from "../../pattern/polarisation.ts";
import { BARE_PERCENTILE, figureNamed, plainName } from "../catalogue.ts";
import type { Bound, Mask, MaskLine, Specification } from "./types.ts";

/** Runs a check of the value at a path, and says in any error where that is. */
export type Locate = <Value>(path: PropertyKey[], check: () => Value) => Value;

/** The values that a figure can have, and what a bound outside them probably meant. */
type Range = [figures: RegExp, least: number, most: number, remedy: string];

/** No level is given as less than this, in dB. */
const FLOOR_DB = -300;

const NEGATIVE = "It is negative: write 20 dB down as -20.";

const RANGES: Range[] = [
  [/^directivity/, 0, Infinity, "A peak directivity is at least 0 dBi. For a level with losses, bound gain_dbi."],
  [/^(side_lobe|cross_polar|region\.power_share)/, FLOOR_DB, 0, NEGATIVE],
  [/^front_to_back/, 0, Infinity, "It is positive: write a back lobe 20 dB down as 20."],
  [/^axial_ratio/, 0, LINEAR_AXIAL_RATIO_DB, `It runs from 0 dB, circular, to ${LINEAR_AXIAL_RATIO_DB} dB, linear.`],
  [/^(efficiency|radiation|platform|envelope)/, 0, 1, "It is a ratio from 0 to 1: write 50 % as 0.5."],
  [/^(peak_theta|phase_variation)/, 0, 180, "It runs from 0° to 180°."],
  [/^peak_phi/, 0, 360, "It runs from 0° to 360°. For a range through zero, write min = -10 and max = 10."],
  [/^beamwidth/, 0, 360, "It runs from 0° to 360°."],
  [/_db[im]$/, FLOOR_DB, Infinity, "Give a level that an antenna could miss."],
  [/./, -Infinity, Infinity, ""],
];

const SCOPE_KEYS = ["name", "band", "port", "level"];
const BOUND_KEYS = ["figure", "min", "max", "longestDelayNs", ...SCOPE_KEYS];
const MASK_KEYS = ["cut", "component", "unit", "upper", "lower", ...SCOPE_KEYS];

export function refuse(problem: string, remedy: string): never {
  throw new InputError(problem, { remedy });
}

/** Checks a script's specification as `readLimits` checks a file. */
export function checkSpecification(specification: Specification): void {
  const { file, decision, limits } = specification;
  checkKeys(specification, ["file", "region", "regions", "decision", "limits"]);
  checkChoice("decision", decision, [undefined, "guarded", "simple"]);
  if (!(limits?.length > 0)) refuse("The specification sets no limits.", "Give at least one in `limits`.");

  for (const [i, limit] of limits.entries()) {
    checkLimit(limit, (_, check) => {
      try {
        return check();
      } catch (cause) {
        if (!(cause instanceof InputError)) throw cause;
        const problem = `The limit ${limit.name ? quote(limit.name) : i + 1}: ${cause.problem}`;
        throw new InputError(problem, { file, remedy: cause.remedy, cause });
      }
    });
  }
}

export function checkLimit(limit: Bound | Mask, locate: Locate): void {
  const { band, level } = limit, isBound = "figure" in limit;
  locate([], () => checkKeys(limit, isBound ? BOUND_KEYS : MASK_KEYS));
  locate(["band"], () => {
    if (band === undefined || (band.length === 2 && band.every(Number.isFinite) && band[0] <= band[1])) return;
    refuse("The band is not two frequencies that rise.", "Give the least first. A script gives numbers, in Hz.");
  });
  locate(["level"], () => {
    checkChoice("level", level, [undefined, "gain", "directivity"]);
    if (level && !isLevel(limit)) {
      refuse("`level` is for a mask in dBi, a region's level or coverage.", "Leave it out.");
    }
  });
  if (isBound) checkBound(limit, locate);
  else checkMask(limit, locate);
}

/** Whether a limit is on levels in dBi that could be of gain or of directivity. */
export function isLevel(limit: Bound | Mask): boolean {
  return "figure" in limit ? /^(regions?|coverage)\..*_dbi$/.test(limit.figure) : limit.unit === "dBi";
}

function checkBound({ figure: name, min, max, longestDelayNs }: Bound, locate: Locate): void {
  const figure = plainName(name);
  locate(["figure"], () => checkName(figure));
  locate(["longest_delay_ns"], () => {
    if (longestDelayNs === undefined || (figure === "group_delay_ns" && longestDelayNs > 0)) return;
    refuse("The longest delay is for group_delay_ns alone, and is positive.", "Correct it, or leave it out.");
  });
  locate([], () => {
    const bounds = [min, max].filter((bound) => bound !== undefined);
    const [, least, most, remedy] = RANGES.find(([figures]) => figures.test(figure))!;
    if (bounds.length === 0) refuse("This limit has no bound.", "Give `min`, `max` or both.");
    if (!bounds.every(Number.isFinite)) refuse("A bound is not a finite number.", "Correct it, or leave it out.");
    if (min! > max!) refuse("`min` is above `max`.", figure === "peak_phi_deg" ? remedy : "Swap them.");
    if (/efficiency|envelope/.test(figure) && bounds.some((bound) => bound < 0 || bound > 2)) {
      refuse(`${figure} is a ratio from 0 to 1, not a percentage or a number of dB.`, "Write 50 % as 0.5.");
    }

    // One end of a range may be idle, as in 0 to 0.3; but a ratio in dB beyond 0 has lost its sign.
    const slip = figure === "front_to_back_db" ? min! < 0 : remedy === NEGATIVE && max! > 0;
    const idle = figure === "peak_phi_deg" && bounds.length === 2 ? max! - min! >= 360 : !(min! > least || max! < most);
    if (!slip && !idle) return;
    const given = Object.entries({ min, max }).filter(([, bound]) => bound !== undefined);
    const named = given.filter(([key]) => idle || (key === "min") === (figure === "front_to_back_db"));
    refuse(`${figure} cannot miss ${named.map(([key, bound]) => `\`${key} = ${bound}\``).join(" and ")}.`, remedy);
  });
}

function checkName(figure: string): void {
  const share = Number(BARE_PERCENTILE.exec(figure)?.[1]);
  if (!(share <= 100)) return void figureNamed(figure);
  refuse(
    `${figure} does not say from which end its percentage counts.`,
    `For the level that is exceeded over ${share} %, as this name meant, write coverage.exceeded_${share}pct_dbi. ` +
      `For the level that ${share} % lie below, the percentile of a rising distribution, coverage.cdf_${share}pct_dbi.`,
  );
}

function checkMask({ cut, unit, component, upper, lower }: Mask, locate: Locate): void {
  locate([], () => {
    const [[angle, value] = [], ...others] = Object.entries({ ...cut });
    const onSphere = angle === "phi" ? Number.isFinite(value) : angle === "theta" && value! >= 0 && value! <= 180;
    if (!onSphere || others.length > 0) refuse("A mask is on one cut.", "Give either `phi` or `theta`.");
    if (!upper && !lower) refuse("This mask has no line.", "Give `upper`, `lower` or both.");
    checkChoice("unit", unit, ["dB", "dBi"]);
    checkChoice("component", component, ["total", "co", "cross"]);
  });
  const reach = "phi" in cut ? 180 : 360;
  locate(["upper"], () => checkLine(upper, reach));
  locate(["lower"], () => checkLine(lower, reach));

  const [above, below] = [upper, lower].map((line) => piecesOf(line).flat().map(([, level]) => level));
  locate(["upper"], () => {
    // A line along the peak itself may close a mask whose lower line does the work.
    if (!upper || unit === "dBi" || Math.min(...above) < 0 || (lower && Math.max(...above) === 0)) return;
    refuse("The upper line is nowhere under the peak, so it cannot be missed.", "Write 20 dB down as -20.");
  });
  locate(["lower"], () => {
    if (lower && Math.max(...below) <= FLOOR_DB) {
      refuse("The lower line cannot be missed.", "Raise it, or leave it out.");
    }
    const angle = crossing(piecesOf(upper), piecesOf(lower));
    if (angle !== undefined) refuse(`At ${angle}° the lower line is above the upper.`, "Correct them, or swap them.");
  });
}

function checkLine(corners: MaskLine | undefined, reach: number): void {
  if (!corners) return;
  const rising = corners.every(([angle, level], i) =>
    Number.isFinite(level) && Math.abs(angle) <= reach && (i === 0 || angle >= corners[i - 1][0])
  );
  if (rising && piecesOf(corners).length > 0) return;
  refuse(`The angles of a line must rise, within ±${reach}°.`, "Give each corner as [angle, level], from the left.");
}

/** The two corners of each straight piece of a line, but for its steps. */
export function piecesOf(line: MaskLine = []): MaskLine[] {
  return line.slice(1).map((end, i) => [line[i], end]).filter(([[from], [to]]) => to > from);
}

/** An angle at which a lower piece lies above an upper one. */
function crossing(uppers: MaskLine[], lowers: MaskLine[]): number | undefined {
  const levelOn = ([[from, first], [to, last]]: MaskLine, angle: number): number =>
    first + (last - first) * (angle - from) / (to - from);
  return uppers.flatMap((upper) =>
    lowers.flatMap((lower) => {
      const ends = [Math.max(upper[0][0], lower[0][0]), Math.min(upper[1][0], lower[1][0])];
      return ends[1] > ends[0] ? ends.filter((angle) => levelOn(lower, angle) > levelOn(upper, angle) + 1e-9) : [];
    })
  )[0];
}

function checkChoice(key: string, value: unknown, choices: (string | undefined)[]): void {
  if (choices.includes(value as string)) return;
  refuse(`\`${key}\` is not valid.`, `It must be ${choices.filter(Boolean).map((each) => `"${each}"`).join(" or ")}.`);
}

function checkKeys(table: object, known: string[]): void {
  const unknown = Object.keys(table).find((key) => !known.includes(key));
  if (unknown === undefined) return;
  refuse(
    `Unknown key ${quote(unknown)}.`,
    `Did you mean "${nearestWord(unknown, known)}"? The keys here are ${known.join(", ")}.`,
  );
}
