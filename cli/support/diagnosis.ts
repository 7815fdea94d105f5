/** The options that look at the antenna itself, and what is printed of them. */
import type { Option } from "commander";
import { setName } from "../../lib/analysis/warnings.ts";
import type { AperturePlane } from "../../lib/diagnosis/aperture.ts";
import type { ArrayExcitation } from "../../lib/diagnosis/elements.ts";
import { leftOutName } from "../../lib/diagnosis/left_out.ts";
import type { JobResult } from "../../lib/job/deliver.ts";
import type { JobSettings } from "../../lib/job/job.ts";
import { componentsOption, sourceOption } from "./antenna.ts";
import { option } from "./command.ts";
import { group } from "./options.ts";
import type { Row } from "./text.ts";
import { badValue, height, wholeNumber } from "./values.ts";

/** The report and `--json` have the rest. */
const PRINTED_ELEMENTS = 8;

/** All of them, or only the named ones. */
export function diagnosisOptions(...only: (keyof JobSettings)[]): Option[] {
  return group("The antenna itself:", [
    sourceOption(),
    option("--currents <file.vtu>", "write the platform's currents, and Love's on the boxes, for ParaView"),
    componentsOption(),
    option("--elements <file.csv>", "the excitation of an array's elements, at the rows x_m,y_m,z_m"),
    option("--aperture <plane>", `map the amplitude and the phase in the report, on a plane such as "z=20 mm"`, plane),
    option("--without-strays <list>", "leave strays out of the field: all, or their numbers, such as 1,3", strays),
  ], only);
}

export function diagnosisRows({ results, examined }: JobResult): Row[] {
  const omitted = examined.map(({ fit }) => fit?.leftOut).find(Boolean);
  const where = (i: number): string => results.length > 1 ? ` at ${setName(results[i])}` : "";
  return [
    ["Left out", omitted && leftOutName(omitted)],
    ...examined.flatMap(({ array }, i) => array ? elementRows(array, where(i)) : []),
  ];
}

/** The elements that stand out. */
function elementRows({ elements }: ArrayExcitation, where: string): Row[] {
  const flagged = elements.filter(({ flag }) => flag);
  return [
    [
      "Elements",
      `${elements.length}${where}, of which ${flagged.length || "none"} stand${flagged.length > 1 ? "" : "s"} out`,
    ],
    ...flagged.slice(0, PRINTED_ELEMENTS).map(({ name, flag, levelDb, phaseErrorDeg }): Row => [
      `  ${name}`,
      flag === "dead"
        ? `dead, at ${levelDb.toFixed(0)} dB`
        : `${levelDb.toFixed(1)} dB, and ${phaseErrorDeg.toFixed(0)}° from the phase front`,
    ]),
  ];
}

function plane(text: string): JobSettings["aperture"] {
  const [, axis, at] = /^\s*([xyz])\s*=(.+)$/i.exec(text) ?? [];
  if (!axis) throw badValue(text, `an axis and a length, such as z=0 or "z=20 mm"`);
  return { axis: axis.toLowerCase() as AperturePlane["axis"], at: height(at.trim()) };
}

function strays(text: string): JobSettings["withoutStrays"] {
  if (/^\s*all\s*$/i.test(text)) return "all";
  if (!/^[\s\d,]+$/.test(text)) throw badValue(text, "all, or numbers such as 1,3");
  return text.split(",").map(wholeNumber(1));
}
