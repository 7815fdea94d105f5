/** The time convention of a scan whose file does not state it, where the readings tell it. */
import { InputError } from "../common/errors.ts";
import type { RunOptions } from "../common/run.ts";
import { conjugate } from "../fit/convention.ts";
import type { Measurement } from "../measurement/measurement.ts";
import type { Field } from "../pattern/field.ts";
import { withinCone } from "../pattern/select.ts";
import { scanPlane } from "../pattern/weights.ts";
import { evidenceOfDelay } from "./delay.ts";
import { type Evidence, evidenceOfPlane } from "./plane/flow.ts";
import { planarScan } from "./plane/scan.ts";

/** A plane is looked at for this many of a port's frequencies. */
const MOST_PLANES = 3;

const SIGNS = {
  focus: "the waves close in on the plane instead of spreading from the antenna",
  delay: "the phase rises with frequency, as if the waves came before they were sent",
};

/**
 * The band in exp(+jωt), and for each of its fields whether that took conjugating it. All the frequencies and ports
 * of a file go the same way. Where the readings tell the convention, it counts as stated from then on.
 */
export function inOwnConvention(band: Measurement[], run: RunOptions): { band: Measurement[]; conjugated: Set<Field> } {
  const open = band.flatMap(({ ports, thetaMax }) => ports.map((field) => ({ field, thetaMax })))
    .filter(({ field }) => field.zone === "near" && !field.conventionStated && !field.phaseGroups);
  const settled = new Map<Field, Field>(), conjugated = new Set<Field>();

  for (const [file, sets] of Map.groupBy(open, ({ field }) => field.file)) {
    const evidence = decide(sets.map(({ field, thetaMax }) => withinCone(field, thetaMax)), file, run);
    for (const { field } of evidence ? sets : []) {
      const values = evidence === "conjugated" ? conjugate(field).values : field.values;
      settled.set(field, { ...field, values, conventionStated: true });
      if (evidence === "conjugated") conjugated.add(settled.get(field)!);
    }
  }
  const fieldsOf = ({ ports }: Measurement): Field[] => ports.map((field) => settled.get(field) ?? field);
  return { band: band.map((measurement) => ({ ...measurement, ports: fieldsOf(measurement) })), conjugated };
}

/** A plane speaks first, since its evidence rests on neither the cables nor the origin. */
function decide(fields: Field[], file: string | undefined, run: RunOptions): Evidence | undefined {
  const ports = [...Map.groupBy(fields, ({ port }) => port).values()];
  const ofPlanes = ports.flatMap(spreadOver).flatMap((field) => {
    run.signal?.throwIfAborted();
    const scan = planarScan(field, undefined, {});
    return (scan && evidenceOfPlane(scan)) ?? [];
  });
  const all = ofPlanes.length > 0 ? ofPlanes : ports.flatMap((port) => {
    // Delays are reckoned from the origin, and a plane's antenna need not be there.
    const evidence = evidenceOfDelay(port);
    return evidence === "conjugated" && scanPlane(port[0]) ? "doubtful" : evidence ?? [];
  });
  const sign = SIGNS[ofPlanes.length > 0 ? "focus" : "delay"];

  if (all.length === 0) return undefined;
  if (all.includes("sound") && !all.includes("conjugated")) return "sound";
  if (all.includes("sound") || !all.includes("conjugated")) {
    throw new InputError(`The time convention is in doubt: with exp(+jωt), ${sign}.`, {
      file,
      remedy: "State it with the option `timeConvention`: -iwt if the phase grows with distance, and +jwt if it " +
        "falls, as a network analyser's does. A focusing antenna, a long cable or a calibration can look like this.",
    });
  }
  run.onWarning?.(
    `${file ?? "The scan"} is in the time convention exp(−iωt), and its readings were conjugated: as they stand, ` +
      `${sign}. A probe's pattern and a reference are read as before. The option \`timeConvention\` overrules this.`,
  );
  return "conjugated";
}

/** The first, the last and those evenly between. */
function spreadOver(fields: Field[]): Field[] {
  const picks = Array.from({ length: MOST_PLANES }, (_, i) => Math.round(i * (fields.length - 1) / (MOST_PLANES - 1)));
  return [...new Set(picks)].map((index) => fields[index]);
}
