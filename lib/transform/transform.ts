import { InputError } from "../common/errors.ts";
import { DEFAULT_TARGET } from "../fit/result.ts";
import { withoutRoom } from "../room/room.ts";
import { overBand } from "../measurement/band.ts";
import type { Measurement } from "../measurement/measurement.ts";
import type { Field } from "../pattern/field.ts";
import { commonRadius } from "../pattern/grid.ts";
import { linearReadings } from "../pattern/levels.ts";
import { asRegion, type WithRegionLike } from "../pattern/region.ts";
import { withinCone } from "../pattern/select.ts";
import { scanPlane } from "../pattern/weights.ts";
import { checkFinite } from "../waves/measured.ts";
import { innermostRadius } from "../waves/modes.ts";
import { inOwnConvention } from "./convention.ts";
import { planarScan } from "./plane/scan.ts";
import { checkStatements, faultsAllowed, ROUNDNESS, type Transformation, type TransformOptions } from "./result.ts";
import { sphericalTransform } from "./spherical.ts";

/**
 * The far field of a scan, with no model: by spherical waves for a sphere, by the plane-wave spectrum for a regular
 * plane, and through currents on a box for anything else. The antenna is about the origin. Readings without phase
 * need two or more planes or spheres.
 *
 * @param scan One port's samples, a measurement with its probe and ports, or one of those for each frequency.
 * @param asked The antenna's `minimumRadius` in metres if it is known, and the `region` to judge, in degrees.
 * @returns A result for each frequency and port, in the order given.
 * @example
 * ```ts
 * import { readMeasurements, sphereGrid, transform } from "nearfar";
 *
 * for (const result of await transform(await readMeasurements("band.csv"))) {
 *   const pattern = await result.fieldAt(sphereGrid(5));
 *   console.log(result.frequency, result.estimate.total, pattern.values.length);
 * }
 * ```
 */
export async function transform(
  scan: Field | Measurement | Measurement[],
  asked: WithRegionLike<TransformOptions> = {},
): Promise<Transformation[]> {
  const options = { ...asked, region: asRegion(asked.region) };
  checkOptions(options);
  const given = [scan].flat().map((one): Measurement => "ports" in one ? one : { ports: [one] })
    .map((measurement) => ({ ...measurement, ports: measurement.ports.map(asRead) }));
  given.flatMap(({ ports }) => ports).forEach(checkReadings);

  const { band, conjugated } = inOwnConvention(given, options);
  const { minimumRadius, region, target = DEFAULT_TARGET } = options, size = minimumRadius && 2 * minimumRadius;
  const room = await withoutRoom(faultsAllowed(options).includes("room") ? band : [], { ...options, size });

  const frequencies = band.map(({ ports }) => ports[0].frequency);
  const results = await overBand(frequencies, "Transforming", options, async (index, run) => {
    const measurement = room.band[index] ?? band[index], ports: Transformation[] = [];
    for (const [port, field] of measurement.ports.entries()) {
      const result = await room.account(await transformPort(field, measurement, { ...options, ...run }), {
        region,
        target,
      });
      ports.push(conjugated.has(band[index].ports[port]) ? { ...result, conjugated: true } : result);
    }
    return ports;
  });
  return results.flat();
}

