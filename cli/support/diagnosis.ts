/** The options of `reconstruct` that look at the antenna itself, and what is printed of them. */
import type { Option } from "commander";
import { checkAperture } from "../../lib/diagnosis/aperture.ts";
import { arrayJson } from "../../lib/diagnosis/diagnose.ts";
import { checkElements } from "../../lib/diagnosis/elements.ts";
import { leftOutName } from "../../lib/diagnosis/strays.ts";
import { boundsOfAll } from "../../lib/geometry/antenna.ts";
import {
  type Antenna,
  type AntennaDiagnosis,
  antennaOf,
  type AperturePlane,
  type ArrayExcitation,
  diagnoseAntenna,
  type DiagnosisOptions,
  elementsOf,
  type GainCalibration,
  type Model,
  type Points,
  readElements,
  type Reconstruction,
  saveSource,
  writeComponents,
  writeCurrents,
} from "../../mod.ts";
import { componentsOption, describeSaved, sourceOption } from "./antenna.ts";
import { naming, option, refuseIdle } from "./command.ts";
import type { Description } from "./describe.ts";
import { checkExtension } from "./paths.ts";
import type { Session } from "./session.ts";
import type { Row } from "./text.ts";
import { badValue, type Length, length, metres, wholeNumber } from "./values.ts";

export interface DiagnosisFlags {
  source?: string;
  currents?: string;
  components?: string;
  elements?: string;
  aperture?: { axis: AperturePlane["axis"]; at: Length };
  withoutStrays?: "all" | number[];
}

/** The report and `--json` have the rest. */
const PRINTED_ELEMENTS = 8;

export function diagnosisOptions(): Option[] {
  return [
    sourceOption(),
    option("--currents <file.vtu>", "write the platform's currents, and Love's on the boxes, for ParaView"),
    componentsOption(),
    option("--elements <file.csv>", "the excitation of an array's elements, at the rows x_m,y_m,z_m"),
    option("--aperture <plane>", `map the amplitude and the phase in the report, on a plane such as "z=20 mm"`, plane),
    option("--without-strays <list>", "leave strays out of the field: all, or their numbers, such as 1,3", strays),
  ].map((each) => each.helpGroup("The antenna itself:"));
}

/** The files that these flags read, and those that they write. Refuses flags that do not suit. */
export function diagnosisPaths(
  flags: DiagnosisFlags & { method?: number; report?: string },
): Record<"inputs" | "outputs", (string | undefined)[]> {
  const { source, currents, components } = flags;
  checkExtension(source, "a source", ".source");
  checkExtension(currents, "currents", ".vtu");
  checkExtension(components, "a table", ".csv");
  if (flags.report === undefined) refuseIdle(flags, ["aperture"], "without --report");
  if (flags.method === 2) {
    refuseIdle(flags, ["source", "elements", "aperture", "withoutStrays"], "with Method 2, which has no antenna alone");
  }
  return { inputs: [flags.elements], outputs: [source, currents, components] };
}

/** Reads the elements, and checks them and the plane against the model. */
export async function readDiagnosis(flags: DiagnosisFlags, model: Model, { run }: Session): Promise<DiagnosisOptions> {
  const elements = flags.elements === undefined ? undefined : await readElements(flags.elements, run);
  if (elements) checkElements(elements, model, flags.elements);
  const aperture = flags.aperture &&
    { ...flags.aperture, at: metres("--aperture", flags.aperture.at, model.frequency)! };
  if (aperture) naming("--aperture", () => checkAperture(aperture, boundsOfAll(model.boxes)));
  return { elements, aperture };
}

/** What the flags found, for the outcome and the report. */
export interface Examination extends Description {
  /** More keys for each port. */
  each: (Record<string, unknown> | undefined)[];
  /** Of a lone fit, if anything shows it. */
  diagnosis?: AntennaDiagnosis;
}

/** Does what the flags ask of each port's fit, and writes their files. `points` are those of the written field. */
export async function examine(
  fits: Reconstruction[],
  flags: DiagnosisFlags & { report?: string },
  asked: DiagnosisOptions & { calibration?: GainCalibration; points: Points[] },
  session: Session,
): Promise<Examination> {
  const { source, currents, components } = flags, { run } = session, options = { ...asked, ...run };
  const [first] = fits, isShown = fits.length === 1 && first.method === 1 && (flags.report ?? currents) !== undefined;
  const diagnosis = isShown ? await diagnoseAntenna(first, options) : undefined;
  const antennas: Antenna[] = [], arrays: ArrayExcitation[] = [];
  for (const fit of fits) {
    if (source) antennas.push(await antennaOf(fit, options));
    if (asked.elements) arrays.push(diagnosis?.array ?? await elementsOf(fit, asked.elements, run));
  }
  if (currents && !diagnosis?.love.every(Boolean)) {
    run.onWarning(`${currents}: Love's currents could not be found on every box, so it has the fitted ones there.`);
  }
  await session.guarded(async () => {
    if (source) await saveSource(source, antennas);
    if (currents) await writeCurrents(currents, first.basis.model, { ...first.currents(), love: diagnosis?.love });
    if (components) await writeComponents(components, fits, asked.points, run);
  });

  const saved = describeSaved(source, antennas);
  const omitted = fits.find(({ leftOut }) => leftOut)?.leftOut;
  return {
    diagnosis,
    json: saved.json,
    each: arrays.map(arrayJson),
    rows: [
      ["Left out", omitted && leftOutName(omitted)],
      ...arrays.flatMap((array, i) => elementRows(array, fits.length > 1 ? fits[i].port : undefined)),
      ...saved.rows,
    ],
  };
}

/** The elements that stand out. `port` names the array, if there are several. */
function elementRows({ elements }: ArrayExcitation, port?: string): Row[] {
  const flagged = elements.filter(({ flag }) => flag);
  const heading = `${elements.length}${port === undefined ? "" : ` at port ${port}`}`;
  return [
    ["Elements", `${heading}, of which ${flagged.length || "none"} stand${flagged.length > 1 ? "" : "s"} out`],
    ...flagged.slice(0, PRINTED_ELEMENTS).map(({ name, flag, levelDb, phaseErrorDeg }): Row => [
      `  ${name}`,
      flag === "dead"
        ? `dead, at ${levelDb.toFixed(0)} dB`
        : `${levelDb.toFixed(1)} dB, and ${phaseErrorDeg.toFixed(0)}° from the phase front`,
    ]),
  ];
}

function plane(text: string): DiagnosisFlags["aperture"] {
  const [, axis, at] = /^\s*([xyz])\s*=(.+)$/i.exec(text) ?? [];
  if (!axis) throw badValue(text, `an axis and a length, such as z=0 or "z=20 mm"`);
  return { axis: axis.toLowerCase() as AperturePlane["axis"], at: length(at.trim()) };
}

function strays(text: string): DiagnosisFlags["withoutStrays"] {
  if (/^\s*all\s*$/i.test(text)) return "all";
  if (!/^[\s\d,]+$/.test(text)) throw badValue(text, "all, or numbers such as 1,3");
  return text.split(",").map(wholeNumber(1));
}
