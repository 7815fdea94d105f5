/** From a range's files to measurements. What the options leave open, the model's `[scan]` settles. */
import type { Basis } from "../basis/basis.ts";
import { InputError } from "../common/errors.ts";
import { chooseSets, onlyOf } from "../formats/field/choose.ts";
import { describeField, readField, readModes, type ReadOptions, readPartOfBand } from "../formats/field/read.ts";
import { checkMayBeFar } from "../formats/field/zone.ts";
import { checkOutside } from "../geometry/clearance.ts";
import type { Model } from "../geometry/model.ts";
import type { Field } from "../pattern/field.ts";
import { withinCone } from "../pattern/select.ts";
import type { Modes } from "../waves/modes.ts";
import { overBand } from "../measurement/band.ts";
import type { Scan } from "../measurement/measurement.ts";
import { openProbe } from "./probe.ts";

/** How to read a scan, and how it was taken. */
export interface MeasurementOptions extends ReadOptions {
  /** The name of an open waveguide, such as "WR90", or the path of the probe's far field. */
  probe?: string;
  /** In degrees; readings beyond it are left out. */
  thetaMax?: number;
  /**
   * The model that the scan is for, or that of each frequency that is wanted. It chooses the frequency, and gives the
   * defaults of the radius and the two above.
   */
  model?: Model | Model[];
}

/** A given radius this far from the case's, relatively, is more than a correction of it. */
const LIKELY_CORRECTION = 0.1;

/**
 * Reads a scan at every frequency and port, or at those that the options choose.
 *
 * @param path A file in any field format.
 * @param options The `radius` in metres and `frequency` in Hz of a file that gives none, the `probe`, and `thetaMax`.
 * @returns A measurement for each frequency.
 * @example
 * ```ts
 * import { readMeasurements } from "nearfar";
 *
 * const band = await readMeasurements("band.csv", { thetaMax: 165 });
 * console.log(band.map(({ ports }) => ports[0].frequency));
 * ```
 */
export async function readMeasurements(path: string, options: MeasurementOptions = {}): Promise<Scan> {
  const models = [options.model ?? []].flat(), scan = models[0]?.scan ?? {}, isBand = models.length > 1;
  const reading = readingFor(models[0], options);
  const { fields, whole } = await readPartOfBand(path, isBand ? { ...reading, frequency: undefined } : reading);
  const groups = isBand
    ? models.flatMap(({ frequency }) => portsByFrequency(chooseSets(fields, path, { frequency }), path))
    : portsByFrequency(fields, path);

  const thetaMax = options.thetaMax ?? scan.thetaMax, probe = options.probe ?? scan.probe;
  for (const [i, ports] of groups.entries()) {
    for (const port of ports) {
      checkStated(port, models[i]);
      if (models[i] && port.zone === "near") {
        checkOutside(models[i], withinCone(port, thetaMax).positions, path, options);
      }
    }
  }

  const frequencies = groups.map(([{ frequency }]) => frequency);
  const probes = probe === undefined
    ? []
    : await overBand(frequencies, "Modelling the probe", options, (i, run) => openProbe(probe, frequencies[i], run));
  return groups.map((ports, i) => ({
    ports,
    thetaMax,
    probe: probes[i],
    ...whole.frequencies > groups.length && { whole },
  }));
}

/**
 * Reads a scan of one frequency and port.
 *
 * @param path A file in any field format.
 * @param options The `radius` in metres and `frequency` in Hz of a file that gives none. A `basis` chooses among the
 * file's frequencies, and gives the radius if nothing else does.
 * @example
 * ```ts
 * import { loadBasis, readSamples } from "nearfar";
 *
 * const samples = await readSamples("band.csv", { basis: await loadBasis("x.basis") });
 * console.log(samples.frequency, samples.positions.length / 3);
 * ```
 */
export async function readSamples(path: string, options: ReadOptions & { basis?: Basis } = {}): Promise<Field> {
  return await readField(path, readingFor(options.basis?.model, options));
}

/** How to read a scan of a model, which gives the defaults of its frequency and radius. */
function readingFor(model: Model | undefined, options: ReadOptions): ReadOptions {
  const { radius, frequency = model?.frequency, defaultRadius = model?.scan.radius } = options;
  const stated = model?.scan.radius;
  if (radius && stated && Math.abs(radius / stated - 1) > LIKELY_CORRECTION) {
    options.onWarning?.(`The scan radius is given as ${radius} m, but the case says ${stated} m. Check its unit.`);
  }
  return { ...options, frequency, defaultRadius };
}

/** A file's fields at each frequency. Refuses sets that no port tells apart, and a near field that lacks its radius. */
export function portsByFrequency(fields: Field[], path: string): Field[][] {
  fields.forEach(checkMayBeFar);
  return [...Map.groupBy(fields, ({ frequency }) => frequency).values()].map((sets) =>
    [...Map.groupBy(sets, ({ port }) => port).values()].map((alike) => onlyOf(alike, fields, path))
  );
}

function checkStated({ file, frequency, zone }: Field, model: Model | undefined): void {
  if (zone === "unstated") {
    throw new InputError("The file gives no scan radius.", {
      file,
      remedy: `Give the option \`radius\`${
        model ? ", or `radius` under [scan] in the case" : ""
      }, or add a column r_m.`,
    });
  }
  if (frequency === undefined && zone === "near") {
    throw new InputError("The file gives no frequency.", { file, remedy: "Give the option `frequency`." });
  }
}

/** Reads the antenna alone: a scan, a far field, or spherical waves, which take no `radius`. */
export async function readIsolated(path: string, options: ReadOptions): Promise<Field | Modes> {
  if ((await describeField(path)).kind === "field") return await readField(path, options);
  if (options.radius === undefined) return await readModes(path, options);
  throw new InputError("A radius would have no effect on a file of spherical waves.", {
    file: path,
    remedy: "Leave out the option `isolatedRadius`.",
  });
}