async function transformPort(
  field: Field,
  measurement: Measurement,
  options: TransformOptions,
): Promise<Transformation> {
  const { file, frequency, zone } = field, { minimumRadius } = options;
  if (field.phaseGroups) {
    return await (await import("./levels/transform.ts")).levelsTransform(field, measurement, options);
  }

  const method = options.degree === undefined && !options.ground ? options.method : "spherical";
  if (
    method === "spherical" || (!method && (zone !== "near" || (commonRadius(field, ROUNDNESS) && !scanPlane(field))))
  ) {
    return await sphericalTransform(field, measurement, options);
  }
  if (zone !== "near") {
    throw new InputError(`The ${method} method needs a near field.`, { file, remedy: "Leave the method out." });
  }

  const samples = withinCone(field, measurement.thetaMax);
  const plane = method === "box" ? undefined : planarScan(samples, measurement.probe, options);
  const asked = Array.isArray(options.correct) && options.correct.find((name) => name !== "room");
  if (plane && asked) {
    throw new InputError(`A plane's spectrum fits any readings, so it cannot correct "${asked}".`, {
      file,
      remedy: "Leave that out, or give the option `method` as box.",
    });
  }
  if (plane) return await (await import("./planar.ts")).planarTransform(samples, plane, options);
  if (method === "planar") {
    throw new InputError("The samples are not in even rows and columns on a plane, with the probe polarised in it.", {
      file,
      remedy: "Leave the method out, and a box is used.",
    });
  }

  if (innermostRadius(samples) === 0) {
    throw new InputError("A sample lies at the origin, where the antenna is taken to be.", {
      file,
      remedy: "Give the positions with the antenna about the origin.",
    });
  }
  const { boxCanHold, boxTransform, POOR_RESIDUAL } = await import("./box.ts");
  if (minimumRadius && !boxCanHold(minimumRadius, frequency!)) {
    if (!method) return await sphericalTransform(field, measurement, options);
    throw new InputError("The antenna is too large for a box of the transform's choosing.", {
      file,
      remedy: "Leave the method out, or give a box that fits it closely in a case file.",
    });
  }
  if (options.unmeasured) {
    throw new InputError(
      "The scan is neither a sphere nor a plane, so what lies outside it cannot be stated to be zero.",
      {
        file,
        remedy:
          "Leave the option `unmeasured` out, and name the directions that were measured with the option `region`.",
      },
    );
  }
  const boxed = await boxTransform(samples, measurement, options);
  if (method || boxed.residual! < POOR_RESIDUAL) return boxed;

  // The antenna may be larger than any box that is tried, and spherical waves have no such limit.
  const waves = await sphericalTransform(field, measurement, options);
  return waves.residual! < boxed.residual! / 2 ? waves : boxed;
}

/** The readings along their own polarisations. If all are of one group, their phase was measured. */
function asRead(field: Field): Field {
  const linear = linearReadings(field), { phaseGroups, ...phased } = linear;
  return phaseGroups?.every((group) => group === phaseGroups[0]) ? phased : linear;
}

function checkOptions(options: TransformOptions): void {
  const { method, degree, minimumRadius, target, ground } = options;
  checkStatements(options);
  if (ground && (method ?? "spherical") !== "spherical") {
    throw new InputError(`The ${method} method knows no floor.`, { remedy: "Leave the method out." });
  }
  if (method !== undefined && !["spherical", "planar", "box"].includes(method)) {
    throw new InputError(`There is no method ${method}.`, { remedy: "Use spherical, planar or box." });
  }
  if (degree !== undefined && (method ?? "spherical") !== "spherical") {
    throw new InputError(`A degree has no meaning for the ${method} method.`, { remedy: "Give a minimum radius." });
  }
  for (const [name, value] of [["minimum radius", minimumRadius], ["target error", target]] as const) {
    if (value === undefined || value > 0) continue;
    throw new InputError(`A ${name} of ${value} cannot be used.`, { remedy: "Give one above zero." });
  }
}

function checkReadings(field: Field): void {
  const { file, port } = field;
  checkFinite(field);
  if (field.values.every((value) => value === 0)) {
    throw new InputError(`Every reading${port === undefined ? "" : ` of the port ${port}`} is zero.`, {
      file,
      remedy: "Check that the file holds a measurement.",
    });
  }
  if (field.zone === "unstated") {
    throw new InputError("The samples have no radius.", {
      file,
      remedy: 'Read them with the option `radius`. For a far field, set their `zone` to "far".',
    });
  }
  if (field.zone === "near" && field.frequency === undefined) {
    throw new InputError("The frequency is not stated.", { file, remedy: "Give it with the option `frequency`." });
  }
}
